//! What the page says at each step.

use crate::inspect::summary::{in_source_words, summary};
use crate::inspect::trace::heap_line;
use crate::machine::{CellOperation, Event};
use crate::runtime::{RefVal, Value};
use crate::session::cell_name;
use crate::source::{Sources, Span};

const VALUE_WIDTH: usize = 60;
/// Rules with nothing inside them, whose start and end are one step.
const ATOMS: [&str; 5] = ["NumExp", "BoolExp", "StrExp", "VarExp", "LambdaExp"];

/// A part of the user's program that is being evaluated.
pub struct Part {
    pub span: Span,
    pub is_atom: bool,
    rule: &'static str,
}

impl Part {
    pub fn of(event: &Event, _sources: &Sources) -> Option<Part> {
        let &Event::Enter { rule, span } = event else { return None };
        Some(Part { span, is_atom: ATOMS.contains(&rule), rule })
    }

    pub fn start(&self) -> String {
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
            _ => "evaluate this expression",
        };
        format!("{}: {task}", self.rule)
    }

    pub fn end(&self, value: &Value) -> String {
        format!("{} gives {}", self.rule, summary(value, VALUE_WIDTH))
    }
}

/// `None` if it is not worth a line.
pub fn operation(
    operation: CellOperation,
    cell: &RefVal,
    value: &Value,
    sources: &Sources,
) -> Option<String> {
    if !sources.is_translated(cell.made) {
        return Some(heap_line(operation, cell, value, sources));
    }
    let name = cell_name(cell, sources).map_or_else(|| cell.to_string(), str::to_owned);
    let shown = in_source_words(value, VALUE_WIDTH);
    Some(match (operation, value) {
        (CellOperation::Read, _) | (_, Value::Members(_)) => return None,
        (CellOperation::Allocate, _) => format!("{name} is new, with {shown}"),
        (CellOperation::Write, _) => format!("{name} becomes {shown}"),
        (CellOperation::Free | CellOperation::Collect, _) => format!("{name} is gone"),
    })
}
