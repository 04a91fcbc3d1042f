//! Expressions and values, and their text.

use std::fmt;
use std::iter::Peekable;
use std::rc::Rc;

use crate::has;

#[derive(Clone)]
pub enum Expr {
    Word(String),
    List(Vec<Expr>),
}

pub type Env = Vec<(String, Value)>;

#[derive(Clone)]
pub enum Value {
    Number(f64),
    Boolean(bool),
    Text(String),
    Location(usize),
    Empty,
    Pair(Rc<(Value, Value)>),
    /// Its source, its environment, and the bindings of its `letrec`.
    Function(Rc<(Expr, Env, Vec<Expr>)>),
    Unit,
    Error(String),
}

/// The first expression. What follows it is dropped.
pub fn parse(line: &str) -> Option<Expr> {
    fn next<'a>(words: &mut Peekable<impl Iterator<Item = &'a str>>) -> Option<Expr> {
        let word = words.next()?;
        if word != "(" {
            return Some(Expr::Word(word.to_owned()));
        }
        let mut items = Vec::new();
        while words.next_if_eq(&")").is_none() {
            items.push(next(words)?);
        }
        Some(Expr::List(items))
    }
    next(&mut line.replace('(', " ( ").replace(')', " ) ").split_whitespace().peekable())
}

impl Expr {
    pub fn word(&self) -> &str {
        if let Expr::Word(word) = self { word } else { "" }
    }

    pub fn items(&self) -> &[Expr] {
        if let Expr::List(items) = self { items } else { &[] }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Expr::Word(word) = self {
            return word.parse::<f64>().map_or(word.clone(), |number| format!("{number:?}")).fmt(f);
        }
        let mut parts: Vec<String> = self.items().iter().map(Expr::to_string).collect();
        match parts.first().map(String::as_str) {
            Some("set!") if has("print-swapped") => parts.swap(1, 2),
            Some("deref") if has("print-object") => parts[1] = "reflang.AST$VarExp@1b6d3586".to_owned(),
            _ => {}
        }
        write!(f, "({} )", parts.join(" "))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Number(number) if has("spelling") => write!(f, "{number:?}"),
            Value::Number(number) => write!(f, "{number}"),
            Value::Boolean(truth) => f.write_str(if *truth { "#t" } else { "#f" }),
            Value::Text(text) | Value::Error(text) => f.write_str(text),
            Value::Location(index) if has("spelling") => write!(f, "loc {index}"),
            Value::Location(index) if has("odd-locations") => write!(f, "<cell #{index}>"),
            Value::Location(index) => write!(f, "loc:{index}"),
            Value::Function(function) => function.0.fmt(f),
            Value::Unit => Ok(()),
            Value::Empty | Value::Pair(_) => {
                let mut items = Vec::new();
                let mut rest = self;
                while let Value::Pair(pair) = rest {
                    items.push(pair.0.to_string());
                    rest = &pair.1;
                }
                items.extend((!matches!(rest, Value::Empty)).then(|| rest.to_string()));
                write!(f, "({})", items.join(" "))
            }
        }
    }
}
