//! The syntax tree back to text, in the textbook's spacing, which differs from form to form.

use std::fmt::{self, Display, Formatter};

use super::{Call, Clause, Expr, ExprKind, Home, Keyword, Lambda, Variable, number};
use crate::lang::reader::Name;

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.kind {
            ExprKind::Number(value) => f.write_str(&number::as_literal(*value)),
            ExprKind::Boolean(truth) => f.write_str(if *truth { "#t" } else { "#f" }),
            ExprKind::Text(text) => write!(f, "\"{}\"", text.spelling),
            ExprKind::Variable(variable) => f.write_str(&variable.name),
            ExprKind::Call(call) => call.fmt(f),
            ExprKind::Lambda(lambda) => lambda.fmt(f),
            ExprKind::Let(form) => form.fmt(f),
            ExprKind::Letrec(form) => {
                write_bindings(f, Keyword::Letrec, form.names.iter().zip(&form.functions), &form.body)
            }
            ExprKind::Cond(clauses) => {
                f.write_str("(cond")?;
                each_after_a_space(f, clauses)?;
                f.write_str(")")
            }
        }
    }
}

impl Display for Lambda {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("(lambda (")?;
        each_after_a_space(f, &self.parameters)?;
        f.write_str(" )")?;
        each_after_a_space(f, &self.body)?;
        f.write_str(")")
    }
}

impl Display for Call {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "({}", self.operator)?;
        each_after_a_space(f, &self.operands)?;
        f.write_str(if closes_without_a_space(&self.operator) { ")" } else { " )" })
    }
}

impl Display for Clause {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.test {
            Some(test) => write!(f, "({test}")?,
            None => f.write_str("(else")?,
        }
        each_after_a_space(f, &self.body)?;
        f.write_str(")")
    }
}

/// The textbook prints its forms with a fixed number of operands tightly, and all others with a last space.
fn closes_without_a_space(operator: &Expr) -> bool {
    let ExprKind::Variable(Variable { name, home: Home::Global | Home::Standard, .. }) = &operator.kind
    else {
        return false;
    };
    match &**name {
        "+" | "-" | "*" | "/" | "list" => false,
        "<=" | ">=" => true,
        name => is_textbook_name(name),
    }
}

/// Whether `name` is one of the textbook's own forms or functions.
pub fn is_textbook_name(name: &str) -> bool {
    matches!(name, "define" | "let" | "letrec" | "lambda" | "if" | "+" | "-" | "*" | "/" | "=" | "<" | ">")
        || matches!(name, "cons" | "car" | "cdr" | "list" | "null?" | "number?" | "boolean?" | "string?")
        || matches!(name, "list?" | "pair?" | "unit?" | "procedure?" | "ref" | "deref" | "set!" | "free")
        || matches!(name, "read" | "require")
}

/// `(keyword ( (name value) …) body … )`
pub(super) fn write_bindings<'a>(
    f: &mut Formatter<'_>,
    keyword: Keyword,
    bindings: impl Iterator<Item = (&'a Name, impl Display)>,
    body: &[Expr],
) -> fmt::Result {
    write!(f, "({} (", keyword.name())?;
    for (name, value) in bindings {
        write!(f, " ({name} {value})")?;
    }
    f.write_str(")")?;
    each_after_a_space(f, body)?;
    f.write_str(" )")
}

fn each_after_a_space(f: &mut Formatter<'_>, items: &[impl Display]) -> fmt::Result {
    items.iter().try_for_each(|item| write!(f, " {item}"))
}
