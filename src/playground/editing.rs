//! The requests that run nothing, and so can be answered between two keys.

use std::cell::RefCell;
use std::rc::Rc;

use serde_json::{Value as Json, json};

use super::console::marks;
use super::session::options;
use super::{Places, text};
use crate::machine::Interrupt;
use crate::session::{Capture, Interpreter};
use crate::shell::{Entry, Names, PROMPT_WIDTH, tints};
use crate::source::{Language, Source, file};

const MOST_MARKS: usize = 100;

/// `None` if it is no such request.
pub fn answer(request: &Json) -> Option<Json> {
    let (code, language) = (text(request, "text"), Language::named(text(request, "language")).flatten());
    Some(match text(request, "kind") {
        "isComplete" => json!(Entry(code, language).is_complete()),
        // On the page every line stands as far in as the first.
        "indentation" if language.is_some() => json!(Entry(code, language).indentation() - PROMPT_WIDTH),
        "indentation" => json!(Entry(&format!("\n{code}"), None).indentation()),
        "complete" => {
            let list = |member: &str| serde_json::from_value(request[member].clone()).unwrap_or_default();
            let (start, words) =
                Names { names: list("names"), files: list("files"), language }.complete(code);
            json!({ "start": Places::of(code).at(start), "words": words })
        }
        "tints" => {
            let mut places = Places::of(code);
            let tints = tints(code, language).into_iter();
            tints
                .map(|(at, tint)| json!([format!("{tint:?}"), places.at(at.start), places.at(at.end)]))
                .collect()
        }
        "check" => {
            let (options, console) = (options(&request["settings"]), Rc::new(RefCell::new(Capture::new(0))));
            let mut interpreter = Interpreter::new(options.clone(), console, Interrupt::default());
            let program = interpreter.parse(Source::new("", code), options.language, true);
            let mistakes = program.into_iter().filter_map(Result::err).take(MOST_MARKS);
            mistakes.flat_map(|it| marks(&it, interpreter.machine.sources())).collect()
        }
        "decode" => {
            let (name, bytes) = (text(request, "name"), code.chars().map(|c| c as u8).collect::<Vec<u8>>());
            match file::read_to_limit(&bytes[..]).and_then(|bytes| file::source_from_bytes(name, &bytes)) {
                Ok(source) => json!({ "text": &*source.text }),
                Err(cause) => json!({ "error": cause.diagnostic(name).headline }),
            }
        }
        _ => return None,
    })
}
