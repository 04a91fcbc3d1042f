//! Writes the feedback: into a folder, or into the zip that Canvas or Moodle takes back.
//!
//! A checksum ends each file in a folder, so that a later run can tell whether the teacher has edited the file.

use std::collections::HashSet;
use std::fs;
use std::io::Write;
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use super::class::{Class, HandIn};
use super::entry::{self, Entry};
use super::feedback::for_student;
use super::marks::Marks;
use super::platform::Platform;
use crate::host::{file, write};
use crate::text::decode::decode;
use crate::text::typography::is_invisible;
use crate::text::wording::listed;
use crate::text::{Diagnostic, ErrorKind, MAX_SOURCE_BYTES};
use crate::tools::shell::OutputKind;

/// Where the feedback goes, and the name of each submission's file there.
pub enum Handback {
    Folder(Vec<PathBuf>),
    Zip { path: PathBuf, names: Vec<Option<String>> },
}

/// What was not written, and why. Nothing stops the other files from being written.
#[derive(Default)]
pub struct Unwritten {
    pub warnings: Vec<String>,
    pub errors: Vec<Diagnostic>,
}

impl Handback {
    /// Refuses a place that holds other things than feedback under the same names.
    pub fn at(path: &Path, class: &Class) -> Result<Handback, Diagnostic> {
        if entry::is_zip(path) && !path.is_dir() {
            return Handback::in_zip(path, class);
        }
        let files: Vec<PathBuf> = file_names(&class.hand_ins).iter().map(|name| path.join(name)).collect();
        let is_feedback = |file: &PathBuf| {
            existing_text(file).is_some_and(|text| text.contains(OutputKind::FEEDBACK_TITLE))
        };
        if !files.iter().any(is_feedback) {
            files.iter().try_for_each(|file| OutputKind::Feedback.check_may_replace(file))?;
        }
        fs::create_dir_all(path).map_err(|cause| {
            Diagnostic::error(
                ErrorKind::File,
                format!("cannot make the folder `{}`: {cause}", path.display()),
            )
        })?;
        Ok(Handback::Folder(files))
    }

    fn in_zip(path: &Path, class: &Class) -> Result<Handback, Diagnostic> {
        if !matches!(class.platform, Some(Platform::Canvas | Platform::Moodle)) {
            let error = Diagnostic::error(
                ErrorKind::Other,
                "a zip of feedback needs a download from Canvas or Moodle",
            );
            return Err(error.help("only those two take such a zip back; give `--feedback` a folder"));
        }
        let is_feedback = |entry: &Entry| entry.name.ends_with("feedback.txt");
        if path.exists()
            && !entry::list(path)
                .is_ok_and(|entries| entries.iter().all(|it| it.name.ends_with('/') || is_feedback(it)))
        {
            let error = Diagnostic::error(
                ErrorKind::File,
                format!("the feedback would overwrite the file `{}`", path.display()),
            );
            return Err(error.help("it replaces only earlier feedback; choose another name"));
        }
        let names = class.hand_ins.iter().map(|hand_in| hand_in.feedback_name.clone()).collect();
        Ok(Handback::Zip { path: path.to_owned(), names })
    }

    pub fn write(&self, class: &[Marks]) -> Unwritten {
        let mut unwritten = Unwritten::default();
        match self {
            Handback::Folder(files) => {
                for (file, marks) in files.iter().zip(class) {
                    let old = existing_text(file);
                    let name = file.display().to_string();
                    let text = unwritten.text_to_write(&name, old.as_deref(), marks);
                    if old.as_ref() != Some(&text) {
                        unwritten.errors.extend(write::write_whole(file, text.as_bytes()).err());
                    }
                }
            }
            Handback::Zip { path, names } => {
                let result = unwritten.write_zip(path, names, class);
                unwritten.errors.extend(result.err());
            }
        }
        unwritten
    }
}

impl Unwritten {
    /// The new feedback, unless the teacher has edited the old.
    fn text_to_write(&mut self, name: &str, old: Option<&str>, marks: &Marks) -> String {
        let new = for_student(marks);
        match old {
            // Earlier releases wrote no checksum.
            Some(old) if old != new && !is_unedited(old) => {
                self.warnings.push(format!(
                    "`{name}` may have been edited, so it is kept, and may show an old mark; delete it to get new feedback"
                ));
                old.to_owned()
            }
            _ => with_checksum(&new),
        }
    }

    fn write_zip(
        &mut self,
        path: &Path,
        names: &[Option<String>],
        class: &[Marks],
    ) -> Result<(), Diagnostic> {
        let old_entries = entry::list(path).unwrap_or_default();
        let mut files = Vec::new();
        let mut unreached = Vec::new();
        for (name, marks) in names.iter().zip(class) {
            let Some(name) = name else {
                unreached.push(marks.label());
                continue;
            };
            let old = old_entries.binary_search_by(|entry| entry.name.cmp(name)).ok();
            let old = old.and_then(|at| decode(&old_entries[at].read(MAX_SOURCE_BYTES).ok()??).ok());
            let shown = format!("{}/{name}", path.display());
            files.push((
                name.as_str(),
                self.text_to_write(&shown, old.as_ref().map(|(text, _)| text.as_str()), marks),
            ));
        }
        drop(old_entries);
        if !unreached.is_empty() {
            self.warnings.push(format!(
                "the zip of feedback cannot reach {}: the download has no uploaded file with a number for the platform to match; `--feedback FOLDER` writes their feedback too",
                listed(&unreached, unreached.len())
            ));
        }
        let bytes = zipped(&files).map_err(|cause| {
            Diagnostic::error(ErrorKind::File, format!("cannot write `{}`: {cause}", path.display()))
        })?;
        write::write_whole(path, &bytes)
    }
}

fn zipped(files: &[(&str, String)]) -> Result<Vec<u8>, rawzip::Error> {
    let mut bytes = Vec::new();
    let since_1970 = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    let now = rawzip::time::UtcDateTime::from_unix(since_1970.as_secs() as i64);
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for (name, text) in files {
        let (mut entry, counter) = archive.new_file(*name).last_modified(now).start()?;
        let mut writer = counter.wrap(&mut entry);
        writer.write_all(text.as_bytes())?;
        let (_, written) = writer.finish()?;
        entry.finish(written)?;
    }
    archive.finish()?;
    Ok(bytes)
}

/// `None` if there is no such file. A file that is no text counts as an edited one.
fn existing_text(file: &Path) -> Option<String> {
    let read = || Some(decode(&file::read_bytes(file).ok()?).ok()?.0);
    write::would_replace(file).then(|| read().unwrap_or_default())
}

fn with_checksum(text: &str) -> String {
    format!("{text}\n(checksum {:08x})\n", rawzip::crc32(text.as_bytes()))
}

fn is_unedited(text: &str) -> bool {
    let before_last_line = text.trim_end().rsplit_once('\n');
    before_last_line.is_some_and(|(body, _)| with_checksum(body) == text)
}

/// A file for each submission. It is named by the student's name and id, or by what sets its path apart from the others'.
fn file_names(hand_ins: &[HandIn]) -> Vec<String> {
    let parts = |HandIn { name, id, entries, .. }: &HandIn| -> Vec<String> {
        if entries.is_some() {
            let is_id =
                name.as_os_str() == id.as_str() || name.file_stem().is_some_and(|stem| stem == id.as_str());
            return vec![if is_id { id.clone() } else { format!("{}_{id}", name.display()) }];
        }
        let stem = if name.is_dir() { name.clone() } else { name.with_extension("") };
        let names = stem.components().filter(|part| matches!(part, Component::Normal(_)));
        names.map(|name| name.as_os_str().to_string_lossy().into_owned()).collect()
    };
    let paths: Vec<Vec<String>> = hand_ins.iter().map(parts).collect();
    let present: Vec<&Vec<String>> =
        paths.iter().zip(hand_ins).filter(|(_, it)| !it.is_absent).map(|(path, _)| path).collect();
    let is_shared =
        |at: &usize| present.iter().all(|path| at + 1 < path.len() && path[*at] == present[0][*at]);
    let shared = (0..64).take_while(is_shared).count();
    let mut taken = HashSet::new();
    let name = |path: &Vec<String>| {
        let stem = if path.is_empty() {
            "submission".to_owned()
        } else {
            safe_name(&path[shared.min(path.len() - 1)..].join("_"))
        };
        let mut names =
            (1..).map(|count| if count == 1 { format!("{stem}.txt") } else { format!("{stem}-{count}.txt") });
        names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
    };
    paths.iter().map(name).collect()
}

/// A name that every system takes for an ordinary file.
fn safe_name(name: &str) -> String {
    let is_safe = |c: char| !(c.is_control() || is_invisible(c) || r#"/\:*?"<>|"#.contains(c));
    let name: String =
        name[..name.floor_char_boundary(200)].chars().map(|c| if is_safe(c) { c } else { '_' }).collect();
    let word = name
        .split('.')
        .next()
        .unwrap_or_default()
        .trim_end_matches(|c: char| c.is_ascii_digit())
        .to_lowercase();
    let is_device = ["con", "prn", "aux", "nul", "com", "lpt"].contains(&word.as_str());
    if is_device || name.starts_with(['.', '-']) { format!("_{name}") } else { name }
}
