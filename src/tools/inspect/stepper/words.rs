//! What the page says at each step.

use std::rc::Rc;

use crate::imperative::types::Type;
use crate::imperative::{
    Phrase, PhraseKind, cell_name, cell_type, expression_type, is_internal_cell, language_at, values,
};
use crate::lang::Span;
use crate::lang::machine::{CellOperation, Event};
use crate::lang::reader::TokenKind;
use crate::lang::runtime::{RefVal, Role, Usage, Value};
use crate::text::wording::{quoted, shortened};
use crate::text::{Lexer, Sources};
use crate::tools::inspect::stepper::{Language, MachineState, Observer, Stop};
use crate::tools::inspect::summary::summary;
use crate::tools::inspect::trace::heap_line;

const VALUE_WIDTH: usize = 60;
/// Rules with nothing inside them, whose start and end are one step.
const ATOMS: [&str; 5] = ["NumExp", "BoolExp", "StrExp", "VarExp", "LambdaExp"];

/// What the page says of one step.
pub struct Caption {
    pub text: String,
    /// The name of RefLang's rule, which goes beside the text.
    pub rule: Option<&'static str>,
}

/// A part of the user's program that is being evaluated.
pub struct Part {
    pub span: Span,
    pub is_atom: bool,
    rule: &'static str,
    /// The user's own word for it, such as `null?`.
    subject: String,
    /// In the other languages, which have none of RefLang's rules.
    phrase: Option<Rc<Phrase>>,
}

impl Part {
    pub fn of(event: &Event, sources: &Sources) -> Option<Part> {
        let &Event::Enter { rule, span, mark } = event else { return None };
        let phrase = Phrase::of(mark);
        let is_atom = match phrase.as_ref().map(|phrase| phrase.kind) {
            None if !sources.is_translated(span) => ATOMS.contains(&rule.name()),
            None
            | Some(
                PhraseKind::Sequence
                | PhraseKind::Block
                | PhraseKind::Program
                | PhraseKind::Body
                | PhraseKind::GiveValue,
            ) => {
                return None;
            }
            Some(rule) => phrase_words(rule).1.is_empty(),
        };
        Some(Part { span, is_atom, rule: rule.name(), subject: subject(sources.text(span)), phrase })
    }

    /// Its name is in the picture only once that is bound.
    pub fn declares(&self) -> bool {
        self.phrase.as_ref().is_some_and(|phrase| phrase.kind.declares())
    }

    pub fn start(&self) -> Caption {
        if let Some((what, task, _)) = self.phrase.as_ref().map(|phrase| phrase_words(phrase.kind)) {
            return Caption { text: format!("{what}: {task}"), rule: None };
        }
        let task = match self.rule {
            "RefExp" => "evaluate the operand, and put its value in a new cell",
            "DerefExp" => "evaluate the reference, and read its cell",
            "AssignExp" => "evaluate the value first, then the reference, and write the cell",
            "FreeExp" => "evaluate the reference, and remove its cell from the heap",
            "LetExp" => "evaluate the values, bind the names, and evaluate the body",
            "LetLocalExp" => "bind the names, evaluate the body, and free their cells",
            "LetrecExp" => "bind the functions, and evaluate the body",
            "CallExp" => "evaluate the function, then the arguments, then its body",
            "IfExp" => "evaluate the test, and then one branch",
            "DefineDecl" => "evaluate the expression, and bind the name for good",
            "CondExp" => "evaluate the tests in turn, and then the body of the first that holds",
            _ => "evaluate its parts",
        };
        Caption { text: format!("{}: {task}", self.subject), rule: Some(self.rule) }
    }

    pub fn end(&self, value: &Value, state: MachineState) -> Caption {
        if let Some(phrase) = &self.phrase {
            return Caption { text: self.end_of_phrase(phrase, value, state), rule: None };
        }
        let text = match value {
            Value::Unit => format!("{} is done", self.subject),
            _ => format!("{} gives {}", self.subject, summary(value, VALUE_WIDTH)),
        };
        Caption { text, rule: Some(self.rule) }
    }

    fn end_of_phrase(&self, phrase: &Phrase, value: &Value, state: MachineState) -> String {
        let sources = state.sources();
        let (what, _, has_value) = phrase_words(phrase.kind);
        let what =
            phrase.name.as_ref().map_or(what.to_owned(), |name| format!("{what} {}", shortened(name, 40)));
        match value.as_reference().and_then(|cell| cell_name(cell, sources)) {
            _ if !has_value || matches!(value, Value::Unit) => format!("{what}: done"),
            Some(variable) => format!("{what} gives the place of {variable}"),
            None if language_at(self.span, sources) == Some(Language::TinyC)
                && let Some(truth) = value.as_boolean() =>
            {
                format!("{what} gives {}", u8::from(truth))
            }
            None => format!(
                "{what} gives {}",
                values::written(value, &expression_type(self.span, sources), state.heap(), VALUE_WIDTH)
            ),
        }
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

/// What the phrase is called, what it does unless that is all one step, and whether it has a value.
fn phrase_words(rule: PhraseKind) -> (&'static str, &'static str, bool) {
    use crate::imperative::PhraseKind::*;
    match rule {
        Literal => ("constant", "", true),
        Variable | Address | GiveVariable => ("variable", "", true),
        Operation | GiveValue => ("operation", "evaluate its operands", true),
        Fetch => ("`*`", "evaluate the pointer, and read what it points at", true),
        Store => ("store", "evaluate the value and the place, and write there", false),
        Allocate => ("new object", "evaluate what goes in it", true),
        Free => ("free", "evaluate the pointer, and remove its cell", false),
        Call | ProcedureCall => ("call", "evaluate the arguments, and run the body", rule == Call),
        Conditional | If => ("if", "evaluate the test, and then one branch", rule == Conditional),
        LetIn | Let => ("let", "make the declarations, and go on inside them", rule == LetIn),
        Assignment | Increment | Decrement => ("assignment", "evaluate the value, and store it", false),
        Print => ("print", "evaluate the value, and write it", false),
        Statement | Sequence | Block | Program | Body | Label => ("statement", "run it", false),
        While | DoWhile | For | Range => ("loop", "repeat the body while the test holds", false),
        Switch => ("choice", "evaluate the subject, and go to its case", false),
        Skip => ("skip", "", false),
        Goto | Break | Continue => ("jump", "", false),
        Return => ("return", "evaluate the result, and leave", true),
        DeclareVariable | DeclarePointer | DeclareConstant => {
            ("declaration", "make the name, with its first value if it has one", false)
        }
        DeclareProcedure | DeclareFunction => ("declaration", "", false),
        CopyIn => (
            "copy-in",
            "give the parameter a location of its own, with a copy unless it is a `result`",
            false,
        ),
        CopyOut => ("copy-out", "copy a `result` parameter to the caller's variable", false),
        BindParameter => ("parameter", "", false),
    }
}

/// `None` if it is not worth a line.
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
        None => values::cell_title(cell, state.heap(), state.sources()),
    };
    let is_unnamed = cell_name(cell, sources).is_none() && cell.role == Role::Plain;
    let shown =
        values::written(value, cell_type(cell, sources).unwrap_or(&Type::Unknown), state.heap(), VALUE_WIDTH);
    Some(match (operation, value) {
        (CellOperation::Read, _) | (_, Value::Members(_)) => return None,
        (CellOperation::Allocate, _) if is_unnamed && language == Some(Language::Clu) => {
            return None;
        }
        (CellOperation::Allocate, _) => format!("{name} is new, and is {shown}"),
        (CellOperation::Write, _) => format!("{name} becomes {shown}"),
        (CellOperation::Free | CellOperation::Collect, _) => format!("{name} is gone"),
    })
}

/// Prints each call, and each change to a variable or an object, in the words of one of the other languages.
pub struct Changes(pub Language);

impl Observer for Changes {
    fn observe(&mut self, event: &Event, state: MachineState) -> Result<(), Stop> {
        let line = match *event {
            Event::Cell { operation: change, cell, value } => {
                operation(change, cell, value, state, Some(self.0))
            }
            Event::Enter { span, mark, .. } => {
                let call = Phrase::of(mark)
                    .filter(|phrase| matches!(phrase.kind, PhraseKind::Call | PhraseKind::ProcedureCall));
                call.map(|_| format!("call {}", state.sources().excerpt(span, VALUE_WIDTH)))
            }
            _ => None,
        };
        line.map_or(Ok(()), |line| state.output().line(&line).map_err(Stop::Output))
    }
}
