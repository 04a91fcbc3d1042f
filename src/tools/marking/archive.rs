//! Reads a `.zip` in memory.

use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use rawzip::{CompressionMethod, ZipArchive};

pub const TOO_LARGE: &str = "its programs are larger than the limit of 16 MiB";

/// Gives one file's bytes, if there are no more of them than its argument.
type Reader<'a> = &'a dyn Fn(usize) -> Result<Vec<u8>, String>;

/// Calls `add` with the path, the stated size and a reader of each file.
pub fn unpack(
    bytes: &[u8],
    mut add: impl FnMut(&str, u64, Reader) -> Result<(), String>,
) -> Result<(), String> {
    let damaged = |_| "it is not a zip archive, or is damaged".to_owned();
    let archive = ZipArchive::from_slice(bytes).map_err(damaged)?;
    let mut entries = archive.entries();
    while let Some(entry) = entries.next_entry().map_err(damaged)? {
        let path = String::from_utf8_lossy(entry.file_path().as_bytes()).replace('\\', "/");
        add(&path, entry.uncompressed_size_hint(), &|room| {
            let packed = archive.get_entry(entry.wayfinder()).map_err(damaged)?.data();
            let bytes = match entry.compression_method() {
                _ if entry.flags().is_encrypted() => return Err("it needs a password".to_owned()),
                CompressionMethod::STORE => packed.to_vec(),
                // The size that an archive states may be false.
                CompressionMethod::DEFLATE => match decompress_to_vec_with_limit(packed, room) {
                    Err(cause) if cause.status == TINFLStatus::HasMoreOutput => {
                        return Err(TOO_LARGE.to_owned());
                    }
                    unpacked => unpacked.unwrap_or_default(),
                },
                _ => return Err("it is packed by a method other than Deflate".to_owned()),
            };
            if rawzip::crc32(&bytes) == entry.crc32() { Ok(bytes) } else { Err("it is damaged".to_owned()) }
        })?;
    }
    Ok(())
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
        let contents = |bytes: &[u8]| {
            let mut files = Vec::new();
            unpack(bytes, |name, _, read| read(100).map(|text| files.push((name.to_owned(), text))))
                .map(|()| files)
        };
        assert_eq!(contents(&bytes), Ok(vec![("a/b.scm".to_owned(), b"(ref 1)".to_vec())]));
        let at = bytes.windows(3).position(|word| word == b"ref").unwrap();
        bytes[at] = b'x';
        assert_eq!(contents(&bytes), Err("it is damaged".to_owned()));
    }
}
