//! The words for what the machine gives notice of.

use super::advice::deref_help;
use crate::lang::runtime::Value;
use crate::lang::syntax::{Builtin, Expr};
use crate::text::Diagnostic;
use crate::text::values::preview;

pub fn test_of_reference(test: Builtin, operand: &Expr) -> Diagnostic {
    let message =
        format!("`{}` gives #f here: it tests the reference, and not the value in its cell", test.name());
    let code = operand.name().map_or_else(|| operand.to_string(), |name| name.to_string());
    Diagnostic::warning(message).at(operand.span, "").help(deref_help(&code))
}

/// The line that the course's homework asks for, spaces and all.
pub fn alias_line(name: &str, reference: &Value) -> String {
    format!("Alias created : name {name} ref value {}", preview(reference, 40))
}
