//! Writes a session's definitions as a program.

use std::collections::{HashMap, HashSet};

use crate::lang::reader::{Name, TokenKind};
use crate::session::MachineState;
use crate::text::Lexer;

/// The first line ends with a checksum of the rest, which shows whether anyone has edited the file since.
const TITLE: &str = "// The definitions of a session, written by `:save`. Checksum: ";

struct Definition<'a> {
    name: &'a Name,
    text: &'a str,
    mentions: HashSet<Name>,
    /// A function looks its names up when it is called, and any other value when it is defined.
    is_function: bool,
}

pub fn program(state: MachineState) -> String {
    let sources = state.sources();
    let history = state.globals().history().iter().filter(|(_, span)| !sources.is_translated(*span));
    let all: Vec<Definition> =
        history.map(|(name, span)| Definition::new(name, sources.text(*span))).collect();
    let body: String =
        needed(&all).into_iter().map(|definition| format!("\n{}\n", definition.text)).collect();
    format!("{TITLE}{}\n{body}", checksum(&body))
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

/// The last definition of each name, and any earlier one from which another value was computed.
fn needed<'d, 'a>(all: &'d [Definition<'a>]) -> Vec<&'d Definition<'a>> {
    let mut by_name: HashMap<&Name, Vec<&Definition>> = HashMap::new();
    for definition in all {
        by_name.entry(definition.name).or_default().push(definition);
    }
    let mut wanted: HashSet<&Name> = by_name.keys().copied().collect();
    let mut kept = Vec::new();
    for definition in all.iter().rev() {
        if !wanted.remove(definition.name) {
            continue;
        }
        kept.push(definition);
        if definition.is_function || by_name.len() == all.len() {
            continue;
        }
        let mut reached = HashSet::new();
        let mut waiting = Vec::from_iter(&definition.mentions);
        while let Some(name) = waiting.pop() {
            if reached.insert(name) {
                let functions = by_name.get(name).into_iter().flatten();
                waiting.extend(functions.flat_map(|function| &function.mentions));
            }
        }
        wanted.extend(reached);
    }
    kept.reverse();
    kept
}

impl<'a> Definition<'a> {
    fn new(name: &'a Name, text: &'a str) -> Definition<'a> {
        let tokens: Vec<TokenKind> = Lexer::new(text)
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
