//! Prepares text for an interpreter that reads one line at a time, and may have forms that RefLang lacks.

use std::path::Path;

use crate::lang::reader::TokenKind;
use crate::text::decode::Encoding;
use crate::text::{Diagnostic, Lexer};
use crate::tools::transcript::parse::Transcript;

/// RefLang reads `# ` as the start of a comment, but a homework may add a form such as `(ref# 1)`. While the text is
/// read, this private-use character stands for a `#` that ends a word.
const MASK: &str = "\u{e023}";

fn masked(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for c in text.chars() {
        if c == '#' && result.ends_with(|before: char| !before.is_whitespace() && !")]".contains(before)) {
            result += MASK;
        } else {
            result.push(c);
        }
    }
    result
}

fn unmasked(text: &str) -> String {
    text.replace(MASK, "#")
}

pub fn read_transcript(path: &Path) -> Result<Transcript, Diagnostic> {
    let mut transcript = Transcript::read(path)?;
    let text = masked(&transcript.lines.concat());
    transcript.exchanges = Transcript::parse(path, &text, Encoding::Utf8).exchanges;
    for exchange in &mut transcript.exchanges {
        exchange.input.text = unmasked(&exchange.input.text);
        for line in &mut exchange.expected {
            line.text = unmasked(&line.text);
        }
    }
    Ok(transcript)
}

/// Each top-level form of `text` on one line, without comments. A form keeps the space that stood before it.
fn pieces(text: &str) -> Vec<String> {
    let text = masked(text);
    let mut pieces: Vec<String> = Vec::new();
    let mut piece = String::new();
    let mut depth: usize = 0;
    let mut end = 0;
    for token in Lexer::new(&text) {
        match token.kind {
            TokenKind::Comment => continue,
            TokenKind::Open { .. } => depth += 1,
            TokenKind::Close { .. } => depth = depth.saturating_sub(1),
            _ => {}
        }
        if token.range.start > end {
            piece.push(' ');
        }
        end = token.range.end;
        piece += &unmasked(&text[token.range]).replace(['\n', '\r'], " ");
        if depth == 0 {
            pieces.push(std::mem::take(&mut piece));
        }
    }
    pieces.extend((!piece.is_empty()).then_some(piece));
    pieces
}

pub fn one_line(text: &str) -> String {
    pieces(text).concat().trim().to_owned()
}

pub fn line_for_each_form(text: &str) -> Vec<String> {
    pieces(text).iter().map(|piece| piece.trim().to_owned()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_joined_without_their_comments() {
        assert_eq!(one_line("(ref# 1 // a\n  \"x // y\" /* b\n */#t) ; c"), "(ref# 1 \"x // y\" #t)");
        assert_eq!(line_for_each_form("# a\n(define a\n 1) a (f"), ["(define a 1)", "a", "(f"]);
    }
}
