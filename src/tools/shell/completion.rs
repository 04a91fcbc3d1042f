//! What Tab can make of a name, a command or a path.

use super::{COMMANDS, SETTINGS, Shell, Takes, debugging, takes};
use crate::host::path;
use crate::imperative::{Language, keywords};

/// The names that have a meaning.
#[derive(Default)]
pub struct Names {
    pub names: Vec<String>,
    /// Those that are not on the disk.
    pub files: Vec<String>,
    pub language: Option<Language>,
    pub is_debugging: bool,
}

impl Shell {
    pub fn names(&self) -> Names {
        let globals = self.interpreter.state().globals();
        let language = self.language();
        let names: Vec<&str> = match language {
            Some(language) => {
                let own = self.interpreter.declarations().globals(language).map(|it| &*it.name.name);
                own.chain(keywords(language).iter().copied()).collect()
            }
            None => globals.iter().map(|(name, _)| &**name).chain(globals.provided_names()).collect(),
        };
        let variables = self.debugger.iter().flat_map(|debugger| debugger.variables()).cloned();
        Names {
            names: names.into_iter().map(str::to_owned).chain(variables).collect(),
            files: self.interpreter.folder().names(),
            language,
            is_debugging: self.is_debugging(),
        }
    }
}

impl Names {
    pub fn prompt(&self) -> &'static str {
        if self.is_debugging { "debug$ " } else { "$ " }
    }

    /// Where the word before the cursor starts, and what it may become.
    pub fn complete(&self, before: &str) -> (usize, Vec<String>) {
        match path_start(before) {
            Some(start) => {
                let held = self.files.iter().filter(|name| name.starts_with(&before[start..])).cloned();
                (start, held.chain(paths_starting_with(&before[start..])).collect())
            }
            None => {
                let candidates = self.candidates(before).into_iter().map(str::to_owned).collect();
                (before.len() - self.last_word(before).len(), candidates)
            }
        }
    }

    pub fn candidates(&self, before: &str) -> Vec<&str> {
        let word = self.last_word(before);
        let mut candidates: Vec<&str> = match before {
            _ if word.starts_with(':') && self.is_debugging => debugging::command_names().collect(),
            _ if word.starts_with(':') => COMMANDS.iter().map(|command| command.name).collect(),
            _ if before.starts_with(":set lang ") => {
                Language::ALL.into_iter().map(Language::name).chain(["reflang"]).collect()
            }
            _ if before.starts_with(":set ") => SETTINGS.into_iter().chain(["on", "off"]).collect(),
            _ => self.names.iter().map(String::as_str).collect(),
        };
        candidates.retain(|candidate| candidate.starts_with(word));
        candidates.sort_unstable();
        candidates.dedup();
        candidates
    }

    pub fn last_word<'t>(&self, before: &'t str) -> &'t str {
        let has_operators = self.language.is_some() && !before.starts_with(':');
        let ends_word = |c: char| is_delimiter(c) || (has_operators && c != '_' && !c.is_alphanumeric());
        before.rsplit(ends_word).next().unwrap_or_default()
    }
}

pub fn is_delimiter(c: char) -> bool {
    c.is_whitespace() || "()[]".contains(c)
}

/// Where the path starts, if the cursor is after a command or a function that takes one.
pub fn path_start(before: &str) -> Option<usize> {
    if before.starts_with("run ") || takes(before) == Some(Takes::File) {
        let (_, path) = before.split_once([' ', '\t'])?;
        return Some(before.len() - path.trim_start_matches([' ', '"']).len());
    }
    let (call, _) = before.rsplit_once('"')?;
    ["(require", "(read"].iter().any(|function| call.trim_end().ends_with(function)).then_some(call.len() + 1)
}

/// The prompt takes a path as it stands, so nothing is escaped.
fn paths_starting_with(typed: &str) -> Vec<String> {
    let (folder, start) = typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let entries =
        std::fs::read_dir(path::locate(&format!("{folder}."), None)).into_iter().flatten().flatten();
    let completed = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok().filter(|name| name.starts_with(start))?;
        Some(format!("{folder}{name}{}", if entry.path().is_dir() { "/" } else { "" }))
    };
    let mut paths: Vec<String> = entries.filter_map(completed).collect();
    paths.sort();
    paths
}
