//! Guesses what was meant by a name that has no binding.

use super::advice::{habit, scope};
use super::strict;
use crate::lang::Span;
use crate::lang::reader::is_name;
use crate::lang::syntax::{Builtin, is_textbook_name};
use crate::session::state::MachineState;
use crate::text::wording::{closest, quoted};
use crate::text::{Diagnostic, ErrorKind};

/// Only the latest definitions are compared with it, so that a long session does not make each error slower.
const GLOBALS_CONSIDERED: usize = 200;

pub fn unknown(name: &str, span: Span, state: MachineState) -> Diagnostic {
    let globals = state.globals();
    let layer = state.machine.scope_at(span);
    let is_withheld = globals.lookup(layer).withheld.contains(name) && globals.provides(name);
    if is_withheld && state.options().strict && !is_textbook_name(name) {
        return strict::addition(name, span);
    }
    let error = Diagnostic::error(ErrorKind::UnknownName, format!("unknown name {}", quoted(name)));
    if is_withheld {
        return error
            .at(span, "withheld")
            .help("this question is to be done without it; you may define it yourself");
    }
    let error = error.at(span, "not defined");
    if let Some(hint) = scope::hint(name, span, state.sources()) {
        return hint.added_to(error);
    }
    let start = state.sources().range(span).start;
    let locals = scope::locals(span, state.sources());
    let own = || {
        let defined = globals.iter().rev().take(GLOBALS_CONSIDERED).map(|(name, _)| name);
        let defined = defined.filter(|name| globals.find(layer, name).is_some());
        locals.iter().map(String::as_str).chain(defined.map(|name| &**name))
    };
    let standard = || globals.provided_names();
    let is_known = |word: &str| {
        globals.find(layer, word).is_some()
            || globals.provides(word)
            || locals.iter().any(|name| name == word)
    };
    let guess = |name: &str| format!("did you mean `{name}`?");
    let stands_alone = state.sources().line(span).1.start == start;
    let help = closest(name, own().filter(|own| is_slip(name, own) && !globals.provides(own)))
        .map(guess)
        .or_else(|| habit(name).map(str::to_owned))
        .or_else(|| infix(name, is_known))
        .or_else(|| {
            respellings(name).iter().find(|other| *other != name && is_known(other)).map(|name| guess(name))
        })
        .or_else(|| closest(name, standard().filter(|standard| is_slip(name, standard))).map(guess))
        .or_else(|| closest(name, own().filter(|own| !globals.provides(own))).map(guess));
    if let Some(help) = help {
        return error.help(help);
    }
    match scope::bound_earlier(name, span, state.sources()) {
        Some(hint) => hint.added_to(error),
        None if stands_alone => error.help("define it first; if this line is a remark, start it with `//`"),
        None => error,
    }
}

/// One wrong key, and not the first: `lock` is no slip for `block`, nor `fear` for `free`.
fn is_slip(typed: &str, name: &str) -> bool {
    let first_letter = |word: &str| word.chars().flat_map(char::to_lowercase).next();
    let allowed = 1 + typed.len() / 9;
    first_letter(typed) == first_letter(name)
        && strsim::osa_distance(&typed.to_lowercase(), &name.to_lowercase()) <= allowed
}

/// `isList` for `list?`, and `arrayRef` or `array_ref` for `array-ref`.
fn respellings(name: &str) -> [String; 4] {
    let hyphen = |(at, c): (usize, char)| (c == '_' || at > 0 && c.is_uppercase()).then_some('-');
    let letters =
        |(at, c): (usize, char)| hyphen((at, c)).into_iter().chain(c.to_lowercase().filter(|&c| c != '_'));
    let words: String = name.char_indices().take(64).flat_map(letters).collect();
    let test = words.strip_prefix("is-").or_else(|| words.strip_suffix('p')).unwrap_or(&words);
    [name.to_lowercase(), format!("{}?", test.trim_end_matches('?')), format!("{words}!"), words]
}

/// `n-1` for `(- n 1)`.
fn infix(name: &str, is_known: impl Fn(&str) -> bool) -> Option<String> {
    name.match_indices(['-', '*', '<', '>', '=']).take(8).find_map(|(at, operator)| {
        let left = &name[..at];
        let right = &name[at + 1..];
        let is_operand =
            |word: &str| if is_name(word) { is_known(word) } else { word.parse::<f64>().is_ok() };
        (is_known(left) && Builtin::named(left).is_none() && is_operand(right)).then(|| {
            format!("{} is one name; write {}", quoted(name), quoted(&format!("({operator} {left} {right})")))
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn other_conventions_are_respelled() {
        for (typed, meant) in
            [("isList", "list?"), ("arrayRef", "array-ref"), ("array_set", "array-set!"), ("nullp", "null?")]
        {
            assert!(respellings(typed).contains(&meant.to_owned()), "{typed}");
        }
    }

    #[test]
    fn a_slip_is_one_wrong_key_after_the_first() {
        assert!(is_slip("dref", "deref") && !is_slip("lock", "block") && !is_slip("fear", "free"));
    }
}
