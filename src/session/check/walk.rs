//! Goes through each form in the order in which it would run.

use std::collections::HashMap;
use std::mem::take;

use super::known::{Definitions, File, Known};
use super::operands;
use crate::lang::Span;
use crate::lang::machine::Reason;
use crate::lang::reader::Name;
use crate::lang::runtime::Kind;
use crate::lang::syntax::{
    Builtin, Call, Construct, Expr, ExprKind, Form, Home, Keyword, Lambda, Let, LetKind, Standard, Variable,
};
use crate::session::report::advice::is_foreign_form;
use crate::session::report::{Symptom, advised, in_reflang_words, unknown};
use crate::session::state::MachineState;
use crate::text::wording::quoted;
use crate::text::{Diagnostic, ErrorKind};

/// It stops reporting once it has more than `most`.
pub fn mistakes(
    files: &[File],
    definitions: Definitions,
    machine: MachineState,
    most: usize,
) -> Vec<Diagnostic> {
    let (defined, locals, freed, labels, findings) = Default::default();
    let mut walk =
        Walk { machine, definitions, defined, runs_later: false, locals, freed, labels, findings, most };
    for file in files {
        for form in &file.forms {
            walk.runs_later = file.is_required;
            match form {
                Form::Expression(expr) => _ = walk.expr(expr),
                Form::Define { name, value, span } => {
                    if let ExprKind::Lambda(lambda) = &value.kind {
                        // The function cannot be called before it is defined, so its body may count on that.
                        walk.defined.insert(name.clone(), Known::of_lambda(lambda));
                    }
                    let known = walk.expr(value).bound_at(*span, 0);
                    walk.defined.insert(name.clone(), known);
                }
            }
        }
        walk.freed.clear();
    }
    walk.findings
}

struct Walk<'a> {
    machine: MachineState<'a>,
    definitions: Definitions,
    /// The latest value of each name that the forms so far have defined.
    defined: HashMap<Name, Known>,
    /// Whether this code runs at some unknown time, as a function's body does.
    runs_later: bool,
    /// For each name, its bindings from the outermost in.
    locals: HashMap<Name, Vec<Known>>,
    /// Where each value, known by its origin, has been freed since the last branch was entered.
    freed: HashMap<(Span, usize), Span>,
    /// The blocks that are open in this function.
    labels: Vec<Name>,
    findings: Vec<Diagnostic>,
    most: usize,
}

impl Walk<'_> {
    fn report(&mut self, finding: impl FnOnce(MachineState) -> Diagnostic) {
        self.report_with(None, finding);
    }

    fn report_with(&mut self, got: Option<Kind>, finding: impl FnOnce(MachineState) -> Diagnostic) {
        if self.findings.len() <= self.most {
            let finding = finding(self.machine);
            let symptom = Symptom { kind: finding.kind.unwrap_or(ErrorKind::Other), got };
            self.findings.push(advised(finding, symptom, self.machine));
        }
    }

    /// Reports what running would report.
    fn fail(&mut self, reason: Reason, span: Span) {
        self.report(|machine| in_reflang_words(&reason.at(span), machine));
    }

    fn expr(&mut self, expr: &Expr) -> Known {
        match &expr.kind {
            ExprKind::Number(_) | ExprKind::Boolean(_) | ExprKind::Text(_) => {
                Known::at_a_glance(expr, &|_| false)
            }
            ExprKind::Variable(variable) => self.variable(variable, expr.span).unwrap_or_default(),
            ExprKind::Call(call) => self.call(call, expr),
            ExprKind::Lambda(lambda) => self.lambda(lambda),
            ExprKind::Let(form) => self.let_form(form, expr.span),
            ExprKind::Letrec(form) => {
                for (name, function) in form.names.iter().zip(&form.functions) {
                    self.bind(name, Known::of_lambda(function));
                }
                for function in &form.functions {
                    self.lambda(function);
                }
                self.body_then_unbind(&form.body, &form.names)
            }
            ExprKind::Cond(clauses) => {
                for (index, clause) in clauses.iter().enumerate() {
                    match &clause.test {
                        Some(test) if index == 0 => self.test(Keyword::Cond, test),
                        Some(test) => self.branch(|walk| walk.test(Keyword::Cond, test)),
                        None => {}
                    }
                    self.branch(|walk| _ = walk.sequence(&clause.body));
                }
                Known::default()
            }
        }
    }

    fn sequence(&mut self, exprs: &[Expr]) -> Known {
        let mut last = Known::default();
        for expr in exprs {
            last = self.expr(expr);
        }
        last
    }

    /// Code that may not run. A test may have guarded it, so what was freed before it is forgotten inside it.
    fn branch(&mut self, walk: impl FnOnce(&mut Self)) {
        let before = take(&mut self.freed);
        walk(self);
        self.freed = before;
    }

    fn bind(&mut self, name: &Name, known: Known) {
        self.locals.entry(name.clone()).or_default().push(known);
    }

    fn body_then_unbind(&mut self, body: &[Expr], names: &[Name]) -> Known {
        let result = self.sequence(body);
        for name in names {
            self.locals.get_mut(name).and_then(Vec::pop);
        }
        result
    }

    fn let_form(&mut self, form: &Let, span: Span) -> Known {
        let mut waiting = Vec::new();
        for (index, (name, value)) in form.names.iter().zip(&form.values).enumerate() {
            let known = self.expr(value).bound_at(span, index);
            if form.kind == LetKind::Parallel { waiting.push((name, known)) } else { self.bind(name, known) }
        }
        for (name, known) in waiting {
            self.bind(name, known);
        }
        self.body_then_unbind(&form.body, &form.names)
    }

    fn lambda(&mut self, lambda: &Lambda) -> Known {
        let outside = (std::mem::replace(&mut self.runs_later, true), take(&mut self.labels));
        for (index, parameter) in lambda.parameters.iter().enumerate() {
            // The short form of `define` has one span for its name and its parameters.
            self.bind(parameter, Known::default().bound_at(lambda.span, index + 1));
        }
        self.branch(|walk| _ = walk.body_then_unbind(&lambda.body, &lambda.parameters));
        (self.runs_later, self.labels) = outside;
        Known::of_lambda(lambda)
    }

    /// What is known of a name that the program may have defined by now. `None` if it surely has not.
    fn own(&self, name: &str) -> Option<Known> {
        let definition = self.definitions.names.get(name);
        let is_also_standard = self.machine.globals().provides(name) && !self.defined.contains_key(name);
        match definition {
            _ if self.definitions.is_incomplete && !self.machine.globals().provides(name) => {
                Some(Known::default())
            }
            None => None,
            Some(definition) if definition.is_in_order && !self.runs_later => self.defined.get(name).copied(),
            Some(_) if is_also_standard => Some(Known::default()),
            Some(definition) => Some(definition.always),
        }
    }

    /// `None` if the name is unknown.
    fn variable(&mut self, variable: &Variable, span: Span) -> Option<Known> {
        let name = &variable.name;
        if variable.home == Home::Local {
            return Some(
                self.locals.get(name).and_then(|bindings| bindings.last().copied()).unwrap_or_default(),
            );
        }
        if let Some(known) = self.own(name) {
            return Some(known);
        }
        match Standard::named(name) {
            Some(Standard::Builtin(builtin)) => return Some(Known::of_builtin(builtin)),
            Some(Standard::Keyword(keyword)) => self.fail(Reason::KeywordAsValue(keyword), span),
            None => match self.machine.globals().in_prelude(name) {
                Some(value) => {
                    return Some(
                        value.as_closure().map(|it| Known::of_lambda(&it.lambda)).unwrap_or_default(),
                    );
                }
                None => self.report(|machine| unknown(name, span, machine)),
            },
        }
        None
    }

    fn call(&mut self, call: &Call, whole: &Expr) -> Known {
        match call.standard_operator(&|name| self.own(name).is_some()) {
            Some(Standard::Keyword(keyword)) => return self.keyword_form(keyword, call, whole),
            Some(Standard::Builtin(builtin)) => return self.builtin(builtin, call),
            None => {}
        }
        let operator = &call.operator;
        let name = call.operator.name();
        let known = match &operator.kind {
            ExprKind::Variable(variable) => self.variable(variable, operator.span),
            _ => Some(self.expr(operator)),
        };
        // The name may be a form's when this runs, and then the operands may not run, or not be expressions.
        if name.is_some_and(|name| {
            is_foreign_form(name)
                && known.is_none_or(|it| it.function.is_none() && Keyword::named(name).is_some())
        }) {
            return Known::default();
        }
        self.sequence(&call.operands);
        match known.unwrap_or_default() {
            Known { function: Some((expected, defined)), .. } if !expected.admits(call.operands.len()) => {
                let function = name.map_or("lambda".to_owned(), |name| name.to_string());
                self.fail(
                    Reason::ArgumentCount { function, expected, got: call.operands.len(), defined },
                    call.span,
                );
            }
            Known { kind: Some(kind), function: None, .. } => {
                self.wrong_kind(ErrorKind::NotAFunction, "a call expects a function", operator, kind);
            }
            _ => {}
        }
        Known::default()
    }

    fn keyword_form(&mut self, keyword: Keyword, call: &Call, whole: &Expr) -> Known {
        let construct = whole.construct(&|_| false);
        if let Construct::Begin(body) = construct {
            return self.sequence(body);
        }
        if let Construct::Malformed(_) = construct {
            self.fail(Reason::Malformed(keyword), whole.span);
        } else if let Construct::Block { label, body } = construct {
            self.labels.push(label.clone());
            self.branch(|walk| _ = walk.sequence(body));
            self.labels.pop();
        } else if let Construct::Leave { label, place, value } = construct {
            self.sequence(value);
            if !self.labels.contains(label) {
                self.fail(Reason::UnknownLabel(label.clone()), place);
            }
        } else if let Construct::While { test, body, .. } = construct {
            self.test(keyword, test);
            self.branch(|walk| _ = walk.sequence(body));
        } else if let Some((first, rest)) = call.operands.split_first() {
            // Of `if`, `and` and `or`, only the first operand is sure to run.
            if rest.is_empty() {
                _ = self.expr(first)
            } else {
                self.test(keyword, first)
            }
            for operand in rest {
                self.branch(|walk| _ = walk.expr(operand));
            }
        }
        Known::default()
    }

    fn test(&mut self, keyword: Keyword, test: &Expr) {
        if let Some(kind) = self.expr(test).kind.filter(|kind| *kind != Kind::Boolean) {
            self.wrong_kind(
                ErrorKind::NotABoolean,
                &format!("`{}` expects a boolean test", keyword.name()),
                test,
                kind,
            );
        }
    }

    fn builtin(&mut self, builtin: Builtin, call: &Call) -> Known {
        let values: Vec<Known> = call.operands.iter().map(|operand| self.expr(operand)).collect();
        let options = self.machine.options();
        let function = builtin.name().to_owned();
        if !builtin.arity().admits(values.len()) {
            self.fail(
                Reason::ArgumentCount {
                    function,
                    expected: builtin.arity(),
                    got: values.len(),
                    defined: None,
                },
                call.span,
            );
            return Known::default();
        }
        for (index, (operand, value)) in call.operands.iter().zip(&values).enumerate() {
            let Some(kind) = value.kind else { continue };
            if let Some(noun) = operands::expected(builtin, index, kind, options) {
                self.wrong_kind(ErrorKind::WrongKind, &format!("`{function}` expects {noun}"), operand, kind);
            }
            let is_data =
                |other: &Known| matches!(other.kind, Some(Kind::Number | Kind::String | Kind::Boolean));
            let is_never_true =
                builtin == Builtin::IsNull || builtin == Builtin::Equal && values.iter().any(is_data);
            if let Some(name) = operand.name().filter(|_| kind == Kind::Reference && is_never_true) {
                let warning = Diagnostic::warning(format!(
                    "`{function}` always gives #f here, since {} is a reference",
                    quoted(name)
                ));
                self.report(|_| {
                    warning
                        .at(operand.span, "")
                        .help(format!("to test the value in its cell, write `(deref {name})`"))
                });
            }
        }
        if let Some(origin) =
            values.first().and_then(|value| value.origin).filter(|_| operands::needs_live_cell(builtin))
        {
            self.use_cell(origin, builtin, call);
        }
        Known { kind: operands::result(builtin, options), ..Known::default() }
    }

    fn use_cell(&mut self, origin: (Span, usize), builtin: Builtin, call: &Call) {
        if let Some(&freed) = self.freed.get(&origin) {
            let (kind, what) = if builtin == Builtin::Free {
                (ErrorKind::DoubleFree, "double free")
            } else {
                (ErrorKind::UseAfterFree, "use after free")
            };
            let message = format!("{what}: the cell of {} has been freed", self.subject(&call.operands[0]));
            self.report(|_| {
                Diagnostic::error(kind, message).at(call.span, "used here").also(freed, "freed here")
            });
        } else if builtin == Builtin::Free {
            self.freed.insert(origin, call.span);
        }
    }

    fn wrong_kind(&mut self, error: ErrorKind, expectation: &str, operand: &Expr, got: Kind) {
        let noun = if got == Kind::List { "a list or a pair" } else { got.noun() };
        let message = format!("{expectation}, but {} is {noun}", self.subject(operand));
        let help = match (operand.name(), got) {
            (Some(name), Kind::Reference) => {
                Some(format!("for the value in its cell, write `(deref {name})`"))
            }
            (None, Kind::Reference) => Some("for the value in a reference's cell, use `deref`".to_owned()),
            _ if expectation.ends_with("a reference") => {
                Some("a reference comes from `ref`, as in `(ref 1)`".to_owned())
            }
            _ if error == ErrorKind::NotAFunction => {
                Some("brackets mean a call, with the function first. A list is `(list 1 2)`".to_owned())
            }
            _ => None,
        };
        self.report_with(Some(got), |_| Diagnostic::error(error, message).at(operand.span, "").help_if(help));
    }

    fn subject(&self, expr: &Expr) -> String {
        quoted(&self.machine.sources().excerpt(expr.span, 30))
    }
}
