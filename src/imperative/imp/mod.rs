//! IMP: parameters by value, result, value-result, reference and constant.

mod commands;
pub mod comments;
mod declarations;
pub mod entity;
mod expressions;
mod parse;

use declarations::Translator;
use parse::{Command, CommandKind, Declaration};
pub use parse::{VOCABULARY, program as parse};

use super::emit::{after, nothing, sequence};
use super::tokens::Tokens;
use super::{Request, Translation, TranslationResult};
use crate::imperative::PhraseKind;
use crate::lang::reader::Sexp;
use crate::text::Purpose;

pub(super) fn translate(tokens: &mut Tokens, request: Request) -> TranslationResult {
    let program = parse(tokens, request.purpose).map_err(|error| vec![error])?;
    let as_command = program.command.as_ref().map(|command| {
        translate_with(&program.declarations, request, |it, all| it.main(command, request, all))
    });
    let as_answer = |expr| translate_with(&program.declarations, request, |it, _| Some(it.expr(expr).0));
    match (as_command, &program.answer) {
        (Some(Ok(translation)), _) => Ok(translation),
        // Of two readings that fail, the one with fewer errors is more likely what was meant.
        (Some(Err(errors)), Some(expr)) => {
            as_answer(expr).map_err(|others| if others.len() < errors.len() { others } else { errors })
        }
        (Some(failed), None) => failed,
        (None, Some(expr)) => as_answer(expr),
        (None, None) => translate_with(&program.declarations, request, |_, _| None),
    }
}

fn translate_with(
    declarations: &[Declaration],
    request: Request,
    last: impl FnOnce(&mut Translator, &mut Translation) -> Option<Sexp>,
) -> TranslationResult {
    let mut translator = Translator::new(request);
    let mut translation = Translation::default();
    translator.definitions(declarations, &mut translation);
    let last = last(&mut translator, &mut translation);
    translation.forms.extend(last);
    translation.facts = translator.facts;
    translator.errors.into_result(translation)
}

impl Translator {
    /// A program's outermost declarations become definitions, so they can be drawn and asked about after the run.
    fn main(&mut self, command: &Command, request: Request, translation: &mut Translation) -> Option<Sexp> {
        let (step, span) = match &command.kind {
            CommandKind::Sequence(commands)
                if request.purpose != Purpose::Input
                    && let [Command { kind: CommandKind::Let(declarations, body), span }] =
                        commands.as_slice() =>
            {
                self.definitions(declarations, translation);
                (request.marks.plain(PhraseKind::Program, *span, self.command(body)), body.span)
            }
            _ => (self.command(command), command.span),
        };
        Some(sequence(span, [step, nothing(after(span))]))
    }
}
