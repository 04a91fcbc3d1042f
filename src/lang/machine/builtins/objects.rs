//! Arrays and records.
//!
//! An object is one cell that lists its members, and one more cell for each member. So every check
//! and every view of the heap covers objects without knowing about them.

use std::cmp::Ordering;
use std::rc::Rc;

use super::Site;
use super::numbers::whole_number;
use crate::lang::Span;
use crate::lang::machine::{Fallible, Machine, Reason, Wanted, expect};
use crate::lang::runtime::{Captures, Fields, Kind, Members, RefVal, Role, Value, Values};
use crate::lang::syntax::Builtin;

/// A search through this many field names costs as much as one expression.
pub const FIELDS_PER_STEP: usize = 64;

/// An array, or if it has `fields` a record.
pub fn new_object(
    machine: &mut Machine,
    fields: Option<Rc<Fields>>,
    values: &[Value],
    span: Span,
) -> Fallible<Value> {
    machine.afford(values.len() * Members::BYTES_EACH, span)?;
    let role = if fields.is_some() { Role::Record } else { Role::Array };
    let object =
        machine.allocate_as(role, Value::Members(Rc::new(Members::new(fields, values.len()))), span)?;
    let filled = values.iter().try_for_each(|value| machine.append_member(&object, value.clone(), span));
    if filled.is_err() {
        // The program never gets a reference to the unfinished object, so it could not free these cells.
        let members = machine.heap.remove(object.key, Some(span)).unwrap_or_default();
        for cell in members.children(Captures::Used).filter_map(Value::as_reference) {
            machine.heap.remove(cell.key, Some(span));
        }
    }
    filled.map(|()| Value::Ref(object))
}

/// `(record "name" value …)`
pub(super) fn new_record(machine: &mut Machine, site: &Site, arguments: &[Value]) -> Fallible<Value> {
    let as_name = |name: &Value| if let Value::Str(name) = name { Some(name.clone()) } else { None };
    let names: Vec<_> = arguments.iter().step_by(2).map_while(as_name).collect();
    let after_names = 2 * names.len();
    let fields = Fields::new(names).map_err(|repeat| {
        Reason::RepeatedField(arguments[2 * repeat].clone()).at(site.operand(2 * repeat))
    })?;
    let (expected, culprit) = match after_names.cmp(&arguments.len()) {
        Ordering::Less => (Wanted::Kind(Kind::String), after_names),
        Ordering::Greater => (Wanted::ValueAfterField, after_names - 2),
        Ordering::Equal => {
            let values = Values::of(arguments.iter().skip(1).step_by(2).cloned());
            return new_object(machine, Some(fields), &values, site.span);
        }
    };
    Err(site.wrong_kind(culprit, expected, &arguments[culprit]))
}

pub(super) fn on_object(
    machine: &mut Machine,
    site: &Site,
    role: Role,
    arguments: &[Value],
) -> Fallible<Value> {
    let (object, members) = object(machine, site, role, &arguments[0])?;
    match site.builtin {
        Builtin::ArraySize => Ok((members.cells.len() as f64).into()),
        Builtin::RecordFields => {
            machine.spend(members.names().len(), &site.span)?;
            Ok(Value::list(members.names().iter().cloned().map(Value::Str)))
        }
        Builtin::ArrayRef | Builtin::RecordRef => {
            let cell = member(machine, site, &members, &arguments[1])?;
            machine.load(&cell, site.span)
        }
        Builtin::ArraySet | Builtin::RecordSet => {
            let cell = member(machine, site, &members, &arguments[1])?;
            machine.store(&cell, &arguments[2], site.span).map(|()| arguments[2].clone())
        }
        Builtin::ArrayPush => {
            // While this copy exists, adding a member would have to copy them all.
            drop(members);
            machine.append_member(object, arguments[1].clone(), site.span).map(|()| arguments[1].clone())
        }
        Builtin::ArrayRemh => {
            let last = member(machine, site, &members, &(members.cells.len() as f64 - 1.0).into())?;
            drop(members);
            machine.remove_last_member(object, &last, site.span)
        }
        _ => {
            machine.afford(size_of_val(&*members.cells), site.span)?;
            let mut values = Values::with_room_for(members.cells.len());
            for cell in members.cells.iter().filter_map(Value::as_reference) {
                values.push(machine.load(cell, site.span)?);
            }
            new_object(machine, members.fields.clone(), &values, site.span)
        }
    }
}

fn object<'v>(
    machine: &Machine,
    site: &Site,
    role: Role,
    value: &'v Value,
) -> Fallible<(&'v RefVal, Rc<Members>)> {
    let Some(object) = value.as_reference().filter(|object| object.role == role) else {
        return Err(site.wrong_kind(
            0,
            if role == Role::Array { Wanted::Kind(Kind::Array) } else { Wanted::Kind(Kind::Record) },
            value,
        ));
    };
    match machine.heap.get(object.key) {
        Some(Value::Members(members)) => Ok((object, members.clone())),
        _ => Err(Reason::UseAfterFree(object.clone()).at(site.span)),
    }
}

/// The cell at an index, or of a field.
fn member(machine: &mut Machine, site: &Site, members: &Members, key: &Value) -> Fallible<RefVal> {
    let span = site.operand(1);
    let size = members.cells.len();
    let index = match &members.fields {
        None => {
            let index = whole_number(site, 1, key)?;
            let in_range = usize::try_from(index).ok().filter(|&index| index < size);
            in_range.ok_or_else(|| Reason::IndexOutOfRange { index, size }.at(span))?
        }
        Some(fields) => {
            let name = site.string(1, key)?;
            machine.spend(size / FIELDS_PER_STEP, &span)?;
            fields.position(name).ok_or_else(|| {
                let fields = members.names().iter().cloned().map(Value::Str).collect();
                Reason::UnknownField { field: key.clone(), fields }.at(span)
            })?
        }
    };
    expect::reference(site.builtin, members.cells[index].clone(), span)
}
