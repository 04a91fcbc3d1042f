//! Keeps what was typed and answered, in the form of a transcript.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::embedding;
use crate::host::file;
use crate::session::{Capture, Console, Printed, SharedConsole};
use crate::text::typography::is_space;
use crate::text::{Diagnostic, ErrorKind, MAX_SOURCE_BYTES, Sources};

/// What one input of a transcript may print.
pub const MAX_REPLAYED_OUTPUT_BYTES: usize = 8 << 20;
const MAX_ANSWER_BYTES: usize = 4 << 20;

/// Passes everything on to another console.
pub struct SessionRecord {
    console: SharedConsole,
    answer: Capture,
    answer_is_too_long: bool,
    pub last_answer: Vec<Printed>,
    transcript: String,
    files: Vec<FileRead>,
    /// The last text of each of those files, and the size of all their texts.
    last_texts: HashMap<PathBuf, Rc<str>>,
    file_bytes: usize,
    /// The file and line of the latest error, if that was in a file.
    pub last_error: Option<(PathBuf, usize)>,
    omissions: usize,
    is_full: bool,
    /// The first reason why the inputs that are kept may not replay.
    pub first_doubt: Option<&'static str>,
}

struct FileRead {
    /// How long the transcript was then.
    offset: usize,
    path: PathBuf,
    text: Rc<str>,
}

impl SessionRecord {
    pub fn new(console: SharedConsole) -> SessionRecord {
        let answer = Capture::new(MAX_ANSWER_BYTES);
        SessionRecord {
            console,
            answer,
            answer_is_too_long: false,
            last_answer: Vec::new(),
            transcript: String::new(),
            files: Vec::new(),
            last_texts: HashMap::new(),
            file_bytes: 0,
            last_error: None,
            omissions: 0,
            is_full: false,
            first_doubt: None,
        }
    }

    /// What has been printed since the last input was recorded.
    pub fn answer(&self) -> &[Printed] {
        self.answer.printed()
    }

    pub fn is_answer_too_long(&self) -> bool {
        self.answer_is_too_long
    }

    /// Records what has been printed as the answer to `input`.
    pub fn keep(&mut self, input: &str) {
        self.discard();
        self.add_input(&entry(input, &self.last_answer));
    }

    /// Records an input whose last error was a stop, so that a replay is interrupted at the same step.
    pub fn keep_stopped(&mut self, input: &str, reason: &str, steps: u64) {
        self.discard();
        let mut answer = self.last_answer.clone();
        if let Some(Printed::Error { headline, .. }) = answer.iter_mut().rfind(|part| part.is_error()) {
            *headline = Diagnostic::error(ErrorKind::Limit, "interrupted").headline();
        }
        let remark = format!("// The next input stops early, because {reason}.");
        self.add_input(&format!("{remark}\n$ :stop {steps}\n{}", entry(input, &answer)));
    }

    /// Records the input as a comment.
    pub fn leave_out(&mut self, input: &str, reason: &str) {
        self.discard();
        self.append(&format!("// Left out, because {reason}:\n// {}\n", input.replace('\n', "\n// ")));
        self.omissions += 1;
    }

    /// Notes that the record may not replay from here on.
    pub fn doubt(&mut self, reason: &'static str) {
        self.append(&format!("// From here on this may not replay, because {reason}.\n"));
        self.first_doubt.get_or_insert(reason);
    }

    fn add_input(&mut self, entry: &str) {
        self.append(entry);
        self.omissions += usize::from(self.is_full);
    }

    pub fn append(&mut self, entry: &str) {
        self.is_full |= self.transcript.len() + entry.len() > MAX_SOURCE_BYTES - 100;
        if !self.is_full {
            self.transcript += entry;
        }
    }

    pub fn discard(&mut self) {
        self.answer_is_too_long = false;
        self.last_answer = self.answer.take();
    }

    /// Notes what a file on the disk held when the next input to be kept read it.
    pub fn note_file(&mut self, path: PathBuf, text: Rc<str>) {
        if self.last_texts.get(&path) != Some(&text) && self.file_bytes + text.len() <= MAX_SOURCE_BYTES {
            self.file_bytes += text.len();
            self.last_texts.insert(path.clone(), text.clone());
            self.files.push(FileRead { offset: self.transcript.len(), path, text });
        }
    }

    /// The record, with each file that has changed on the disk embedded as it was when it was read.
    fn with_changed_files(&self) -> String {
        let has_changed = |read: &&FileRead| {
            read.path.is_file() && file::read_source(&read.path).is_ok_and(|now| now.text != read.text)
                || !read.path.exists()
        };
        let changed: HashSet<&PathBuf> =
            self.files.iter().filter(has_changed).map(|read| &read.path).collect();
        let mut text = String::new();
        let mut done = 0;
        for read in self.files.iter().filter(|read| changed.contains(&read.path)) {
            text += &self.transcript[done..read.offset];
            text += &embedding::written(&read.path.display().to_string(), &read.text);
            done = read.offset;
        }
        text + &self.transcript[done..]
    }

    /// The text, and how many inputs it lacks.
    pub fn transcript(&self) -> (String, usize) {
        let ending = if self.is_full {
            "// The rest is left out, because a transcript holds at most 16 MiB.\n"
        } else {
            ""
        };
        (self.with_changed_files() + ending, self.omissions)
    }
}

impl Console for SessionRecord {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.answer_is_too_long = self.answer_is_too_long || self.answer.write(text).is_err();
        self.console.borrow_mut().write(text)
    }

    fn report(&mut self, diagnostic: &Diagnostic, sources: &Sources) {
        if let Some(span) = diagnostic.span().filter(|_| diagnostic.is_error()) {
            let place = sources.get(span.source).path.clone().map(|path| (path, sources.line(span).0));
            // Of several errors in answer to one input, the first is the one to fix.
            if !self.answer.has_error() {
                self.last_error = place;
            }
        }
        self.answer.report(diagnostic, sources);
        self.console.borrow_mut().report(diagnostic, sources);
    }

    fn flush(&mut self) -> io::Result<()> {
        self.console.borrow_mut().flush()
    }

    fn mark_value(&mut self, is_value: bool) {
        self.answer.mark_value(is_value);
        self.console.borrow_mut().mark_value(is_value);
    }

    fn take_file(&mut self, path: &Path, contents: &str) -> bool {
        self.console.borrow_mut().take_file(path, contents)
    }

    fn shows_whole_reports(&self) -> bool {
        self.console.borrow().shows_whole_reports()
    }

    fn width(&self) -> Option<usize> {
        self.console.borrow().width()
    }
}

fn entry(input: &str, answer: &[Printed]) -> String {
    // A `$` in the first column would start another input.
    format!("$ {}\n", input.replace("\n$", "\n $"))
        + &answer_lines(answer).map(|line| line + "\n").collect::<String>()
}

/// An answer as a transcript holds it: each line that is not blank, and the first line of each error.
pub fn answer_lines(answer: &[Printed]) -> impl Iterator<Item = String> {
    answer
        .iter()
        .flat_map(Printed::lines)
        .map(|line| if needs_escape(line) { format!("\\{line}") } else { line.to_owned() })
}

/// What a line of a transcript's answer stands for.
pub fn unescaped(line: &str) -> &str {
    line.strip_prefix('\\').filter(|rest| needs_escape(rest)).unwrap_or(line)
}

/// Whether the line would be read as an input, a comment or the wildcard, or as one of those escaped.
fn needs_escape(line: &str) -> bool {
    let rest = line.trim_start_matches('\\').trim_start_matches(is_space);
    rest.starts_with('$') || rest.starts_with("//") || is_wildcard(rest)
}

/// Whether the line is `...`, which stands for any answer that is no error. A comment may follow it.
pub fn is_wildcard(line: &str) -> bool {
    let before_comment = line.split("//").next().unwrap_or_default();
    matches!(before_comment.trim_matches(is_space), "..." | "…")
}
