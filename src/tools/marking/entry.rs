//! The files in a folder or a `.zip`. They are listed at once, and each is read only when it is wanted.

use std::fs::{self, File};
use std::io::{Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use rawzip::extra_fields::ExtraFieldId;
use rawzip::{
    CompressionMethod, ReaderAt, ZipArchive, ZipArchiveEntryWayfinder, ZipFileHeaderRecord, ZipLocator,
};

use crate::host::path;

/// More than any class has. It bounds the memory that the list takes.
const MAX_ENTRIES: usize = 500_000;
/// In Moodle's download, this stands between a student's name and the student's files.
pub const MOODLE_MARK: &str = "_assignsubmission_";
const DAMAGED: &str = "it is not a zip archive, or is damaged";
/// The characters 128 to 255 of code page 437, in which old Windows programs write the names in a zip.
const CODE_PAGE_437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀\
                             αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";

type Archive = ZipArchive<Box<dyn ReaderAt + Send + Sync>>;

#[derive(Clone)]
pub struct Entry {
    /// Its path inside the folder or the archive, with `/` between the parts.
    pub name: String,
    /// An archive may state this falsely.
    pub size: u64,
    place: Place,
}

#[derive(Clone)]
enum Place {
    Disk(PathBuf),
    Packed {
        archive: Arc<Archive>,
        at: ZipArchiveEntryWayfinder,
        method: CompressionMethod,
        checksum: u32,
    },
    /// It is there, but cannot be read for this reason.
    Closed(String),
}

impl Entry {
    pub fn on_disk(path: &Path, name: String) -> Entry {
        Entry {
            name,
            size: path.metadata().map_or(0, |file| file.len()),
            place: Place::Disk(path.to_owned()),
        }
    }

    /// Why the files in it are not known, if it is a folder that could not be opened.
    pub fn closed_folder(&self) -> Option<&str> {
        let Place::Closed(cause) = &self.place else { return None };
        (self.name.ends_with('/') && !cause.is_empty()).then_some(cause)
    }

    pub fn renamed(&self, name: &str) -> Entry {
        Entry { name: name.to_owned(), ..self.clone() }
    }

    /// Its bytes, or `None` if there are more than `most` of them.
    pub fn read(&self, most: usize) -> Result<Option<Vec<u8>>, String> {
        let bytes = match &self.place {
            Place::Closed(cause) => return Err(cause.clone()),
            Place::Disk(path) => read_start(File::open(path).map_err(|cause| cause.to_string())?, most + 1)?,
            Place::Packed { archive, at, method, checksum } => {
                let entry = archive.get_entry(*at).map_err(|_| DAMAGED)?;
                // Deflate can make data slightly longer.
                let packed = read_start(entry.reader(), most + most / 8 + 1024)?;
                let bytes = match *method {
                    CompressionMethod::STORE => packed,
                    CompressionMethod::DEFLATE => match decompress_to_vec_with_limit(&packed, most + 1) {
                        Err(cause) if cause.status == TINFLStatus::HasMoreOutput => return Ok(None),
                        unpacked => unpacked.unwrap_or_default(),
                    },
                    _ => return Err("it is packed by a method other than Deflate".to_owned()),
                };
                if bytes.len() <= most && rawzip::crc32(&bytes) != *checksum {
                    return Err("it is damaged".to_owned());
                }
                bytes
            }
        };
        Ok(if bytes.len() <= most { Some(bytes) } else { None })
    }
}

fn read_start(input: impl Read, most: usize) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    input.take(most as u64).read_to_end(&mut bytes).map_err(|cause| cause.to_string())?;
    Ok(bytes)
}

pub fn is_zip(name: &Path) -> bool {
    path::extension(name) == "zip"
}

/// Whether it is a folder or a zip, and so one for [`list`].
pub fn holds_files(path: &Path) -> bool {
    path.is_dir() || (is_zip(path) && path.is_file())
}

/// The files in a folder or a zip, at any depth and in order of name.
pub fn list(path: &Path) -> Result<Vec<Entry>, String> {
    if !path.is_dir() {
        let mut file = File::open(path).map_err(|cause| cause.to_string())?;
        let length = file.seek(std::io::SeekFrom::End(0)).map_err(|cause| cause.to_string())?;
        return list_archive(Box::new(rawzip::FileReader::from(file)), length);
    }
    let mut entries = Vec::new();
    add_folder(path, "", &mut entries)?;
    entries.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(entries)
}

/// The same for a zip that is in memory.
pub fn list_packed(bytes: Vec<u8>) -> Result<Vec<Entry>, String> {
    let length = bytes.len() as u64;
    list_archive(Box::new(Cursor::new(bytes)), length)
}

/// Links are not followed, since one could lead to the model answer.
fn add_folder(folder: &Path, prefix: &str, entries: &mut Vec<Entry>) -> Result<(), String> {
    for item in fs::read_dir(folder).map_err(|cause| cause.to_string())? {
        let item = item.map_err(|cause| cause.to_string())?;
        let name = format!("{prefix}{}", item.file_name().to_string_lossy());
        match item.file_type() {
            _ if is_ignored(&name) => {}
            Ok(kind) if kind.is_file() => entries.push(Entry::on_disk(&item.path(), name)),
            Ok(kind) if kind.is_dir() => {
                let before = entries.len();
                let result = add_folder(&item.path(), &format!("{name}/"), entries);
                // A student whose folder is empty or closed must still get a row.
                if entries.len() == before {
                    let cause = result.err().unwrap_or_default();
                    entries.push(Entry { name: name + "/", size: 0, place: Place::Closed(cause) });
                }
            }
            _ => {}
        }
        check_count(entries)?;
    }
    Ok(())
}

fn list_archive(reader: Box<dyn ReaderAt + Send + Sync>, length: u64) -> Result<Vec<Entry>, String> {
    let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
    let archive =
        Arc::new(ZipLocator::new().locate_in_reader(reader, &mut buffer, length).map_err(|_| DAMAGED)?);
    let mut records = archive.entries(&mut buffer);
    let mut entries = Vec::new();
    while let Some(record) = records.next_entry().map_err(|_| DAMAGED)? {
        let stored = stored_name(&record);
        let mut name = normalised(&stored);
        if name.is_empty() || is_ignored(&name) || record.mode().is_symlink() {
            continue;
        }
        if stored.ends_with(['/', '\\']) {
            name.push('/');
        }
        let place = if record.flags().is_encrypted() {
            Place::Closed("it needs a password".to_owned())
        } else {
            let (at, method, checksum) = (record.wayfinder(), record.compression_method(), record.crc32());
            Place::Packed { archive: archive.clone(), at, method, checksum }
        };
        entries.push(Entry { name, size: record.uncompressed_size_hint(), place });
        check_count(&entries)?;
    }
    entries.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(entries)
}

fn check_count(entries: &[Entry]) -> Result<(), String> {
    if entries.len() > MAX_ENTRIES {
        Err("it holds more than the limit of 500,000 files".to_owned())
    } else {
        Ok(())
    }
}

/// A program that writes names in a local code page may add each again in UTF-8. That field holds a version, the
/// checksum of the name that it stands for, and the name.
fn stored_name(record: &ZipFileHeaderRecord) -> String {
    let plain = record.file_path();
    let start = [&[1][..], &rawzip::crc32(plain.as_bytes()).to_le_bytes()].concat();
    let field = record.extra_fields().find(|(id, _)| *id == ExtraFieldId::INFO_ZIP_UNICODE_PATH);
    let in_unicode = field.and_then(|(_, field)| field.strip_prefix(&start[..]));
    decoded_name(in_unicode.filter(|name| !name.is_empty()).unwrap_or(plain.as_bytes()))
}

/// Many programs write UTF-8 without saying so, and a name in code page 437 is almost never valid UTF-8.
fn decoded_name(bytes: &[u8]) -> String {
    if let Ok(name) = std::str::from_utf8(bytes) {
        return name.to_owned();
    }
    let character = |&byte: &u8| {
        byte.checked_sub(128).and_then(|at| CODE_PAGE_437.chars().nth(at.into())).unwrap_or(byte.into())
    };
    bytes.iter().map(character).collect()
}

/// The path without any `.` or `..`, and with `/` between its parts.
pub fn normalised(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split(['/', '\\']) {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

fn is_ignored(path: &str) -> bool {
    let is_clutter = |name: &str| ["Thumbs.db", "desktop.ini"].contains(&name);
    // On Moodle, a student's name may start with a dot.
    let is_hidden = |name: &str| name.starts_with('.') && !name.contains(MOODLE_MARK);
    path.split('/').any(|name| is_hidden(name) || path::is_system_file(name) || is_clutter(name))
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_file_is_read_only_up_to_the_limit_and_only_if_its_checksum_is_right() {
        let mut bytes = Vec::new();
        let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
        let (mut entry, counter) = archive.new_file("a/b.scm").start().unwrap();
        let mut writer = counter.wrap(&mut entry);
        writer.write_all(b"(ref 1)").unwrap();
        let written = writer.finish().unwrap().1;
        entry.finish(written).unwrap();
        archive.finish().unwrap();
        let entry = &list_packed(bytes.clone()).unwrap()[0];
        assert_eq!(
            (&*entry.name, entry.read(7), entry.read(6)),
            ("a/b.scm", Ok(Some(b"(ref 1)".to_vec())), Ok(None))
        );
        let at = bytes.windows(3).position(|word| word == b"ref").unwrap();
        bytes[at] = b'x';
        assert_eq!(list_packed(bytes).unwrap()[0].read(7), Err("it is damaged".to_owned()));
    }

    #[test]
    fn names_are_decoded_and_cannot_lead_outside() {
        assert_eq!(CODE_PAGE_437.chars().count(), 128);
        assert_eq!([decoded_name(b"\x81b\xe1"), decoded_name("üb".as_bytes())], ["übß", "üb"]);
        assert_eq!(normalised("/../a\\./b/../c"), "a/c");
    }
}
