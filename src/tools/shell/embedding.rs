//! `:embed`, with which a transcript carries a file's text.
//!
//! ```text
//! $ :embed a.scm
//!   | (define a 1)
//!   :end
//! ```

use crate::text::{Diagnostic, ErrorKind};

pub fn written(name: &str, text: &str) -> String {
    let line = |line: &str| if line.is_empty() { "  |\n".to_owned() } else { format!("  | {line}\n") };
    format!("$ :embed {name}\n{}  :end\n", text.split('\n').map(line).collect::<String>())
}

/// What this line holds of the file, if it is one of its lines.
pub fn content(line: &str) -> Option<&str> {
    line.trim_start().strip_prefix('|').map(|rest| rest.strip_prefix(' ').unwrap_or(rest))
}

/// The file's name and text.
pub fn parse(argument: &str) -> Result<(&str, String), Diagnostic> {
    let lines: Vec<&str> = argument.split('\n').collect();
    match lines[..] {
        [name, ref text @ .., end] if end.trim() == ":end" => {
            Ok((name.trim(), text.iter().copied().filter_map(content).collect::<Vec<_>>().join("\n")))
        }
        _ => Err(Diagnostic::error(
            ErrorKind::Other,
            "`:embed` expects a file's name, then its lines with `|` before each, and then `:end`",
        )),
    }
}
