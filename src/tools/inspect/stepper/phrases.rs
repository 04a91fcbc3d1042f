//! What the page says of a phrase in TinyC, While, IMP or CLU.

use crate::imperative::types::Type;
use crate::imperative::{
    Language, Phrase, PhraseKind, cell_name, cell_type, expression_type, language_at, returns_nothing, values,
};
use crate::lang::Span;
use crate::lang::reader::Text;
use crate::lang::runtime::{RefVal, Role, Value};
use crate::session::MachineState;
use crate::text::wording::{quoted, shortened};

const MAX_VALUE_WIDTH: usize = 60;
const MAX_NAME_WIDTH: usize = 40;

/// What has happened while a phrase ran.
pub struct Effects<'a> {
    pub value: &'a Value,
    /// The value of the first phrase inside it, and where that is.
    pub first_operand: Option<&'a (Value, Span)>,
    pub printed: &'a str,
}

/// Whether the phrase only holds others, so that a step of its own would say nothing.
pub fn is_silent(kind: PhraseKind) -> bool {
    use PhraseKind::*;
    matches!(kind, Sequence | Block | Program | Body | GiveValue | Statement | Label)
}

/// What the phrase is about to do. `None` if it takes only one step.
pub fn task(kind: PhraseKind) -> Option<&'static str> {
    use PhraseKind::*;
    Some(match kind {
        Operation => "operation: evaluate its operands",
        Command => "operation: evaluate its operands, and carry it out",
        Fetch => "`*`: evaluate the pointer, and read what it points to",
        Store => "store: evaluate the value and the place, and write there",
        Allocate => "allocation: evaluate what goes into the new object",
        Free => "free: evaluate the pointer, and remove its cell",
        Call | ProcedureCall => "call: evaluate the arguments, and run the body",
        Conditional | If => "if: evaluate the test, and then one branch",
        LetIn | Let => "let: make the declarations, and go on inside them",
        Assignment | Increment | Decrement => "assignment: evaluate the value, and store it",
        Print => "print: evaluate the value, and write it",
        While | For | Range => "loop: repeat the body for as long as the loop goes on",
        DoWhile => "loop: run the body, and repeat it while the test holds",
        Switch => "choice: evaluate the subject, and go to its case",
        Return => "return: evaluate the result, if there is one, and leave",
        DeclareVariable | DeclarePointer | DeclareConstant => {
            "declaration: make the name, with its first value if it has one"
        }
        Literal | Variable | Address | GiveVariable | Skip | Goto | Break | Continue | DeclareProcedure
        | DeclareFunction | CopyIn | CopyOut | BindParameter => return None,
        Sequence | Block | Program | Body | GiveValue | Statement | Label => return None,
    })
}

/// What the phrase at `span` has done.
pub fn outcome(phrase: &Phrase, span: Span, effects: Effects, state: MachineState) -> String {
    use PhraseKind::*;
    let sources = state.sources();
    let value = effects.value;
    let name = phrase.name.as_ref().map(|name| shortened(name, MAX_NAME_WIDTH)).unwrap_or_default();
    let code = quoted(&sources.excerpt(span, MAX_NAME_WIDTH));
    let result = || in_words(value, span, state);
    let content = || value.as_reference().map(|cell| content_of(cell, state)).unwrap_or_default();
    match phrase.kind {
        Literal => format!("constant gives {}", result()),
        Variable => format!("variable {name} gives {}", result()),
        Operation | Fetch | Address | Allocate | Conditional | LetIn => format!("{code} gives {}", result()),
        Call | ProcedureCall if returns_nothing(value, span, sources) => format!("{name} returns nothing"),
        Call | ProcedureCall => format!("{name} returns {}", result()),
        Return => match effects.first_operand {
            Some((_, operand)) => format!("return: leaves with {}", in_words(value, *operand, state)),
            None => "return: leaves with no result".to_owned(),
        },

        Assignment if name.is_empty() => "assignment: each variable gets its new value".to_owned(),
        Assignment | Increment | Decrement => {
            let operand = effects.first_operand.map_or(span, |(_, operand)| *operand);
            let sharing = if value.as_reference().is_some_and(|it| it.role != Role::Plain) {
                "a reference to "
            } else {
                ""
            };
            format!("assignment: {name} gets {sharing}{}", in_words(value, operand, state))
        }
        Store if language_at(span, sources) == Some(Language::TinyC) => format!("{code} stores {}", result()),
        Store | Command | Print => format!("{code} {}", change(effects, state)),
        Free => "free: the cell is gone, and each pointer to it dangles".to_owned(),
        Skip => "skip: nothing happens".to_owned(),
        Goto => format!("goto: jumps to {name}"),
        Break => format!("{code} jumps out"),
        Continue => format!("{code} jumps to the loop's next turn"),
        If => "the `if` has ended".to_owned(),
        Switch => "the choice has ended".to_owned(),
        While | DoWhile | For | Range => "the loop has ended".to_owned(),
        Let => "the `let` has ended, and its names are gone".to_owned(),
        Sequence | Block | Program | Body | GiveValue | Statement | Label => format!("{code} has ended"),

        DeclareVariable | DeclarePointer => format!("the new variable {name} {}", content()),
        DeclareConstant => format!("the new constant {name} is {}", result()),
        DeclareProcedure => format!("the procedure {name} is declared"),
        DeclareFunction => format!("the function {name} is declared"),

        GiveVariable => format!("{code} passes the variable itself, and not its value"),
        BindParameter => match value.as_reference() {
            Some(cell) => format!("parameter {name} is another name for {}", cell_in_words(cell, state)),
            None => format!("parameter {name} is the constant {}", result()),
        },
        CopyIn => match value.as_reference().and_then(|cell| state.heap().get(cell.key)) {
            Some(Value::Unset) | None => {
                format!("copy-in: {name} is a `result` parameter, so it gets a location and no value")
            }
            Some(copy) => {
                format!("copy-in: {name} gets a location, with a copy of {}", in_words(copy, span, state))
            }
        },
        CopyOut if matches!(value, Value::Unit) => {
            format!("copy-out: {name} is a `value` parameter, so nothing is copied back")
        }
        CopyOut => format!("copy-out: {name}'s value, {}, is copied to the caller's variable", result()),
    }
}

/// What a statement has changed, or else what it has printed.
fn change(effects: Effects, state: MachineState) -> String {
    match effects.first_operand {
        // In CLU, the first operand is the object that changes.
        Some((object @ Value::Ref(cell), operand)) if cell.role != Role::Plain => {
            let family = values::cell_title(cell, state.heap(), state.sources());
            format!("changes the {family} to {}", in_words(object, *operand, state))
        }
        _ if effects.printed.is_empty() => "has ended".to_owned(),
        _ => {
            let printed = shortened(effects.printed.trim_end_matches('\n'), MAX_VALUE_WIDTH);
            format!("prints \"{}\"", Text::from_content(&printed).spelling)
        }
    }
}

/// The value of the expression at `span`, as its language writes it.
fn in_words(value: &Value, span: Span, state: MachineState) -> String {
    let sources = state.sources();
    match (value, value.as_boolean()) {
        (Value::Ref(cell), _) if cell.role == Role::Plain => {
            format!("a pointer to {}", cell_in_words(cell, state))
        }
        (_, Some(truth)) if language_at(span, sources) == Some(Language::TinyC) => {
            u8::from(truth).to_string()
        }
        _ => values::written(value, &expression_type(span, sources), state.heap(), MAX_VALUE_WIDTH),
    }
}

/// `x`, or `the cell from line 2`.
pub fn cell_in_words(cell: &RefVal, state: MachineState) -> String {
    let title = values::cell_title(cell, state.heap(), state.sources());
    if cell_name(cell, state.sources()).is_some() { title } else { format!("the {title}") }
}

fn content_of(cell: &RefVal, state: MachineState) -> String {
    holding(cell, state.heap().get(cell.key).unwrap_or(&Value::Unset), state)
}

/// The words that follow a cell's name, and say that it has this value: `is 5`, `points to a`.
pub fn holding(cell: &RefVal, value: &Value, state: MachineState) -> String {
    let of = cell_type(cell, state.sources()).unwrap_or(&Type::Unknown);
    let written = || values::written(value, of, state.heap(), MAX_VALUE_WIDTH);
    match value {
        Value::Unset => "has no value yet".to_owned(),
        Value::Ref(target) if target.role == Role::Plain => {
            format!("points to {}", cell_in_words(target, state))
        }
        Value::Ref(_) => format!("refers to {}", written()),
        _ => format!("is {}", written()),
    }
}
