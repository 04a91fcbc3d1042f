//! What `:env` shows of a declaration.

use super::clu::entity::Entity as CluEntity;
use super::facts::shown_name;
use super::scope::{Global, Meaning};
use super::types::Type;
use super::values;
use crate::lang::runtime::{Heap, Value};
use crate::text::Sources;
use crate::text::wording::shortened;

impl Global {
    /// The global's line in `:env`. `None` if it has no value to show.
    pub fn line(&self, bound: Option<&Value>, heap: &Heap, sources: &Sources) -> Option<String> {
        let name = shortened(&self.name.name, 40);
        let of = match &self.meaning {
            Meaning::Clu(CluEntity::Type(named)) => {
                return Some(format!("{name} = {}", shortened(&named.to_string(), 100)));
            }
            Meaning::Clu(CluEntity::Variable(of) | CluEntity::Constant(of)) => of.clone(),
            _ => Type::Unknown,
        };
        let value = match bound? {
            Value::Closure(routine) => {
                let lambda = &routine.lambda;
                let parameters: Vec<&str> =
                    lambda.parameters.iter().map(|it| shown_name(it, lambda.span, sources)).collect();
                return Some(shortened(&format!("{name}({})", parameters.join(", ")), 140));
            }
            Value::Ref(variable) => heap.get(variable.key)?,
            constant => constant,
        };
        // While's store has only the variables that have been assigned.
        let is_absent = matches!((value, &self.meaning), (Value::Unset, Meaning::While));
        (!is_absent).then(|| format!("{name} = {}", values::written(value, &of, heap, 100)))
    }
}
