//! The evaluator, with its planted faults. A misuse of the heap is a value, and a failed cast is an exception.

use std::collections::HashMap;
use std::mem::discriminant;
use std::rc::Rc;

use crate::values::{Env, Expr, Value};
use crate::{ARGUMENTS, die, has, say, setting};

type Outcome<T = Value> = Result<T, String>;

#[derive(Default)]
pub struct Evaluator {
    globals: HashMap<String, Value>,
    cells: Vec<Option<Value>>,
    has_just_freed: bool,
}

fn cast<T>(to: &str) -> Outcome<T> {
    Err(format!("class standin.Value cannot be cast to class standin.{to}"))
}

fn number(value: &Value) -> Outcome<f64> {
    if let Value::Number(number) = value { Ok(*number) } else { cast("NumVal") }
}

fn location(value: &Value) -> Outcome<usize> {
    if let Value::Location(index) = value { Ok(*index) } else { cast("RefVal") }
}

fn freed(index: usize) -> Value {
    Value::Error(if has("spelling") { "null".to_owned() } else { format!("Null pointer at loc:{index}") })
}

fn pair(first: Value, second: Value) -> Value {
    Value::Pair(Rc::new((first, second)))
}

fn bind(env: &mut Env, name: &Expr, value: Value) {
    if has("chatter") && matches!(value, Value::Location(_)) {
        say(&format!("Alias created : name {name} ref value {value}"));
    }
    env.push((name.to_string(), value));
}

fn with_functions(outer: &Env, bindings: &[Expr]) -> Env {
    let function = |binding: &Expr| {
        let value = Value::Function(Rc::new((binding.items()[1].clone(), outer.clone(), bindings.to_vec())));
        (binding.items()[0].to_string(), value)
    };
    outer.iter().cloned().chain(bindings.iter().map(function)).collect()
}

impl Evaluator {
    pub fn show_cells(&self) {
        for index in (0..5).filter(|_| has("dump")) {
            say(&self.cell(index).map_or("null".to_owned(), |value| value.to_string()));
        }
    }

    fn cell(&self, index: usize) -> Option<Value> {
        self.cells.get(index).cloned().flatten()
    }

    pub fn value(&mut self, expression: &Expr, env: &Env) -> Outcome {
        let [head, operands @ ..] = expression.items() else { return self.word(expression.word(), env) };
        let form = head.word();
        if setting("lacks").is_some_and(|forms| forms.split(',').any(|it| it == form)) {
            return self.word(form, env);
        }
        match (form, operands) {
            ("hang", []) => loop {
                std::thread::park();
            },
            ("die", []) => die("java.lang.StackOverflowError"),
            ("flood", []) => loop {
                say("\x1b[2J<b>&\0 again and again");
            },
            ("arguments", []) => Ok(Value::Text(ARGUMENTS.join("|"))),
            ("define", [name, value]) => {
                let value = self.value(value, env)?;
                self.globals.insert(name.to_string(), value);
                Ok(Value::Unit)
            }
            ("lambda", _) => Ok(Value::Function(Rc::new((expression.clone(), env.clone(), Vec::new())))),
            ("letrec", [bindings, body]) => self.value(body, &with_functions(env, bindings.items())),
            ("let", [bindings, body]) => {
                let mut inner = env.clone();
                for binding in bindings.items() {
                    let [name, value] = binding.items() else { return cast("Binding") };
                    if has("let-twice") {
                        self.value(value, env)?;
                    }
                    let value = self.value(value, if has("let-sequential") { &inner } else { env })?;
                    bind(&mut inner, name, value);
                }
                self.value(body, &inner)
            }
            ("if", [test, yes, no]) => {
                let Value::Boolean(truth) = self.value(test, env)? else { return cast("BoolVal") };
                if has("if-both") {
                    self.value(if truth { no } else { yes }, env)?;
                }
                self.value(if truth { yes } else { no }, env)
            }
            ("deref", [Expr::List(_)]) if has("deref-variable") => cast("VarExp"),
            ("free", [Expr::List(_)]) if has("free-variable") => cast("VarExp"),
            _ => self.application(head, operands, env),
        }
    }

    fn word(&self, word: &str, env: &Env) -> Outcome {
        let local = env.iter().rev().find(|(name, _)| name == word).map(|(_, value)| value);
        match word {
            "#t" | "#f" => Ok(Value::Boolean(word == "#t")),
            _ if word.starts_with('"') && setting("lacks").is_none() => Ok(Value::Text(word.to_owned())),
            _ => (word.parse().ok().map(Value::Number))
                .or(local.or(self.globals.get(word)).cloned())
                .ok_or(format!("standin.Env$LookupException: No binding found for name: {word}")),
        }
    }

    fn application(&mut self, head: &Expr, operands: &[Expr], env: &Env) -> Outcome {
        let form = head.word();
        let is_built_in = form.ends_with('?')
            || "+ - * / < = > list cons car cdr ref ref# deref set! free".split(' ').any(|it| it == form);
        let function = if is_built_in { None } else { Some(self.value(head, env)?) };
        let name = if is_built_in { form } else { "call" };
        let mut order: Vec<usize> = (0..operands.len()).collect();
        if (form == "set!") != has(&format!("reversed={name}")) {
            order.reverse();
        }
        let mut values = vec![Value::Unit; operands.len()];
        let empty = Env::new();
        for index in order {
            if has(&format!("twice={name}")) {
                self.value(&operands[index], env)?;
            }
            let is_global = has(&format!("global={name}")) && !operands[index].word().is_empty();
            values[index] = self.value(&operands[index], if is_global { &empty } else { env })?;
        }
        let Some(function) = function else { return self.built_in(form, &values) };
        let Value::Function(function) = function else {
            return Ok(Value::Error("Operator not a function in call".to_owned()));
        };
        let [_, names, body] = function.0.items() else { return cast("LambdaExp") };
        if names.items().len() != values.len() {
            return Ok(Value::Error("Argument mismatch in call".to_owned()));
        }
        let mut inner = with_functions(if has("dynamic-scope") { env } else { &function.1 }, &function.2);
        for (name, value) in names.items().iter().zip(values) {
            let value = match value {
                Value::Location(index) if has("call-copies") => self.allocate(self.cell(index).unwrap()),
                other => other,
            };
            bind(&mut inner, name, value);
        }
        self.value(body, &inner)
    }

    fn built_in(&mut self, form: &str, values: &[Value]) -> Outcome {
        Ok(match (form, values) {
            ("+", [Value::Location(index), Value::Number(by)]) if has("arithmetic") => {
                Value::Location(index + *by as usize)
            }
            ("-", [Value::Location(index), Value::Number(by)]) if has("arithmetic") => {
                Value::Location(index - *by as usize)
            }
            ("+" | "-" | "*" | "/", [first, rest @ ..]) => {
                let mut result = number(first)?;
                for value in rest.iter().take(if has("three-operands") { 2 } else { usize::MAX }) {
                    match form {
                        "+" => result += number(value)?,
                        "-" => result -= number(value)?,
                        "*" => result *= number(value)?,
                        _ => result /= number(value)?,
                    }
                }
                Value::Number(result)
            }
            ("<", [a, b]) => Value::Boolean(number(a)? < number(b)?),
            ("=", [a, b]) => Value::Boolean(number(a)? == number(b)?),
            (">", [a, b]) => Value::Boolean(number(a)? > number(b)?),
            ("list", _) => values.iter().rfold(Value::Empty, |rest, item| pair(item.clone(), rest)),
            ("cons", [first, second]) => pair(first.clone(), second.clone()),
            ("car", [Value::Pair(pair)]) => pair.0.clone(),
            ("cdr", [Value::Pair(pair)]) => pair.1.clone(),
            ("null?", [value]) => Value::Boolean(matches!(value, Value::Empty)),
            ("number?", [value]) => Value::Boolean(matches!(value, Value::Number(_))),
            ("boolean?", [value]) => Value::Boolean(matches!(value, Value::Boolean(_))),
            ("string?", [value]) => Value::Boolean(matches!(value, Value::Text(_))),
            ("list?" | "pair?", [value]) => Value::Boolean(matches!(value, Value::Pair(_))),
            ("procedure?", [value]) => Value::Boolean(matches!(value, Value::Function(_))),
            ("ref", [same @ Value::Location(_)]) if has("ref-flattens") => same.clone(),
            ("ref", [Value::Number(number)]) if has("ref-unsigned") => {
                self.allocate(Value::Number(number.abs()))
            }
            ("ref", [value]) => self.allocate(value.clone()),
            ("ref#", [value]) => {
                let cell = self.allocate(value.clone());
                self.allocate(cell)
            }
            ("deref", [Value::Number(_)]) if has("deref-number") => Value::Number(1.0),
            ("deref", [cell]) => self.read(location(cell)?),
            ("set!", [cell, value]) => self.write(location(cell)?, value),
            ("free", [cell]) => self.free(location(cell)?),
            _ => return cast("PairVal"),
        })
    }

    fn allocate(&mut self, value: Value) -> Value {
        let is_same =
            |cell: &Option<Value>| cell.as_ref().is_some_and(|it| it.to_string() == value.to_string());
        let is_taken =
            |cell: &Option<Value>| has("reuse") && cell.is_none() || has("ref-shares") && is_same(cell);
        let is_rewound = std::mem::take(&mut self.has_just_freed) && has("free-rewinds");
        let index =
            self.cells.iter().position(is_taken).unwrap_or(self.cells.len() - usize::from(is_rewound));
        if setting("cells").is_some_and(|size| index >= size.parse().unwrap()) {
            return Value::Error("Out of memory error".to_owned());
        }
        self.cells.resize(self.cells.len().max(index + 1), None);
        self.cells[index] = Some(value);
        Value::Location(index)
    }

    fn read(&self, index: usize) -> Value {
        self.cell(index).unwrap_or_else(|| if has("deref-freed") { Value::Number(0.0) } else { freed(index) })
    }

    fn write(&mut self, index: usize, value: &Value) -> Value {
        let Some(old) = self.cell(index).or(has("set-revives").then_some(Value::Unit)) else {
            return freed(index);
        };
        if has("typed") && discriminant(&old) != discriminant(value) {
            say("Assigning a value of an incompatible type");
            return value.clone();
        }
        if !has("set-nothing") {
            self.cells[index] = Some(value.clone());
        }
        if has("set-neighbour") && self.cell(index + 1).is_some() {
            self.cells[index + 1] = Some(value.clone());
        }
        if has("set-gives-old") { old } else { value.clone() }
    }

    fn free(&mut self, index: usize) -> Value {
        while has("free-hangs") {
            std::thread::park();
        }
        if has("chatter") {
            say(&format!("Variable Freed : loc:{index}"));
        }
        if has("double-free-ends") && self.cell(index).is_none() {
            die("java.lang.IllegalStateException");
        }
        if has("no-double-free") && self.cell(index).is_none() {
            return Value::Error(format!("Wrong memory location(loc:{index}). Already freed."));
        }
        let target = if has("free-last") { self.cells.len() - 1 } else { index };
        if !has("free-nothing") {
            self.cells[target] = None;
        }
        self.has_just_freed = true;
        if has("free-gives-location") { Value::Location(index) } else { Value::Unit }
    }
}
