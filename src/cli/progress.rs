//! Remembers which practice topics have been finished: a file with a line for the format's version, and one for each.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::PathBuf;

use super::history::state_file;

const FIRST_LINE: &str = "reflang practice 1";

fn path() -> Option<PathBuf> {
    state_file("REFLANG_PROGRESS", "practice")
}

pub fn finished_topics() -> Vec<String> {
    let text = path().and_then(|path| fs::read_to_string(path).ok()).unwrap_or_default();
    let mut lines = text.lines();
    if lines.next() == Some(FIRST_LINE) { lines.map(str::to_owned).collect() } else { Vec::new() }
}

/// It only ever adds to the file, so two sessions lose nothing of each other's.
pub fn note_finished(topic: &str) -> io::Result<()> {
    let Some(path) = path() else { return Ok(()) };
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    let mut file = OpenOptions::new().create(true).append(true).open(&path)?;
    let text = fs::read_to_string(&path)?;
    let start = match text.lines().next() {
        None => format!("{FIRST_LINE}\n"),
        Some(FIRST_LINE) if text.lines().any(|line| line == topic) => return Ok(()),
        Some(FIRST_LINE) => if text.ends_with('\n') { "" } else { "\n" }.to_owned(),
        Some(_) => {
            return Err(io::Error::other(format!(
                "`{}` is in a format that this version does not know",
                path.display()
            )));
        }
    };
    file.write_all(format!("{start}{topic}\n").as_bytes())
}
