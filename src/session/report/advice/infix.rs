//! Rewrites `1 + 2`, `n-1`, `x = 3` and `f(3)` with the operator first.

use std::ops::Range;

use super::hint::{Edit, Hint};
use super::outline::{self, Item, Role, joined, range_of};
use super::scene::{Scene, Symptom, as_code};
use crate::lang::reader::{TokenKind, is_name};
use crate::lang::runtime::Kind;
use crate::lang::syntax::{Arity, Binds};
use crate::session::check::{Known, User};
use crate::text::wording::quoted;

/// The operators, from the loosest to the tightest.
const LEVELS: [&[&str]; 5] = [
    &["||", "or"],
    &["&&", "and"],
    &["==", "!=", "=", "<", ">", "<=", ">="],
    &["+", "-"],
    &["*", "/", "%", "mod"],
];
const MAX_BYTES: usize = 400;
const MAX_WORD_BYTES: usize = 40;
const OPERATOR_FIRST: &str = "the operator or function goes first, inside the brackets";

pub const TYPES: [&str; 10] =
    ["int", "long", "float", "double", "bool", "boolean", "char", "String", "void", "Node"];

pub fn starts_declaration(word: &str) -> bool {
    TYPES.contains(&word) || ["var", "let", "const", "val", "auto"].contains(&word)
}

/// Says what is known of a name, or `None` if it has no meaning.
pub type Names<'a> = &'a dyn Fn(&str) -> Option<Known>;

pub fn hint(scene: &Scene) -> Option<Hint> {
    let names = &|name: &str| known_by_use(name, scene);
    if scene.spot.outwards().count() <= 2
        && let Some(hint) = of_line(scene.spot.line(), names)
    {
        return Some(hint);
    }
    match scene.symptom {
        Symptom::UnknownName(name) if !is_operator(name) => return one_word(scene),
        Symptom::WrongKind { user: User::Test(_), .. } => {}
        _ if scene.is_about_notation() => {}
        _ => return None,
    }
    let in_list = |list| assignment_in(list, scene).or_else(|| of_list(list, scene));
    one_word(scene).or_else(|| scene.outwards().take(3).filter(|item| item.is_list()).find_map(in_list))
}

/// A parameter of which nothing else is known is a reference if its function uses it as one.
fn known_by_use(name: &str, scene: &Scene) -> Option<Known> {
    let is_use = |call: &Item| {
        call.has_head(&["deref", "set!", "free"]) && call.inside.get(1).is_some_and(|it| it.text == name)
    };
    let known = scene.known(name)?;
    let is_used_as_cell =
        known.kind.is_none() && scene.local(name).is_some_and(|local| local.form.all().any(is_use));
    Some(if is_used_as_cell { Known::of_kind(Kind::Reference) } else { known })
}

/// For a line of top-level items that is written as in mathematics or C.
pub fn of_line(line: &[Item], names: Names) -> Option<Hint> {
    let code = as_code(&statement(line, names)?)?;
    Some(Hint::showing(OPERATOR_FIRST, Some(code.clone())).edits([Edit::new(range_of(line), code)]))
}

fn statement(items: &[Item], names: Names) -> Option<String> {
    match items {
        [] | [_] => None,
        [word, rest @ ..] if starts_declaration(word.text) && rest.len() > 2 => statement(rest, names),
        [name, _, value @ ..] if is_assignment(items) => {
            Some(format!("(define {} {})", name.text, expression(value, names)?))
        }
        [sign, operands @ ..] if is_sign(sign) && !operands.iter().any(is_sign) => {
            Some(format!("({})", joined(items)))
        }
        _ => expression(items, names),
    }
}

/// `x = …`, and not `x == …`
fn is_assignment(items: &[Item]) -> bool {
    matches!(items, [name, sign, value, ..] if name.name().is_some_and(is_name) && sign.text == "=" && value.text != "=")
}

/// For `r = r + 1`, or for `r = 1` where `r` is a reference. `whole` is what the `set!` would replace.
pub fn assignment(items: &[Item], whole: Range<usize>, names: Names) -> Option<Hint> {
    let value = items.get(2..).filter(|_| is_assignment(items))?;
    let name = items[0].text;
    if !is_reference(name, names) && !value.iter().any(|item| item.has_operand(name)) {
        return None;
    }
    let as_reference =
        |other: &str| if other == name { Some(Known::of_kind(Kind::Reference)) } else { names(other) };
    let code = as_code(&format!("(set! {name} {})", expression(value, &as_reference)?))?;
    Some(match names(name).and_then(|known| known.kind) {
        Some(Kind::Reference) | None => {
            Hint::new(format!("what changes must be a cell; if `{name}` is a reference, write `{code}`"))
                .edits([Edit::new(whole, code)])
        }
        Some(_) => Hint::new(format!(
            "what changes must be a cell: make `{name}` with `ref`, and then write `{code}`"
        )),
    })
}

fn assignment_in(list: &Item, scene: &Scene) -> Option<Hint> {
    let spot = scene.spot.outwards().find(|spot| spot.item().start == list.start)?;
    let is_test = match spot.form() {
        Some("if" | "while") => spot.index == 1,
        Some("and" | "or" | "not") => true,
        _ => spot.index == 0 && spot.around.is_some(),
    };
    if is_test || list.role != Role::Expression || !is_assignment(&list.inside) {
        return None;
    }
    let names = &|name: &str| known_by_use(name, scene);
    assignment(&list.inside, list.range(), names).or_else(|| {
        let operands = format!("{} {}", list.inside[0].text, expression(&list.inside[2..], names)?);
        let comparison = as_code(&format!("(= {operands})"))?;
        let words = format!("to compare, write `{comparison}`; to change a cell, write `(set! {operands})`");
        Some(Hint::new(words).edits([Edit::new(list.range(), comparison)]))
    })
}

/// Each way to read the list as infix is tried in turn.
fn of_list(list: &Item, scene: &Scene) -> Option<Hint> {
    let names = &|name: &str| known_by_use(name, scene);
    let parts = &list.inside;
    let whole = |code: Option<String>| {
        Some(vec![Edit::new(list.range(), code.filter(|_| list.role == Role::Expression)?)])
    };
    // `(deref c + 1)`
    let call_first = || {
        let Arity::Exactly(count) = scene.arity(parts.first()?)? else { return None };
        let (call, rest) = parts.split_at_checked(count + 1).filter(|(_, rest)| operator(rest).is_some())?;
        expression(&outline::items(&format!("({}) {}", joined(call), joined(rest))), names)
    };
    let readings = [
        whole(
            expression(parts, names).filter(|_| (1..parts.len()).any(|at| operator(&parts[at..]).is_some())),
        ),
        operands_regrouped(list, names),
        whole(call_first()),
        subtraction(list),
    ];
    let is_here = |edit: &Edit| edit.range.start < scene.item().end() && scene.item().start < edit.range.end;
    readings.into_iter().flatten().filter(|edits| scene.is_cured_by(edits)).find_map(|edits| {
        let part = as_code(&edits.iter().find(|edit| is_here(edit))?.text);
        let all = scene.code_after(list, &edits).filter(|_| list.start == scene.item().start);
        Some(Hint::showing(OPERATOR_FIRST, all.or(part)).edits(edits))
    })
}

/// `(if n = 0 a b)`, `(define x = 3)`, `(+ 1 f(3))`
fn operands_regrouped(list: &Item, names: Names) -> Option<Vec<Edit>> {
    let has_equals =
        list.has_head(&["define", "set!"]) && list.inside.get(2).is_some_and(|it| it.text == "=");
    let first_operand = match list.role {
        Role::Parameters | Role::Bindings => return None,
        Role::Clause => usize::from(list.head() == Some("else")),
        _ if has_equals || list.keyword().is_some_and(|it| it.binds() != Binds::Nothing) => 2,
        Role::Expression | Role::Binding => 1,
    };
    let mut edits = Vec::new();
    let mut start = first_operand;
    let mut parser = Parser::new(list.inside.get(first_operand + usize::from(has_equals)..)?, names)?;
    while let [first, after @ ..] = parser.rest {
        // In `(if test 1 * n m)`, the `*` is an operator that has lost its brackets.
        if first.is_literal() && start > 1 && after.len() > 2 && is_sign(&after[0]) {
            return None;
        }
        let code = parser.expression(0)?;
        let end = list.inside.len() - parser.rest.len();
        if end > start + 1 {
            edits.push(Edit::new(range_of(&list.inside[start..end]), code));
        }
        start = end;
    }
    Some(edits).filter(|edits| !edits.is_empty())
}

/// `(f n -1)` and `(n -1)`, in which the minus has become part of a number.
fn subtraction(list: &Item) -> Option<Vec<Edit>> {
    let is_negative = |item: &Item| item.is_literal() && item.text.starts_with('-');
    let pair = list.inside.windows(2).find(|pair| !pair[0].is_literal() && is_negative(&pair[1]))?;
    let range = if list.inside.len() == 2 { list.range() } else { range_of(pair) };
    Some(vec![Edit::new(range, format!("(- {} {})", pair[0].text, &pair[1].text[1..]))])
}

/// `1+2`, `n-1` and `x=3` have no spaces, and so are one word.
fn one_word(scene: &Scene) -> Option<Hint> {
    let word = scene.item();
    let is_unreadable = matches!(word.kind, TokenKind::Unknown);
    if word.text.len() > MAX_WORD_BYTES || !(is_unreadable || scene.is_unknown(word)) {
        return None;
    }
    let may_be_new = is_unreadable || scene.spot.around.is_none() && word.text.contains('=');
    let is_operand = |text: &str| {
        let is_new_name = may_be_new && !text.contains(['=', '<', '>', '*']);
        let is_value = |known: Known| known.arity.is_none();
        if is_name(text) {
            scene.known(text).map_or(is_new_name, is_value)
        } else {
            text.parse::<f64>().is_ok()
        }
    };
    let text = spaced(word.text, &is_operand)?;
    let code = as_code(&statement(&outline::items(&text), &|name| scene.known(name))?)?;
    let replaced = scene.spot.parent().filter(|list| list.inside.len() == 1).unwrap_or(word);
    let words = if is_unreadable {
        OPERATOR_FIRST
    } else {
        &format!("{} is one name; {OPERATOR_FIRST}", quoted(word.text))
    };
    Some(Hint::showing(words, Some(code.clone())).edits([Edit::new(replaced.range(), code)]))
}

/// The word with spaces round its operators. A name may hold a `-`, so the longest operand is taken first.
fn spaced(word: &str, is_operand: &dyn Fn(&str) -> bool) -> Option<String> {
    if is_operand(word) {
        return Some(word.to_owned());
    }
    let is_sign = |c: char| "+-*/%<>=!".contains(c);
    let (at, _) = word.rmatch_indices(is_sign).find(|(at, _)| is_operand(&word[..*at]))?;
    let rest = word[at..].trim_start_matches(is_sign);
    Some(format!("{} {} {}", &word[..at], &word[at..word.len() - rest.len()], spaced(rest, is_operand)?))
}

/// The prefix form of the items, if they are one infix expression.
pub fn expression(items: &[Item], names: Names) -> Option<String> {
    let mut parser = Parser::new(items, names)?;
    parser.expression(0).filter(|_| parser.rest.is_empty())
}

struct Parser<'a> {
    rest: &'a [Item<'a>],
    names: Names<'a>,
}

impl<'a> Parser<'a> {
    fn new(items: &'a [Item<'a>], names: Names<'a>) -> Option<Parser<'a>> {
        (items.last()?.end() - items[0].start <= MAX_BYTES).then_some(Parser { rest: items, names })
    }

    fn expression(&mut self, level: usize) -> Option<String> {
        if level == LEVELS.len() {
            return self.operand();
        }
        let mut left = self.expression(level + 1)?;
        while let Some((sign, length)) = operator(self.rest).filter(|(sign, _)| LEVELS[level].contains(sign))
        {
            self.rest = &self.rest[length..];
            let right = self.expression(level + 1)?;
            left = self.applied(sign, &left, &right);
        }
        Some(left)
    }

    fn applied(&self, sign: &str, left: &str, right: &str) -> String {
        let compares_cells =
            sign.ends_with('=') && is_reference(left, self.names) && is_reference(right, self.names);
        let value = |operand: &str| {
            if is_reference(operand, self.names) && !compares_cells {
                format!("(deref {operand})")
            } else {
                operand.to_owned()
            }
        };
        let operands = format!("{} {}", value(left), value(right));
        match sign {
            "!=" => format!("(not (= {operands}))"),
            "==" => format!("(= {operands})"),
            "&&" => format!("(and {operands})"),
            "||" => format!("(or {operands})"),
            "%" | "mod" => format!("(remainder {operands})"),
            _ => format!("({sign} {operands})"),
        }
    }

    fn operand(&mut self) -> Option<String> {
        let (first, rest) =
            self.rest.split_first().filter(|(first, _)| !is_sign(first) && first.defined_name().is_none())?;
        self.rest = rest;
        if let [list, after @ ..] = rest
            && let Some(call) = self.call(first, list)
        {
            self.rest = after;
            return Some(call);
        }
        let is_infix = first.inside.len() > 2
            && !self.is_function(&first.inside[0])
            && operator(&first.inside[1..]).is_some();
        if is_infix {
            return expression(&first.inside, self.names);
        }
        let part = |part: &Item| {
            expression(std::slice::from_ref(part), self.names).unwrap_or_else(|| part.on_one_line())
        };
        let parts: Vec<String> = first.inside.iter().map(part).collect();
        Some(if first.is_list() { format!("({})", parts.join(" ")) } else { first.text.to_owned() })
    }

    /// `f(a, b)`
    fn call(&self, function: &Item, list: &Item) -> Option<String> {
        let name =
            function.name().filter(|name| is_name(name) && *name != "$" && list.text.starts_with('('))?;
        let is_joined = function.touches(list) || list.inside.first().is_some_and(Item::is_literal);
        if !is_joined || (self.names)(name).is_some_and(|known| known.arity.is_none()) {
            return None;
        }
        if matches!(&list.inside[..], [head, next, ..] if self.is_function(head) && !head.touches(next)) {
            return Some(format!("({name} {})", list.on_one_line()));
        }
        let mut text = list.text.to_owned();
        for word in list.inside.iter().filter(|word| matches!(word.kind, TokenKind::Unknown)) {
            text.replace_range(
                word.start - list.start..word.end() - list.start,
                &word.text.replace(',', " "),
            );
        }
        let without_commas = outline::items(&text);
        let mut arguments = Parser { rest: &without_commas.first()?.inside, names: self.names };
        let mut call = format!("({name}");
        while !arguments.rest.is_empty() {
            call += &format!(" {}", arguments.expression(0)?);
        }
        Some(call + ")")
    }

    fn is_function(&self, item: &Item) -> bool {
        item.name().and_then(self.names).is_some_and(|known| known.arity.is_some())
    }
}

fn is_reference(name: &str, names: Names) -> bool {
    names(name).is_some_and(|known| known.kind == Some(Kind::Reference))
}

/// The operator that the items start with, and how many items it takes up. One that starts a line is not infix.
fn operator<'t>(items: &[Item<'t>]) -> Option<(&'t str, usize)> {
    match items {
        [first, ..] if first.starts_line => None,
        [first, second, ..] if first.text == "=" && second.text == "=" => Some(("==", 2)),
        _ => items.first().filter(|first| is_operator(first.text)).map(|first| (first.text, 1)),
    }
}

fn is_operator(word: &str) -> bool {
    LEVELS.iter().any(|level| level.contains(&word))
}

pub fn is_sign(item: &Item) -> bool {
    is_operator(item.text) && !is_name(item.text)
}
