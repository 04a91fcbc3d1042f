//! What the page says at each step.

use std::rc::Rc;

use crate::imperative::types::Type;
use crate::imperative::{
    Language, Phrase, PhraseKind, cell_name, cell_type, expression_type, is_internal_cell, language_at,
    values,
};
use crate::lang::Span;
use crate::lang::machine::{CellOperation, Event};
use crate::lang::reader::TokenKind;
use crate::lang::runtime::{RefVal, Role, Usage, Value};
use crate::lang::syntax::{Builtin, Keyword, Rule};
use crate::session::MachineState;
use crate::text::wording::{quoted, shortened};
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
}

impl Part {
    pub fn of(event: &Event, sources: &Sources) -> Option<Part> {
        let &Event::Enter { rule, span, mark, .. } = event else { return None };
        let phrase = Phrase::of(mark);
        let is_atom = match phrase.as_ref().map(|phrase| phrase.kind) {
            None if !sources.is_translated(span) => matches!(
                rule,
                Rule::Number | Rule::Boolean | Rule::Text | Rule::Variable | Rule::Keyword(Keyword::Lambda)
            ),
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
            Some(kind) => phrase_words(kind).1.is_none(),
        };
        Some(Part { span, is_atom, rule, subject: subject(sources.text(span)), phrase })
    }

    /// Whether the part is a declaration. Its last step must wait until the name is bound, or the picture would lack
    /// the name.
    pub fn declares(&self) -> bool {
        self.phrase.as_ref().is_some_and(|phrase| phrase.kind.declares())
    }

    pub fn start(&self) -> Caption {
        if let Some((what, Some(task))) = self.phrase.as_ref().map(|phrase| phrase_words(phrase.kind)) {
            return Caption { text: format!("{what}: {task}"), rule: None };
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

    pub fn end(&self, value: &Value, state: MachineState) -> Caption {
        if let Some(phrase) = &self.phrase {
            return Caption { text: self.end_of_phrase(phrase, value, state), rule: None };
        }
        let text = match value {
            Value::Unit => format!("{} is done", self.subject),
            _ => format!("{} gives {}", self.subject, summary(value, VALUE_WIDTH)),
        };
        Caption { text, rule: Some(self.rule.name()) }
    }

    fn end_of_phrase(&self, phrase: &Phrase, value: &Value, state: MachineState) -> String {
        let sources = state.sources();
        let (what, _) = phrase_words(phrase.kind);
        let what =
            phrase.name.as_ref().map_or(what.to_owned(), |name| format!("{what} {}", shortened(name, 40)));
        match value.as_reference().and_then(|cell| cell_name(cell, sources)) {
            _ if !gives_value(phrase.kind) || matches!(value, Value::Unit) => format!("{what}: done"),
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

/// What the phrase is called, and what it does. A phrase that takes only one step has no such description.
fn phrase_words(kind: PhraseKind) -> (&'static str, Option<&'static str>) {
    use crate::imperative::PhraseKind::*;
    match kind {
        Literal => ("constant", None),
        Variable | Address | GiveVariable => ("variable", None),
        Operation | GiveValue => ("operation", Some("evaluate its operands")),
        Fetch => ("`*`", Some("evaluate the pointer, and read what it points at")),
        Store => ("store", Some("evaluate the value and the place, and write there")),
        Allocate => ("new object", Some("evaluate what goes in it")),
        Free => ("free", Some("evaluate the pointer, and remove its cell")),
        Call | ProcedureCall => ("call", Some("evaluate the arguments, and run the body")),
        Conditional | If => ("if", Some("evaluate the test, and then one branch")),
        LetIn | Let => ("let", Some("make the declarations, and go on inside them")),
        Assignment | Increment | Decrement => ("assignment", Some("evaluate the value, and store it")),
        Print => ("print", Some("evaluate the value, and write it")),
        Statement | Sequence | Block | Program | Body | Label => ("statement", Some("run it")),
        While | DoWhile | For | Range => ("loop", Some("repeat the body while the test holds")),
        Switch => ("choice", Some("evaluate the subject, and go to its case")),
        Skip => ("skip", None),
        Goto | Break | Continue => ("jump", None),
        Return => ("return", Some("evaluate the result, and leave")),
        DeclareVariable | DeclarePointer | DeclareConstant => {
            ("declaration", Some("make the name, with its first value if it has one"))
        }
        DeclareProcedure | DeclareFunction => ("declaration", None),
        CopyIn => {
            ("copy-in", Some("give the parameter a location of its own, with a copy unless it is a `result`"))
        }
        CopyOut => ("copy-out", Some("copy a `result` parameter to the caller's variable")),
        BindParameter => ("parameter", None),
    }
}

fn gives_value(kind: PhraseKind) -> bool {
    use crate::imperative::PhraseKind::*;
    matches!(kind, Literal | Variable | Address | Operation | Fetch | Allocate | Conditional | LetIn)
        || matches!(kind, Call | GiveVariable | GiveValue | Return)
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
