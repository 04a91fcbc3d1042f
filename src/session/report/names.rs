//! The words for a name that has no binding.

use super::strict;
use crate::lang::Span;
use crate::lang::syntax::is_textbook_name;
use crate::session::state::MachineState;
use crate::text::wording::quoted;
use crate::text::{Diagnostic, ErrorKind};

pub fn unknown(name: &str, span: Span, state: MachineState) -> Diagnostic {
    let is_withheld = is_withheld(name, span, state);
    if is_withheld && state.options().strict && !is_textbook_name(name) {
        return strict::addition(name, span);
    }
    let error = Diagnostic::error(ErrorKind::UnknownName, format!("unknown name {}", quoted(name)));
    if is_withheld {
        return error
            .at(span, "withheld")
            .help("this question is to be done without it; you may define it yourself");
    }
    error.at(span, "not defined")
}

/// Whether the name is a standard one that this code may not use.
pub fn is_withheld(name: &str, span: Span, state: MachineState) -> bool {
    let globals = state.globals();
    globals.lookup(state.machine.scope_at(span)).withheld.contains(name) && globals.provides(name)
}
