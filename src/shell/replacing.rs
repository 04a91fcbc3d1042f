//! Which files a command may replace without being told to by `-o`: only those of the kind that it writes.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::inspect::{PAGE_TITLE, PictureFormat};
use crate::reader::typography::is_blank;
use crate::source::is_program;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, ErrorKind, decode, path, write};

#[derive(Clone, Copy)]
pub enum Product {
    Transcript,
    Picture(PictureFormat),
    Page,
    Feedback,
}

impl Product {
    pub const FEEDBACK_TITLE: &str = "Feedback for ";

    pub fn check_may_replace(self, file: &Path) -> Result<(), Diagnostic> {
        if !write::would_replace(file) || beginning(file).is_some_and(|text| self.is_like(file, &text)) {
            return Ok(());
        }
        let name = quoted(&file.display().to_string());
        let (message, help) = match self {
            Product::Transcript => (
                format!(
                    "`:save` would overwrite the {} {name}",
                    if is_program(file) { "program" } else { "file" }
                ),
                "it replaces only a transcript; choose a name such as `session.transcript`",
            ),
            Product::Picture(_) => (
                format!("`:draw` would overwrite the file {name}"),
                "it replaces only a picture; choose another name",
            ),
            Product::Page => (
                format!("the stepper would overwrite the file {name}"),
                "it replaces only a page of its own; move that file, or use `reflang step -o`",
            ),
            Product::Feedback => (
                format!("the feedback would overwrite the file {name}"),
                "it replaces only earlier feedback; choose another folder",
            ),
        };
        Err(Diagnostic::error(ErrorKind::File, message).help(help))
    }

    fn is_like(self, file: &Path, text: &str) -> bool {
        let mut lines = text
            .lines()
            .map(|line| line.trim_start_matches(is_blank))
            .filter(|line| !line.is_empty())
            .peekable();
        match self {
            Product::Transcript if is_program(file) => false,
            _ if lines.peek().is_none() => true,
            // Only a file that is named as one may have prose before its first input.
            Product::Transcript if path::ending(file) == "transcript" && text.contains("\n$") => true,
            Product::Transcript => {
                let is_all_left_out = text.starts_with("// Left out");
                lines
                    .find(|line| !line.starts_with("//"))
                    .map_or(is_all_left_out, |line| line.starts_with("$ "))
            }
            Product::Picture(format) => format.is_format_of(text),
            Product::Page => text.contains(PAGE_TITLE),
            Product::Feedback => text.starts_with(Product::FEEDBACK_TITLE),
        }
    }
}

/// `None` unless it is text.
fn beginning(file: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    File::open(file).ok()?.take(1 << 20).read_to_end(&mut bytes).ok()?;
    Some(decode::decode(&bytes).ok()?.0)
}
