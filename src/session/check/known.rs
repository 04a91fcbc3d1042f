//! What is certain about a value before the program runs.

use std::collections::HashMap;

use crate::lang::Span;
use crate::lang::reader::Name;
use crate::lang::runtime::Kind;
use crate::lang::syntax::{Arity, Builtin, Expr, ExprKind, Form, IsHidden, Lambda, Standard};

#[derive(Clone, Copy, Default)]
pub struct Known {
    pub kind: Option<Kind>,
    /// For a function, its number of parameters and, unless it is standard, where it is made.
    pub function: Option<(Arity, Option<Span>)>,
    /// The expression or the parameter that the value came from. Two names with one origin have the same value.
    pub origin: Option<(Span, usize)>,
}

impl Known {
    pub fn of_kind(kind: Kind) -> Known {
        Known { kind: Some(kind), ..Known::default() }
    }

    pub fn of_lambda(lambda: &Lambda) -> Known {
        let made = Some(lambda.span).filter(|span| !span.in_library());
        Known {
            function: Some((Arity::Exactly(lambda.parameters.len()), made)),
            ..Known::of_kind(Kind::Function)
        }
    }

    pub fn of_builtin(builtin: Builtin) -> Known {
        Known { function: Some((builtin.arity(), None)), ..Known::of_kind(Kind::Function) }
    }

    /// What the outermost part of the expression shows.
    pub fn at_a_glance(expr: &Expr, is_hidden: IsHidden) -> Known {
        match &expr.kind {
            ExprKind::Number(_) => Known::of_kind(Kind::Number),
            ExprKind::Boolean(_) => Known::of_kind(Kind::Boolean),
            ExprKind::Text(_) => Known::of_kind(Kind::String),
            ExprKind::Lambda(lambda) => Known::of_lambda(lambda),
            ExprKind::Call(call)
                if matches!(call.standard_operator(is_hidden), Some(Standard::Builtin(Builtin::Ref))) =>
            {
                Known::of_kind(Kind::Reference)
            }
            ExprKind::Call(_)
            | ExprKind::Variable(_)
            | ExprKind::Let(_)
            | ExprKind::Letrec(_)
            | ExprKind::Cond(_) => Known::default(),
        }
    }

    /// The same value once it has a name, which is the one at `index` in the form at `span`.
    pub fn bound_at(self, span: Span, index: usize) -> Known {
        Known { origin: self.origin.or(Some((span, index))), ..self }
    }
}

/// The program's global names.
#[derive(Default)]
pub struct Definitions {
    pub names: HashMap<Name, Definition>,
    /// Whether some file that could not be followed may define any name.
    pub is_incomplete: bool,
}

pub struct Definition {
    /// What holds of the name whenever it is bound. That is nothing if it is defined twice.
    pub always: Known,
    /// Whether it is defined only by forms that run in the order in which they are walked.
    pub is_in_order: bool,
}

impl Definitions {
    pub fn add(&mut self, name: &Name, always: Known, is_in_order: bool) {
        let definition = match self.names.get(name) {
            Some(earlier) => {
                Definition { always: Known::default(), is_in_order: is_in_order && earlier.is_in_order }
            }
            None => Definition { always, is_in_order },
        };
        self.names.insert(name.clone(), definition);
    }
}

pub struct File {
    pub forms: Vec<Form>,
    /// A required file runs at a time that is not known.
    pub is_required: bool,
}
