//! Sorts the paths that the teacher names into what each student handed in.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::entry::{self, Entry};
use super::platform::{Label, Platform, recognise, without_copy_number};
use crate::text::wording::listed_up_to;
use crate::text::{Diagnostic, ErrorKind};

/// One row of the report. Its files have not been read yet.
#[derive(Default)]
pub struct HandIn {
    /// A path, or the student's name in a class. Messages show it before the name of each file.
    pub name: PathBuf,
    /// What a gradebook knows the student by.
    pub id: String,
    pub is_late: bool,
    /// Whether it stands for a student who is only in the gradebook and in the teacher's adjustments.
    pub is_absent: bool,
    /// What a reviewer should know of the attempts that are not marked.
    pub earlier_attempts: Option<String>,
    /// `None` if `name` is a path, which holds the files.
    pub entries: Option<Vec<Entry>>,
    /// Why a person should look at it, whatever its files hold.
    pub doubt: Option<String>,
    /// Its name in the zip of feedback that the platform takes back.
    pub feedback_name: Option<String>,
}

#[derive(Default)]
pub struct Class {
    pub hand_ins: Vec<HandIn>,
    pub platform: Option<Platform>,
    /// Whether it came from a class's download, and not from a path for each submission.
    pub is_download: bool,
}

impl HandIn {
    pub fn at(path: &Path) -> HandIn {
        let id = if path.is_dir() { path.file_name() } else { path.file_stem() };
        let id = id.unwrap_or_default().to_string_lossy().into_owned();
        HandIn { name: path.to_owned(), id, ..HandIn::default() }
    }
}

impl Class {
    /// With `each_entry_is_a_student`, a folder or a zip is a class even if no platform has named its entries.
    pub fn of(paths: &[PathBuf], each_entry_is_a_student: bool) -> Result<Class, Diagnostic> {
        let mut class = Class::default();
        if class.add_if_recognised(&loose_entries(paths)) {
            return Ok(class);
        }
        for path in paths {
            let entries = if entry::holds_files(path) {
                entry::list(path)
            } else {
                Err("it is no folder or zip".to_owned())
            };
            match entries {
                Ok(entries)
                    if class.add_if_recognised(&entries) || class.add_if_recognised(&unwrapped(&entries)) => {
                }
                Ok(entries) if each_entry_is_a_student => class.add_each(&entries, None),
                Err(cause) if each_entry_is_a_student => {
                    let message = format!("cannot read the class `{}`: {cause}", path.display());
                    return Err(Diagnostic::error(ErrorKind::File, message));
                }
                _ => class.hand_ins.push(HandIn::at(path)),
            }
        }
        Ok(class)
    }

    fn add_if_recognised(&mut self, entries: &[Entry]) -> bool {
        let Some((platform, labels)) = recognise(entries) else { return false };
        let mut students: BTreeMap<_, Vec<(&Entry, &Label)>> = BTreeMap::new();
        let mut strays = Vec::new();
        for (entry, label) in entries.iter().zip(&labels) {
            match label {
                Some(label) => students.entry((&label.name, &label.id)).or_default().push((entry, label)),
                None => strays.push(entry.clone()),
            }
        }
        for ((name, id), files) in students {
            let latest = files.iter().map(|&(_, label)| &label.attempt).max();
            let (files, earlier): (Vec<_>, Vec<_>) =
                files.into_iter().partition(|(_, label)| Some(&label.attempt) == latest);
            self.hand_ins.push(HandIn {
                name: name.into(),
                id: id.clone(),
                is_late: files.iter().any(|(_, label)| label.is_late),
                is_absent: false,
                earlier_attempts: earlier_attempts(&earlier),
                entries: Some(under_original_names(&files, platform)),
                doubt: files.iter().find_map(|(_, label)| label.doubt.clone()),
                feedback_name: files.iter().find_map(|(_, label)| label.feedback_name.clone()),
            });
        }
        self.add_each(
            &strays,
            Some("its name is not like the others in the download, so it may belong to no student"),
        );
        self.platform = Some(platform);
        true
    }

    /// Each top-level file or folder is one student.
    fn add_each(&mut self, entries: &[Entry], doubt: Option<&str>) {
        let mut students: BTreeMap<(&str, bool), Vec<Entry>> = BTreeMap::new();
        for entry in entries {
            let (top, inside) = entry.name.split_once('/').unwrap_or((&entry.name, &entry.name));
            students.entry((top, entry.name.contains('/'))).or_default().push(entry.renamed(inside));
        }
        for ((top, is_folder), entries) in students {
            let id = if is_folder { top } else { top.rsplit_once('.').map_or(top, |(stem, _)| stem) };
            self.hand_ins.push(HandIn {
                name: top.into(),
                id: id.to_owned(),
                entries: Some(entries),
                doubt: doubt.map(str::to_owned),
                ..HandIn::default()
            });
        }
        self.is_download = true;
    }
}

fn earlier_attempts(files: &[(&Entry, &Label)]) -> Option<String> {
    let times: BTreeSet<&str> = files.iter().map(|(_, label)| label.attempt.as_str()).collect();
    let times: Vec<String> = times.into_iter().rev().map(str::to_owned).collect();
    let words = format!(
        "only its last attempt was marked; see also what was handed in earlier, at {}",
        listed_up_to(&times, 3)
    );
    (!times.is_empty()).then_some(words)
}

/// The paths as the entries of one folder, which they are if a shell has expanded `download/*`.
fn loose_entries(paths: &[PathBuf]) -> Vec<Entry> {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let tops: Vec<Entry> = paths.iter().map(|path| Entry::on_disk(path, name(path))).collect();
    if recognise(&tops).is_none() {
        return Vec::new();
    }
    let mut entries = Vec::new();
    for (path, top) in paths.iter().zip(tops) {
        let inside = if path.is_dir() { entry::list(path).unwrap_or_default() } else { Vec::new() };
        entries.extend(inside.iter().map(|entry| entry.renamed(&format!("{}/{}", top.name, entry.name))));
        if inside.is_empty() {
            entries.push(top);
        }
    }
    entries
}

/// The entries without the one folder that holds them all, as when an unpacked download has been zipped again.
fn unwrapped(entries: &[Entry]) -> Vec<Entry> {
    let Some((folder, _)) = entries.first().and_then(|entry| entry.name.split_once('/')) else {
        return Vec::new();
    };
    let inside = |entry: &Entry| Some(entry.renamed(entry.name.strip_prefix(folder)?.strip_prefix('/')?));
    let inside: Vec<Entry> = entries.iter().map(inside).collect::<Option<_>>().unwrap_or_default();
    inside.into_iter().filter(|entry| !entry.name.is_empty()).collect()
}

/// A file keeps Canvas's suffix if two would have the same name without it, as `part-1.scm` and `part-2.scm` would.
fn under_original_names(files: &[(&Entry, &Label)], platform: Platform) -> Vec<Entry> {
    let mut uses: BTreeMap<String, usize> = BTreeMap::new();
    for (_, label) in files {
        *uses.entry(without_copy_number(&label.file)).or_default() += 1;
    }
    let mut entries = Vec::new();
    for (entry, label) in files.iter().filter(|(_, label)| !label.file.is_empty()) {
        let original = without_copy_number(&label.file);
        entries.push(entry.renamed(if platform == Platform::Canvas && uses[&original] == 1 {
            &original
        } else {
            &label.file
        }));
    }
    entries
}
