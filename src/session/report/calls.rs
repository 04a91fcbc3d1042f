//! Calls with their values, in the notation of the language that they are written in.

use crate::imperative::types::Type;
use crate::imperative::{Language, cell_name, language_at, shown_name, users_name, values};
use crate::lang::Span;
use crate::lang::machine::{CallTrail, TrailCall};
use crate::lang::runtime::{RefVal, Role, Value};
use crate::lang::syntax::Lambda;
use crate::session::past::Frame;
use crate::session::state::MachineState;
use crate::text::values::summary;
use crate::text::wording::{counted, grouped, quoted, shortened};
use crate::text::{Purpose, Sources};

const MAX_ARGUMENTS: usize = 6;
/// A call's values share this many columns, but each gets at least `MIN_VALUE_WIDTH`.
const VALUES_WIDTH: usize = 60;
const MIN_VALUE_WIDTH: usize = 14;

/// It holds no value, so it can be kept for as long as is useful.
pub struct CallInWords {
    /// In backquotes.
    pub function: String,
    /// `x = 1, y = loc:0`
    pub arguments: String,
    /// Where it was called.
    pub site: Span,
}

impl CallInWords {
    /// `` `f` (x = 1) ``
    pub fn brief(&self) -> String {
        if self.arguments.is_empty() {
            self.function.clone()
        } else {
            format!("{} ({})", self.function, self.arguments)
        }
    }
}

pub fn of_frame(frame: &Frame, state: MachineState) -> CallInWords {
    match frame.function() {
        Some(function) => of_call(function, frame.arguments(), frame.site, state),
        None => {
            CallInWords { function: "the top level".to_owned(), arguments: String::new(), site: frame.site }
        }
    }
}

fn of_call<'v>(
    function: &Lambda,
    arguments: impl Iterator<Item = &'v Value>,
    site: Span,
    state: MachineState,
) -> CallInWords {
    let sources = state.sources();
    let place = function.span;
    let width = (VALUES_WIDTH / function.parameters.len().max(1)).clamp(MIN_VALUE_WIDTH, 40);
    // A translation may add parameters of its own.
    let is_users = |name: &str| !sources.is_translated(place) || users_name(name, place, sources).is_some();
    let mut bound = function.parameters.iter().zip(arguments).filter(|(name, _)| is_users(name));
    let mut parts = Vec::new();
    for (name, value) in bound.by_ref().take(MAX_ARGUMENTS) {
        let name = shortened(shown_name(name, place, sources), 20);
        parts.push(format!("{name} = {}", value_in_words(value, &Type::Unknown, place, state, width)));
    }
    parts.extend(bound.next().map(|_| "…".to_owned()));
    CallInWords {
        function: quoted(shown_name(function.name(), place, sources)),
        arguments: parts.join(", "),
        site,
    }
}

/// `a`, called from `b`, called from `c`
pub fn chain<'c>(calls: impl IntoIterator<Item = &'c CallInWords>) -> String {
    calls.into_iter().map(CallInWords::brief).collect::<Vec<_>>().join(", called from ")
}

/// The value as the language of the code at `place` writes it, in at most `width` characters.
pub fn value_in_words(value: &Value, of: &Type, place: Span, state: MachineState, width: usize) -> String {
    let sources = state.sources();
    match (language_at(place, sources), value) {
        (None, _) => summary(value, width),
        (Some(language), Value::Ref(cell)) if cell.role == Role::Plain => {
            match (cell_name(cell, sources), language) {
                (Some(name), Language::TinyC) => shortened(&format!("&{name}"), width),
                (Some(name), _) => shortened(&format!("the variable {name}"), width.max(30)),
                (None, _) => format!("a pointer to cell {}", cell.loc),
            }
        }
        (Some(_), _) => values::written(value, of, state.heap(), width),
    }
}

/// `loc:3`; or in another language the variable's name in backquotes, `cell 3`, or `the array`.
pub fn cell_in_words(cell: &RefVal, state: MachineState) -> String {
    let sources = state.sources();
    if !sources.is_translated(cell.made) {
        return cell.to_string();
    }
    let title = values::cell_title(cell, state.heap(), sources);
    match cell_name(cell, sources) {
        Some(_) => quoted(&title),
        None if cell.role == Role::Plain => title,
        None => format!("the {title}"),
    }
}

/// `name:line`
pub fn line_of(span: Span, sources: &Sources) -> String {
    format!("{}:{}", sources.get(span.source).name, sources.line(span).0)
}

/// A note for each call that a failure has ended.
pub(super) fn trail_notes(trail: &CallTrail, state: MachineState) -> Vec<String> {
    let sources = state.sources();
    let mut notes = Vec::new();
    for TrailCall { function, site, times, arguments } in &trail.calls {
        // The library of a translation is none of the user's business.
        if function.span.in_library() && sources.is_translated(*site) {
            continue;
        }
        let call = of_call(function, arguments.iter(), *site, state);
        let mut note = format!("in {}, called at {}", call.function, sources.place(*site));
        // The line of a file can be looked up, and the values need the room.
        if call.arguments.is_empty() || sources.get(site.source).purpose == Purpose::Input {
            note += &format!(": {}", sources.excerpt(*site, 40));
        }
        if *times > 1 {
            note += &format!(" ({} times)", grouped(*times));
        }
        if !call.arguments.is_empty() {
            note += &format!(", {}with {}", if *times > 1 { "the last " } else { "" }, call.arguments);
        }
        notes.push(note);
    }
    if trail.omitted > 0 {
        notes.push(format!("and {} more", counted(trail.omitted, "call")));
    }
    notes
}
