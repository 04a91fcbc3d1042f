//! Rewrites `1 + 2`, `x = 3` and `f(3)` with the operator first.

use super::Symptom;
use super::outline::{self, Item, Spot};
use crate::lang::reader::{TokenKind, is_name};
use crate::lang::runtime::Kind;
use crate::text::ErrorKind;

/// The loosest first.
const LEVELS: [&[&str]; 3] = [&["=", "<", ">", "<=", ">="], &["+", "-"], &["*", "/"]];
pub const DECLARATION_WORDS: [&str; 12] =
    ["var", "let", "const", "val", "auto", "int", "long", "float", "double", "bool", "boolean", "String"];
const LONGEST: usize = 200;

pub fn advice(spot: &Spot, symptom: Symptom) -> Option<String> {
    let item = spot.item();
    let meant = match symptom.kind {
        _ if spot.around.as_ref().is_none_or(|list| list.around.is_none())
            && let Some(meant) = statement(spot.line()) =>
        {
            meant
        }
        ErrorKind::Syntax if item.is_list() => in_a_form(&item.inside)?,
        ErrorKind::Syntax | ErrorKind::UnknownName if let Some(meant) = one_word(spot) => meant,
        ErrorKind::NotAFunction | ErrorKind::Syntax if let Some(meant) = call_around(spot) => meant,
        ErrorKind::NotAFunction if spot.siblings.len() > 2 => expression(spot.siblings)?,
        ErrorKind::WrongKind if symptom.got == Some(Kind::Function) => match item.name()? {
            _ if is_operator(item) => expression(spot.siblings.get(1..)?)?,
            _ => call(item, spot.next().filter(|list| item.touches(list))?)?,
        },
        _ => return None,
    };
    Some(help(&meant))
}

pub fn help(meant: &str) -> String {
    format!("the operator or function goes first, inside the brackets: `{meant}`")
}

/// What a line of top-level items stands for, if it is written as in mathematics or C.
pub fn statement(items: &[Item]) -> Option<String> {
    if items.last()?.end() - items[0].start > LONGEST {
        return None;
    }
    match items {
        [_] => None,
        [word, rest @ ..] if DECLARATION_WORDS.contains(&word.text) && rest.len() > 2 => statement(rest),
        [a, first, second, b] if first.text == "=" && second.text == "=" => {
            Some(format!("(= {} {})", a.text, b.text))
        }
        [name, sign, value @ ..] if sign.text == "=" && name.name().is_some_and(is_name) => {
            Some(format!("(define {} {})", name.text, expression(value)?))
        }
        [operator, operands @ ..] if is_operator(operator) && !operands.iter().any(is_operator) => {
            Some(bracketed(items.iter().map(|item| item.text)))
        }
        _ => expression(items),
    }
}

/// `(define x = 3)`, `(if n = 0 a b)`: the form has too many parts.
fn in_a_form(parts: &[Item]) -> Option<String> {
    let (keyword, operands) = parts.split_first()?;
    let (before, after) = match keyword.name()? {
        "define" | "set!" => (1, 0),
        "if" => (0, 2),
        "ref" => (0, 0),
        _ => return None,
    };
    let middle =
        operands.get(before..operands.len().checked_sub(after)?).filter(|middle| middle.len() > 1)?;
    let value = expression(if middle[0].text == "=" { &middle[1..] } else { middle })?;
    let first = parts[..=before].iter();
    let last = parts[parts.len() - after..].iter();
    let meant = bracketed(first.map(|it| it.text).chain([&*value]).chain(last.map(|it| it.text)));
    (meant.len() <= LONGEST).then_some(meant)
}

/// `1+2` and `x=3` have no spaces, and so are one word.
fn one_word(spot: &Spot) -> Option<String> {
    let word = spot.item().text;
    let is_formula = match spot.item().kind {
        TokenKind::Unknown => word.starts_with(|c: char| c.is_ascii_digit()),
        _ => spot.around.is_none() && word.contains('='),
    };
    let spaced = ["+", "-", "*", "/", "="]
        .iter()
        .fold(word.to_owned(), |text, sign| text.replace(sign, &format!(" {sign} ")));
    let items = outline::items(spaced.get(..spaced.len().min(LONGEST + 1)).filter(|_| is_formula)?);
    if items.iter().any(|item| matches!(item.kind, TokenKind::Unknown)) { None } else { statement(&items) }
}

/// The error is inside the brackets of `f(3)`, which is itself an operand.
fn call_around(spot: &Spot) -> Option<String> {
    let list = spot.around.as_ref().filter(|list| list.index > 1)?;
    let function = &list.siblings[list.index - 1];
    let is_call = function.touches(list.item()) && (spot.index == 0 || spot.item().text.contains(','));
    call(function, list.item()).filter(|_| is_call)
}

pub fn expression(items: &[Item]) -> Option<String> {
    if items.last()?.end() - items[0].start > LONGEST {
        return None;
    }
    let split = |level: &&[&str]| items.iter().rposition(|item| level.contains(&item.text));
    match (LEVELS.iter().find_map(split), items) {
        (Some(at), _) if is_definition(&items[..at]) => None,
        (Some(at), _) => {
            Some(bracketed([items[at].text, &expression(&items[..at])?, &expression(&items[at + 1..])?]))
        }
        (_, [list])
            if list.inside.len() > 2 && is_operator(&list.inside[1]) && list.inside[0].name().is_none() =>
        {
            expression(&list.inside)
        }
        (_, [operand]) => Some(operand.text.to_owned()),
        (_, [function, list])
            if function.touches(list) || list.inside.first().is_some_and(Item::is_literal) =>
        {
            call(function, list)
        }
        _ => None,
    }
}

fn is_definition(items: &[Item]) -> bool {
    items.iter().any(|item| item.head() == Some("define"))
}

fn call(function: &Item, list: &Item) -> Option<String> {
    let name = function.name().filter(|name| is_name(name) && *name != "$" && list.is_list())?;
    let inside = list.text.get(1..list.text.len() - 1).filter(|inside| inside.len() <= LONGEST)?;
    let has_string = inside.contains('"');
    let arguments = inside.split(|c| c == ',' && !has_string).map(str::trim).filter(|text| !text.is_empty());
    let arguments: Vec<String> =
        arguments.map(|text| expression(&outline::items(text)).unwrap_or_else(|| text.to_owned())).collect();
    Some(bracketed([name].into_iter().chain(arguments.iter().map(String::as_str))))
}

pub fn is_operator(item: &Item) -> bool {
    LEVELS.iter().any(|level| level.contains(&item.text))
}

fn bracketed<'a>(parts: impl IntoIterator<Item = &'a str>) -> String {
    format!("({})", parts.into_iter().collect::<Vec<_>>().join(" "))
}
