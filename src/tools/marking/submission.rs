//! What one student handed in: a file, a folder or an archive.

use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::archive;
use super::archive::TOO_LARGE;
use crate::host::{file, path};
use crate::imperative::is_program;
use crate::lang::source::{Diagnostic, ErrorKind, MAX_SOURCE_BYTES, Purpose, Recovery, Source};
use crate::tools::marking::scopes::SUBMISSION;

const MAX_ARCHIVE_BYTES: u64 = 64 << 20;
const MAX_FILES: usize = 10_000;
/// A file with another extension may be required, if it is small. Reports and pictures are not.
const MAX_OTHER_BYTES: u64 = 1 << 18;

#[derive(Default)]
pub struct Submission {
    path: PathBuf,
    /// By their paths inside it. A single file's is empty.
    files: BTreeMap<String, Vec<u8>>,
}

impl Submission {
    pub fn read(path: &Path) -> Result<Submission, Diagnostic> {
        let (mut files, name) = (Files::default(), path.display().to_string());
        let result = if path.is_dir() {
            files.add_folder(path, "")
        } else if path::extension(path) == "zip" && path.is_file() {
            files.add_archive(path, "")
        } else {
            let bytes = file::read_bytes(path).and_then(|it| file::source_from_bytes("", &it).map(|_| it));
            return Ok(Submission::of_file(path, bytes.map_err(|cause| cause.diagnostic(&name))?));
        };
        let submission = Submission { path: path.to_owned(), files: files.kept };
        let cause = result.err().or_else(|| {
            let nothing = "it holds no file with a program's extension, such as `.scm`";
            submission.program_names().next().is_none().then(|| nothing.to_owned())
        });
        cause.map_or(Ok(submission), |cause| {
            Err(Diagnostic::error(ErrorKind::File, format!("cannot read `{name}`: {cause}")))
        })
    }

    pub fn of_file(path: &Path, bytes: Vec<u8>) -> Submission {
        Submission { path: path.to_owned(), files: [(String::new(), bytes)].into() }
    }

    fn program_names(&self) -> impl Iterator<Item = &String> {
        self.files.keys().filter(|name| name.is_empty() || is_program(Path::new(name)))
    }

    /// In order of name.
    pub(super) fn programs(&self) -> impl Iterator<Item = Result<Source, Diagnostic>> {
        self.program_names().map(|name| self.source(name))
    }

    /// The file that `typed` names: beside the one that asks, or else from the top, or else anywhere by its own name.
    pub(super) fn find(&self, typed: &str, asking_file: &Path) -> Option<Source> {
        let folder = asking_file.strip_prefix(&self.path).ok()?.parent()?.to_string_lossy();
        let wanted = [normalised(&format!("{folder}/{typed}")), normalised(typed)];
        let exactly =
            wanted.iter().find_map(|path| self.files.keys().find(|it| it.eq_ignore_ascii_case(path)));
        self.source(exactly.or_else(|| self.files.keys().find(|name| has_same_name(name, typed)))?).ok()
    }

    fn source(&self, name: &str) -> Result<Source, Diagnostic> {
        let path = if name.is_empty() { self.path.clone() } else { self.path.join(name) };
        let shown = path.display().to_string();
        let source =
            file::source_from_bytes(&shown, &self.files[name]).map_err(|it| it.diagnostic(&shown))?;
        Ok(Source {
            path: Some(path),
            scope: SUBMISSION,
            recovery: Recovery::NextDefinition,
            purpose: Purpose::Preload,
            ..source
        })
    }
}

/// Whether two paths, from any platform, end in the same name.
pub(super) fn has_same_name(a: &str, b: &str) -> bool {
    let name = |path: &str| path.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
    name(a) == name(b)
}

fn normalised(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split(['/', '\\']) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

fn is_ignored(path: &str) -> bool {
    path.split('/').any(|name| name.starts_with('.') || path::is_system_file(name))
}

/// The files so far, and how much they have taken.
#[derive(Default)]
struct Files {
    kept: BTreeMap<String, Vec<u8>>,
    seen: usize,
    program_bytes: usize,
    other_bytes: usize,
}

impl Files {
    /// `read` is told how many bytes it may give.
    pub fn add(
        &mut self,
        path: &str,
        size: u64,
        read: impl FnOnce(usize) -> Result<Vec<u8>, String>,
    ) -> Result<(), String> {
        self.seen += 1;
        let path = normalised(path);
        if self.seen > MAX_FILES {
            return Err("it holds more than the limit of 10,000 files".to_owned());
        } else if path.is_empty() || is_ignored(&path) {
            return Ok(());
        } else if is_program(Path::new(&path)) {
            let room = MAX_SOURCE_BYTES - self.program_bytes;
            let bytes = Some(read(room)?).filter(|bytes| bytes.len() <= room).ok_or(TOO_LARGE)?;
            self.program_bytes += bytes.len();
            self.kept.insert(path, bytes);
        } else if (1..=MAX_OTHER_BYTES).contains(&size) && self.other_bytes < MAX_SOURCE_BYTES {
            self.other_bytes += MAX_OTHER_BYTES as usize;
            self.kept.extend(read(MAX_OTHER_BYTES as usize).ok().map(|bytes| (path, bytes)));
        }
        Ok(())
    }

    /// Links are not followed, since one could lead to the model answer.
    fn add_folder(&mut self, folder: &Path, name: &str) -> Result<(), String> {
        let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let mut entries = entries.map_err(|cause| cause.to_string())?;
        entries.sort_by_key(fs::DirEntry::file_name);
        for entry in entries {
            let (path, name) = (entry.path(), format!("{name}/{}", entry.file_name().to_string_lossy()));
            match entry.metadata() {
                _ if is_ignored(&name) => {}
                Ok(it) if it.is_dir() => self.add_folder(&path, &name)?,
                Ok(it) if it.is_file() && path::extension(&path) == "zip" => {
                    self.add_archive(&path, &name)?
                }
                Ok(it) if it.is_file() => {
                    self.add(&name, it.len(), |room| read_start(&path, room as u64 + 1))?
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn add_archive(&mut self, path: &Path, name: &str) -> Result<(), String> {
        let bytes =
            Some(read_start(path, MAX_ARCHIVE_BYTES + 1)?).filter(|it| it.len() as u64 <= MAX_ARCHIVE_BYTES);
        let bytes = bytes.ok_or("the archive is larger than the limit of 64 MiB")?;
        archive::unpack(&bytes, |inside, size, read| self.add(&format!("{name}/{inside}"), size, read))
    }
}

fn read_start(path: &Path, most: u64) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    fs::File::open(path)
        .and_then(|file| file.take(most).read_to_end(&mut bytes))
        .map_err(|it| it.to_string())?;
    Ok(bytes)
}
