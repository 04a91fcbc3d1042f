//! Runs the user's editor.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use crate::host::file;
use crate::text::wording::quoted;
use crate::text::{Diagnostic, ErrorKind};

/// Without a keyboard, standard input holds the inputs to come, and the editor must not take them.
pub fn edit_file(path: &Path, line: Option<usize>, has_keyboard: bool) -> Result<(), Diagnostic> {
    let chosen = ["VISUAL", "EDITOR"].into_iter().filter_map(|name| std::env::var(name).ok());
    let usual = if cfg!(windows) { "notepad" } else { "vi" };
    let editor =
        chosen.chain([usual.to_owned()]).find(|editor| !editor.trim().is_empty()).unwrap_or_default();
    let status = command(&editor, &arguments(&editor, path, line))
        .stdin(if has_keyboard { Stdio::inherit() } else { Stdio::null() })
        .status();
    if status.is_ok_and(|status| status.success()) {
        return Ok(());
    }
    Err(Diagnostic::error(
        ErrorKind::Other,
        format!("the editor {} failed, so nothing has run", quoted(&editor)),
    )
    .help("set `VISUAL` or `EDITOR` to a command that waits, such as `nano` or `code --wait`"))
}

pub fn edit_text(text: &str, has_keyboard: bool) -> Result<String, Diagnostic> {
    let write = || -> io::Result<tempfile::TempPath> {
        let mut file = tempfile::Builder::new().prefix("reflang-").suffix(".scm").tempfile()?;
        writeln!(file, "{}", text.trim_end())?;
        Ok(file.into_temp_path())
    };
    let path = write().map_err(|cause| {
        Diagnostic::error(ErrorKind::File, format!("cannot make a file to edit: {cause}"))
    })?;
    edit_file(&path, None, has_keyboard)?;
    Ok(file::read_source(&path)?.text.to_string())
}

/// Editors differ in how they are told a line. One that is not known gets the file alone, since it would take
/// anything else for another file.
fn arguments(editor: &str, path: &Path, line: Option<usize>) -> Vec<OsString> {
    let path = Path::new(if path.to_string_lossy().starts_with(['-', '+']) { "." } else { "" }).join(path);
    let Some(line) = line else { return vec![path.into()] };
    let mut with_line = path.clone().into_os_string();
    with_line.push(format!(":{line}"));
    let is_one_of = |names: &str| {
        let mut words = editor.split(['"', '\'', ' ']).filter_map(|word| Path::new(word).file_stem());
        words.any(|word| names.split(' ').any(|name| word.eq_ignore_ascii_case(name)))
    };
    if is_one_of(
        "vi vim nvim gvim nano pico emacs emacsclient micro kak joe mg ne gedit editor sensible-editor",
    ) {
        vec![format!("+{line}").into(), path.into()]
    } else if is_one_of("code codium code-insiders") {
        vec!["--goto".into(), with_line]
    } else if is_one_of("subl hx zed") {
        vec![with_line]
    } else {
        vec![path.into()]
    }
}

/// The variable holds a command line, which the system's shell takes apart.
#[cfg(not(windows))]
fn command(editor: &str, arguments: &[OsString]) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("{editor} \"$@\""), "sh"]).args(arguments);
    command
}

#[cfg(windows)]
fn command(editor: &str, arguments: &[OsString]) -> Command {
    let editor = if Path::new(editor).is_file() { format!("\"{editor}\"") } else { editor.to_owned() };
    let arguments: String = arguments.iter().map(|argument| format!(" \"{}\"", argument.display())).collect();
    let mut command = Command::new("cmd");
    std::os::windows::process::CommandExt::raw_arg(&mut command, format!("/S /C \"{editor}{arguments}\""));
    command
}
