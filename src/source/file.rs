//! Reading source files, and writing files whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::decode::{NotText, decode};
use super::wording::shortened;
use super::{Diagnostic, ErrorKind, MAX_SOURCE_BYTES, Source};

/// Why some input could not be read.
#[derive(Debug)]
pub enum Unreadable {
    Folder,
    TooLarge,
    NotText(NotText),
    Io(io::Error),
}

impl Unreadable {
    pub fn diagnostic(&self, name: &str) -> Diagnostic {
        let error = |cause: &str| {
            Diagnostic::error(ErrorKind::File, format!("cannot read `{}`: {cause}", shortened(name, 200)))
        };
        match self {
            Unreadable::Folder => error("it is a folder, not a file"),
            Unreadable::TooLarge => error("it is larger than the limit of 16 MiB"),
            Unreadable::NotText(NotText(format)) => {
                error(&format!("it is {format}, not plain text")).help("save the program as plain UTF-8 text")
            }
            Unreadable::Io(cause) if cause.kind() == io::ErrorKind::NotFound => {
                error("there is no such file")
            }
            Unreadable::Io(cause) => error(&cause.to_string()),
        }
    }
}

/// The file's bytes. It stops at the limit, so an endless device is refused too.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Unreadable> {
    if path.is_dir() {
        return Err(Unreadable::Folder);
    }
    read_to_limit(File::open(path).map_err(Unreadable::Io)?)
}

pub fn read_to_limit(input: impl Read) -> Result<Vec<u8>, Unreadable> {
    let mut bytes = Vec::new();
    input.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(Unreadable::Io)?;
    if bytes.len() > MAX_SOURCE_BYTES { Err(Unreadable::TooLarge) } else { Ok(bytes) }
}

pub fn source_from_bytes(name: &str, bytes: &[u8]) -> Result<Source, Unreadable> {
    let (text, encoding) = decode(bytes).map_err(Unreadable::NotText)?;
    Ok(Source { encoding, ..Source::new(name, &text) })
}

pub fn read_source(path: &Path) -> Result<Source, Diagnostic> {
    let name = path.display().to_string();
    match read_bytes(path).and_then(|bytes| source_from_bytes(&name, &bytes)) {
        Ok(source) => Ok(Source { path: Some(path.to_owned()), ..source }),
        Err(cause) => Err(cause.diagnostic(&name)),
    }
}

/// Finds `path` beside the file that asks for it, or else from the working folder.
pub fn locate(path: &str, asking_file: Option<&Path>) -> PathBuf {
    let beside = asking_file.and_then(Path::parent).map(|folder| folder.join(path));
    beside.filter(|candidate| candidate.exists()).unwrap_or_else(|| PathBuf::from(path))
}

/// Replaces the file in one step, so that no failure leaves half of it.
pub fn write_whole(path: &Path, contents: &[u8]) -> Result<(), Diagnostic> {
    replace(path, contents).map_err(|cause| {
        let cause = match cause.kind() {
            io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
            // The error's own text would name the temporary file.
            kind => kind.to_string(),
        };
        Diagnostic::error(ErrorKind::File, format!("cannot write `{}`: {cause}", path.display()))
    })
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    // A link is followed rather than replaced.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&path).ok();
    match &existing {
        Some(old) if !old.is_file() => return fs::write(path, contents),
        Some(old) if old.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
        _ => {}
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
    draft.write_all(contents)?;
    if let Some(old) = existing {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}
