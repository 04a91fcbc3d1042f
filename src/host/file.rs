//! Reading source files.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::examples;
use crate::text::decode::{NotText, decode};
use crate::text::wording::shortened;
use crate::text::{Diagnostic, ErrorKind, MAX_SOURCE_BYTES, Source};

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
            Unreadable::Io(cause)
                if matches!(cause.kind(), io::ErrorKind::NotFound | io::ErrorKind::Unsupported) =>
            {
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
    let source = match examples::built_in(path) {
        Some(text) => Ok(Source::new(&name, text)),
        None => read_bytes(path).and_then(|bytes| source_from_bytes(&name, &bytes)),
    };
    match source {
        Ok(source) => Ok(Source { path: Some(path.to_owned()), ..source }),
        Err(cause) => Err(cause.diagnostic(&name)),
    }
}
