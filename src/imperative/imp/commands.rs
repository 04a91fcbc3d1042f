//! Checks and translates IMP's commands.

use super::declarations::{Entity, Translator};
use super::parse::{Command, CommandKind, Type};
use crate::imperative::emit::{self, form, sequence, with_body};
use crate::reader::Sexp;
use crate::source::{Diagnostic, Span};

pub fn translate(mut program: &Command) -> Result<Vec<Sexp>, Vec<Diagnostic>> {
    let mut translator = Translator::default();
    let mut forms = Vec::new();
    if let CommandKind::Sequence(commands) = &program.kind
        && let [Command { kind: CommandKind::Let(declarations, body), .. }] = commands.as_slice()
    {
        forms = translator.definitions(declarations);
        program = body;
    }
    // The empty `begin` makes the program's value unit, so RefLang prints nothing more.
    let end = Span { start: program.span.end, ..program.span };
    forms.push(sequence(program.span, [translator.command(program), form(end, "begin", [])]));
    translator.errors.or(forms)
}

impl Translator {
    pub fn command(&mut self, command: &Command) -> Sexp {
        let span = command.span;
        match &command.kind {
            CommandKind::Sequence(commands) => sequence(span, commands.iter().map(|it| self.command(it))),
            CommandKind::Assign(variable, value) => {
                let declared = self.variable_type(variable);
                form(span, "set!", [emit::name(variable), self.expect(declared, value)])
            }
            CommandKind::Call(call) => {
                let formals = match self.look_up(&call.callee) {
                    Some(Entity::Procedure(formals)) => Some(formals),
                    other => self.wrong_entity("a procedure", other, &call.callee),
                };
                self.call(call, formals.as_deref(), span)
            }
            CommandKind::Print(value) => form(span, "print-line", [self.expr(value).0]),
            CommandKind::Let(declarations, body) => {
                self.within(declarations, span, |translator| translator.command(body))
            }
            CommandKind::If(test, then, otherwise) => form(
                span,
                "if",
                [self.expect(Some(Type::Bool), test), self.command(then), self.command(otherwise)],
            ),
            CommandKind::While(test, body) => {
                with_body(span, "while", self.expect(Some(Type::Bool), test), self.command(body))
            }
        }
    }
}
