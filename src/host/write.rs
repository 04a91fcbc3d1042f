//! Writing a file as an editor does: whole or not at all, and without breaking its links.

use std::fs::{self, File, Metadata};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use crate::text::{Diagnostic, ErrorKind};

const MAX_LINKS: usize = 40;

/// Whether `path` is `-`, or another name for where standard output goes.
pub fn is_standard_output(path: &Path) -> bool {
    let is_its_file = || Some(same_file::Handle::from_path(path).ok()? == same_file::Handle::stdout().ok()?);
    ["-", "/dev/stdout", "/dev/fd/1"].iter().any(|name| path == Path::new(name))
        || (path.is_file() && is_its_file().unwrap_or(false))
}

/// Whether writing to `path` would replace something, as it does not for a device or a pipe.
pub fn would_replace(path: &Path) -> bool {
    path.is_file() && !is_standard_output(path) && !links(path).any(|path| is_descriptor(&path))
}

pub fn write_whole(path: &Path, contents: &[u8]) -> Result<(), Diagnostic> {
    write(path, contents).map_err(|cause| {
        let cause = match cause.kind() {
            _ if path.is_dir() => "it is a folder".to_owned(),
            io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
            // The error's own text could name the temporary file.
            kind => kind.to_string(),
        };
        Diagnostic::error(ErrorKind::File, format!("cannot write `{}`: {cause}", path.display()))
    })
}

fn write(path: &Path, contents: &[u8]) -> io::Result<()> {
    if links(path).any(|path| is_descriptor(&path)) {
        return File::options().append(true).open(path)?.write_all(contents);
    }
    let path = links(path).last().unwrap_or_default();
    let mut file = match File::options().write(true).open(&path) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return replace(&path, None, contents),
        opened => opened?,
    };
    match file.metadata().ok().filter(Metadata::is_file) {
        None => file.write_all(contents),
        Some(old) if old.permissions().readonly() => Err(io::ErrorKind::PermissionDenied.into()),
        Some(old) if has_one_name(&old) && replace(&path, Some(&old), contents).is_ok() => Ok(()),
        Some(old) => overwrite(file, old.len(), contents),
    }
}

/// The path, and each that it links to in turn. The last may not exist.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let target = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), target).take(MAX_LINKS)
}

/// Whether it names a file that the process was given open, as `/dev/stderr` does.
fn is_descriptor(path: &Path) -> bool {
    path.starts_with("/dev/fd")
        || (path.starts_with("/proc") && path.parent().is_some_and(|it| it.ends_with("fd")))
}

/// Writes a temporary file, and renames it over the old one. It fails if the new file cannot have the same owner.
fn replace(path: &Path, old: Option<&Metadata>, contents: &[u8]) -> io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
    if let Some(old) = old {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            fchown(draft.as_file(), Some(old.uid()), Some(old.gid()))?;
        }
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.write_all(contents)?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}

/// Writes into the file itself. It grows first, so that a full disk leaves the old text as it was.
fn overwrite(mut file: File, old_length: u64, contents: &[u8]) -> io::Result<()> {
    let (front, back) = contents.split_at(contents.len().min(old_length.try_into().unwrap_or(usize::MAX)));
    file.seek(io::SeekFrom::End(0))?;
    file.write_all(back)
        .and_then(|()| file.sync_all())
        .or_else(|cause| file.set_len(old_length).and(Err(cause)))?;
    file.rewind()?;
    file.write_all(front)?;
    file.set_len(contents.len() as u64)
}

#[cfg(unix)]
fn has_one_name(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) == 1
}

/// Windows does not say.
#[cfg(not(unix))]
fn has_one_name(_: &Metadata) -> bool {
    false
}
