//! Sees through what word processors and PDFs do to program text.
//!
//! Repairs are made as each token is read, never to the text itself. So strings stay as typed,
//! and spans point at what the user sees.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::lang::reader::Text;

/// Characters that take no room, and so mean nothing.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{1a}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
        || matches!(c, '\u{2060}'..='\u{2064}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

pub fn is_space(c: char) -> bool {
    c.is_whitespace() || is_invisible(c)
}

/// Word's own line breaks count.
pub fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{b}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// The length of the first line, for a comment that runs to its end.
pub fn line_length(text: &str) -> usize {
    text.find(is_line_end).unwrap_or(text.len())
}

/// The length of a first line such as `#!/usr/bin/env reflang`, which is for the system; otherwise 0.
pub fn shebang_length(text: &str) -> usize {
    if text.starts_with("#!/") || text.starts_with("#! /") { line_length(text) } else { 0 }
}

/// The ASCII character that `c` stands for, or `c`.
pub fn plain(c: char) -> char {
    match c {
        '\u{2010}'..='\u{2015}' | '−' | '﹣' => '-',
        '∗' | '⁎' | '✱' | '⋆' | '﹡' | '×' => '*',
        '∕' | '⁄' | '÷' => '/',
        '“' | '”' | '„' | '‟' | '″' | '«' | '»' => '"',
        '‘' | '’' => '\'',
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(c as u32 - 0xfee0).unwrap_or(c),
        _ => c,
    }
}

/// A name or number without ligatures, invisible characters or typographic signs.
pub fn plain_word(word: &str) -> Cow<'_, str> {
    if word.bytes().all(|byte| byte.is_ascii_graphic()) {
        return word.into();
    }
    let chars = word.chars().filter(|&c| !is_invisible(c)).map(plain);
    chars.nfkc().collect::<String>().replace('≤', "<=").replace('≥', ">=").into()
}

/// The string that opens `text`, and its length with both quotes; `None` if the line ends first.
///
/// A straight quote is closed by a straight one and a curly quote by a curly one, so each may hold the other.
/// Failing that, either will do.
pub fn string_literal(text: &str) -> Option<(Text, usize)> {
    let mut chars = text.char_indices();
    let (_, opening) = chars.next()?;
    let mut closing = None;
    let mut escaped = false;
    for (at, c) in chars.take_while(|&(_, c)| c != '\n') {
        if plain(c) == '"' && !(escaped && c == '"') {
            if (c == '"') == (opening == '"') {
                closing = Some((at, c));
                break;
            }
            closing = closing.or(Some((at, c)));
        }
        escaped = c == '\\' && !escaped;
    }
    let (end, quote) = closing?;
    let literal = Text::from_spelling(&text[opening.len_utf8()..end]);
    // Between curly quotes the spelling may hold a bare `"`, or end in `\`, and would not read back.
    let reads_back = quote == '"' && opening == '"' || !literal.spelling.contains(['"', '\\']);
    Some((if reads_back { literal } else { Text::from_content(&literal.content) }, end + quote.len_utf8()))
}
