//! The usual wrong shapes of `if`, `cond`, `let`, `lambda` and `define`.

use super::calls::without_brackets;
use super::hint::{Edit, Hint};
use super::infix::TYPES;
use super::misfits::{is_clause, is_lost_binding};
use super::outline::{Item, Outline, Role, joined, range_of};
use super::scene::{Scene, Symptom, as_code};
use crate::lang::reader::is_name;
use crate::lang::runtime::Kind;
use crate::lang::syntax::{Binds, Keyword, ParseError, Part};
use crate::session::check::User;
use crate::text::wording::quoted;

const NO_TYPES: &str = "RefLang has no types; leave them out";

/// `(if test a else b)`, `(define int x 1)`
pub fn extra_words(scene: &Scene) -> Option<Hint> {
    let form = Some(scene.item()).filter(|item| scene.is_misshapen() && item.role == Role::Expression)?;
    let is_extra = |item: &&Item| {
        (["then", "else", "return"].contains(&item.text) || TYPES.contains(&item.text))
            && scene.is_unknown(item)
    };
    let words: Vec<&Item> = form.inside.iter().skip(1).filter(is_extra).collect();
    let edits: Vec<Edit> = words.iter().map(|word| Edit::new(word.range(), "")).collect();
    let help = match words.first()?.text {
        "then" | "else" => "`if` is written without the words `then` and `else`",
        "return" => "an expression gives its value without `return`",
        _ => NO_TYPES,
    };
    Some(Hint::showing(help, scene.code_after(form, &edits)).edits(edits))
}

/// `(cond (= n 0) 1 else 2)`
pub fn clauses(scene: &Scene) -> Option<Hint> {
    let is_test_a_function =
        matches!(scene.symptom, Symptom::WrongKind { user: User::Test(_), got: Kind::Function });
    let form = scene.outwards().take(4).find(|it| it.keyword() == Some(Keyword::Cond))?;
    if let [_, all] = &form.inside[..]
        && all.inside.len() > 1
        && all.inside.iter().all(is_clause)
    {
        return Some(
            Hint::new("no brackets go around all the clauses together").edits(without_brackets(all)),
        );
    }
    if !is_test_a_function && scene.parse_error().is_none() {
        return None;
    }
    let mut parts = form.inside[1..].iter();
    let mut edits = Vec::new();
    while let Some(test) = parts.next() {
        if test.name().is_some()
            || test.text == "#t"
            || test.inside.first().is_some_and(|head| scene.arity(head).is_some())
        {
            edits.extend([Edit::insert(test.start, "("), Edit::insert(parts.next()?.end(), ")")]);
        }
    }
    let [open, close, ..] = &edits[..] else { return None };
    let first = as_code(&format!("(cond ({}))", &scene.outline.text[open.range.start..close.range.start]));
    let words = "each clause needs brackets of its own around its test and its result";
    Some(Hint::showing(words, scene.code_after(form, &edits).or(first)).edits(edits))
}

/// `(let (x 1) …)`, `(let x 1 …)`, `(let ((x = 1)) …)`, `(let ((x 1)) ((y 2)) …)`
pub fn bindings(scene: &Scene) -> Option<Hint> {
    let form =
        scene.outwards().take(4).find(|it| it.keyword().is_some_and(|it| it.binds() == Binds::Bindings))?;
    let (_, parts) = form.inside[1..].split_last()?;
    let is_binding = |part: &&Item| {
        let pair = part.inside.first().filter(|first| first.is_list()).unwrap_or(part);
        is_lost_binding(pair, &form.inside, scene)
    };
    let first_count = if parts.first()?.is_list() { 1 } else { 2 + usize::from(parts.get(1)?.text == "=") };
    let parts = &parts[..first_count + parts.get(first_count..)?.iter().take_while(is_binding).count()];
    let is_in_body = parts.len() > 1 && range_of(&parts[1..]).contains(&scene.item().start);
    match (scene.parse_error(), scene.symptom) {
        (Some(ParseError::Expected { part: Part::Binding | Part::List | Part::Name, .. }), _) => {}
        (_, Symptom::UnknownName(_)) if is_in_body => {}
        _ => return None,
    }
    let list = format!("({})", pairs(parts, scene)?.join(" "));
    let shown = as_code(&format!("({} {list} x)", form.head()?)).and(form.head());
    let code = shown.map_or("(let ((x 1) (y 2)) …)".to_owned(), |keyword| format!("({keyword} {list} …)"));
    let words =
        "each binding is a name and a value in brackets, and one more pair of brackets holds them all";
    Some(Hint::showing(words, Some(code)).edits([Edit::new(range_of(parts), list)]))
}

/// Each `(name value)` among the items, however they are bracketed.
fn pairs(items: &[Item], scene: &Scene) -> Option<Vec<String>> {
    let mut found = Vec::new();
    let mut items = items.iter().filter(|item| item.text != "=" && !TYPES.contains(&item.text));
    while let Some(first) = items.next() {
        if first.is_list() {
            found.extend(pairs(&first.inside, scene)?);
        } else if is_name(first.text) && scene.arity(first).is_none() {
            found.push(format!("({} {})", first.text, items.next()?.on_one_line()));
        } else {
            return None;
        }
    }
    Some(found)
}

/// `(lambda x y …)`, `(lambda (int x) …)`, `(define (f (x y)) …)`, `(define (f) (x y) …)`
pub fn parameters(scene: &Scene) -> Option<Hint> {
    if let Symptom::ArgumentCount { defined: Some(defined) } = scene.symptom {
        // The mistake is in the definition, if this call would suit the mended one.
        let outline = Outline::around(defined, scene.state.sources());
        let (hint, count) = mended_parameters(outline.spot(defined)?.item(), scene)?;
        return (count + 1 == scene.item().inside.len()).then(|| Hint::new(hint.words));
    }
    let is_in_heading = |form: &&Item| {
        let heading = form.inside.iter().skip(1).take(1 + usize::from(form.binders().is_empty()));
        form.start == scene.item().start
            || heading.flat_map(Item::all).any(|it| it.start == scene.item().start)
    };
    let form =
        scene.outwards().take(3).find(|it| it.has_head(&["lambda", "define"])).filter(is_in_heading)?;
    let is_relevant = scene.parse_error().is_some() || matches!(scene.symptom, Symptom::UnknownName(_));
    mended_parameters(form, scene).filter(|_| is_relevant).map(|(hint, _)| hint)
}

/// The hint for a function's form, and the number of parameters that it then has.
fn mended_parameters(form: &Item, scene: &Scene) -> Option<(Hint, usize)> {
    let (_, parts) = form.inside.get(1..)?.split_last()?;
    let is_define = form.keyword() == Some(Keyword::Define);
    let is_plain_name =
        |item: &Item| is_name(item.text) && (scene.arity(item).is_none() || TYPES.contains(&item.text));
    let is_names = |item: &Item| item.all().all(|it| it.is_list() || is_plain_name(it));
    let count = match parts {
        [first, second, ..] if is_define && first.inside.len() == 1 && is_names(second) => 2,
        [first, ..] if first.is_list() => 1,
        [_, rest @ ..] if is_define && !rest.first().is_some_and(|it| is_name(it.text)) => return None,
        _ => parts.iter().take_while(|part| is_name(part.text)).count(),
    };
    let parts = Some(&parts[..count]).filter(|parts| !parts.is_empty())?;
    let words: Vec<&str> =
        parts.iter().flat_map(Item::all).filter(|it| !it.is_list()).map(|it| it.text).collect();
    let names: Vec<&str> =
        words.iter().copied().filter(|word| !TYPES.contains(word) && *word != "*").collect();
    let list = format!("({})", names.join(" "));
    let is_used =
        |name: &&str| form.inside[count + 1..].iter().flat_map(Item::all).any(|it| it.text == *name);
    let parameters = names.get(usize::from(is_define)..)?;
    if list == joined(parts)
        || !names.iter().all(|name| is_name(name))
        || count > 1 && !parameters.iter().all(is_used)
    {
        return None;
    }
    let help = if names.len() < words.len() {
        NO_TYPES
    } else if is_define {
        "a function's name and its parameters go in one pair of brackets"
    } else {
        "the parameters go in one pair of brackets"
    };
    let hint = Hint::showing(help, Some(format!("({} {list} …)", form.head()?)));
    Some((hint.edits([Edit::new(range_of(parts), list)]), parameters.len()))
}

/// An `if` with one branch, with several tests, or with several steps in a branch.
pub fn branches(scene: &Scene) -> Option<Hint> {
    let form = Some(scene.item()).filter(|it| scene.is_misshapen() && it.keyword() == Some(Keyword::If))?;
    let is_test = |item: &Item| item.is_list() && scene.kind_of(item) == Some(Kind::Boolean);
    let parts = form.inside.get(2..)?;
    Some(Hint::new(match parts {
        [then] if then.is_pure() => "`if` needs a value for when its test is `#f` too: `(if test then else)`",
        [_] => "`if` needs an else branch too; to do nothing there, write `(if test then (begin))`",
        [_, later @ .., _, _] if later.iter().any(|part| is_test(part) || part.text == "if") => {
            "for several tests, write `(cond (test …) (test …) (else …))`"
        }
        [before @ .., _] if before.iter().any(|part| !part.is_pure()) => {
            "each branch of `if` is one expression; put several steps in `(begin first second)`"
        }
        _ => return None,
    }))
}

/// A `define` that is indented as a part of the form around it.
pub fn inner_definition(scene: &Scene) -> Option<Hint> {
    let form = Some(scene.item()).filter(|_| scene.parse_error() == Some(ParseError::NestedDefine))?;
    let name = form.defined_name().filter(|_| form.column > 0)?;
    Some(match &form.inside[1..] {
        [target, value] if !target.is_list() && value.keyword() != Some(Keyword::Lambda) => {
            let value =
                as_code(value.text).filter(|_| value.defined_name().is_none()).unwrap_or("…".to_owned());
            Hint::new(format!("inside a form, name a value with `let`: `(let (({name} {value})) …)`"))
        }
        _ => Hint::new(format!(
            "move {} to the top level, or bind it with `(letrec ((f (lambda (x) …))) …)`",
            quoted(name)
        )),
    })
}
