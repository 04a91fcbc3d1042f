//! Checks and translates While's statements. Each jump leaves a `block`.

use std::collections::{BTreeSet, HashMap};

use super::expressions::Store;
use super::parse::{Case, Expr, Loop, Statement, StatementKind};
use crate::imperative::PhraseKind;
use crate::imperative::emit::{
    self, PhraseMarker, binding, form, invented, list, number, sequence, standard, with_body,
};
use crate::imperative::errors::Errors;
use crate::imperative::expression::ExprKind;
use crate::imperative::if_chain::{self, Arm, IfChain, only_if};
use crate::imperative::problem::{ProblemKind, Repetition};
use crate::imperative::tokens::Identifier;
use crate::lang::Span;
use crate::lang::reader::{Name, Sexp};

#[derive(Default)]
pub struct Translator<'p> {
    pub errors: Errors,
    pub store: Store,
    pub marks: PhraseMarker,
    /// The loops and switches around the current statement, the innermost last.
    targets: Vec<Target>,
    /// The sequences around the current statement, the innermost last.
    pub sequences: Vec<SequenceLabels<'p>>,
    labels: Vec<&'p Identifier>,
}

/// The labels of one sequence, with the positions where each stands, and the positions that a `goto` jumps to.
pub struct SequenceLabels<'p> {
    pub labels: HashMap<&'p Name, Vec<(usize, Span)>>,
    pub used: BTreeSet<usize>,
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

impl<'p> Translator<'p> {
    pub fn new(marks: PhraseMarker) -> Self {
        Translator { marks, store: Store { marks, ..Store::default() }, ..Translator::default() }
    }

    pub fn statement(&mut self, statement: &'p Statement) -> Sexp {
        let span = statement.span;
        let marks = self.marks;
        match &statement.kind {
            StatementKind::Sequence(statements) => self.sequence(statements, span),
            StatementKind::Assign(written_as, variable, value) => {
                self.store.mention(variable);
                marks.named(
                    *written_as,
                    span,
                    variable,
                    form(span, "set!", [emit::name(variable), self.store.value(value)]),
                )
            }
            StatementKind::Print(value) => {
                marks.plain(PhraseKind::Print, span, form(span, "show-value", [self.store.value(value)]))
            }
            StatementKind::If(IfChain { arms, otherwise }) => {
                let mut translated = Vec::new();
                for Arm { span, test, then } in arms {
                    translated.push(Arm {
                        span: *span,
                        test: self.store.value(test),
                        then: self.statement(then),
                    });
                }
                let mark = |index: usize, choice| {
                    let Arm { span, test, then } = &arms[index];
                    let rest =
                        arms.get(index + 1).map(|next| next.span).or(otherwise.as_ref().map(|it| it.span));
                    marks.with_parts(
                        PhraseKind::If,
                        *span,
                        None,
                        vec![Some(test.span), Some(then.span), rest],
                        choice,
                    )
                };
                if_chain::join(translated, otherwise.as_ref().map(|it| self.statement(it)), mark)
            }
            StatementKind::Loop(looping) => {
                let Loop { label, start, test, written_as, body, step } = &**looping;
                let parts = match (start.as_ref().map(|start| &start.kind), &test.kind) {
                    (Some(StatementKind::Assign(_, _, from)), ExprKind::Chain(_, to))
                        if *written_as == PhraseKind::Range =>
                    {
                        [Some(from.span), Some(to[0].1.span)]
                    }
                    _ => [start.as_ref().map(|it| it.span), Some(test.span)],
                };
                let parts = [parts, [Some(body.span), step.as_ref().map(|it| it.span)]].concat();
                marks.with_parts(
                    *written_as,
                    span,
                    label.as_ref(),
                    parts,
                    self.under(label.as_ref(), Repetition::LabelInLoop, |it| it.looping(looping, span)),
                )
            }
            StatementKind::Jump(jump, label) => {
                let written_as = if *jump == "break" { PhraseKind::Break } else { PhraseKind::Continue };
                marks.with_parts(
                    written_as,
                    span,
                    label.as_ref(),
                    Vec::new(),
                    self.jump(jump, label.as_ref(), span),
                )
            }
            StatementKind::Goto(label) => marks.named(PhraseKind::Goto, span, label, self.goto(label, span)),
            StatementKind::Labelled(label, inside) => marks.named(
                PhraseKind::Label,
                span,
                label,
                self.under(Some(label), Repetition::LabelInStatement, |it| it.statement(inside)),
            ),
            StatementKind::Switch(subject, cases) => {
                marks.plain(PhraseKind::Switch, span, self.switch(subject, cases, span))
            }
        }
    }

    fn under(
        &mut self,
        label: Option<&'p Identifier>,
        repetition: Repetition,
        inside: impl FnOnce(&mut Self) -> Sexp,
    ) -> Sexp {
        let Some(label) = label else { return inside(self) };
        if let Some(outer) = self.labels.iter().find(|outer| outer.name == label.name) {
            self.errors.repeated(repetition, label, outer.span);
        }
        self.labels.push(label);
        let inside = inside(self);
        self.labels.pop();
        inside
    }

    fn looping(&mut self, looping: &'p Loop, span: Span) -> Sexp {
        let start = looping.start.as_ref().map(|start| self.statement(start));
        let test = self.store.value(&looping.test);
        self.targets.push(Target { label: looping.label.clone(), is_loop: true, jumps: Vec::new() });
        let body = self.statement(&looping.body);
        let target = self.targets.pop().unwrap_or_default();
        let body = target.around("continue", looping.body.span, body);
        let repeated = if looping.written_as == PhraseKind::DoWhile {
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
            let label = label.map(|label| label.name.clone());
            self.errors.add(ProblemKind::JumpWithoutTarget { jump, label }, span);
            return form(span, "begin", []);
        };
        if !target.jumps.contains(&jump) {
            target.jumps.push(jump);
        }
        form(span, "leave", [target.block_name(jump, span)])
    }

    /// Finds the number of the case to start at, and then runs that case and each after it.
    fn switch(&mut self, subject: &Expr, cases: &'p [Case], span: Span) -> Sexp {
        let at = subject.span;
        let subject = binding(invented(at, "switch-value"), self.store.integer(subject));
        let mut seen = HashMap::new();
        let mut choices = Vec::new();
        let mut steps = Vec::new();
        self.targets.push(Target::default());
        for (position, case) in (1..).map(f64::from).zip(cases) {
            let here = case.span;
            if let Some(first) = seen.insert(case.value, here) {
                self.errors.add(ProblemKind::RepeatedCase { first }, here);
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
