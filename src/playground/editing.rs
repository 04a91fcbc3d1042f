//! The requests that run nothing, and so can be answered between two keys.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use serde_json::{Value as Json, json};

use super::console::{for_the_page, marks};
use super::places::Places;
use super::request::{Code, language_named};
use crate::host::file;
use crate::lang::machine::Interrupt;
use crate::lang::reader::TokenKind;
use crate::lang::syntax::Builtin;
use crate::session::{Capture, Interpreter, Settings};
use crate::text::{Lexer, Source};
use crate::tools::inspect::highlights;
use crate::tools::shell::{Entry, Names, PROMPT_WIDTH};

pub fn is_complete(code: &Code) -> Json {
    json!(Entry(&code.text, language_named(&code.language)).is_complete())
}

/// On the page every line stands as far in as the first.
pub fn indentation(code: &Code) -> Json {
    match language_named(&code.language) {
        None => json!(Entry(&format!("\n{}", code.text), None).indentation()),
        language => json!(Entry(&code.text, language).indentation() - PROMPT_WIDTH),
    }
}

pub fn highlighted(code: &Code) -> Json {
    let mut places = Places::of(&code.text);
    let mut parts = Vec::new();
    for (range, highlight) in highlights(&code.text, language_named(&code.language)) {
        parts.push(json!([highlight.name(), places.at(range.start), places.at(range.end)]));
    }
    parts.into()
}

pub fn completions(text: &str, language: &str, names: Vec<String>, files: Vec<String>) -> Json {
    let (start, words) =
        Names { names, files, language: language_named(language), is_debugging: false }.complete(text);
    json!({ "start": Places::of(text).at(start), "words": words })
}

/// What `reflang check` finds in the text. It may require the `files`.
pub fn mistakes(name: &str, text: &str, settings: Settings, files: &BTreeMap<String, String>) -> Json {
    let language = settings.language;
    let console = Rc::new(RefCell::new(Capture::new(0)));
    let mut interpreter = Interpreter::new(settings, console, Interrupt::default());
    for (name, text) in files {
        interpreter.folder().hold(name, text);
    }
    let source = Source { path: Some(name.into()), ..Source::new(name, text) };
    let findings = interpreter.check(vec![(source, language)], &[]);
    let all =
        findings.iter().flat_map(|finding| marks(&for_the_page(finding), interpreter.state().sources()));
    all.filter(|mark| mark["file"] == name).collect()
}

/// The names that the text gives to `require` and `read`.
pub fn file_names(text: &str) -> Json {
    let tokens: Vec<TokenKind> =
        Lexer::new(text).map(|token| token.kind).filter(|kind| !matches!(kind, TokenKind::Comment)).collect();
    let mut names = Vec::new();
    for call in tokens.windows(3) {
        if let [TokenKind::Open { .. }, TokenKind::Name(function), TokenKind::Text(file)] = call
            && matches!(Builtin::named(function), Some(Builtin::Require | Builtin::Read))
        {
            names.push(&*file.content);
        }
    }
    json!(names)
}

pub fn decoded(name: &str, bytes: &str) -> Json {
    let bytes: Vec<u8> = bytes.chars().map(|c| c as u8).collect();
    match file::read_to_limit(&bytes[..]).and_then(|bytes| file::source_from_bytes(name, &bytes)) {
        Ok(source) => json!({ "text": &*source.text }),
        Err(cause) => json!({ "error": cause.diagnostic(name).headline() }),
    }
}
