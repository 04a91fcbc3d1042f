//! The history file. The prompt works without it, so no failure here is reported.

use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use super::editor::LineEditor;
use crate::text::decode::{byte_lines, decode_line};

/// Where something is kept between sessions. The environment variable may name another file, or none by being empty.
pub fn state_file(variable: &str, name: &str) -> Option<PathBuf> {
    let usual = || Some(dirs::state_dir().or_else(dirs::data_local_dir)?.join("reflang").join(name));
    env::var_os(variable).map(PathBuf::from).or_else(usual).filter(|path| !path.as_os_str().is_empty())
}

pub struct History(Option<PathBuf>);

impl History {
    pub fn load(editor: &mut LineEditor) -> History {
        let path = state_file("REFLANG_HISTORY", "history");
        if let Some(path) = &path {
            path.parent().map(fs::create_dir_all);
            // rustyline appends under a lock to a file that exists. If none does, two prompts could each write their own.
            let mut file = fs::File::options();
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(&mut file, 0o600);
            file.write(true).create_new(true).open(path).ok();
            repair(path).ok();
            editor.load_history(path).ok();
        }
        History(path)
    }

    /// Saves at once, so that two prompts take turns and a crash loses nothing.
    pub fn add(&self, editor: &mut LineEditor, text: &str) {
        if let (Ok(true), Some(path)) = (editor.add_history_entry(text), &self.0)
            && editor.append_history(path).is_err()
            && repair(path).is_ok()
        {
            editor.append_history(path).ok();
        }
    }
}

/// rustyline gives up on a file that is not all UTF-8.
fn repair(path: &Path) -> io::Result<()> {
    let mut file = fs::File::options().read(true).write(true).open(path)?;
    let mut bytes = Vec::new();
    file.lock()?;
    if file.metadata()?.is_file()
        && file.read_to_end(&mut bytes).is_ok()
        && std::str::from_utf8(&bytes).is_err()
    {
        // The text only grows, so none of the old is left behind it.
        file.rewind()?;
        file.write_all(byte_lines(&bytes).map(decode_line).collect::<String>().as_bytes())?;
    }
    Ok(())
}
