//! Recognises the notation of C, Java, Python and other Schemes, and says what to write here.

use super::habits::instead_of;
use super::hint::{Edit, Hint};
use super::infix::{self, Names};
use super::outline::{Item, Role, Spot, range_of};
use super::scene::{Scene, as_code};
use crate::lang::reader::{TokenKind, is_name};

const COND: &str = "a choice is `(if test then else)`, or `(cond (test …) (test …) (else …))` for several";
const RECORD: &str = "there are no classes or structs; make a record, as in `(record \"x\" 1 \"y\" 2)`";
const NO_VARIADICS: &str =
    "a function takes a fixed number of arguments: there are no variadic functions. Pass a list instead";
const PRINT: &str = "write `(display value)` and then `(newline)`; at the top level a value prints by itself";

pub fn hint(scene: &Scene) -> Option<Hint> {
    let names = &|name: &str| scene.known(name);
    if scene.is_about_notation() {
        line(scene.spot.line(), names).or_else(|| word(&scene.spot, names))
    } else {
        indexing(scene.spot.siblings, scene.spot.index, names)
    }
}

/// What to write for a whole top-level line of another language.
pub fn line(items: &[Item], names: Names) -> Option<Hint> {
    let (first, rest) = items.split_first()?;
    if let Some(hint) = pointer(items, 0, names).or_else(|| infix::assignment(items, range_of(items), names))
    {
        return Some(hint);
    }
    let is_call = rest.first().is_some_and(|list| list.is_list() && first.touches(list));
    let is_typed = infix::starts_declaration(first.text);
    let help = match (first.text, rest) {
        (word, [name, parameters, ..])
            if (is_typed || matches!(word, "def" | "function"))
                && parameters.is_list()
                && name.name().is_some_and(is_name) =>
        {
            &definition(name.text, parameters)
        }
        ("print" | "printf" | "println" | "puts" | "cout", [_, ..]) => PRINT,
        (word, _) if is_printing(word) => PRINT,
        ("if" | "elif" | "else" | "switch", [_, ..]) | ("else:", _) => COND,
        ("while", [_, ..]) => "a loop is `(while test …)`, with the test in prefix form: `(< i 10)`",
        ("for" | "return" | "throw" | "raise" | "import", [_, ..]) => instead_of(first.text)?,
        ("class" | "struct", [_, ..]) => RECORD,
        ("public" | "private" | "static", [_, ..]) => {
            "a function is `(define (f x) …)`, with no class around it and no types"
        }
        ("lambda", [_, ..]) => "a function is `(lambda (x) …)`",
        (_, [name]) if is_typed && name.name().is_some_and(is_name) => {
            &format!("a variable that changes is a cell: `(define {} (ref 0))`", name.text)
        }
        (_, [star, name, ..]) if is_typed && star.text == "*" && name.name().is_some_and(is_name) => {
            &format!("a pointer is a reference: `(define {} (ref 0))`", name.text)
        }
        (_, [_]) if is_call && !is_square(&rest[0]) => instead_of(first.text)?,
        _ => return None,
    };
    Some(Hint::new(help))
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
pub fn word(spot: &Spot, names: Names) -> Option<Hint> {
    let items = spot.siblings;
    let index = spot.index;
    let inside = &spot.item().inside[..];
    let list_around = spot.around.as_deref();
    [Some(index), index.checked_sub(1)]
        .into_iter()
        .flatten()
        .find_map(|at| {
            pointer(items, at, names)
                .filter(|_| at > 0 || list_around.is_none())
                .or_else(|| indexing(items, at, names))
        })
        .or_else(|| pointer(inside, 0, names).filter(|_| inside.len() == 2))
        .or_else(|| {
            (1..inside.len().min(4))
                .find_map(|at| pointer(inside, at, names).or_else(|| indexing(inside, at, names)))
        })
        .or_else(|| list_around.and_then(|list| indexing(list.siblings, list.index.checked_sub(1)?, names)))
        .or_else(|| increment(spot.item().text).map(Hint::new))
        .or_else(|| {
            member(spot.item().text)
                .filter(|_| !spot.item().is_list() && !spot.item().is_literal())
                .map(Hint::new)
        })
        .or_else(|| other_scheme(spot).map(Hint::new))
        .or_else(|| named_let(spot))
}

/// `*p`, or `*p = 1`
fn pointer(items: &[Item], at: usize, names: Names) -> Option<Hint> {
    let [star, pointer, rest @ ..] = items.get(at..)? else { return None };
    let name = pointer.name().filter(|name| star.text == "*" && star.touches(pointer) && is_name(name))?;
    Some(match rest {
        [sign, value @ ..] if sign.text == "=" => {
            let value = infix::expression(value, names).unwrap_or("value".to_owned());
            Hint::new(format!("write to a cell with `{}`", as_code(&format!("(set! {name} {value})"))?))
        }
        _ => Hint::new(format!("the value in a reference's cell is `(deref {name})`")),
    })
}

/// `xs[0]`
fn indexing(items: &[Item], at: usize, names: Names) -> Option<Hint> {
    let [list, brackets, ..] = items.get(at..)? else { return None };
    let name = list.name().filter(|name| is_name(name) && list.touches(brackets) && is_square(brackets))?;
    let code = as_code(&format!("(list-ref {name} {})", infix::expression(&brackets.inside, names)?))?;
    let words = format!("write `{code}` for a list, or `{}` for an array", code.replacen("list", "array", 1));
    Some(Hint::new(words).edits([Edit::new(list.start..brackets.end(), code)]))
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

/// Variadic functions, and other ways to write parameters.
fn other_scheme(spot: &Spot) -> Option<String> {
    let item = spot.item();
    if item.text == "." && spot.parent().is_some_and(|list| list.role == Role::Parameters) {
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
    None
}

/// `(let loop ((i 0)) …)`
fn named_let(spot: &Spot) -> Option<Hint> {
    let name = spot.item().name().filter(|_| spot.index == 1 && spot.form() == Some("let"))?;
    let bindings =
        spot.next().filter(|list| list.is_list() && list.inside.iter().all(|pair| pair.inside.len() == 2))?;
    let column =
        |at: usize| bindings.inside.iter().map(|pair| pair.inside[at].text).collect::<Vec<_>>().join(" ");
    let heading = format!("letrec (({name} (lambda ({})", column(0));
    let call = as_code(&format!("({name} {})", column(1)))?;
    let body_end = spot.siblings.last()?.end();
    let edits = [
        Edit::new(spot.siblings[0].start..bindings.end(), &heading),
        Edit::insert(body_end, format!("))) {call}")),
    ];
    Some(Hint::new(format!("there is no named `let`; write `({heading} …))) {call})`")).edits(edits))
}
