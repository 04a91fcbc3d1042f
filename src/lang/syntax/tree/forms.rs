//! Every form of the language: its keyword, its abstract syntax, and which of its parts are in tail position.
//!
//! No `match` on a keyword or an expression has a catch-all arm, so the compiler lists where a new form is missing.

use std::rc::Rc;

use crate::lang::Span;
use crate::lang::reader::{Name, Sexp, Text};
use crate::lang::syntax::named::named;
use crate::lang::syntax::{
    Builtin, Call, Clause, Expr, ExprKind, Home, Lambda, Let, Letrec, Standard, Variable,
};

named! {
    /// A form that decides for itself what to evaluate, and so is not a value.
    Keyword, rule_name_and_shape: (&'static str, &'static str) {
        Define "define" ("DefineDecl", "(define x 1)"),
        Lambda "lambda" ("LambdaExp", "(lambda (x y) …)"),
        Let "let" ("LetExp", "(let ((x 1)) …)"),
        LetStar "let*" ("LetExp", "(let* ((x 1) (y x)) …)"),
        LetLocal "let-local" ("LetLocalExp", "(let-local ((x (ref 1))) …)"),
        Letrec "letrec" ("LetrecExp", "(letrec ((f (lambda (n) …))) …)"),
        Cond "cond" ("CondExp", "(cond (test …) (else …))"),
        If "if" ("IfExp", "(if test then else)"),
        And "and" ("AndExp", "(and test …)"),
        Or "or" ("OrExp", "(or test …)"),
        Begin "begin" ("BeginExp", "(begin …)"),
        While "while" ("WhileExp", "(while test …)"),
        Block "block" ("BlockExp", "(block label …)"),
        Leave "leave" ("LeaveExp", "(leave label value)"),
    }
}

/// The forms that bind names to values, and then run a body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LetKind {
    /// `let`
    Parallel,
    /// `let*`
    Sequential,
    /// `let-local`: a `let*` that frees its cells when it ends.
    Local,
}

/// An expression, taken apart for the rule that applies to it. This is the lecture's abstract syntax.
pub enum Construct<'e> {
    Number(f64),
    Boolean(bool),
    Text(&'e Text),
    Variable(&'e Variable),
    Let(&'e Let),
    Letrec(&'e Rc<Letrec>),
    Lambda(&'e Rc<Lambda>),
    Call {
        call: &'e Rc<Call>,
        is_tail: bool,
    },
    Builtin(Builtin, &'e Rc<Call>),
    If {
        test: &'e Expr,
        then: &'e Expr,
        otherwise: &'e Expr,
    },

    Ref(&'e Expr),
    Deref(&'e Expr),
    Assign {
        target: &'e Expr,
        value: &'e Expr,
    },
    Free(&'e Expr),

    LetStar(&'e Let),
    LetLocal(&'e Let),
    Cond(&'e [Clause]),
    And(&'e [Expr]),
    Or(&'e [Expr]),
    Begin(&'e [Expr]),
    While {
        test: &'e Expr,
        body: &'e [Expr],
        size: usize,
    },
    Block {
        label: &'e Name,
        body: &'e [Expr],
    },
    Leave {
        label: &'e Name,
        place: Span,
        value: &'e [Expr],
    },

    /// A form with the wrong parts.
    Malformed(Keyword),
}

/// Says whether a standard name has lost its meaning, as it does when the program defines that name.
pub type IsHidden<'a> = &'a dyn Fn(&str) -> bool;

impl Expr {
    pub fn construct(&self, is_hidden: IsHidden) -> Construct<'_> {
        match &self.kind {
            ExprKind::Number(number) => Construct::Number(*number),
            ExprKind::Boolean(truth) => Construct::Boolean(*truth),
            ExprKind::Text(text) => Construct::Text(text),
            ExprKind::Variable(variable) => Construct::Variable(variable),
            ExprKind::Lambda(lambda) => Construct::Lambda(lambda),
            ExprKind::Let(form) => match form.kind {
                LetKind::Parallel => Construct::Let(form),
                LetKind::Sequential => Construct::LetStar(form),
                LetKind::Local => Construct::LetLocal(form),
            },
            ExprKind::Letrec(form) => Construct::Letrec(form),
            ExprKind::Cond(clauses) => Construct::Cond(clauses),
            ExprKind::Call(call) => match call.standard_operator(is_hidden) {
                Some(Standard::Keyword(keyword)) => {
                    keyword_form(keyword, call).unwrap_or(Construct::Malformed(keyword))
                }
                Some(Standard::Builtin(builtin)) => builtin_form(builtin, call),
                None => Construct::Call { call, is_tail: self.is_tail(is_hidden) },
            },
        }
    }

    pub fn rule(&self, is_hidden: IsHidden) -> Rule {
        match &self.kind {
            ExprKind::Number(_) => Rule::Number,
            ExprKind::Boolean(_) => Rule::Boolean,
            ExprKind::Text(_) => Rule::Text,
            ExprKind::Variable(_) => Rule::Variable,
            ExprKind::Lambda(_) => Rule::Keyword(Keyword::Lambda),
            ExprKind::Let(form) => Rule::Keyword(form.kind.keyword()),
            ExprKind::Letrec(_) => Rule::Keyword(Keyword::Letrec),
            ExprKind::Cond(_) => Rule::Keyword(Keyword::Cond),
            ExprKind::Call(call) => match call.standard_operator(is_hidden) {
                Some(Standard::Keyword(keyword)) => Rule::Keyword(keyword),
                Some(Standard::Builtin(builtin)) => Rule::Builtin(builtin),
                None => Rule::Call,
            },
        }
    }
}

/// Which rule gives an expression its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Number,
    Boolean,
    Text,
    Variable,
    Call,
    Keyword(Keyword),
    Builtin(Builtin),
}

impl Rule {
    /// The lecture's name for the rule, or one made in the same way.
    pub fn name(self) -> &'static str {
        match self {
            Rule::Number => "NumExp",
            Rule::Boolean => "BoolExp",
            Rule::Text => "StrExp",
            Rule::Variable => "VarExp",
            Rule::Call => "CallExp",
            Rule::Keyword(keyword) => keyword.rule_name_and_shape().0,
            Rule::Builtin(builtin) => builtin.rule_name(),
        }
    }
}

/// Takes apart a form that is stored as a call. `None` if it has the wrong parts.
fn keyword_form(keyword: Keyword, call: &Call) -> Option<Construct<'_>> {
    let operands = call.operands.as_slice();
    Some(match keyword {
        Keyword::If => {
            let [test, then, otherwise] = operands else { return None };
            Construct::If { test, then, otherwise }
        }
        Keyword::And => Construct::And(operands),
        Keyword::Or => Construct::Or(operands),
        Keyword::Begin => Construct::Begin(operands),
        Keyword::While => {
            let (test, body) = operands.split_first()?;
            Construct::While { test, body, size: call.size }
        }
        Keyword::Block => {
            let (label, body) = operands.split_first()?;
            Construct::Block { label: label.name()?, body }
        }
        Keyword::Leave => {
            let (label, value) = operands.split_first().filter(|(_, value)| value.len() <= 1)?;
            Construct::Leave { label: label.name()?, place: label.span, value }
        }
        // These have a kind of expression of their own, and are never stored as calls.
        Keyword::Define | Keyword::Lambda | Keyword::Cond => return None,
        Keyword::Let | Keyword::LetStar | Keyword::LetLocal | Keyword::Letrec => return None,
    })
}

/// The parts of a form whose value is the form's value, with nothing left to do afterwards.
pub enum TailParts {
    None,
    /// The last expression of its body, or of each of its bodies.
    Last,
    /// Every operand after the test.
    Branches,
}

/// What the list after a keyword holds, in a form that binds local names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binds {
    Nothing,
    /// `(x y)`
    Parameters,
    /// `(f x y)`, in which `f` is not local.
    NameAndParameters,
    /// `((x 1) (y 2))`
    Bindings,
    /// `(x 1)`
    #[allow(dead_code, reason = "docs/extending.md adds a form of this shape")]
    OneBinding,
}

impl Binds {
    /// Those parts of the `list` that should be the names. `items` gives the parts of any kind of tree.
    pub fn names<'t, T>(self, list: &'t [T], items: impl Fn(&'t T) -> &'t [T]) -> Vec<&'t T> {
        match self {
            Binds::Nothing => Vec::new(),
            Binds::Parameters => list.iter().collect(),
            Binds::NameAndParameters => list.iter().skip(1).collect(),
            Binds::Bindings => list.iter().filter_map(|binding| items(binding).first()).collect(),
            Binds::OneBinding => list.iter().take(1).collect(),
        }
    }
}

impl Sexp {
    /// The parts that should be the local names, if this starts with a keyword that binds some.
    pub fn binders(&self) -> Vec<&Sexp> {
        let Some(keyword) = self.head().and_then(Keyword::named) else { return Vec::new() };
        let list = self.items().and_then(|items| items.get(1)?.items()).unwrap_or_default();
        keyword.binds().names(list, |part| part.items().unwrap_or_default())
    }
}

impl Keyword {
    pub fn binds(self) -> Binds {
        match self {
            Keyword::Define => Binds::NameAndParameters,
            Keyword::Lambda => Binds::Parameters,
            Keyword::Let | Keyword::LetStar | Keyword::LetLocal | Keyword::Letrec => Binds::Bindings,
            Keyword::Cond | Keyword::If | Keyword::And | Keyword::Or | Keyword::Begin => Binds::Nothing,
            Keyword::While | Keyword::Block | Keyword::Leave => Binds::Nothing,
        }
    }

    pub fn shape(self) -> &'static str {
        self.rule_name_and_shape().1
    }

    pub fn tail_parts(self) -> TailParts {
        match self {
            Keyword::If => TailParts::Branches,
            Keyword::And | Keyword::Or | Keyword::Begin | Keyword::Cond => TailParts::Last,
            Keyword::Let | Keyword::LetStar | Keyword::Letrec => TailParts::Last,
            // These have work to do after their last part.
            Keyword::Define | Keyword::LetLocal => TailParts::None,
            Keyword::While | Keyword::Block | Keyword::Leave => TailParts::None,
            // Its body belongs to another function.
            Keyword::Lambda => TailParts::None,
        }
    }
}

fn builtin_form(builtin: Builtin, call: &Rc<Call>) -> Construct<'_> {
    match (builtin, call.operands.as_slice()) {
        (Builtin::Ref, [initial]) => Construct::Ref(initial),
        (Builtin::Deref, [target]) => Construct::Deref(target),
        (Builtin::Assign, [target, value]) => Construct::Assign { target, value },
        (Builtin::Free, [target]) => Construct::Free(target),
        _ => Construct::Builtin(builtin, call),
    }
}

impl Call {
    pub fn standard_operator(&self, is_hidden: IsHidden) -> Option<Standard> {
        let ExprKind::Variable(operator) = &self.operator.kind else { return None };
        operator.standard(is_hidden)
    }
}

impl Variable {
    /// The form or built-in function that it stands for, if any.
    pub fn standard(&self, is_hidden: IsHidden) -> Option<Standard> {
        self.standard.filter(|_| self.home == Home::Standard || !is_hidden(&self.name))
    }
}

impl LetKind {
    pub fn keyword(self) -> Keyword {
        match self {
            LetKind::Parallel => Keyword::Let,
            LetKind::Sequential => Keyword::LetStar,
            LetKind::Local => Keyword::LetLocal,
        }
    }
}
