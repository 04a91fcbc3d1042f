//! Counts the texts of a session against its memory limit.

use crate::lang::SourceId;
use crate::lang::machine::Machine;
use crate::text::{Source, Sources};

/// The bytes that one token needs while it is being parsed.
const PEAK_BYTES_PER_WORD: usize = 250;
/// The bytes that one token needs afterwards, as syntax and as compiled code.
const KEPT_BYTES_PER_WORD: usize = 100;
/// A token in a translated text counts as this many, because it becomes several expressions.
const TRANSLATED_WORDS: usize = 2;
/// The syntax of a short input is not worth counting.
const FREE_WORDS: usize = 1000;

/// Adds the source to the session. If there is no room to parse it, the error is its name.
pub fn add_source(source: Source, sources: &Sources, machine: &mut Machine) -> Result<SourceId, String> {
    let words = words_in(&source.text) * if source.translation.is_some() { TRANSLATED_WORDS } else { 1 };
    let peak = source.text.len() + words * PEAK_BYTES_PER_WORD;
    if words > FREE_WORDS && !machine.has_room_to_parse(peak) {
        return Err(source.name);
    }
    machine.count_source(peak, source.text.len() + words.saturating_sub(FREE_WORDS) * KEPT_BYTES_PER_WORD);
    let scope = source.scope;
    let id = sources.add(source);
    machine.globals_mut().set_scope(id, scope);
    Ok(id)
}

/// Counts the runs of letters and digits, and the signs other than closing brackets.
fn words_in(text: &str) -> usize {
    let mut in_word = false;
    let starts_one = |byte: &u8| {
        let is_letter = byte.is_ascii_alphanumeric() || !byte.is_ascii();
        let was_in_word = std::mem::replace(&mut in_word, is_letter);
        if is_letter { !was_in_word } else { !byte.is_ascii_whitespace() && *byte != b')' }
    };
    text.bytes().filter(starts_one).count()
}
