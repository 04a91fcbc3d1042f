//! Arrays and records.
//!
//! An object is one cell that lists its members, and one more cell for each member. So every check
//! and every view of the heap covers objects without knowing about them.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::Site;
use crate::eval::node::Eval;
use crate::eval::{Fault, Machine};
use crate::runtime::{Fate, Field, Members, RefVal, Role, Value};
use crate::syntax::Builtin;

/// Up to this many fields, a scan finds a repeated name sooner than a set does.
const FEW_FIELDS: usize = 8;

impl Machine {
    pub(super) fn new_object(
        &mut self,
        role: Role,
        fields: Vec<Field>,
        mut values: impl ExactSizeIterator<Item = Value>,
        site: Site,
    ) -> Eval<Value> {
        let members = Members::new(fields, values.len());
        let object = self.allocate(Value::Members(Rc::new(members)), role, site.span)?;
        let filled = values.try_for_each(|value| self.push_member(&object, value, site));
        if filled.is_err() {
            self.abandon(&object, site);
        }
        filled.map(|()| Value::Ref(object))
    }

    /// Half an object would be a leak that the program could do nothing about.
    fn abandon(&mut self, object: &RefVal, site: Site) {
        let members = self.heap.remove(object.key, Fate::Freed(site.span)).unwrap_or_default();
        for member in members.parts() {
            if let Value::Ref(cell) = member {
                self.heap.remove(cell.key, Fate::Freed(site.span));
            }
        }
    }

    /// `(record "name" value …)`
    pub(super) fn new_record(&mut self, arguments: &[Value], site: Site) -> Eval<Value> {
        let mut fields: Vec<Field> = Vec::with_capacity(arguments.len() / 2);
        let mut later_names = BTreeSet::new();
        for (index, name) in arguments.iter().enumerate().step_by(2) {
            let field = Field::new(self.string("record", name, site.operand(index))?.clone());
            let is_repeated = fields.iter().take(FEW_FIELDS).any(|earlier| earlier.id == field.id)
                || fields.len() >= FEW_FIELDS && !later_names.insert(field.id);
            if is_repeated {
                return Err(self.raise(Fault::RepeatedField(name.clone()), site.operand(index)));
            }
            if index + 1 == arguments.len() {
                let expected = "a value after each field's name";
                return Err(self.wrong_kind("record", expected, name.clone(), site.operand(index)));
            }
            fields.push(field);
        }
        let values = arguments.as_chunks().0.iter().map(|[_, value]| value.clone());
        self.new_object(Role::Record, fields, values, site)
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
                self.spend(members.fields.len(), &site.span)?;
                Ok(Value::list(members.names()))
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
                self.push_member(&object, arguments[1].clone(), site).map(|()| arguments[1].clone())
            }
            _ => {
                let load = |member: &Value| {
                    let cell = self.reference(builtin.name(), member.clone(), || site.span)?;
                    self.load(&cell, site.span)
                };
                let values = members.cells.iter().map(load).collect::<Eval<Vec<_>>>()?;
                self.new_object(role, members.fields.clone(), values.into_iter(), site)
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
            let id = self.string(builtin.name(), key, span)?.id();
            self.spend(members.fields.len(), &span)?;
            let unknown = || Fault::UnknownField { field: key.clone(), fields: members.names().collect() };
            members
                .fields
                .iter()
                .position(|field| field.id == id)
                .ok_or_else(|| self.raise(unknown(), span))?
        };
        self.reference(builtin.name(), members.cells[index].clone(), || span)
    }

    fn push_member(&mut self, object: &RefVal, value: Value, site: Site) -> Eval<()> {
        self.spend(1, &site.span)?;
        let cell = self.allocate(value, Role::Plain, site.span)?;
        self.append_member(object, cell, site.span)
    }
}
