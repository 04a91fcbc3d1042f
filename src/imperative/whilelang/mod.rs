//! While: one flat store, loops, `switch`, and jumps with labels.

mod expressions;
mod gotos;
mod parse;
mod statements;

use std::collections::HashSet;

pub use parse::{VOCABULARY, program as parse};
use statements::Translator;

use super::emit::{self, after, form, nothing, sequence};
use super::scope::{Global, Meaning};
use super::tokens::{Identifier, Tokens};
use super::types::Type;
use super::{Request, Translation, TranslationResult};
use crate::imperative::PhraseKind;
use crate::lang::Span;
use crate::lang::reader::Name;
use crate::text::Purpose;

pub(super) fn translate(
    tokens: &mut Tokens,
    Request { purpose, earlier, marks }: Request,
) -> TranslationResult {
    let (program, answer) = parse(tokens, purpose).map_err(|error| vec![error])?;
    let mut translator = Translator::new(marks);
    let end = after(program.span);
    let has_statements = answer.is_none() || !program.is_empty();
    let mut steps: Vec<_> = has_statements.then(|| translator.statement(&program)).into_iter().collect();
    steps.push(match (&answer, purpose) {
        (Some(expr), _) => translator.store.value(expr),
        (_, Purpose::Program) => form(end, "fresh-line", []),
        _ => nothing(end),
    });
    let mut translation = Translation::default();
    let earlier: HashSet<&Name> = earlier.iter().map(|global| &global.name.name).collect();
    for variable in translator.store.variables.values() {
        translation.facts.variable(emit::spelling(&variable.name), variable, Type::Unknown);
        if !earlier.contains(&variable.name) {
            // The store exists from the start, so making its cells is no step of the program.
            let nowhere = Span { end: variable.span.start, ..variable.span };
            translation.forms.push(form(
                nowhere,
                "define",
                [emit::name(variable), emit::cell(variable, None)],
            ));
            translation.globals.push(Global::new(variable, PhraseKind::DeclareVariable, Meaning::While));
        }
        let at_end = emit::name(&Identifier { span: end, ..variable.clone() });
        if purpose == Purpose::Program {
            steps.push(form(end, "show-if-set", [emit::text(end, &variable.name), at_end]));
        }
    }
    translation.forms.push(sequence(program.span, steps));
    translator.errors.into_result(translation)
}
