//! Guesses what was meant by a name that has no binding.

use std::path::PathBuf;

use super::hint::Hint;
use super::outline::Item;
use super::scene::{Scene, Symptom};
use super::{habits, scope};
use crate::host::{file, path};
use crate::lang::runtime::GlobalScope;
use crate::session::read::defined_names;
use crate::text::Purpose;
use crate::text::wording::{closest, quoted, shortened};

/// Only the latest definitions are compared with the name, so that a long session does not make each error slower.
const MAX_GLOBALS: usize = 200;
/// For the same reason, only so many of a folder's entries are looked at, and only so many bytes of them are read.
const MAX_ENTRIES: usize = 200;
const MAX_BYTES_READ: u64 = 1 << 18;

pub fn hint(scene: &Scene) -> Option<Hint> {
    let Symptom::UnknownName(name) = scene.symptom else { return None };
    if let Some(hint) = scope::bound_nearby(name, scene) {
        return Some(hint);
    }
    let stands_alone = scene.item().starts_line && scene.spot.around.is_none();
    match (guess(name, scene), file_that_defines(name, scene)) {
        (Some(guess), Some(file)) => Some(Hint::new(format!("{file}\notherwise: {}", guess.words))),
        (None, Some(file)) => Some(Hint::new(file)),
        (None, None) if stands_alone => {
            Some(Hint::new("define it first; if this line is a remark, start it with `//`"))
        }
        (guess, None) => guess,
    }
}

fn guess(name: &str, scene: &Scene) -> Option<Hint> {
    let globals = scene.state.globals();
    let scope = globals.scope_of(scene.span.source);
    let defined = globals.iter().rev().take(MAX_GLOBALS).map(|(name, _)| &**name);
    let mut own: Vec<&str> = defined.filter(|name| globals.find(scope, name).is_some()).collect();
    own.extend(scene.definitions.keys().copied().chain(scene.locals().map(|local| local.name.text)));
    own.retain(|own| !globals.provides(own) || scene.local(own).is_some());
    let did_you_mean = |name: &str| Hint::new(format!("did you mean `{name}`?"));
    let is_known = |other: &&String| *other != name && scene.known(other).is_some();
    let is_call = scene.spot.is_operator();
    closest(name, own.iter().copied().filter(|own| is_slip(name, own)))
        .map(did_you_mean)
        .or_else(|| habits::of_name(name, scene).filter(|_| scene.spot.around.is_some()))
        .or_else(|| respellings(name).iter().find(is_known).map(|name| did_you_mean(name)))
        .or_else(|| unused_parameter(scene).filter(|_| !is_call).map(did_you_mean))
        .or_else(|| scope::local_elsewhere(name, scene))
        .or_else(|| habits::of_name(name, scene))
        .or_else(|| closest(name, globals.provided_names().filter(|it| is_slip(name, it))).map(did_you_mean))
        .or_else(|| closest(name, own.iter().copied()).map(did_you_mean))
        .or_else(|| own_function(name, scene).filter(|_| is_call).map(did_you_mean))
}

/// The one local name that is never used, as when a parameter has been renamed in only one place.
fn unused_parameter<'a>(scene: &Scene<'a>) -> Option<&'a str> {
    let is_unused = |name: &Item, form: &Item| form.all().filter(|it| it.text == name.text).count() == 1;
    let parameters = scene.locals().take(MAX_GLOBALS).filter(|local| local.value().is_none());
    let mut unused = parameters.filter(|local| is_unused(local.name, local.form));
    unused.next().filter(|_| unused.next().is_none()).map(|local| local.name.text)
}

/// `sum` for a call inside `sum-list` itself.
fn own_function<'a>(name: &str, scene: &Scene<'a>) -> Option<&'a str> {
    let function = scene.outwards().last()?.defined_name()?;
    (name.len().min(function.len()) > 2 && (function.starts_with(name) || name.starts_with(function)))
        .then_some(function)
}

/// Help that names a file beside the program. A submission that is being marked is told nothing of other files.
fn file_that_defines(name: &str, scene: &Scene) -> Option<String> {
    let source = scene.state.sources().get(scene.span.source);
    let own = source
        .path
        .as_ref()
        .filter(|_| source.scope == GlobalScope::default() && source.purpose != Purpose::Input)?;
    let entries = own.with_file_name(".").read_dir().ok()?.take(MAX_ENTRIES).flatten();
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    files.retain(|file| {
        ["scm", "rkt"].contains(&&*path::extension(file)) && file.file_name() != own.file_name()
    });
    files.sort();
    let mut bytes_left = MAX_BYTES_READ;
    let defines = |file: &&PathBuf| {
        let size =
            file.metadata().ok().filter(|it| it.is_file() && it.len() <= bytes_left).map(|it| it.len());
        bytes_left -= size.unwrap_or(0);
        let text =
            size.and_then(|_| file::read_source(file).ok()).map(|source| source.text).unwrap_or_default();
        text.contains(name) && defined_names(&text).iter().any(|(defined, _)| **defined == *name)
    };
    let file = shortened(&files.iter().find(defines)?.file_name()?.to_string_lossy(), 80);
    Some(format!(
        "{file}, in the same folder, defines {}; to use it, write `(require \"{file}\")` first",
        quoted(name)
    ))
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
