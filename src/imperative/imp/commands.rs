//! Checks and translates IMP's commands.

use super::declarations::Translator;
use super::entity::Entity;
use super::parse::Actual;
use super::parse::{Call, Command, CommandKind, Type};
use crate::imperative::PhraseKind;
use crate::imperative::emit::{self, form, sequence, with_body};
use crate::imperative::if_chain::{self, Arm, IfChain};
use crate::imperative::problem::{EntityKind, Wanted};
use crate::lang::Span;
use crate::lang::reader::Sexp;

impl Translator {
    pub fn command(&mut self, command: &Command) -> Sexp {
        let span = command.span;
        let marks = self.marks;
        match &command.kind {
            CommandKind::Sequence(commands) => {
                let steps = sequence(span, commands.iter().map(|it| self.command(it)));
                marks.sequence(span, commands.iter().map(|it| it.span), steps)
            }
            CommandKind::Assign(variable, value) => {
                let declared = self.variable_type(variable);
                let write = form(span, "set!", [emit::name(variable), self.expect(declared, value)]);
                marks.named(PhraseKind::Assignment, span, variable, write)
            }
            CommandKind::Call(Call { callee, actuals })
                if &*callee.name == "putint"
                    && !self.is_declared(callee)
                    && let [Actual::Value(value)] = &actuals[..] =>
            {
                marks.plain(
                    PhraseKind::Print,
                    span,
                    form(span, "print-line", [self.expect(Some(Type::Int), value)]),
                )
            }
            CommandKind::Call(call) => self.procedure_call(call, span),
            CommandKind::Print(value) => {
                marks.plain(PhraseKind::Print, span, form(span, "print-line", [self.expr(value).0]))
            }
            CommandKind::Let(declarations, body) => marks.plain(
                PhraseKind::Let,
                span,
                self.within(declarations, span, |translator| translator.command(body)),
            ),
            CommandKind::If(IfChain { arms, otherwise }) => {
                let mut translated = Vec::new();
                for Arm { span, test, then } in arms {
                    let test = self.expect(Some(Type::Bool), test);
                    translated.push(Arm { span: *span, test, then: self.command(then) });
                }
                // The first `if` takes the command's span, which includes any brackets around the chain.
                let span_of = |index: usize| if index == 0 { span } else { arms[index].span };
                let mark = |index: usize, choice| marks.plain(PhraseKind::If, span_of(index), choice);
                if_chain::join(translated, otherwise.as_ref().map(|it| self.command(it)), mark)
            }
            CommandKind::While(test, body) => {
                let repeated =
                    with_body(span, "while", self.expect(Some(Type::Bool), test), self.command(body));
                marks.plain(PhraseKind::While, span, repeated)
            }
        }
    }

    fn procedure_call(&mut self, call: &Call, span: Span) -> Sexp {
        let formals = match self.look_up(&call.callee) {
            Some(Entity::Procedure(formals)) => Some(formals),
            other => self.wrong_entity(Wanted::Entity(EntityKind::Procedure), other, &call.callee),
        };
        self.facts.calls_without_result.insert(span);
        self.marks.named(
            PhraseKind::ProcedureCall,
            span,
            &call.callee,
            self.call(call, formals.as_deref(), span),
        )
    }
}
