//! Recognises the notation of C, Java, Python and other Schemes, and says what to write here.

use super::habits::habit;
use super::infix::{self, DECLARATION_WORDS};
use super::outline::{self, Item, Spot};
use crate::lang::reader::{TokenKind, is_name};

const COND: &str = "a choice is `(if test then else)`, or `(cond (test …) (test …) (else …))` for several";
const RECORD: &str = "there are no classes or structs; make a record, as in `(record \"x\" 1 \"y\" 2)`";
const NO_VARIADICS: &str =
    "a function takes a fixed number of arguments: there are no variadic functions. Pass a list instead";
const PRINT: &str = "write `(display value)` and then `(newline)`; at the top level a value prints by itself";

/// What to write for a whole top-level line of another language.
pub fn line(items: &[Item]) -> Option<String> {
    let (first, rest) = items.split_first()?;
    if let Some(meant) = pointer(items, 0) {
        return Some(meant);
    }
    let is_call = rest.first().is_some_and(|list| list.is_list() && first.touches(list));
    let is_typed = DECLARATION_WORDS.contains(&first.text) || first.text == "void";
    let help = match (first.text, rest) {
        (word, [name, parameters, ..])
            if (is_typed || matches!(word, "def" | "function"))
                && parameters.is_list()
                && name.name().is_some_and(is_name) =>
        {
            return Some(definition(name.text, parameters));
        }
        ("print" | "printf" | "println" | "puts" | "cout", [_, ..]) => PRINT,
        (word, _) if is_printing(word) => PRINT,
        ("if" | "elif" | "else" | "switch", [_, ..]) | ("else:", _) => COND,
        ("while", [_, ..]) => "a loop is `(while test …)`, with the test in prefix form: `(< i 10)`",
        ("for" | "return" | "throw" | "raise" | "import", [_, ..]) => habit(first.text)?,
        ("class" | "struct", [_, ..]) => RECORD,
        ("public" | "private" | "static", [_, ..]) => {
            "a function is `(define (f x) …)`, with no class around it and no types"
        }
        ("lambda", [_, ..]) => "a function is `(lambda (x) …)`",
        (name, [sign, value @ ..])
            if sign.text == "=" && value.len() > 1 && value.iter().any(|it| it.text == name) =>
        {
            let words: Vec<String> = value
                .iter()
                .map(|it| if it.text == name { format!("(deref {name})") } else { it.text.to_owned() })
                .collect();
            let value = infix::expression(&outline::items(&words.join(" ")))?;
            return Some(format!(
                "what changes must be a cell; if `{name}` is a reference, write `(set! {name} {value})`"
            ));
        }
        (_, [name]) if is_typed && name.name().is_some_and(is_name) => {
            return Some(format!("a variable that changes is a cell: `(define {} (ref 0))`", name.text));
        }
        (_, [star, name, ..]) if is_typed && star.text == "*" && name.name().is_some_and(is_name) => {
            return Some(format!("a pointer is a reference: `(define {} (ref 0))`", name.text));
        }
        (_, [_]) if is_call && !is_square(&rest[0]) => habit(first.text)?,
        _ => return None,
    };
    Some(help.to_owned())
}

fn definition(name: &str, parameters: &Item) -> String {
    let inside = parameters.text.trim_matches(['(', ')']);
    let names = inside
        .split(',')
        .filter_map(|part| part.split([':', '=']).next()?.split([' ', '*', '&']).rfind(|it| is_name(it)));
    let names: String = names.filter(|name| *name != "void").map(|name| format!(" {name}")).collect();
    format!("a function is `(define ({name}{names}) …)`")
}

/// What to write for the word at this spot, or for it and its neighbour.
pub fn word(spot: &Spot) -> Option<String> {
    let items = spot.siblings;
    let index = spot.index;
    let inside = &spot.item().inside[..];
    let list_around = spot.around.as_deref();
    [Some(index), index.checked_sub(1)]
        .into_iter()
        .flatten()
        .find_map(|at| {
            pointer(items, at).filter(|_| at > 0 || list_around.is_none()).or_else(|| indexing(items, at))
        })
        .or_else(|| pointer(inside, 0).filter(|_| inside.len() == 2))
        .or_else(|| {
            (1..inside.len().min(4)).find_map(|at| pointer(inside, at).or_else(|| indexing(inside, at)))
        })
        .or_else(|| list_around.and_then(|list| indexing(list.siblings, list.index.checked_sub(1)?)))
        .or_else(|| increment(spot.item().text))
        .or_else(|| member(spot.item().text).filter(|_| !spot.item().is_list() && !spot.item().is_literal()))
        .or_else(|| other_scheme(spot))
}

/// `*p`, or `*p = 1`
fn pointer(items: &[Item], at: usize) -> Option<String> {
    let [star, pointer, rest @ ..] = items.get(at..)? else { return None };
    let name = pointer.name().filter(|name| star.text == "*" && star.touches(pointer) && is_name(name))?;
    Some(match rest {
        [sign, value @ ..]
            if sign.text == "="
                && let Some(value) = infix::expression(value) =>
        {
            format!("write to a cell with `(set! {name} {value})`")
        }
        _ => format!("the value in a reference's cell is `(deref {name})`"),
    })
}

/// `xs[0]`
pub fn indexing(items: &[Item], at: usize) -> Option<String> {
    let [list, brackets, ..] = items.get(at..)? else { return None };
    let name = list.name().filter(|name| is_name(name) && list.touches(brackets) && is_square(brackets))?;
    let index = infix::expression(&brackets.inside)?;
    Some(format!(
        "write `(list-ref {name} {index})` for a list, or `(array-ref {name} {index})` for an array"
    ))
}

fn is_square(item: &Item) -> bool {
    matches!(item.kind, TokenKind::Open { square: true })
}

/// `i++`, `i--`, `i+=2`
fn increment(word: &str) -> Option<String> {
    let (name, sign, amount) =
        [("++", '+'), ("--", '-'), ("+=", '+'), ("-=", '-')].into_iter().find_map(|(signs, sign)| {
            let (name, amount) = word.split_once(signs).filter(|(name, _)| is_name(name))?;
            if signs.ends_with('=') {
                amount.parse::<u32>().ok().map(|amount| (name, sign, amount))
            } else {
                amount.is_empty().then_some((name, sign, 1))
            }
        })?;
    Some(format!("if `{name}` is a reference, write `(set! {name} ({sign} (deref {name}) {amount}))`"))
}

/// `n.next`, `p->next`, `r.get`
fn member(word: &str) -> Option<String> {
    if is_printing(word) {
        return Some(PRINT.to_owned());
    }
    let (object, field) = word.split_once('.').or_else(|| word.split_once("->"))?;
    let is_conversion = ["string", "number", "list", "symbol", "char", "exact", "vector", "array", "integer"]
        .contains(&object)
        && word.contains("->");
    if !is_name(object)
        || !is_name(field)
        || is_conversion
        || ["scm", "txt", "rkt", "transcript"].contains(&field)
    {
        return None;
    }
    Some(match field {
        "get" | "deref" => format!("there are no methods; a cell is read with `(deref {object})`"),
        "set" | "put" => format!("there are no methods; a cell is changed with `(set! {object} value)`"),
        "length" | "size" => format!("there are no methods; write `(length {object})`"),
        _ => format!(
            "a record's field is `(record-ref {object} \"{field}\")`, and a pair's halves are `(car {object})` and \
             `(cdr {object})`. If `{object}` is a reference, `deref` it first"
        ),
    })
}

fn is_printing(word: &str) -> bool {
    word.starts_with("System.out.") || ["console.log", "std::cout"].contains(&word)
}

/// Named `let`, variadic functions, and other ways to write parameters.
fn other_scheme(spot: &Spot) -> Option<String> {
    let is_second = |spot: &Spot, forms: &[&str]| {
        spot.index == 1 && spot.form().is_some_and(|form| forms.contains(&form))
    };
    let item = spot.item();
    if item.text == "." && spot.around.as_ref().is_some_and(|list| is_second(list, &["define", "lambda"])) {
        return Some(NO_VARIADICS.to_owned());
    }
    if spot.form() == Some("lambda") && item.text.ends_with([':', ',']) {
        return Some("the parameters go in brackets, with no comma or colon: `(lambda (x y) …)`".to_owned());
    }
    if let [define, name, parameters, _, ..] = &item.inside[..]
        && define.text == "define"
        && !name.is_list()
        && parameters.is_list()
        && parameters.inside.iter().all(|it| it.name().is_some_and(is_name))
    {
        let names: String = parameters.inside.iter().map(|it| format!(" {}", it.text)).collect();
        return Some(format!(
            "a function's name goes inside the brackets: `(define ({}{names}) …)`",
            name.text
        ));
    }
    if is_second(spot, &["let"])
        && let Some(name) = item.name()
    {
        let bindings = spot
            .next()
            .filter(|list| list.is_list() && list.inside.iter().all(|pair| pair.inside.len() == 2))?;
        let column =
            |at: usize| bindings.inside.iter().map(|pair| pair.inside[at].text).collect::<Vec<_>>().join(" ");
        let call = format!("{name} {}", column(1));
        return Some(format!(
            "there is no named `let`; write `(letrec (({name} (lambda ({}) …))) ({}))`",
            column(0),
            call.trim_end()
        ));
    }
    None
}
