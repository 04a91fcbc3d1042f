//! Says where a view should show each definition.
//!
//! A translation defines some variables before the program starts, so that they outlast its run: all of While's,
//! TinyC's late globals, and the locals of CLU's `start_up`. A view shows such a variable where the user's text has
//! it, and only once it has been declared.

use crate::imperative::{Language, cell_name, language_at};
use crate::lang::Span;
use crate::lang::runtime::{Cell, Value};
use crate::session::MachineState;
use crate::session::past::{Frame, Stack};

#[derive(Clone, Copy)]
pub enum Owner<'s> {
    TopLevel,
    /// It is a local variable of this call.
    Call(&'s Frame),
    NotYetDeclared,
}

impl<'s> Owner<'s> {
    /// The owner of the definition that has this value.
    pub fn of(value: &Value, stack: &'s Stack, state: MachineState) -> Owner<'s> {
        let cell = value.as_reference().and_then(|reference| state.heap().cell(reference));
        let Some(variable) = cell.filter(|cell| cell_name(&cell.reference, state.sources()).is_some()) else {
            return Owner::TopLevel;
        };
        // `start_up` is called from the top level, so only the outermost call can own a definition.
        let declared_at = variable.reference.made;
        let is_owner = |call: &&Frame| call.function().is_some_and(|it| contains(it.span, declared_at));
        let call = stack.frames.get(1).filter(is_owner);
        if call.or(stack.frames.first()).is_some_and(|frame| !is_declared(variable, frame, state)) {
            return Owner::NotYetDeclared;
        }
        call.map_or(Owner::TopLevel, Owner::Call)
    }

    pub fn is_top_level(self) -> bool {
        matches!(self, Owner::TopLevel)
    }

    pub fn is(self, frame: &Frame) -> bool {
        matches!(self, Owner::Call(call) if std::ptr::eq(call, frame))
    }
}

/// Whether the code in `frame` has come to the variable's declaration. In While, its first assignment is that.
fn is_declared(variable: &Cell, frame: &Frame, state: MachineState) -> bool {
    let name = variable.reference.made;
    if !matches!(variable.value, Value::Unset) {
        return true;
    }
    if language_at(name, state.sources()) == Some(Language::While) {
        return false;
    }
    // No loop or jump in TinyC or CLU leads back over such a declaration, so its place in the text decides.
    let place = frame.place;
    let is_in_same_text = place != Span::default() && place.source == name.source;
    // A CLU declaration starts with the name, so one that is only about to run reaches past the name.
    let is_before_name = place.start < name.start || place.start == name.start && place.end > name.end;
    !(is_in_same_text && is_before_name)
}

fn contains(outer: Span, inner: Span) -> bool {
    outer.source == inner.source && outer.start <= inner.start && inner.end <= outer.end
}
