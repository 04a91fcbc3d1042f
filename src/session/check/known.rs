//! What is certain about a value before the program runs.

use std::collections::HashMap;

use crate::lang::Span;
use crate::lang::reader::Name;
use crate::lang::runtime::Kind;
use crate::lang::syntax::{Arity, Builtin, Expr, ExprKind, Form, IsHidden, Lambda, Standard};

/// The place that first gave a value a name: the name at `index` in the form at `span`. Two names with one origin
/// have the same value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Origin {
    span: Span,
    index: usize,
}

#[derive(Clone, Copy, Default)]
pub struct Known {
    pub kind: Option<Kind>,
    pub is_empty_list: bool,
    /// For a function.
    pub arity: Option<Arity>,
    /// Where the function is made, unless it is a standard one.
    pub made: Option<Span>,
    pub origin: Option<Origin>,
    /// How many branches were open at its origin.
    pub depth: usize,
}

impl Known {
    pub fn of_kind(kind: Kind) -> Known {
        Known { kind: Some(kind), ..Known::default() }
    }

    pub fn of_lambda(lambda: &Lambda) -> Known {
        let made = Some(lambda.span).filter(|span| !span.in_library());
        Known { made, ..Known::of_function(Arity::Exactly(lambda.parameters.len())) }
    }

    pub fn of_function(arity: Arity) -> Known {
        Known { arity: Some(arity), ..Known::of_kind(Kind::Function) }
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
    pub fn named_at(self, span: Span, index: usize, depth: usize) -> Known {
        if self.origin.is_some() {
            self
        } else {
            Known { origin: Some(Origin { span, index }), depth, ..self }
        }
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
    pub is_repeated: bool,
}

impl Definitions {
    /// For a name that has its value before the program starts, or gets it at some unknown time.
    pub fn add_given(&mut self, name: &Name, always: Known) {
        self.add(name, Definition { always, is_in_order: false, is_repeated: false });
    }

    /// Call this last, and with all the files, since any of them may change what `ref` means.
    pub fn add_files(&mut self, files: &[File]) {
        let mut forms = files.iter().flat_map(|file| &file.forms);
        let is_ref_hidden = self.is_incomplete
            || self.names.contains_key("ref")
            || forms.any(|form| matches!(form, Form::Define { name, .. } if &**name == "ref"));
        for file in files {
            for form in &file.forms {
                if let Form::Define { name, value, span } = form {
                    let always = Known::at_a_glance(value, &|_| is_ref_hidden).named_at(*span, 0, 0);
                    self.add(name, Definition { always, is_in_order: !file.is_required, is_repeated: false });
                }
            }
        }
    }

    fn add(&mut self, name: &Name, mut definition: Definition) {
        if let Some(earlier) = self.names.get(name) {
            let is_in_order = definition.is_in_order && earlier.is_in_order;
            definition = Definition { always: Known::default(), is_in_order, is_repeated: true };
        }
        self.names.insert(name.clone(), definition);
    }
}

pub struct File {
    pub forms: Vec<Form>,
    /// A required file runs at a time that is not known.
    pub is_required: bool,
}
