//! Goes through each form in the order in which `lang/eval` would run it.

use std::collections::{HashMap, HashSet};
use std::mem::{replace, take};

use super::facts::{Claim, Fact, Facts};
use super::findings::{Finding, Mistake};
use super::known::{Definitions, File, Known};
use super::needs::{self, Need};
use crate::lang::machine::Reason;
use crate::lang::reader::{Name, is_name};
use crate::lang::runtime::Kind;
use crate::lang::syntax::{
    Arity, Builtin, Call, Clause, Construct, Expr, ExprKind, Form, Home, Keyword, Lambda, Let, Letrec,
    Standard, Variable,
};
use crate::lang::{Problem, Span};
use crate::session::state::MachineState;

/// `state` supplies only the options and the prelude.
pub fn findings(files: &[File], definitions: &Definitions, state: MachineState) -> Vec<Finding> {
    let mut walk = Walk {
        state,
        definitions,
        defined: HashMap::new(),
        runs_later: false,
        is_in_test: false,
        locals: HashMap::new(),
        facts: Facts::default(),
        labels: Vec::new(),
        passed_functions: Vec::new(),
        infix_calls: Vec::new(),
        findings: Vec::new(),
    };
    for file in files {
        walk.runs_later = file.is_required;
        for form in &file.forms {
            walk.form(form);
        }
        walk.facts.forget_all();
    }
    // A use that clashes with several others is one mistake.
    let mut blamed = HashSet::new();
    walk.findings.retain(|it| !matches!(it.kind, Mistake::TwoKinds { .. }) || blamed.insert(it.span));
    for (operator, count) in walk.infix_calls {
        let may_work =
            definitions.is_incomplete || walk.passed_functions.iter().any(|arity| arity.admits(count));
        if !may_work && !blamed.contains(&operator) {
            walk.findings.push(Problem::new(Mistake::Infix, operator));
        }
    }
    walk.findings
}

struct Walk<'a> {
    state: MachineState<'a>,
    definitions: &'a Definitions,
    /// The latest value of each name that the forms so far have defined.
    defined: HashMap<Name, Known>,
    /// Whether this code runs at some unknown time, as a function's body does.
    runs_later: bool,
    is_in_test: bool,
    /// For each name, its bindings from the outermost in.
    locals: HashMap<Name, Vec<Known>>,
    facts: Facts,
    /// The blocks that are open in this function.
    labels: Vec<Name>,
    /// The arities of the functions that are used as values. Without one, `(n - 1)` cannot be a call that works.
    passed_functions: Vec<Arity>,
    /// The operator of each call of that shape, and its number of operands.
    infix_calls: Vec<(Span, usize)>,
    findings: Vec<Finding>,
}

impl Walk<'_> {
    fn form(&mut self, form: &Form) {
        match form {
            Form::Expression(expr) => _ = self.value(expr),
            Form::Define { name, value, span } => {
                let known = match &value.kind {
                    ExprKind::Lambda(lambda) if !self.definitions.names[name].is_repeated => {
                        // The function cannot be called before it is defined, so its body may count on that.
                        self.defined.insert(name.clone(), Known::of_lambda(lambda));
                        self.lambda(lambda)
                    }
                    _ => self.value(value),
                };
                self.defined.insert(name.clone(), known.named_at(*span, 0, 0));
            }
        }
    }

    /// What is known of the value that `expr` gives. Each arm follows its rule in `lang/eval`.
    fn value(&mut self, expr: &Expr) -> Known {
        let known = match expr.construct(&|name| self.own(name).is_some()) {
            Construct::Number(_) => Known::of_kind(Kind::Number),
            Construct::Boolean(_) => Known::of_kind(Kind::Boolean),
            Construct::Text(_) => Known::of_kind(Kind::String),
            Construct::Variable(variable) => self.variable(variable, expr.span).unwrap_or_default(),
            Construct::Let(form) => self.let_in(form, expr),
            Construct::Letrec(form) => self.letrec(form),
            Construct::Lambda(lambda) => self.lambda(lambda),
            Construct::Call { call, .. } => self.call(call),
            Construct::Builtin(builtin, call) => self.operation(builtin, &call.operands, expr),
            Construct::If { test, then, otherwise } => self.if_then_else(test, then, otherwise),

            Construct::Ref(initial) => self.allocate(initial),
            Construct::Deref(target) => self.operation(Builtin::Deref, std::slice::from_ref(target), expr),
            Construct::Assign { target, value } => self.assign(target, value, expr),
            Construct::Free(target) => self.operation(Builtin::Free, std::slice::from_ref(target), expr),

            Construct::LetStar(form) => self.bind_in_turn(form, &mut Vec::new(), expr),
            Construct::LetLocal(form) => self.let_local(form, expr),
            Construct::Cond(clauses) => self.cond(clauses),
            Construct::And(operands) => self.tests_in_turn(Keyword::And, operands),
            Construct::Or(operands) => self.tests_in_turn(Keyword::Or, operands),
            Construct::Begin(body) => self.sequence(body),
            Construct::While { test, body, .. } => self.repeat(test, body),
            Construct::Block { label, body } => self.block(label, body),
            Construct::Leave { label, place, value } => self.leave(label, place, value),
            Construct::Malformed(keyword) => self.fail(Reason::Malformed(keyword), expr.span),
        };
        if let Some(arity) = known.arity.filter(|arity| !self.passed_functions.contains(arity)) {
            self.passed_functions.push(arity);
        }
        known
    }

    fn find(&mut self, mistake: Mistake, span: Span) {
        self.findings.push(Problem::new(mistake, span));
    }

    /// Nothing is known of an expression that fails, so that one mistake gives one finding.
    fn fail(&mut self, reason: Reason, span: Span) -> Known {
        self.find(Mistake::Failure(reason), span);
        Known::default()
    }

    /// What is known of a name that the program may have defined by now. `None` if it surely has not.
    fn own(&self, name: &str) -> Option<Known> {
        if self.definitions.is_incomplete && Keyword::named(name).is_none() {
            return Some(Known::default());
        }
        let definition = self.definitions.names.get(name)?;
        if definition.is_in_order && !self.runs_later {
            return self.defined.get(name).copied();
        }
        let may_still_be_standard = self.state.globals().provides(name) && !self.defined.contains_key(name);
        Some(if may_still_be_standard { Known::default() } else { definition.always })
    }

    /// `None` if the name has no value.
    fn variable(&mut self, variable: &Variable, span: Span) -> Option<Known> {
        let name = &variable.name;
        if variable.home == Home::Local {
            return self.locals.get(name)?.last().copied();
        }
        if let Some(known) = self.own(name) {
            return Some(known);
        }
        let reason = match (Standard::named(name), self.state.globals().in_prelude(name)) {
            (Some(Standard::Builtin(builtin)), _) => return Some(Known::of_function(builtin.arity())),
            (Some(Standard::Keyword(keyword)), _) => Reason::KeywordAsValue(keyword),
            (None, Some(value)) => {
                return Some(value.as_closure().map(|it| Known::of_lambda(&it.lambda)).unwrap_or_default());
            }
            (None, None) => Reason::UnknownName(name.clone()),
        };
        self.fail(reason, span);
        None
    }

    fn values(&mut self, exprs: &[Expr]) -> Vec<Known> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    fn sequence(&mut self, body: &[Expr]) -> Known {
        self.values(body).pop().unwrap_or(Known::of_kind(Kind::Unit))
    }

    /// Runs `body` with the `names` of the form `whole` bound to the `values`.
    fn body(&mut self, names: &[Name], values: &[Known], body: &[Expr], whole: Span) -> Known {
        for (index, (name, value)) in names.iter().zip(values).enumerate() {
            // The short form of `define` has one span for its own name, at index 0, and for its parameters.
            self.bind(name, value.named_at(whole, index + 1, self.facts.depth));
        }
        let result = self.sequence(body);
        self.unbind(names);
        result
    }

    fn bind(&mut self, name: &Name, known: Known) {
        self.locals.entry(name.clone()).or_default().push(known);
    }

    fn unbind(&mut self, names: &[Name]) {
        for name in names {
            self.locals.get_mut(name).and_then(Vec::pop);
        }
    }

    fn let_in(&mut self, form: &Let, whole: &Expr) -> Known {
        let values = self.values(&form.values);
        self.body(&form.names, &values, &form.body, whole.span)
    }

    /// Adds each variable's value to `values`, and then runs the body.
    fn bind_in_turn(&mut self, form: &Let, values: &mut Vec<Known>, whole: &Expr) -> Known {
        for (index, (name, expr)) in form.names.iter().zip(&form.values).enumerate() {
            values.push(self.value(expr).named_at(whole.span, index + 1, self.facts.depth));
            self.bind(name, values[index]);
        }
        let result = self.sequence(&form.body);
        self.unbind(&form.names);
        result
    }

    fn let_local(&mut self, form: &Let, whole: &Expr) -> Known {
        let mut values = Vec::new();
        let result = self.bind_in_turn(form, &mut values, whole);
        for value in values.into_iter().filter(|value| value.kind == Some(Kind::Reference)) {
            self.note_freed(value, whole.span.closing());
        }
        result
    }

    fn letrec(&mut self, form: &Letrec) -> Known {
        for (name, function) in form.names.iter().zip(&form.functions) {
            self.bind(name, Known::of_lambda(function));
        }
        for function in &form.functions {
            self.lambda(function);
        }
        let result = self.sequence(&form.body);
        self.unbind(&form.names);
        result
    }

    fn lambda(&mut self, lambda: &Lambda) -> Known {
        let ran_later = replace(&mut self.runs_later, true);
        let outer_labels = take(&mut self.labels);
        let arguments = vec![Known::default(); lambda.parameters.len()];
        self.branch(|walk| _ = walk.body(&lambda.parameters, &arguments, &lambda.body, lambda.span));
        self.runs_later = ran_later;
        self.labels = outer_labels;
        Known::of_lambda(lambda)
    }

    fn call(&mut self, call: &Call) -> Known {
        let operator = match &call.operator.kind {
            ExprKind::Variable(variable) => {
                let known = self.variable(variable, call.operator.span);
                // If the name is a form's when this runs, the operands may run in another order, or not at all.
                let is_form =
                    Keyword::named(&variable.name).is_some() || &*variable.name == Builtin::Assign.name();
                match known {
                    None if needs::is_foreign_form(&variable.name) => return Known::default(),
                    Some(Known { kind: None, .. }) if is_form => return Known::default(),
                    _ => known.unwrap_or_default(),
                }
            }
            _ => self.value(&call.operator),
        };
        self.expect(Need::OPERATOR, operator, &call.operator);
        if operator.kind.is_none() && operator.origin.is_some() && is_infix(&call.operands) {
            self.infix_calls.push((call.operator.span, call.operands.len()));
            for operand in call.operands.iter().filter(|operand| !is_sign(operand)) {
                self.value(operand);
            }
            return Known::default();
        }
        for value in self.values(&call.operands).iter().filter_map(|operand| operand.origin) {
            // The function may be the program's own way to ask about the value.
            if self.is_in_test || self.facts.freed_at(value).is_some() {
                self.facts.note_test(value);
            }
        }
        if let Some(expected) = operator.arity {
            let name = call.operator.name().map_or(Keyword::Lambda.name(), |name| name);
            self.expect_count(name, expected, operator.made, call.operands.len(), call.span);
        }
        Known::default()
    }

    fn expect_count(
        &mut self,
        function: &str,
        expected: Arity,
        defined: Option<Span>,
        got: usize,
        call: Span,
    ) {
        if !expected.admits(got) {
            self.fail(Reason::ArgumentCount { function: function.to_owned(), expected, got, defined }, call);
        }
    }

    fn operation(&mut self, builtin: Builtin, operands: &[Expr], whole: &Expr) -> Known {
        let values = self.values(operands);
        self.expect_count(builtin.name(), builtin.arity(), None, values.len(), whole.span);
        if !builtin.arity().admits(values.len()) {
            return Known::default();
        }
        for (index, (value, operand)) in values.iter().zip(operands).enumerate() {
            if let Some(need) = Need::of_operand(builtin, index, self.state.options()) {
                self.expect(need, *value, operand);
            }
        }
        match builtin {
            Builtin::Car | Builtin::Cdr if values[0].is_empty_list && !self.may_be_guarded(values[0]) => {
                self.find(Mistake::EmptyList(builtin), operands[0].span);
            }
            Builtin::Free if self.state.options().gc => _ = self.fail(Reason::FreeUnderGc, whole.span),
            // The file may give any name a new value.
            Builtin::Require => self.facts.forget_all(),
            _ if needs::needs_live_cell(builtin) => self.use_cell(builtin, values[0], &operands[0], whole),
            _ if needs::tests_its_operand(builtin) => self.ask_about(builtin, &values, operands),
            _ => {}
        }
        let is_empty_list = builtin == Builtin::List && operands.is_empty();
        Known { kind: needs::result_kind(builtin, self.state.options()), is_empty_list, ..Known::default() }
    }

    fn allocate(&mut self, initial: &Expr) -> Known {
        self.value(initial);
        Known::of_kind(Kind::Reference)
    }

    fn assign(&mut self, target: &Expr, value: &Expr, whole: &Expr) -> Known {
        let value = self.value(value);
        let cell = self.value(target);
        if let Some(need) = Need::of_operand(Builtin::Assign, 0, self.state.options()) {
            self.expect(need, cell, target);
        }
        self.use_cell(Builtin::Assign, cell, target, whole);
        value
    }

    fn if_then_else(&mut self, test: &Expr, then: &Expr, otherwise: &Expr) -> Known {
        self.test(Keyword::If, test);
        let mut shared = None;
        self.alternative(std::slice::from_ref(then), &mut shared);
        self.alternative(std::slice::from_ref(otherwise), &mut shared);
        self.learn_all(shared);
        Known::default()
    }

    fn cond(&mut self, clauses: &[Clause]) -> Known {
        let mut shared = None;
        if let Some(test) = &clauses[0].test {
            self.test(Keyword::Cond, test);
        }
        self.branch(|walk| {
            for (index, Clause { test, body }) in clauses.iter().enumerate() {
                if let Some(test) = test.as_ref().filter(|_| index > 0) {
                    walk.test(Keyword::Cond, test);
                }
                walk.alternative(body, &mut shared);
            }
        });
        let has_else = clauses.last().is_some_and(|last| last.test.is_none());
        self.learn_all(shared.filter(|_| has_else));
        Known::default()
    }

    /// `and` and `or`: only the first operand is sure to run, and the last need not be a boolean.
    fn tests_in_turn(&mut self, form: Keyword, operands: &[Expr]) -> Known {
        let [first, middle @ .., last] = operands else {
            self.values(operands);
            return Known::default();
        };
        self.test(form, first);
        self.branch(|walk| {
            for test in middle {
                walk.test(form, test);
            }
            walk.value(last);
        });
        Known::default()
    }

    fn repeat(&mut self, test: &Expr, body: &[Expr]) -> Known {
        self.test(Keyword::While, test);
        self.branch(|walk| _ = walk.sequence(body));
        Known::of_kind(Kind::Unit)
    }

    /// A `leave` may skip any part of the body.
    fn block(&mut self, label: &Name, body: &[Expr]) -> Known {
        self.labels.push(label.clone());
        self.branch(|walk| _ = walk.sequence(body));
        self.labels.pop();
        Known::default()
    }

    fn leave(&mut self, label: &Name, place: Span, value: &[Expr]) -> Known {
        if !self.labels.contains(label) {
            self.fail(Reason::UnknownLabel(label.clone()), place);
        }
        self.sequence(value);
        Known::default()
    }

    fn test(&mut self, form: Keyword, test: &Expr) {
        let was_in_test = replace(&mut self.is_in_test, true);
        let value = self.value(test);
        self.is_in_test = was_in_test;
        self.expect(Need::of_test(form), value, test);
    }

    /// Code that may not run.
    fn branch(&mut self, walk: impl FnOnce(&mut Self)) {
        self.facts.enter_branch();
        walk(self);
        self.facts.leave_branch();
    }

    /// One of several branches, of which one runs. `shared` keeps the facts that all of them have shown.
    fn alternative(&mut self, body: &[Expr], shared: &mut Option<Vec<Fact>>) {
        self.facts.enter_branch();
        self.sequence(body);
        if let Some(shared) = shared {
            shared.retain(|fact| self.facts.holds(fact.value, fact.claim));
        }
        let learned = self.facts.leave_branch();
        shared.get_or_insert(learned);
    }

    fn learn_all(&mut self, facts: Option<Vec<Fact>>) {
        for fact in facts.into_iter().flatten() {
            self.facts.learn(fact.value, fact.claim, fact.place);
        }
    }

    fn may_be_guarded(&self, value: Known) -> bool {
        value.origin.is_some_and(|origin| self.facts.may_be_guarded(origin, value.depth))
    }

    /// The side condition that the `value` of `expr` meets the `need`.
    fn expect(&mut self, need: Need, value: Known, expr: &Expr) {
        if let Some(got) = value.kind {
            if !need.kinds.contains(&got) && !self.may_be_guarded(value) {
                self.find(Mistake::WrongKind { need, got }, expr.span);
            }
            return;
        }
        let Some(origin) = value.origin else { return };
        let excluded = self.facts.about(origin).find_map(|fact| match fact.claim {
            Claim::Met(earlier) if earlier.excludes(need) => Some((earlier, fact.place)),
            _ => None,
        });
        match excluded {
            Some((earlier, place)) if earlier.rank() > need.rank() => {
                self.find(Mistake::TwoKinds { need: earlier, other_need: need, other_use: expr.span }, place);
            }
            Some((other_need, other_use)) => {
                self.find(Mistake::TwoKinds { need, other_need, other_use }, expr.span)
            }
            None => self.facts.learn(origin, Claim::Met(need), expr.span),
        }
    }

    /// The side condition `l ∈ dom(h)`.
    fn use_cell(&mut self, function: Builtin, cell: Known, operand: &Expr, whole: &Expr) {
        if let Some(freed) = cell.origin.and_then(|origin| self.facts.freed_at(origin)) {
            self.find(Mistake::Freed { function, operand: operand.span, freed }, whole.span);
        } else if function == Builtin::Free {
            self.note_freed(cell, whole.span);
        }
    }

    fn note_freed(&mut self, cell: Known, place: Span) {
        let options = self.state.options();
        // A reference from arithmetic reaches whichever cell has its location, even a later one.
        let may_live_again = options.reuse && options.ref_arithmetic;
        if let Some(origin) = cell.origin.filter(|_| !options.gc && !may_live_again) {
            self.facts.learn(origin, Claim::Freed, place);
        }
    }

    /// `(null? x)`, `(= x y)` and the like.
    fn ask_about(&mut self, test: Builtin, values: &[Known], operands: &[Expr]) {
        let is_data = |value: &Known| matches!(value.kind, Some(Kind::Number | Kind::String | Kind::Boolean));
        let is_about_data = test == Builtin::IsNull || test == Builtin::Equal && values.iter().any(is_data);
        for (value, operand) in values.iter().zip(operands) {
            if is_about_data && value.kind == Some(Kind::Reference) && operand.name().is_some() {
                self.find(Mistake::TestOfReference(test), operand.span);
            } else if let Some(origin) = value.origin {
                self.facts.note_test(origin);
            }
        }
    }
}

/// Whether these operands follow the `a` of `(a + b)`, `(a + b * c)` or `(a == b)`.
fn is_infix(operands: &[Expr]) -> bool {
    let has_sign_between = operands.windows(2).all(|pair| is_sign(&pair[0]) || is_sign(&pair[1]));
    matches!(operands, [first, .., last] if is_sign(first) && !is_sign(last) && has_sign_between)
}

fn is_sign(expr: &Expr) -> bool {
    expr.name().is_some_and(|name| !is_name(name))
}
