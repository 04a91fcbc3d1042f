//! What the page says at each step.

use std::rc::Rc;

use super::phrases::{self, Effects};
use crate::imperative::types::Type;
use crate::imperative::{Language, Phrase, PhraseKind, cell_name, cell_type, is_internal_cell, values};
use crate::lang::Span;
use crate::lang::machine::{CellOperation, Event};
use crate::lang::reader::TokenKind;
use crate::lang::runtime::{RefVal, Role, Usage, Value};
use crate::lang::syntax::{Builtin, Keyword, Rule};
use crate::session::MachineState;
use crate::text::wording::quoted;
use crate::text::{Lexer, Sources};
use crate::tools::inspect::summary::summary;
use crate::tools::inspect::trace::heap_line;

const VALUE_WIDTH: usize = 60;

/// What the page says of one step.
pub struct Caption {
    pub text: String,
    /// The name of RefLang's rule, which goes beside the text.
    pub rule: Option<&'static str>,
}

/// A part of the user's program that is being evaluated.
pub struct Part {
    pub span: Span,
    /// Whether it has nothing inside to evaluate, so that its start and its end are one step.
    pub is_atom: bool,
    rule: Rule,
    /// The user's own word for it, such as `null?`.
    subject: String,
    /// The phrase, if the program is in one of the other languages. Their captions name no RefLang rule.
    phrase: Option<Rc<Phrase>>,
    /// Kept only for the phrases whose captions need it, because a value that is kept cannot be seen to be lost.
    first_operand: Option<(Value, Span)>,
    output_start: usize,
}

impl Part {
    /// `output_start` is how much the program has printed so far.
    pub fn of(event: &Event, sources: &Sources, output_start: usize) -> Option<Part> {
        let &Event::Enter { rule, span, mark, .. } = event else { return None };
        let phrase = Phrase::of(mark);
        let is_atom = match phrase.as_ref().map(|phrase| phrase.kind) {
            None if !sources.is_translated(span) => matches!(
                rule,
                Rule::Number | Rule::Boolean | Rule::Text | Rule::Variable | Rule::Keyword(Keyword::Lambda)
            ),
            None => return None,
            Some(kind) if phrases::is_silent(kind) => return None,
            Some(kind) => phrases::task(kind).is_none(),
        };
        Some(Part {
            span,
            is_atom,
            rule,
            subject: subject(sources.text(span)),
            phrase,
            first_operand: None,
            output_start,
        })
    }

    /// Whether the part is a declaration. Its last step must wait until the name is bound, or the picture would lack
    /// the name.
    pub fn declares(&self) -> bool {
        self.phrase.as_ref().is_some_and(|phrase| phrase.kind.declares())
    }

    pub fn start(&self) -> Caption {
        if let Some(task) = self.phrase.as_ref().and_then(|phrase| phrases::task(phrase.kind)) {
            return Caption { text: task.to_owned(), rule: None };
        }
        let task = match self.rule {
            Rule::Builtin(Builtin::Ref | Builtin::EmptyRef) => {
                "evaluate the operand, and put its value in a new cell"
            }
            Rule::Builtin(Builtin::Deref) => "evaluate the reference, and read its cell",
            Rule::Builtin(Builtin::Assign) => {
                "evaluate the value first, then the reference, and write the cell"
            }
            Rule::Builtin(Builtin::Free) => "evaluate the reference, and remove its cell from the heap",
            Rule::Keyword(Keyword::Let | Keyword::LetStar) => {
                "evaluate the values, bind the names, and evaluate the body"
            }
            Rule::Keyword(Keyword::LetLocal) => "bind the names, evaluate the body, and free their cells",
            Rule::Keyword(Keyword::Letrec) => "bind the functions, and evaluate the body",
            Rule::Call => "evaluate the function, then the arguments, then its body",
            Rule::Keyword(Keyword::If) => "evaluate the test, and then one branch",
            Rule::Keyword(Keyword::Define) => "evaluate the expression, and bind the name for good",
            Rule::Keyword(Keyword::Cond) => {
                "evaluate the tests in turn, and then the body of the first that holds"
            }
            _ => "evaluate its parts",
        };
        Caption { text: format!("{}: {task}", self.subject), rule: Some(self.rule.name()) }
    }

    /// Notes that the part at `span`, inside this one, has given `value`.
    pub fn note_operand(&mut self, value: &Value, span: Span) {
        use PhraseKind::{Assignment, Command, Return, Store};
        let kind = self.phrase.as_ref().map(|phrase| phrase.kind);
        if matches!(kind, Some(Assignment | Store | Command | Return)) {
            self.first_operand.get_or_insert_with(|| (value.clone(), span));
        }
    }

    /// `output` is all that the program has printed.
    pub fn end(self, value: &Value, output: &str, state: MachineState) -> Caption {
        if let Some(phrase) = &self.phrase {
            let printed = &output[self.output_start..];
            let effects = Effects { value, first_operand: self.first_operand.as_ref(), printed };
            return Caption { text: phrases::outcome(phrase, self.span, effects, state), rule: None };
        }
        let text = match value {
            Value::Unit => format!("{} is done", self.subject),
            _ => format!("{} gives {}", self.subject, summary(value, VALUE_WIDTH)),
        };
        Caption { text, rule: Some(self.rule.name()) }
    }
}

/// The expression if it is one word, or else the name after its bracket.
fn subject(code: &str) -> String {
    let mut words = Lexer::new(code).filter(|token| !matches!(token.kind, TokenKind::Comment));
    if !matches!(words.next().map(|token| token.kind), Some(TokenKind::Open { .. })) {
        return quoted(code);
    }
    match words.next().map(|token| token.kind) {
        Some(TokenKind::Name(name)) => quoted(&name),
        _ => "the call".to_owned(),
    }
}

/// One operation on a cell, in words. `None` if the user of this language need not see it.
pub fn operation(
    operation: CellOperation,
    cell: &RefVal,
    value: &Value,
    state: MachineState,
    language: Option<Language>,
) -> Option<String> {
    let sources = state.sources();
    if language.is_none() {
        return Some(heap_line(operation, cell, value, sources));
    }
    let name = match cell_name(cell, sources) {
        Some(name) => name.to_owned(),
        None if is_internal_cell(cell, sources) => return None,
        None if cell.usage.get() == Usage::Member => {
            let change = match operation {
                CellOperation::Read => return None,
                CellOperation::Allocate => "is new",
                CellOperation::Write => "changes",
                CellOperation::Free | CellOperation::Collect => "is gone",
            };
            return Some(format!("a part of an object {change}"));
        }
        None => phrases::cell_in_words(cell, state),
    };
    let is_unnamed = cell_name(cell, sources).is_none() && cell.role == Role::Plain;
    Some(match (operation, value) {
        (CellOperation::Read, _) | (_, Value::Members(_)) => return None,
        (CellOperation::Allocate, _) if is_unnamed && language == Some(Language::Clu) => {
            return None;
        }
        (CellOperation::Allocate, _) => {
            format!("{name} is new, and {}", phrases::holding(cell, value, state))
        }
        (CellOperation::Write, Value::Ref(_)) => {
            format!("{name} now {}", phrases::holding(cell, value, state))
        }
        (CellOperation::Write, _) => {
            let of = cell_type(cell, sources).unwrap_or(&Type::Unknown);
            format!("{name} becomes {}", values::written(value, of, state.heap(), VALUE_WIDTH))
        }
        (CellOperation::Free | CellOperation::Collect, _) => format!("{name} is gone"),
    })
}
