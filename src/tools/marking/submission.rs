//! The files that one student handed in, read into memory.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::class::HandIn;
use super::entry::{self, Entry, is_zip, normalised};
use super::platform::without_copy_number;
use super::scopes::SUBMISSION;
use crate::host::{file, path};
use crate::imperative::{Language, is_program};
use crate::text::wording::{listed, quoted};
use crate::text::{Diagnostic, ErrorKind, MAX_SOURCE_BYTES, Purpose, Recovery, Source};

const MAX_ARCHIVE_BYTES: usize = 64 << 20;
const DEEPEST_ARCHIVE: usize = 4;
const MAX_FILES: usize = 10_000;
/// A file with another extension may be required, if it is small. Reports and pictures are not.
const MAX_OTHER_BYTES: usize = 1 << 18;

#[derive(Default)]
pub struct Submission {
    path: PathBuf,
    /// By their paths inside it. A single file's is empty.
    files: BTreeMap<String, Vec<u8>>,
    /// The files to load, in order of name.
    pub(super) programs: Vec<String>,
    /// What a person should know about its files.
    pub(super) doubts: Vec<String>,
}

impl Submission {
    pub fn read(hand_in: &HandIn) -> Result<Submission, Diagnostic> {
        let (path, name) = (&hand_in.name, hand_in.name.display().to_string());
        let unreadable =
            |cause: String| Diagnostic::error(ErrorKind::File, format!("cannot read `{name}`: {cause}"));
        let entries = match &hand_in.entries {
            Some(entries) => entries.clone(),
            None if entry::holds_files(path) => entry::list(path).map_err(unreadable)?,
            None => {
                let bytes = file::read_bytes(path).map_err(|cause| cause.diagnostic(&name))?;
                file::source_from_bytes("", &bytes).map_err(|cause| cause.diagnostic(&name))?;
                let (files, programs) = ([(String::new(), bytes)].into(), vec![String::new()]);
                return Ok(Submission { path: path.clone(), files, programs, doubts: Vec::new() });
            }
        };
        let mut reader = Reader::default();
        reader.add_all(&entries, "", 0).map_err(unreadable)?;
        let Reader { files, mut doubts, names, .. } = reader;
        let mut programs: Vec<String> =
            files.keys().filter(|name| language_by_name(name).is_some()).cloned().collect();
        if programs.is_empty() {
            programs = files
                .iter()
                .filter(|(name, bytes)| may_be_program(name, bytes))
                .map(|(name, _)| name.clone())
                .collect();
            doubts.extend(
                programs.iter().map(|name| {
                    format!("{} has no program's extension, but was marked as one", quoted(name))
                }),
            );
        }
        if programs.is_empty() {
            let shown: Vec<String> = names.iter().take(5).map(|name| quoted(name)).collect();
            let only = if names.is_empty() {
                String::new()
            } else {
                format!(", only {}", listed(&shown, names.len()))
            };
            doubts.insert(
                0,
                format!(
                    "no program found: it holds no file with a program's extension, such as `.scm`{only}"
                ),
            );
            return Err(unreadable(doubts.join("; ")));
        }
        Ok(Submission { path: path.clone(), files, programs, doubts })
    }

    /// The file that `typed` names: beside the one that asks, or else from the top, or else anywhere by its own name.
    pub(super) fn find(&self, typed: &str, asking_file: &Path) -> Option<Source> {
        let folder = asking_file.strip_prefix(&self.path).ok()?.parent()?.to_string_lossy();
        let wanted = [normalised(&format!("{folder}/{typed}")), normalised(typed)];
        let exactly =
            wanted.iter().find_map(|path| self.files.keys().find(|name| name.eq_ignore_ascii_case(path)));
        let by_name = || self.files.keys().find(|name| file_name(name) == file_name(typed));
        let as_copy = || self.files.keys().find(|name| is_copy_of(name, typed));
        self.source(exactly.or_else(by_name).or_else(as_copy)?).ok()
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

fn may_be_program(name: &str, bytes: &[u8]) -> bool {
    let is_plain = ["", "txt"].contains(&&*path::extension(Path::new(name)));
    is_plain && file::source_from_bytes("", bytes).is_ok_and(|source| source.text.contains("(define"))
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
    doubts: Vec<String>,
    program_bytes: usize,
    archive_bytes: usize,
    other_bytes: usize,
}

impl Reader {
    /// It fails only past a limit. A file that cannot be read is a doubt, and the others are still marked.
    fn add_all(&mut self, entries: &[Entry], prefix: &str, depth: usize) -> Result<(), String> {
        for entry in entries.iter().filter(|entry| !entry.name.is_empty() && !entry.name.ends_with('/')) {
            let name = format!("{prefix}{}", entry.name);
            self.names.push(name.clone());
            if self.names.len() > MAX_FILES {
                return Err("it holds more than the limit of 10,000 files".to_owned());
            }
            if is_zip(Path::new(&name)) {
                match self.open_archive(entry, depth) {
                    Ok(inside) => self.add_all(&inside, &format!("{name}/"), depth + 1)?,
                    Err(cause) => self.note_unreadable(&name, &cause),
                }
            } else if language_by_name(&name).is_some() {
                match entry.read(MAX_SOURCE_BYTES - self.program_bytes) {
                    Ok(Some(bytes)) => {
                        self.program_bytes += bytes.len();
                        self.keep(name, bytes);
                    }
                    Ok(None) => return Err("its programs are larger than the limit of 16 MiB".to_owned()),
                    Err(cause) => self.note_unreadable(&name, &cause),
                }
            } else if entry.size <= MAX_OTHER_BYTES as u64
                && self.other_bytes < MAX_SOURCE_BYTES
                && let Ok(Some(bytes)) = entry.read(entry.size as usize)
            {
                self.other_bytes += bytes.len();
                self.keep(name, bytes);
            }
        }
        Ok(())
    }

    fn open_archive(&mut self, entry: &Entry, depth: usize) -> Result<Vec<Entry>, String> {
        if depth == DEEPEST_ARCHIVE {
            return Err("it is inside too many other archives".to_owned());
        }
        let room = MAX_ARCHIVE_BYTES - self.archive_bytes;
        // An archive that fails uses up its room too, or many of them could take a long time.
        let bytes = entry.read(room).unwrap_or_default();
        self.archive_bytes += bytes.as_ref().map_or(room / 2, Vec::len);
        entry::list_packed(bytes.ok_or("it is damaged, or the archives are larger than the limit of 64 MiB")?)
    }

    fn note_unreadable(&mut self, name: &str, cause: &str) {
        self.doubts.push(format!("{} could not be read: {cause}", quoted(name)));
    }

    /// An archive can hold two files with one name. Both are kept.
    fn keep(&mut self, mut name: String, bytes: Vec<u8>) {
        if self.files.contains_key(&name) {
            name = format!("again {}/{name}", self.names.len());
        }
        self.files.insert(name, bytes);
    }
}
