//! The IMP lecture's equations, written out directly, against `reflang derive` on seeded programs.

use std::collections::HashMap;
use std::rc::Rc;

use fastrand::Rng;

use crate::support::piped;

enum Expr {
    Number(i64),
    Name(String),
    Sum(Box<Expr>, Box<Expr>),
    Call(String, Box<Expr>),
}

enum Command {
    Assign(String, Expr),
    Sequence(Box<Command>, Box<Command>),
    If(Expr, Box<Command>, Box<Command>),
    Let(Rc<Declaration>, Box<Command>),
    Call(String, Actual),
}

enum Actual {
    Value(Expr),
    Var(String),
}

/// A formal parameter is its mode and its name.
enum Declaration {
    Var(String),
    Const(String, Expr),
    Proc(String, (&'static str, String), Command),
    Func(String, String, Expr),
}

#[derive(Clone)]
enum Bindable {
    Value(i64),
    Variable(usize),
    Routine(Rc<Declaration>, Environ),
}

type Environ = Vec<(String, Bindable)>;
type Store = Vec<Option<i64>>;

fn find(env: &Environ, name: &str) -> Bindable {
    env.iter().rfind(|(bound, _)| bound == name).unwrap().1.clone()
}

fn overlay(name: &str, bindable: Bindable, env: &Environ) -> Environ {
    [env.clone(), vec![(name.to_owned(), bindable)]].concat()
}

/// Notes each use of an equation that makes a judgement: its function, environment, store and result.
#[derive(Default)]
struct Model(Vec<String>);

impl Model {
    fn evaluate(&mut self, expr: &Expr, env: &Environ, sto: &Store) -> i64 {
        match expr {
            Expr::Number(number) => *number,
            Expr::Name(name) => match find(env, name) {
                Bindable::Variable(location) => sto[location].unwrap(),
                Bindable::Value(value) => value,
                Bindable::Routine(..) => unreachable!(),
            },
            Expr::Sum(left, right) => self.evaluate(left, env, sto) + self.evaluate(right, env, sto),
            Expr::Call(name, actual) => {
                let Bindable::Routine(function, home) = find(env, name) else { unreachable!() };
                let Declaration::Func(_, formal, body) = &*function else { unreachable!() };
                let argument = Bindable::Value(self.evaluate(actual, env, sto));
                let (local, inner) = self.copy_in("value", argument, sto);
                let value = self.evaluate(body, &overlay(formal, local, &home), &inner);
                self.0.push(format!("evaluate {} {} = {value}", shown_env(env), shown(sto)));
                value
            }
        }
    }

    fn copy_in(&mut self, mode: &str, argument: Bindable, sto: &Store) -> (Bindable, Store) {
        let first = match (mode, &argument) {
            ("var" | "const", _) => return (argument, sto.clone()),
            ("value", Bindable::Value(value)) => Some(*value),
            ("value result", Bindable::Variable(location)) => sto[*location],
            _ => None,
        };
        let after = [sto.clone(), vec![first]].concat();
        self.0.push(format!("copy-in {} = {}", shown(sto), shown(&after)));
        (Bindable::Variable(sto.len()), after)
    }

    fn execute(&mut self, command: &Command, env: &Environ, sto: &Store) -> Store {
        let after = match command {
            Command::Assign(name, value) => {
                let Bindable::Variable(location) = find(env, name) else { unreachable!() };
                let mut after = sto.clone();
                after[location] = Some(self.evaluate(value, env, sto));
                after
            }
            Command::Sequence(first, second) => {
                let between = self.execute(first, env, sto);
                self.execute(second, env, &between)
            }
            Command::If(test, then, otherwise) => {
                let branch = if self.evaluate(test, env, sto) < 9 { then } else { otherwise };
                self.execute(branch, env, sto)
            }
            Command::Let(declaration, body) => {
                let (inner, between) = self.elaborate(declaration, env, sto);
                self.execute(body, &inner, &between)
            }
            Command::Call(name, actual) => {
                let Bindable::Routine(procedure, home) = find(env, name) else { unreachable!() };
                let Declaration::Proc(_, (mode, formal), body) = &*procedure else { unreachable!() };
                let argument = match actual {
                    Actual::Value(expr) => Bindable::Value(self.evaluate(expr, env, sto)),
                    Actual::Var(name) => find(env, name),
                };
                let (local, entered) = self.copy_in(mode, argument.clone(), sto);
                let ended = self.execute(body, &overlay(formal, local.clone(), &home), &entered);
                let mut after = ended.clone();
                if let (true, Bindable::Variable(target), Bindable::Variable(own)) =
                    (mode.ends_with("result"), argument, &local)
                {
                    after[target] = ended[*own];
                }
                if !matches!(*mode, "var" | "const") {
                    self.0.push(format!(
                        "copy-out {} {} = {}",
                        shown_env(&vec![(formal.clone(), local)]),
                        shown(&ended),
                        shown(&after)
                    ));
                }
                after
            }
        };
        self.0.push(format!("execute {} {} = {}", shown_env(env), shown(sto), shown(&after)));
        after
    }

    fn elaborate(&mut self, declaration: &Rc<Declaration>, env: &Environ, sto: &Store) -> (Environ, Store) {
        match &**declaration {
            Declaration::Var(name) => {
                (overlay(name, Bindable::Variable(sto.len()), env), [sto.clone(), vec![None]].concat())
            }
            Declaration::Const(name, value) => {
                (overlay(name, Bindable::Value(self.evaluate(value, env, sto)), env), sto.clone())
            }
            Declaration::Proc(name, ..) | Declaration::Func(name, ..) => {
                (overlay(name, Bindable::Routine(declaration.clone(), env.clone()), env), sto.clone())
            }
        }
    }
}

fn shown(sto: &Store) -> String {
    let entry = |(at, value): (usize, &Option<i64>)| {
        format!("l{} ↦ {}", at + 1, value.map_or("undefined".to_owned(), |it| it.to_string()))
    };
    format!("[{}]", sto.iter().enumerate().map(entry).collect::<Vec<_>>().join(", "))
}

/// Routines are left out, since ours see themselves and the lecture's do not.
fn shown_env(env: &Environ) -> String {
    let entry = |(name, bindable): &(String, Bindable)| match bindable {
        Bindable::Value(value) => format!("bind({name}, value {value})"),
        Bindable::Variable(location) => format!("bind({name}, variable l{})", location + 1),
        Bindable::Routine(..) => String::new(),
    };
    env.iter().map(entry).collect()
}

/// Makes a program and its text. The scope lists each name with `var`, `const`, `func` or its parameter's mode.
struct Maker(Rng, usize);
type Scope = Vec<(String, &'static str)>;

impl Maker {
    fn pick(&mut self, scope: &Scope, is_wanted: impl Fn(&str) -> bool) -> Option<(String, &'static str)> {
        let is_visible = |at: usize| scope[at + 1..].iter().all(|(later, _)| *later != scope[at].0);
        let found: Vec<usize> =
            (0..scope.len()).filter(|&at| is_visible(at) && is_wanted(scope[at].1)).collect();
        self.0.choice(found).map(|at| scope[at].clone())
    }

    fn expr(&mut self, scope: &Scope, depth: u8) -> (Expr, String) {
        match self.0.u8(..if depth == 0 { 2 } else { 5 }) {
            1 if let Some((name, _)) = self.pick(scope, |kind| kind == "variable" || kind == "constant") => {
                (Expr::Name(name.clone()), name)
            }
            2 => {
                let ((left, a), (right, b)) = (self.expr(scope, 0), self.expr(scope, depth - 1));
                (Expr::Sum(left.into(), right.into()), format!("({a} + {b})"))
            }
            3.. if let Some((name, _)) = self.pick(scope, |kind| kind == "func") => {
                let (actual, text) = self.expr(scope, depth - 1);
                (Expr::Call(name.clone(), actual.into()), format!("{name}({text})"))
            }
            _ => {
                let number = self.0.i64(0..12);
                (Expr::Number(number), number.to_string())
            }
        }
    }

    /// The variable gets its first value, and then the rest runs.
    fn initialised(&mut self, name: &str, scope: &Scope, depth: u8) -> (Command, String) {
        let (rest, text) = self.command(scope, depth);
        (
            Command::Sequence(Command::Assign(name.to_owned(), Expr::Number(1)).into(), rest.into()),
            format!("({name} := 1; {text})"),
        )
    }

    fn command(&mut self, scope: &Scope, depth: u8) -> (Command, String) {
        let (variable, _) = self.pick(scope, |kind| kind == "variable").unwrap();
        let is_procedure = |kind: &str| !matches!(kind, "variable" | "constant" | "func");
        match self.0.u8(..if depth == 0 { 3 } else { 10 }) {
            1 | 2 if let Some((name, mode)) = self.pick(scope, is_procedure) => {
                let (value, text) = self.expr(scope, 1);
                let (actual, text) = if matches!(mode, "value" | "const") {
                    (Actual::Value(value), text)
                } else {
                    (Actual::Var(variable.clone()), format!("var {variable}"))
                };
                (Command::Call(name.clone(), actual), format!("{name}({text})"))
            }
            3 => {
                let ((first, a), (second, b)) =
                    (self.command(scope, depth - 1), self.command(scope, depth - 1));
                (Command::Sequence(first.into(), second.into()), format!("({a}; {b})"))
            }
            4 => {
                let ((test, t), (then, a), (otherwise, b)) =
                    (self.expr(scope, 1), self.command(scope, depth - 1), self.command(scope, depth - 1));
                (Command::If(test, then.into(), otherwise.into()), format!("(if {t} < 9 then {a} else {b})"))
            }
            5.. => self.declaring(scope, depth - 1),
            _ => {
                let (value, text) = self.expr(scope, 2);
                (Command::Assign(variable.clone(), value), format!("{variable} := {text}"))
            }
        }
    }

    fn declaring(&mut self, scope: &Scope, depth: u8) -> (Command, String) {
        self.1 += 1;
        let (name, routine) = (["x", "y"][self.0.usize(..2)].to_owned(), format!("r{}", self.1));
        let with = |name: &String, kind| [scope.clone(), vec![(name.clone(), kind)]].concat();
        let (declaration, text, inner) = match self.0.u8(..6) {
            0 => (Declaration::Var(name.clone()), format!("var {name} : int"), with(&name, "variable")),
            1 => {
                let (value, text) = self.expr(scope, 1);
                (
                    Declaration::Const(name.clone(), value),
                    format!("const {name} ~ {text}"),
                    with(&name, "constant"),
                )
            }
            2 => {
                let (body, text) = self.expr(&with(&name, "variable"), 2);
                (
                    Declaration::Func(routine.clone(), name.clone(), body),
                    format!("func {routine}(value {name} : int) ~ {text}"),
                    with(&routine, "func"),
                )
            }
            _ => {
                let mode = ["value", "result", "value result", "var", "const"][self.0.usize(..5)];
                let inside = with(&name, if mode == "const" { "constant" } else { "variable" });
                let (body, text) = if mode == "result" {
                    self.initialised(&name, &inside, 1)
                } else {
                    self.command(&inside, 1)
                };
                (
                    Declaration::Proc(routine.clone(), (mode, name.clone()), body),
                    format!("proc {routine}({mode} {name} : int) ~ {text}"),
                    with(&routine, mode),
                )
            }
        };
        let (body, rest) = if matches!(declaration, Declaration::Var(_)) {
            self.initialised(&name, &inner, depth)
        } else {
            self.command(&inner, depth)
        };
        (Command::Let(declaration.into(), body.into()), format!("(let {text} in {rest})"))
    }
}

/// The derivation's judgements, with each environment and store written out as the model writes it.
fn judgements(derivation: &str) -> Vec<String> {
    let (tree, key) = derivation.split_once("\nwhere\n").unwrap();
    let mut meanings: HashMap<&str, String> = HashMap::new();
    for (name, meaning) in key.lines().filter_map(|line| line.trim().split_once(" = ")) {
        let written = match meaning
            .strip_prefix("overlay(")
            .and_then(|it| it.trim_end_matches(')').rsplit_once(", "))
        {
            Some((binding, outer)) if binding.contains("procedure") || binding.contains("function") => {
                meanings[outer].clone()
            }
            Some((binding, outer)) => meanings[outer].clone() + binding,
            None => meaning.replace("empty-environ", ""),
        };
        meanings.insert(name, written);
    }
    let judgement = |line: &str| {
        let (start, rest) = line.split_once(" ⟦")?;
        let (function, rest) = (start.rsplit(' ').next()?, rest.split_once("⟧ ")?.1);
        let (given, result) = rest.split_once(" = ")?;
        let named = |text: &str| meanings[text.trim_end_matches(')').rsplit(' ').next().unwrap()].clone();
        let env = || &meanings[given.split(' ').next().unwrap()];
        Some(match function {
            "execute" => format!("execute {} {} = {}", env(), named(given), named(result)),
            "evaluate" if start.contains("Call") => format!("evaluate {} {} = {result}", env(), named(given)),
            "copy-in" => format!("copy-in {} = {}", named(given), named(result)),
            "copy-out" => {
                format!("copy-out {} {} = {}", given[1..].split_once(") (")?.0, named(given), named(result))
            }
            _ => return None,
        })
    };
    tree.lines().filter_map(judgement).collect()
}

#[test]
fn derivations_have_the_stores_and_environments_of_the_lectures_equations() {
    let mut kinds = String::new();
    for seed in 0..150 {
        let scope = vec![("a".to_owned(), "variable")];
        let (body, text) = Maker(Rng::with_seed(seed), 0).initialised("a", &scope, 7);
        let mut model = Model::default();
        if model
            .execute(
                &Command::Let(Declaration::Var("a".to_owned()).into(), body.into()),
                &Vec::new(),
                &Vec::new(),
            )
            .len()
            > 20
        {
            continue;
        }
        let program = format!("let var a : int in {text}");
        let mut derived = judgements(&piped(&["derive", "--lang", "imp"], &program).ok());
        derived.sort();
        model.0.sort();
        assert_eq!(derived, model.0, "{program}");
        kinds.extend(derived);
    }
    assert!(["evaluate", "copy-in", "copy-out"].iter().all(|kind| kinds.matches(kind).count() > 30));
}
