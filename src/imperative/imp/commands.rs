//! Checks and translates IMP's commands.

use super::declarations::{Entity, Translator};
use super::parse::{Call, Command, CommandKind, Type};
use crate::imperative::emit::{self, form, sequence, with_body};
use crate::reader::{Rule, Sexp};
use crate::source::Span;

impl Translator {
    pub fn command(&mut self, command: &Command) -> Sexp {
        let (span, marks) = (command.span, self.marks);
        match &command.kind {
            CommandKind::Sequence(commands) => {
                let steps = sequence(span, commands.iter().map(|it| self.command(it)));
                marks.sequence(span, commands.iter().map(|it| it.span), steps)
            }
            CommandKind::Assign(variable, value) => {
                let declared = self.variable_type(variable);
                let write = form(span, "set!", [emit::name(variable), self.expect(declared, value)]);
                marks.named(Rule::Assignment, span, variable, write)
            }
            CommandKind::Call(call) => self.procedure_call(call, span),
            CommandKind::Print(value) => {
                marks.plain(Rule::Print, span, form(span, "print-line", [self.expr(value).0]))
            }
            CommandKind::Let(declarations, body) => marks.plain(
                Rule::Let,
                span,
                self.within(declarations, span, |translator| translator.command(body)),
            ),
            CommandKind::If(test, then, otherwise) => {
                let parts =
                    [self.expect(Some(Type::Bool), test), self.command(then), self.command(otherwise)];
                marks.plain(Rule::If, span, form(span, "if", parts))
            }
            CommandKind::While(test, body) => {
                let repeated =
                    with_body(span, "while", self.expect(Some(Type::Bool), test), self.command(body));
                marks.plain(Rule::While, span, repeated)
            }
        }
    }

    fn procedure_call(&mut self, call: &Call, span: Span) -> Sexp {
        let formals = match self.look_up(&call.callee) {
            Some(Entity::Procedure(formals)) => Some(formals),
            other => self.wrong_entity("a procedure", other, &call.callee),
        };
        self.marks.named(Rule::ProcedureCall, span, &call.callee, self.call(call, formals.as_deref(), span))
    }
}
