//! Reads a `.zip` in memory.

use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use rawzip::{CompressionMethod, ZipArchive};

use super::submission::{Files, TOO_LARGE};

/// Adds the archive's files as if it were the folder `name`.
pub fn unpack(bytes: &[u8], name: &str, files: &mut Files) -> Result<(), String> {
    let damaged = |_| "it is not a zip archive, or is damaged".to_owned();
    let archive = ZipArchive::from_slice(bytes).map_err(damaged)?;
    let mut entries = archive.entries();
    while let Some(entry) = entries.next_entry().map_err(damaged)? {
        let path =
            format!("{name}/{}", String::from_utf8_lossy(entry.file_path().as_bytes()).replace('\\', "/"));
        files.add(&path, entry.uncompressed_size_hint(), |room| {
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
