//! Runs the user's editor.

use std::io::{
    Write, {self},
};
use std::path::Path;
use std::process::{Command, Stdio};

use crate::host::file;
use crate::lang::source::wording::quoted;
use crate::lang::source::{Diagnostic, ErrorKind};

/// Without a keyboard, standard input holds the inputs to come, and the editor must not take them.
pub fn edit_file(path: &Path, has_keyboard: bool) -> Result<(), Diagnostic> {
    let chosen = ["VISUAL", "EDITOR"].into_iter().filter_map(|name| std::env::var(name).ok());
    let usual = if cfg!(windows) { "notepad" } else { "vi" };
    let editor =
        chosen.chain([usual.to_owned()]).find(|editor| !editor.trim().is_empty()).unwrap_or_default();
    let status =
        command(&editor, path).stdin(if has_keyboard { Stdio::inherit() } else { Stdio::null() }).status();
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
    edit_file(&path, has_keyboard)?;
    Ok(file::read_source(&path)?.text.to_string())
}

/// The variable holds a command line, which the system's shell takes apart.
#[cfg(not(windows))]
fn command(editor: &str, path: &Path) -> Command {
    let mut command = Command::new("sh");
    command
        .args(["-c", &format!("{editor} \"$@\""), "sh"])
        .arg(Path::new(if path.to_string_lossy().starts_with(['-', '+']) { "." } else { "" }).join(path));
    command
}

#[cfg(windows)]
fn command(editor: &str, path: &Path) -> Command {
    let editor = if Path::new(editor).is_file() { format!("\"{editor}\"") } else { editor.to_owned() };
    let mut command = Command::new("cmd");
    std::os::windows::process::CommandExt::raw_arg(
        &mut command,
        format!("/S /C \"{editor} \"{}\"\"", path.display()),
    );
    command
}
