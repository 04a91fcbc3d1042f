//! Checks and translates While's statements. Each jump leaves a `block`.

use std::collections::HashMap;

use super::expressions::Store;
use super::parse::{Case, Expr, Loop, Statement, StatementKind};
use crate::imperative::emit::{self, binding, form, invented, list, number, sequence, standard, with_body};
use crate::imperative::errors::Errors;
use crate::imperative::tokens::Identifier;
use crate::reader::Sexp;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Span};

#[derive(Default)]
struct Translator {
    errors: Errors,
    store: Store,
    /// The loops and switches around the current statement, the innermost last.
    targets: Vec<Target>,
}

#[derive(Default)]
struct Target {
    label: Option<Identifier>,
    is_loop: bool,
    /// The kinds of jump that aim at it. Only those get a block.
    jumps: Vec<&'static str>,
}

impl Target {
    fn block_name(&self, jump: &str, span: Span) -> Sexp {
        standard(span, &self.label.as_ref().map_or(jump.to_owned(), |label| format!("{jump}-{}", label.name)))
    }

    fn around(&self, jump: &str, span: Span, inside: Sexp) -> Sexp {
        if self.jumps.contains(&jump) {
            with_body(span, "block", self.block_name(jump, span), inside)
        } else {
            inside
        }
    }
}

pub fn translate(program: &Statement) -> Result<Vec<Sexp>, Vec<Diagnostic>> {
    let mut translator = Translator::default();
    let end = Span { start: program.span.end, ..program.span };
    let mut steps = vec![translator.statement(program), form(end, "fresh-line", [])];
    let mut forms = Vec::new();
    for variable in translator.store.0.values() {
        // The store exists from the start, so making its cells is no step of the program.
        let nowhere = Span { end: variable.span.start, ..variable.span };
        forms.push(form(nowhere, "define", [emit::name(variable), emit::cell(variable, None)]));
        let at_end = Identifier { span: end, ..variable.clone() };
        steps.push(form(end, "show-if-set", [emit::text(end, &variable.name), emit::name(&at_end)]));
    }
    forms.push(sequence(program.span, steps));
    translator.errors.or(forms)
}

impl Translator {
    fn statement(&mut self, statement: &Statement) -> Sexp {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Sequence(statements) => {
                sequence(span, statements.iter().map(|it| self.statement(it)))
            }
            StatementKind::Assign(variable, value) => {
                self.store.mention(variable);
                form(span, "set!", [emit::name(variable), self.store.value(value)])
            }
            StatementKind::Print(value) => form(span, "show-value", [self.store.value(value)]),
            StatementKind::If(test, then, otherwise) => {
                let (test, then) = (self.store.value(test), self.statement(then));
                match otherwise {
                    Some(otherwise) => form(span, "if", [test, then, self.statement(otherwise)]),
                    None => only_if(span, test, then),
                }
            }
            StatementKind::Loop(looping) => self.looping(looping, span),
            StatementKind::Jump(jump, label) => self.jump(jump, label.as_ref(), span),
            StatementKind::Switch(subject, cases) => self.switch(subject, cases, span),
        }
    }

    fn looping(&mut self, looping: &Loop, span: Span) -> Sexp {
        if let Some(label) = &looping.label
            && let Some(outer) =
                self.targets.iter().filter_map(|it| it.label.as_ref()).find(|it| it.name == label.name)
        {
            let message = format!("the label {} is used again inside its own loop", quoted(&label.name));
            self.errors.duplicate(&message, label.span, outer.span);
        }
        let start = looping.start.as_ref().map(|start| self.statement(start));
        let test = self.store.value(&looping.test);
        self.targets.push(Target { label: looping.label.clone(), is_loop: true, jumps: Vec::new() });
        let body = self.statement(&looping.body);
        let target = self.targets.pop().unwrap_or_default();
        let body = target.around("continue", looping.body.span, body);
        let repeated = if looping.tests_after_body {
            form(span, "while", [sequence(test.span, [body, test])])
        } else {
            let step = looping.step.as_ref().map(|step| self.statement(step));
            with_body(span, "while", test, sequence(span, [body].into_iter().chain(step)))
        };
        sequence(span, start.into_iter().chain([target.around("break", span, repeated)]))
    }

    fn jump(&mut self, jump: &'static str, label: Option<&Identifier>, span: Span) -> Sexp {
        let fits = |target: &&mut Target| match label {
            Some(label) => target.label.as_ref().is_some_and(|own| own.name == label.name),
            None => target.is_loop || jump == "break",
        };
        let Some(target) = self.targets.iter_mut().rfind(fits) else {
            let missing = match label {
                Some(label) => format!("a loop labelled {}", quoted(&label.name)),
                None if jump == "break" => "a loop or a `switch`".to_owned(),
                None => "a loop".to_owned(),
            };
            self.errors.add(format!("this `{jump}` is not inside {missing}"), span);
            return form(span, "begin", []);
        };
        if !target.jumps.contains(&jump) {
            target.jumps.push(jump);
        }
        form(span, "leave", [target.block_name(jump, span)])
    }

    /// Finds the number of the case to start at, and then runs that case and each after it.
    fn switch(&mut self, subject: &Expr, cases: &[Case], span: Span) -> Sexp {
        let at = subject.span;
        let subject = binding(invented(at, "switch-value"), self.store.integer(subject));
        let (mut seen, mut choices, mut steps) = (HashMap::new(), Vec::new(), Vec::new());
        self.targets.push(Target::default());
        for (position, case) in (1..).map(f64::from).zip(cases) {
            let here = case.span;
            if let Some(first) = seen.insert(case.value, here) {
                self.errors.duplicate("this `switch` repeats a case", here, first);
            }
            if let Some(value) = case.value {
                let matches = form(here, "=", [invented(here, "switch-value"), number(here, value as f64)]);
                choices.push(list(here, [matches, number(here, position)]));
            }
            let reached = form(here, "<=", [invented(here, "first-case"), number(here, position)]);
            steps.push(only_if(here.to(case.body.span), reached, self.statement(&case.body)));
        }
        let default = cases.iter().position(|case| case.value.is_none()).unwrap_or(cases.len()) + 1;
        choices.push(list(at, [standard(at, "else"), number(at, default as f64)]));
        let first_case = binding(invented(at, "first-case"), form(at, "cond", choices));
        let switch = emit::scope(span, "let*", vec![subject, first_case], sequence(span, steps));
        self.targets.pop().unwrap_or_default().around("break", span, switch)
    }
}

fn only_if(span: Span, test: Sexp, then: Sexp) -> Sexp {
    form(span, "cond", [list(span, [test].into_iter().chain(emit::body([then])))])
}
