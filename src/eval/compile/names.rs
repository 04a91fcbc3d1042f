//! What each name means, and what each rule is called.

use std::rc::Rc;

use super::Compiler;
use crate::eval::Fault;
use crate::eval::node::Node;
use crate::eval::rules::{Captured, Constant, Current, Fail, Global, Local, Sibling};
use crate::reader::Name;
use crate::runtime::{BuiltinValue, Place, Value};
use crate::source::Span;
use crate::syntax::{Builtin, Expr, ExprKind, Home, Keyword, LetKind, Variable, is_textbook_name};

pub enum Meaning {
    Local,
    Global(usize),
    Builtin(Builtin),
    Keyword(Keyword),
}

impl Compiler<'_> {
    /// The program's own names win over the prelude, the built-ins and the forms.
    pub(super) fn meaning(&mut self, Variable { name, home }: &Variable) -> Meaning {
        let globals = &mut self.machine.globals;
        let is_withheld = self.machine.options.strict && !is_textbook_name(name);
        match (home, Builtin::named(name), Keyword::named(name)) {
            (Home::Local, ..) => Meaning::Local,
            (Home::Global, ..) if globals.is_own(name) || is_withheld => {
                Meaning::Global(globals.own_slot(name))
            }
            (_, Some(builtin), _) => Meaning::Builtin(builtin),
            (_, _, Some(keyword)) => Meaning::Keyword(keyword),
            (Home::Global, ..) if !globals.is_standard(name) => Meaning::Global(globals.own_slot(name)),
            _ => Meaning::Global(globals.standard_slot(name)),
        }
    }

    pub(super) fn meaning_of(&mut self, expr: &Expr) -> Option<Meaning> {
        if let ExprKind::Variable(variable) = &expr.kind { Some(self.meaning(variable)) } else { None }
    }

    pub(super) fn variable(&mut self, variable: &Variable, span: Span) -> Node {
        match self.meaning(variable) {
            Meaning::Local => self.local(&variable.name),
            Meaning::Global(slot) => Node::new(Global { slot, name: variable.name.clone(), span }),
            Meaning::Builtin(builtin) => {
                Node::new(Constant(Value::Builtin(Rc::new(BuiltinValue { builtin, mention: span }))))
            }
            Meaning::Keyword(keyword) => Node::new(Fail(move || Fault::KeywordAsValue(keyword), span)),
        }
    }

    /// The parser has made sure that a local name is either on the stack or captured.
    pub(super) fn local(&self, name: &Name) -> Node {
        if let Some(slot) = self.slot(name) {
            return Node::Local(Local(slot));
        }
        match self.function.outer.places[name] {
            Place::Captured(index) => Node::new(Captured(index)),
            Place::Sibling { id, .. } if id == self.function.id => Node::new(Current),
            Place::Sibling { id, .. } => Node::new(Sibling(self.machine.code.functions[id].clone())),
        }
    }

    pub(super) fn slot(&self, name: &Name) -> Option<usize> {
        self.locals.get(name)?.last().copied()
    }

    /// The lecture's name for the expression's rule, or one made in the same way.
    pub(super) fn rule_name(&mut self, expr: &Expr) -> &'static str {
        match &expr.kind {
            ExprKind::Number(_) => "NumExp",
            ExprKind::Boolean(_) => "BoolExp",
            ExprKind::Text(_) => "StrExp",
            ExprKind::Variable(_) => "VarExp",
            ExprKind::Lambda(_) => "LambdaExp",
            ExprKind::Let(form) if form.kind == LetKind::Local => "LetLocalExp",
            ExprKind::Let(_) => "LetExp",
            ExprKind::Letrec(_) => "LetrecExp",
            ExprKind::Cond(_) => "CondExp",
            ExprKind::Call(call) => match self.meaning_of(&call.operator) {
                Some(Meaning::Builtin(builtin)) => builtin_rule_name(builtin),
                Some(Meaning::Keyword(Keyword::If)) => "IfExp",
                Some(Meaning::Keyword(Keyword::And)) => "AndExp",
                Some(Meaning::Keyword(Keyword::Or)) => "OrExp",
                Some(Meaning::Keyword(Keyword::Begin)) => "BeginExp",
                Some(Meaning::Keyword(Keyword::While)) => "WhileExp",
                Some(Meaning::Keyword(Keyword::Block)) => "BlockExp",
                Some(Meaning::Keyword(Keyword::Leave)) => "LeaveExp",
                _ => "CallExp",
            },
        }
    }
}

fn builtin_rule_name(builtin: Builtin) -> &'static str {
    match builtin {
        Builtin::Add | Builtin::IntAdd => "AddExp",
        Builtin::Subtract | Builtin::IntSubtract => "SubExp",
        Builtin::Multiply | Builtin::IntMultiply => "MultExp",
        Builtin::Divide => "DivExp",
        Builtin::Equal => "EqualExp",
        Builtin::Less => "LessExp",
        Builtin::Greater => "GreaterExp",
        Builtin::LessOrEqual => "LessEqualExp",
        Builtin::GreaterOrEqual => "GreaterEqualExp",
        Builtin::Cons => "ConsExp",
        Builtin::Car => "CarExp",
        Builtin::Cdr => "CdrExp",
        Builtin::List => "ListExp",
        Builtin::IsNull => "NullExp",
        Builtin::Ref | Builtin::EmptyRef => "RefExp",
        Builtin::Deref => "DerefExp",
        Builtin::Assign => "AssignExp",
        Builtin::Free => "FreeExp",
        _ => "BuiltinExp",
    }
}
