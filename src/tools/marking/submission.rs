//! The files that one student handed in, read into memory.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::class::HandIn;
use super::entry::{self, Entry, is_zip, normalised};
use super::platform::{BLACKBOARD_RECEIPT, CANVAS_LINK, without_copy_number};
use super::scopes::SUBMISSION;
use super::text_box::{self, Receipt};
use crate::host::file::{self, Unreadable};
use crate::host::path;
use crate::imperative::{Language, is_program};
use crate::text::decode::{NotText, decode};
use crate::text::wording::{listed_up_to, quoted};
use crate::text::{Diagnostic, ErrorKind, MAX_SOURCE_BYTES, Purpose, Recovery, Source};

/// The name that the text box of a receipt gets among the files.
const TEXT_BOX: &str = "(text box)";
const MAX_ARCHIVE_BYTES: usize = 64 << 20;
const MAX_ARCHIVE_DEPTH: usize = 4;
const MAX_FILES: usize = 10_000;
/// A file with another extension is read only if it is small. Reports and pictures are not.
const MAX_OTHER_BYTES: usize = 1 << 18;

#[derive(Default)]
pub struct Submission {
    path: PathBuf,
    /// By their paths inside it. A single file's is empty.
    files: BTreeMap<String, Vec<u8>>,
    /// The files that hold code: the programs in order of name, and then the text files.
    pub(super) code: Vec<String>,
    /// How many of those are programs by their extension.
    pub(super) program_count: usize,
    /// Each file that could hold an answer and was not read, with the reason.
    pub(super) unread: Vec<String>,
}

impl Submission {
    /// `languages` are those of the homework. The error says why there is nothing to mark.
    pub fn read(hand_in: &HandIn, languages: &[Option<Language>]) -> Result<Submission, Diagnostic> {
        let path = hand_in.name.clone();
        let shown = path.display().to_string();
        let unreadable =
            |cause: String| Diagnostic::error(ErrorKind::File, format!("cannot read `{shown}`: {cause}"));
        let entries = match &hand_in.entries {
            Some(entries) => entries.clone(),
            None if entry::holds_files(&path) => entry::list(&path).map_err(unreadable)?,
            None => {
                let files =
                    [(String::new(), single_file(&path).map_err(|cause| cause.diagnostic(&shown))?)].into();
                return Ok(Submission {
                    path,
                    files,
                    code: vec![String::new()],
                    program_count: 1,
                    unread: Vec::new(),
                });
            }
        };
        let mut reader = Reader::default();
        reader.add_all(&entries, "", 0).map_err(unreadable)?;
        reader.open_receipt(languages);
        let Reader { mut files, mut unread, names, .. } = reader;
        let mut code: Vec<String> =
            files.keys().filter(|name| language_by_name(name).is_some()).cloned().collect();
        let program_count = code.len();
        for (name, bytes) in files.iter_mut().filter(|(name, _)| language_by_name(name).is_none()) {
            match text_of(name, bytes) {
                Ok(text) if languages.iter().any(|&language| holds_code(&text, language)) => {
                    *bytes = text.into_bytes();
                    code.push(name.clone());
                }
                Ok(_) => {}
                Err(NotText(format)) => unread.push(not_read(name, &format!("it is {format}"))),
            }
        }
        if code.is_empty() {
            let names: Vec<String> = names.iter().map(|name| quoted(name)).collect();
            let only =
                if names.is_empty() { String::new() } else { format!(", only {}", listed_up_to(&names, 5)) };
            unread.insert(
                0,
                format!(
                    "no program found: it holds no file with a program's extension, such as `.scm`{only}"
                ),
            );
            return Err(unreadable(unread.join("; ")));
        }
        Ok(Submission { path, files, code, program_count, unread })
    }

    /// Whether a place in a report, such as `hw/a.scm:3`, is in one of its files.
    pub(super) fn holds_place(&self, place: &str) -> bool {
        let file = place.rsplit_once(':').map_or(place, |(file, _line)| file);
        Path::new(file).starts_with(&self.path)
    }

    /// The file that `typed` names: beside the one that asks, or else from the top, or else anywhere by its own name.
    pub(super) fn find(&self, typed: &str, asking_file: &Path) -> Option<&String> {
        let folder = asking_file.strip_prefix(&self.path).ok()?.parent()?.to_string_lossy();
        let wanted = [normalised(&format!("{folder}/{typed}")), normalised(typed)];
        let exactly =
            wanted.iter().find_map(|path| self.files.keys().find(|name| name.eq_ignore_ascii_case(path)));
        let by_name = || self.files.keys().find(|name| file_name(name) == file_name(typed));
        let as_copy = || self.files.keys().find(|name| is_copy_of(name, typed));
        exactly.or_else(by_name).or_else(as_copy)
    }

    pub(super) fn path_of(&self, name: &str) -> PathBuf {
        if name.is_empty() { self.path.clone() } else { self.path.join(name) }
    }

    pub(super) fn source(&self, name: &str) -> Result<Source, Diagnostic> {
        let path = self.path_of(name);
        let shown = path.display().to_string();
        let source =
            file::source_from_bytes(&shown, &self.files[name]).map_err(|cause| cause.diagnostic(&shown))?;
        Ok(Source {
            path: Some(path),
            scope: SUBMISSION,
            recovery: Recovery::NextDefinition,
            purpose: Purpose::Preload,
            ..source
        })
    }
}

/// `None` unless its extension is a program's, and `Some(None)` for RefLang. An editor may have added `.txt`.
pub(super) fn language_by_name(name: &str) -> Option<Option<Language>> {
    let name = name.to_lowercase();
    let name = Path::new(name.strip_suffix(".txt").unwrap_or(&name));
    match path::extension(name).as_str() {
        "rkt" | "ss" | "scheme" | "lisp" | "reflang" => Some(None),
        "c" | "tinyc" => Some(Some(Language::TinyC)),
        _ => is_program(name).then(|| Language::of_path(name)),
    }
}

/// A file that is named by itself is a program, whatever its extension.
fn single_file(path: &Path) -> Result<Vec<u8>, Unreadable> {
    let bytes = file::read_bytes(path)?;
    Ok(text_of(&path.to_string_lossy(), &bytes).map_err(Unreadable::NotText)?.into_bytes())
}

/// What the student wrote in the file.
fn text_of(name: &str, bytes: &[u8]) -> Result<String, NotText> {
    let (text, _) = decode(bytes)?;
    if name == CANVAS_LINK {
        Err(NotText("a link to a web page"))
    } else if [BLACKBOARD_RECEIPT, TEXT_BOX].contains(&name)
        || ["html", "htm"].contains(&&*path::extension(Path::new(name)))
    {
        Ok(text_box::plain_text(&text))
    } else {
        Ok(text)
    }
}

/// Whether a text has any sign of an answer in this language.
fn holds_code(text: &str, language: Option<Language>) -> bool {
    match language {
        None => count_definitions(text) > 0 || text.trim_start().starts_with('('),
        Some(Language::TinyC) => text.contains(';') && text.contains(['{', '=']),
        Some(_) => text.contains(":=") || text.contains("end") && text.contains('('),
    }
}

/// How often `(define` stands in the text, even in a string or a comment.
pub(super) fn count_definitions(text: &str) -> usize {
    text.split(['(', '[']).skip(1).filter(|rest| rest.trim_start().starts_with("define")).count()
}

pub(super) fn not_read(name: &str, cause: &str) -> String {
    format!("{} could not be read: {cause}", quoted(name))
}

/// The last part of a path from any platform, in lower case.
pub(super) fn file_name(path: &str) -> String {
    path.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase()
}

/// Whether the two files have the same name, apart from what a platform, a browser or an editor may have added.
pub(super) fn is_copy_of(a: &str, b: &str) -> bool {
    let original = |path: &str| without_copy_number(file_name(path).trim_end_matches(".txt"));
    original(a) == original(b)
}

/// The files that have been read so far, and how much of each limit they have taken.
#[derive(Default)]
struct Reader {
    files: BTreeMap<String, Vec<u8>>,
    /// Of all the files, read or not.
    names: Vec<String>,
    unread: Vec<String>,
    program_bytes: usize,
    archive_bytes: usize,
    other_bytes: usize,
}

impl Reader {
    /// It fails only past a limit. A file that cannot be read is noted, and the others are still marked.
    fn add_all(&mut self, entries: &[Entry], prefix: &str, depth: usize) -> Result<(), String> {
        self.unread
            .extend(entries.iter().filter_map(|entry| Some(not_read(&entry.name, entry.closed_folder()?))));
        for entry in entries.iter().filter(|entry| !entry.name.is_empty() && !entry.name.ends_with('/')) {
            let name = format!("{prefix}{}", entry.name);
            self.names.push(name.clone());
            if self.names.len() > MAX_FILES {
                return Err("it holds more than the limit of 10,000 files".to_owned());
            }
            if is_zip(Path::new(&name)) {
                match self.open_archive(entry, depth) {
                    Ok(inside) => self.add_all(&inside, &format!("{name}/"), depth + 1)?,
                    Err(cause) => self.unread.push(not_read(&name, &cause)),
                }
            } else if language_by_name(&name).is_some() {
                match entry.read(MAX_SOURCE_BYTES - self.program_bytes) {
                    Ok(Some(bytes)) => {
                        self.program_bytes += bytes.len();
                        self.keep(name, bytes);
                    }
                    Ok(None) => return Err("its programs are larger than the limit of 16 MiB".to_owned()),
                    Err(cause) => self.unread.push(not_read(&name, &cause)),
                }
            } else {
                match self.read_other(entry) {
                    Ok(bytes) => self.keep(name, bytes),
                    Err(cause) => self.unread.push(not_read(&name, &cause)),
                }
            }
        }
        Ok(())
    }

    /// Puts the text box in place of Blackboard's receipt. A receipt in an unknown language is tried as a whole.
    fn open_receipt(&mut self, languages: &[Option<Language>]) {
        self.names.retain(|name| name != BLACKBOARD_RECEIPT);
        let Some(Ok((text, _))) = self.files.get(BLACKBOARD_RECEIPT).map(|bytes| decode(bytes)) else {
            return;
        };
        let Some(receipt) = Receipt::of(&text) else { return };
        self.files.remove(BLACKBOARD_RECEIPT);
        if let Some(typed) = receipt.text_box {
            self.names.push(TEXT_BOX.to_owned());
            self.keep(TEXT_BOX.to_owned(), typed.into());
        }
        let comments = text_box::plain_text(receipt.comments);
        if languages.iter().any(|&language| holds_code(&comments, language)) {
            self.unread.push(
                "the student's comments on Blackboard seem to hold code, which was not marked".to_owned(),
            );
        }
    }

    fn read_other(&mut self, entry: &Entry) -> Result<Vec<u8>, String> {
        const TOO_LARGE: &str = "it is large, and has no program's extension";
        if entry.size > MAX_OTHER_BYTES as u64 || self.other_bytes >= MAX_SOURCE_BYTES {
            return Err(TOO_LARGE.to_owned());
        }
        self.other_bytes += entry.size as usize;
        Ok(entry.read(entry.size as usize)?.ok_or(TOO_LARGE)?)
    }

    fn open_archive(&mut self, entry: &Entry, depth: usize) -> Result<Vec<Entry>, String> {
        if depth == MAX_ARCHIVE_DEPTH {
            return Err("it is inside too many other archives".to_owned());
        }
        let room = MAX_ARCHIVE_BYTES - self.archive_bytes;
        // An archive that fails uses up its room too, or many of them could take a long time.
        let bytes = entry.read(room).and_then(|bytes| {
            bytes.ok_or_else(|| "the archives are larger than the limit of 64 MiB".to_owned())
        });
        self.archive_bytes += bytes.as_ref().map_or(room / 2, Vec::len);
        entry::list_packed(bytes?)
    }

    /// An archive can hold two files with one name. Both are kept.
    fn keep(&mut self, mut name: String, bytes: Vec<u8>) {
        if self.files.contains_key(&name) {
            name = format!("again {}/{name}", self.names.len());
        }
        self.files.insert(name, bytes);
    }
}
