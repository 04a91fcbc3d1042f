//! Unless `-o` names the file, a command may replace only a file of the kind that it writes itself.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::definitions;
use crate::host::{path, write};
use crate::imperative::is_program;
use crate::text::typography::is_space;
use crate::text::wording::quoted;
use crate::text::{Diagnostic, ErrorKind, MAX_SOURCE_BYTES, decode};
use crate::tools::inspect::{PictureFormat, is_stepper_page};

#[derive(Clone, Copy)]
pub enum OutputKind {
    Transcript,
    Definitions,
    Picture(PictureFormat),
    Page,
    Feedback,
}

impl OutputKind {
    pub const FEEDBACK_TITLE: &str = "Feedback for ";

    pub fn check_may_replace(self, file: &Path) -> Result<(), Diagnostic> {
        if !write::would_replace(file) || beginning(file).is_some_and(|text| self.is_like(file, &text)) {
            return Ok(());
        }
        let name = quoted(&file.display().to_string());
        let (message, help) = match self {
            OutputKind::Transcript => (
                format!(
                    "`:save` would overwrite the {} {name}",
                    if is_program(file) { "program" } else { "file" }
                ),
                "it replaces only a transcript; choose a name such as `session.transcript`",
            ),
            OutputKind::Definitions => (
                format!("`:save` would overwrite the program {name}"),
                "it replaces only a program that it wrote itself, and that has not been edited since; choose another name",
            ),
            OutputKind::Picture(_) => (
                format!("`:draw` would overwrite the file {name}"),
                "it replaces only a picture; choose another name",
            ),
            OutputKind::Page => (
                format!("the stepper would overwrite the file {name}"),
                "it replaces only a page of its own; move that file, or use `reflang step -o`",
            ),
            OutputKind::Feedback => (
                format!("the feedback would overwrite the file {name}"),
                "it replaces only earlier feedback; choose another folder",
            ),
        };
        Err(Diagnostic::error(ErrorKind::File, message).help(help))
    }

    fn is_like(self, file: &Path, text: &str) -> bool {
        let mut lines = text
            .lines()
            .map(|line| line.trim_start_matches(is_space))
            .filter(|line| !line.is_empty())
            .peekable();
        match self {
            OutputKind::Definitions => definitions::is_unedited(text),
            OutputKind::Transcript if is_program(file) => false,
            _ if lines.peek().is_none() => true,
            // Only a file that is named as one may have prose before its first input.
            OutputKind::Transcript if path::extension(file) == "transcript" && text.contains("\n$") => true,
            OutputKind::Transcript => {
                let is_all_left_out = text.starts_with("// Left out");
                lines
                    .find(|line| !line.starts_with("//"))
                    .map_or(is_all_left_out, |line| line.starts_with("$ "))
            }
            OutputKind::Picture(format) => format.is_format_of(text),
            OutputKind::Page => is_stepper_page(text),
            OutputKind::Feedback => text.starts_with(OutputKind::FEEDBACK_TITLE),
        }
    }
}

/// `None` unless it is text.
fn beginning(file: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    File::open(file).ok()?.take(MAX_SOURCE_BYTES as u64).read_to_end(&mut bytes).ok()?;
    Some(decode::decode(&bytes).ok()?.0)
}
