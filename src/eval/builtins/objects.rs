//! Arrays and records.
//!
//! An object is one cell that lists its members, and one more cell for each member. So every check
//! and every view of the heap covers objects without knowing about them.

use std::cmp::Ordering;
use std::rc::Rc;

use super::Site;
use crate::eval::node::Eval;
use crate::eval::{Fault, Machine};
use crate::runtime::{Fate, Fields, Members, RefVal, Role, Value};
use crate::source::Span;
use crate::syntax::Builtin;

impl Machine {
    /// An array, or if it has `fields` a record.
    pub(in crate::eval) fn new_object(
        &mut self,
        fields: Option<Rc<Fields>>,
        values: &[Value],
        span: Span,
    ) -> Eval<Value> {
        let role = if fields.is_some() { Role::Record } else { Role::Array };
        let members = Members::new(fields, values.len());
        let object = self.allocate(Value::Members(Rc::new(members)), role, span)?;
        let filled = values.iter().try_for_each(|value| self.push_member(&object, value.clone(), span));
        if filled.is_err() {
            self.abandon(&object, span);
        }
        filled.map(|()| Value::Ref(object))
    }

    /// Half an object would be a leak that the program could do nothing about.
    fn abandon(&mut self, object: &RefVal, span: Span) {
        let members = self.heap.remove(object.key, Fate::Freed(span)).unwrap_or_default();
        for member in members.parts() {
            if let Value::Ref(cell) = member {
                self.heap.remove(cell.key, Fate::Freed(span));
            }
        }
    }

    /// `(record "name" value …)`
    pub(super) fn new_record(&mut self, arguments: &[Value], site: Site) -> Eval<Value> {
        let as_name = |name: &Value| if let Value::Str(name) = name { Some(name.clone()) } else { None };
        let names: Vec<_> = arguments.iter().step_by(2).map_while(as_name).collect();
        let after_names = 2 * names.len();
        let fields = Fields::new(names).map_err(|repeat| {
            self.raise(Fault::RepeatedField(arguments[2 * repeat].clone()), site.operand(2 * repeat))
        })?;
        let (expected, culprit) = match after_names.cmp(&arguments.len()) {
            Ordering::Less => ("a string", after_names),
            Ordering::Greater => ("a value after each field's name", after_names - 2),
            Ordering::Equal => {
                let values: Vec<Value> = arguments.iter().skip(1).step_by(2).cloned().collect();
                return self.new_object(Some(fields), &values, site.span);
            }
        };
        Err(self.wrong_kind("record", expected, arguments[culprit].clone(), site.operand(culprit)))
    }

    pub(super) fn on_object(
        &mut self,
        builtin: Builtin,
        role: Role,
        arguments: &[Value],
        site: Site,
    ) -> Eval<Value> {
        let (object, members) = self.object(builtin, role, &arguments[0], site)?;
        match builtin {
            Builtin::ArraySize => Ok((members.cells.len() as f64).into()),
            Builtin::RecordFields => {
                self.spend(members.names().len(), &site.span)?;
                Ok(Value::list(members.names().iter().cloned().map(Value::Str)))
            }
            Builtin::ArrayRef | Builtin::RecordRef => {
                let cell = self.member(builtin, &members, &arguments[1], site)?;
                self.load(&cell, site.span)
            }
            Builtin::ArraySet | Builtin::RecordSet => {
                let cell = self.member(builtin, &members, &arguments[1], site)?;
                self.store(&cell, arguments[2].clone(), site.span).map(|()| arguments[2].clone())
            }
            Builtin::ArrayPush => {
                // While this copy exists, adding a member would have to copy them all.
                drop(members);
                self.push_member(&object, arguments[1].clone(), site.span).map(|()| arguments[1].clone())
            }
            _ => {
                let load = |member: &Value| {
                    let cell = self.reference(builtin.name(), member.clone(), || site.span)?;
                    self.load(&cell, site.span)
                };
                let values = members.cells.iter().map(load).collect::<Eval<Vec<_>>>()?;
                self.new_object(members.fields.clone(), &values, site.span)
            }
        }
    }

    fn object(
        &mut self,
        builtin: Builtin,
        role: Role,
        value: &Value,
        site: Site,
    ) -> Eval<(RefVal, Rc<Members>)> {
        if let Value::Ref(object) = value
            && object.role == role
        {
            return match self.heap.get(object.key) {
                Some(Value::Members(members)) => Ok((object.clone(), members.clone())),
                _ => Err(self.raise(Fault::UseAfterFree(object.clone()), site.span)),
            };
        }
        let expected = if role == Role::Array { "an array" } else { "a record" };
        Err(self.wrong_kind(builtin.name(), expected, value.clone(), site.operand(0)))
    }

    /// The cell at an index, or of a field.
    fn member(&mut self, builtin: Builtin, members: &Members, key: &Value, site: Site) -> Eval<RefVal> {
        let span = site.operand(1);
        let index = if matches!(builtin, Builtin::ArrayRef | Builtin::ArraySet) {
            let (index, size) = (self.whole_number(builtin, key, span)?, members.cells.len());
            let in_range = usize::try_from(index).ok().filter(|&index| index < size);
            in_range.ok_or_else(|| self.raise(Fault::IndexOutOfRange { index, size }, span))?
        } else {
            let name = self.string(builtin.name(), key, span)?;
            self.spend(members.names().len(), &span)?;
            members.fields.as_ref().and_then(|fields| fields.position(name)).ok_or_else(|| {
                let fields = members.names().iter().cloned().map(Value::Str).collect();
                self.raise(Fault::UnknownField { field: key.clone(), fields }, span)
            })?
        };
        self.reference(builtin.name(), members.cells[index].clone(), || span)
    }

    #[inline(always)]
    fn push_member(&mut self, object: &RefVal, value: Value, span: Span) -> Eval<()> {
        self.spend(1, &span)?;
        let cell = self.allocate(value, Role::Plain, span)?;
        self.append_member(object, cell, span)
    }
}
