//! Compiles the forms that bind names.

use std::rc::Rc;

use super::shapes::unrolled;
use super::{Compiler, Position};
use crate::eval::node::Node;
use crate::eval::observe::ObservedBindings;
use crate::eval::rules;
use crate::reader::Name;
use crate::runtime::{Function, Outer, Place};
use crate::source::Span;
use crate::syntax::{Lambda, Let, LetKind, Letrec};

impl Compiler<'_> {
    pub(super) fn push_local(&mut self, name: &Name) {
        self.locals.entry(name.clone()).or_default().push(self.height);
        self.height += 1;
    }

    fn pop_locals(&mut self, names: &[Name]) {
        for name in names {
            self.locals.entry(name.clone()).or_default().pop();
        }
        self.height -= names.len();
    }

    pub(super) fn lambda(&mut self, lambda: &Rc<Lambda>) -> Node {
        let (outer, captures) = self.capture(Outer::default(), lambda.free.iter());
        Node::new(rules::Lambda { function: self.register(lambda, &outer), captures })
    }

    pub(super) fn let_form(&mut self, form: &Let, span: Span, position: Position) -> Node {
        let names: Vec<Name> = form.bindings.iter().map(|binding| binding.name.clone()).collect();
        // The names that an observer has yet to hear of.
        let mut fresh = &names[..0];
        let mut values = Vec::new();
        if form.kind == LetKind::Parallel {
            values = self.pushed(form.bindings.iter().map(|binding| &binding.value));
            names.iter().for_each(|name| self.push_local(name));
            fresh = &names;
        } else {
            for (index, binding) in form.bindings.iter().enumerate() {
                let value = self.inner(&binding.value);
                values.push(self.after_binding(fresh, span, value));
                self.push_local(&binding.name);
                fresh = &names[index..=index];
            }
        }
        let body =
            self.sequence(&form.body, if form.kind == LetKind::Local { Position::Inner } else { position });
        let body = self.after_binding(fresh, span, body);
        self.pop_locals(&names);
        match form.kind {
            LetKind::Local => Node::new(rules::LetLocal { values, body, end: span.closing() }),
            _ => let_rule(values, body, position),
        }
    }

    pub(super) fn letrec(&mut self, form: &Letrec, span: Span, position: Position) -> Node {
        let mut outer = Outer::default();
        for (id, (name, lambda)) in (self.machine.code.functions.len()..).zip(&form.functions) {
            outer.places.insert(name.clone(), Place::Sibling { id, lambda: lambda.clone() });
        }
        let (outer, captures) =
            self.capture(outer, form.functions.iter().flat_map(|(_, lambda)| &lambda.free));
        let functions = form.functions.iter().map(|(_, lambda)| self.register(lambda, &outer)).collect();
        let names: Vec<Name> = form.functions.iter().map(|(name, _)| name.clone()).collect();
        names.iter().for_each(|name| self.push_local(name));
        let body = self.sequence(&form.body, position);
        let body = self.after_binding(&names, span, body);
        self.pop_locals(&names);
        self.cost += names.len();
        Node::new(rules::Letrec { functions, captures, body })
    }

    /// Adds to `outer` the names that it lacks, and gives the code that fetches their values.
    fn capture<'n>(
        &mut self,
        mut outer: Outer,
        free: impl Iterator<Item = &'n Name>,
    ) -> (Rc<Outer>, Vec<Node>) {
        for name in free {
            outer.places.entry(name.clone()).or_insert_with(|| {
                outer.captured.push(name.clone());
                Place::Captured(outer.captured.len() - 1)
            });
        }
        self.cost += outer.captured.len();
        let captures = outer.captured.iter().map(|name| self.local(name)).collect();
        (Rc::new(outer), captures)
    }

    fn register(&mut self, lambda: &Rc<Lambda>, outer: &Rc<Outer>) -> Rc<Function> {
        let functions = &mut self.machine.code.functions;
        let function = Rc::new(Function::new(functions.len(), lambda.clone(), outer.clone()));
        functions.push(function.clone());
        function
    }

    fn after_binding(&self, names: &[Name], span: Span, inner: Node) -> Node {
        if self.is_observed && !names.is_empty() {
            Node::new(ObservedBindings { names: names.to_vec(), span, inner })
        } else {
            inner
        }
    }
}

pub(super) fn let_rule(values: Vec<Node>, body: Node, position: Position) -> Node {
    let body = body.boxed();
    unrolled!(values, |values| match position {
        Position::Tail => Node::new(rules::Let::<_, true> { values, body }),
        Position::Inner => Node::new(rules::Let::<_, false> { values, body }),
    })
}
