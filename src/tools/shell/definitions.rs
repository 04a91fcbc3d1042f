//! Writes a session's definitions as a program, and reads such a program again.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::settings;
use crate::host::Folder;
use crate::lang::reader::{Name, Text, Token, TokenKind};
use crate::session::{Interpreter, MachineState};
use crate::text::wording::quoted;
use crate::text::{Diagnostic, Lexer, Source};

/// The first line ends with a checksum of the rest, which shows whether anyone has edited the file since.
const TITLE: &str = "// The definitions of a session, written by `:save`. Checksum: ";

/// A comment that starts like this names a switch that the definitions need.
const NEEDS: &str = "// Loading this file does `:set ";

pub struct Definition {
    pub name: Name,
    pub text: String,
    mentions: HashSet<Name>,
    /// A function looks its names up when it is called, and any other value when it is defined.
    is_function: bool,
}

/// Every definition that the session has made, in order, as it would stand in the file `destination`.
pub fn history(state: MachineState, folder: &Folder, destination: &Path) -> Vec<Definition> {
    let sources = state.sources();
    let mut all = Vec::new();
    for (name, span) in state.globals().history().iter().filter(|(_, span)| !sources.is_translated(*span)) {
        let origin = sources.get(span.source).path.as_deref();
        let moved = |file: &str| path_from(destination, &folder.locate(file, origin));
        all.push(Definition::new(name.clone(), with_paths(sources.text(*span), moved)));
    }
    all
}

/// `switches` are the names of those that must be on.
pub fn program(history: &[Definition], switches: &[&str]) -> String {
    let mut body: String = switches.iter().map(|name| format!("{NEEDS}{name} on`.\n")).collect();
    body.extend(needed(history).into_iter().map(|definition| format!("\n{}\n", definition.text)));
    format!("{TITLE}{}\n{body}", checksum(&body))
}

/// If `:save` wrote this file, turns on the switches that it needs, and says so.
pub fn take_switches(source: &Source, interpreter: &mut Interpreter) {
    let Some(text) = source.text.strip_prefix(TITLE) else { return };
    for request in text.lines().skip(1).map_while(|line| line.strip_prefix(NEEDS)?.strip_suffix("`.")) {
        let changed = settings::changed(interpreter.settings(), request);
        if let Some(settings) = changed.ok().filter(|settings| *settings != interpreter.settings()) {
            interpreter.set_settings(settings);
            let name = quoted(&source.name);
            interpreter.report(&Diagnostic::warning(format!(
                "{name} has done `:set {request}`, which it was saved with"
            )));
        }
    }
}

/// The last definition of each name in a program that `:save` wrote, in order.
pub fn in_program(text: &str) -> Vec<Definition> {
    let mut all = Vec::new();
    let mut depth = 0_usize;
    let mut start = 0;
    for token in Lexer::new(text) {
        match token.kind {
            TokenKind::Open { .. } => {
                start = if depth == 0 { token.range.start } else { start };
                depth += 1;
            }
            TokenKind::Close { .. } => {
                depth = depth.saturating_sub(1);
                let form = &text[start..token.range.end];
                if depth == 0
                    && let Some(name) = Lexer::new(form).filter_map(name_in).nth(1)
                {
                    all.push(Definition::new(name, form.to_owned()));
                }
            }
            _ => {}
        }
    }
    let mut seen = HashSet::new();
    all.reverse();
    all.retain(|definition| seen.insert(definition.name.clone()));
    all.reverse();
    all
}

fn name_in(token: Token) -> Option<Name> {
    if let TokenKind::Name(name) = token.kind { Some(name) } else { None }
}

/// The text, in which each file that `require` or `read` names has the path that `moved` gives, if it gives one.
fn with_paths(text: &str, moved: impl Fn(&str) -> Option<PathBuf>) -> String {
    let mut result = String::new();
    let mut done = 0;
    let mut follows_opener = false;
    for token in Lexer::new(text) {
        if let TokenKind::Text(file) = &token.kind
            && follows_opener
            && let Some(path) = moved(&file.content)
        {
            result += &text[done..token.range.start];
            result += &format!("\"{}\"", Text::from_content(&path.to_string_lossy()).spelling);
            done = token.range.end;
        }
        follows_opener = name_in(token).is_some_and(|name| ["require", "read"].contains(&&*name));
    }
    result + &text[done..]
}

/// The path by which the program `destination` finds `file`: a relative one if it can be. `None` if there is no such
/// file.
fn path_from(destination: &Path, file: &Path) -> Option<PathBuf> {
    let file = file.canonicalize().ok()?;
    let folder = std::path::absolute(destination).ok()?.parent()?.canonicalize().ok()?;
    let (steps_up, below) = folder
        .ancestors()
        .enumerate()
        .find_map(|(steps, above)| Some((steps, file.strip_prefix(above).ok()?)))?;
    Some(std::iter::repeat_n(Path::new(".."), steps_up).chain([below]).collect())
}

/// Whether the text is just as `:save` wrote it.
pub fn is_unedited(text: &str) -> bool {
    let text = text.replace("\r\n", "\n");
    text.strip_prefix(TITLE)
        .and_then(|rest| rest.split_once('\n'))
        .is_some_and(|(sum, body)| sum == checksum(body))
}

/// FNV-1a, which unlike the standard library's hash stays the same from release to release.
fn checksum(text: &str) -> String {
    let sum =
        text.bytes().fold(0x811c_9dc5_u32, |sum, byte| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("{sum:08x}")
}

/// The last definition of each name, and any earlier one from which another value may have been computed.
fn needed(all: &[Definition]) -> Vec<&Definition> {
    let mut mentions: HashMap<&Name, HashSet<&Name>> = HashMap::new();
    for definition in all {
        mentions.entry(&definition.name).or_default().extend(&definition.mentions);
    }
    // The next definition of each of these is kept, going backwards.
    let mut wanted: HashSet<&Name> = mentions.keys().copied().collect();
    // A value may have reached these through a function. All their earlier definitions are kept, since finding out
    // just which are needed would take a new search for each value.
    let mut reached: HashSet<&Name> = HashSet::new();
    let mut kept = Vec::new();
    for definition in all.iter().rev() {
        if !wanted.remove(&definition.name) && !reached.contains(&definition.name) {
            continue;
        }
        kept.push(definition);
        if definition.is_function {
            continue;
        }
        wanted.extend(&definition.mentions);
        let mut waiting = Vec::from_iter(&definition.mentions);
        // Each name's mentions are taken out as they are followed, so none is followed twice.
        while let Some(name) = waiting.pop() {
            for further in mentions.remove(name).into_iter().flatten() {
                reached.insert(further);
                waiting.push(further);
            }
        }
    }
    kept.reverse();
    kept
}

impl Definition {
    fn new(name: Name, text: String) -> Definition {
        let tokens: Vec<TokenKind> = Lexer::new(&text)
            .map(|token| token.kind)
            .filter(|kind| !matches!(kind, TokenKind::Comment))
            .collect();
        let mut mentions = HashSet::new();
        // The first three are `(`, `define`, and the name or the bracket before it.
        for token in tokens.iter().skip(3) {
            if let TokenKind::Name(name) = token {
                mentions.insert(name.clone());
            }
        }
        let is_function = match &tokens[..] {
            [_, _, TokenKind::Open { .. }, ..] => true,
            [_, _, _, TokenKind::Open { .. }, TokenKind::Name(head), ..] => &**head == "lambda",
            _ => false,
        };
        Definition { name, text, mentions, is_function }
    }
}
