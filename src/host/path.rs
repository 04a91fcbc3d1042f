//! Paths, as shells, file managers and other platforms hand them over.

use std::path::{Path, PathBuf};

/// The file's extension, in lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// Whether it is something that a system has put beside the user's files, such as macOS's `._a.scm`.
#[cfg(feature = "cli")]
pub fn is_system_file(name: &str) -> bool {
    name.starts_with("._") || name.eq_ignore_ascii_case("__MACOSX")
}

/// Finds the file that `typed` names: beside the file that asks for it, or else from the working folder.
pub fn locate(typed: &str, asking_file: Option<&Path>) -> PathBuf {
    candidates(typed, asking_file).find(|path| path.exists()).unwrap_or_else(|| likeliest_reading(typed))
}

pub(super) fn candidates(typed: &str, asking_file: Option<&Path>) -> impl Iterator<Item = PathBuf> {
    let folders = move || asking_file.and_then(Path::parent).into_iter().chain([Path::new("")]);
    readings(typed).into_iter().flat_map(move |path| folders().map(move |folder| folder.join(&path)))
}

/// The file to write, which may not exist yet.
pub fn destination(typed: &str) -> PathBuf {
    locate(typed, None)
}

/// What `typed` may stand for, the most literal first.
fn readings(typed: &str) -> [PathBuf; 4] {
    let bare = unquoted(typed);
    [typed.into(), from_home(bare), likeliest_reading(typed), from_home(&bare.replace('\\', "/"))]
}

fn likeliest_reading(typed: &str) -> PathBuf {
    let bare = unquoted(typed);
    match bare.strip_prefix("file://") {
        // `/C:/a` is `C:/a`.
        Some(url) => percent_decoded(if cfg!(windows) { url.trim_start_matches('/') } else { url }).into(),
        None if cfg!(windows) => from_home(bare),
        None if bare.len() < typed.len() => from_home(&bare.replace(r"'\''", "'")),
        None => from_home(&unescaped(bare)),
    }
}

/// Terminals and file managers put quotes round a path that is dragged or copied, and PowerShell also `& `.
fn unquoted(text: &str) -> &str {
    let is_quote = |c: char| "\"'“”‘’".contains(c);
    let opened = text.strip_prefix("& ").unwrap_or(text).strip_prefix(is_quote);
    opened.and_then(|rest| rest.strip_suffix(is_quote)).unwrap_or(text)
}

/// macOS puts a backslash before each space and sign.
fn unescaped(text: &str) -> String {
    let mut chars = text.chars().peekable();
    let next =
        || chars.next().map(|c| chars.next_if(|next| c == '\\' && !next.is_alphanumeric()).unwrap_or(c));
    std::iter::from_fn(next).collect()
}

fn percent_decoded(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        match part
            .split_at_checked(2)
            .and_then(|(digits, rest)| Some((u8::from_str_radix(digits, 16).ok()?, rest)))
        {
            Some((byte, rest)) => bytes.extend([byte].into_iter().chain(rest.bytes())),
            None => bytes.extend([b'%'].into_iter().chain(part.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

pub fn from_home(path: &str) -> PathBuf {
    let inside = path.strip_prefix('~').and_then(|rest| rest.strip_prefix(std::path::is_separator));
    inside.zip(dirs::home_dir()).map_or_else(|| path.into(), |(rest, home)| home.join(rest))
}

/// Whether `file` exists, and is in `folder` at any depth.
#[cfg(feature = "cli")]
pub fn is_inside(file: &Path, folder: &Path) -> bool {
    let real_paths = || file.canonicalize().ok().zip(folder.canonicalize().ok());
    folder.is_dir() && real_paths().is_some_and(|(file, folder)| file.starts_with(folder))
}

/// Whether they are one name, or two names of one file.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    // Opening a pipe to ask would wait for its other end.
    a == b || (a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false))
}
