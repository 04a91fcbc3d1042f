//! The files that the command line names.

use std::path::{Path, PathBuf};

use crate::cli::Refusable;
use crate::cli::refusal::wrong_call;
use crate::host::path;
use crate::text::{Diagnostic, ErrorKind};

/// Does what a Unix shell does, and cmd and PowerShell leave to the program: `~`, `*` and `?`.
pub fn expanded(arguments: &[PathBuf]) -> Refusable<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for argument in arguments {
        let path = as_meant(argument);
        match path
            .to_str()
            .filter(|text| text.trim_start_matches(r"\\?\").contains(['*', '?']) && !path.exists())
        {
            Some(pattern) => paths.extend(matches(pattern)?),
            None => paths.push(path),
        }
    }
    Ok(paths)
}

pub fn as_meant(argument: &Path) -> PathBuf {
    match argument.to_str().filter(|_| !argument.exists()) {
        // Windows reads the end of `"My Course\"` as a quote, which no name there can hold.
        Some(text) => path::from_home(if cfg!(windows) { text.trim_end_matches('"') } else { text }),
        None => argument.to_owned(),
    }
}

fn matches(pattern: &str) -> Refusable<Vec<PathBuf>> {
    let literal_brackets: String =
        pattern.chars().map(|c| if "[]".contains(c) { format!("[{c}]") } else { c.to_string() }).collect();
    let options =
        glob::MatchOptions { case_sensitive: false, require_literal_leading_dot: true, ..Default::default() };
    let paths: Vec<PathBuf> =
        glob::glob_with(&literal_brackets, options).into_iter().flatten().flatten().collect();
    if paths.is_empty() {
        return Err(Diagnostic::error(ErrorKind::File, format!("no file matches `{pattern}`")));
    }
    Ok(paths)
}

pub fn refuse_overwrite<'p>(
    output: Option<&Path>,
    inputs: impl IntoIterator<Item = &'p PathBuf>,
) -> Refusable<()> {
    match inputs
        .into_iter()
        .find(|input| output.is_some_and(|output| output.is_file() && path::is_same_file(input, output)))
    {
        Some(input) => Err(wrong_call(&format!("the output would overwrite `{}`", input.display()))),
        None => Ok(()),
    }
}
