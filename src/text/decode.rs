//! Bytes to text, however the file was saved.

use std::borrow::Cow;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

const BYTE_ORDER_MARK: char = '\u{feff}';

/// How a text was stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf8WithMark,
    Utf16 { big_endian: bool },
    Windows1252,
}

/// What a file is, when it is not text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NotText(pub &'static str);

/// Text with its line ends and any byte-order mark still in place.
pub fn decode(bytes: &[u8]) -> Result<(String, Encoding), NotText> {
    if let Some(format) = document_format(bytes) {
        return Err(format);
    }
    let (text, encoding) = match utf16_order(bytes) {
        Some(big_endian) => {
            let utf16 = if big_endian { UTF_16BE } else { UTF_16LE };
            (utf16.decode_without_bom_handling(bytes).0.into_owned(), Encoding::Utf16 { big_endian })
        }
        None => match std::str::from_utf8(bytes) {
            Ok(text) if text.starts_with(BYTE_ORDER_MARK) => (text.to_owned(), Encoding::Utf8WithMark),
            Ok(text) => (text.to_owned(), Encoding::Utf8),
            // Line by line, because text pasted between editors mixes the two encodings.
            Err(_) => (byte_lines(bytes).map(decode_line).collect(), Encoding::Windows1252),
        },
    };
    if looks_binary(&text) { Err(NotText("a binary file")) } else { Ok((text, encoding)) }
}

/// UTF-8 if the line is valid as that, and otherwise Windows-1252.
pub fn decode_line(line: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Cow::Borrowed)
}

/// The lines, each with its end: `\n`, `\r\n` or `\r`.
pub fn byte_lines(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let length = match rest.iter().position(|&byte| byte == b'\n' || byte == b'\r') {
            Some(at) if rest[at..].starts_with(b"\r\n") => at + 2,
            Some(at) => at + 1,
            None => rest.len(),
        };
        rest.split_off(..length).filter(|line| !line.is_empty())
    })
}

/// The text with `\n` for every line end, and no byte-order mark.
pub fn with_plain_line_ends(text: &str) -> Cow<'_, str> {
    let text = text.trim_start_matches(BYTE_ORDER_MARK);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

impl Encoding {
    /// The bytes for `text`. What Windows-1252 cannot hold is written as UTF-8, which reads back.
    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Encoding::Utf8 | Encoding::Utf8WithMark => text.into(),
            Encoding::Utf16 { big_endian: true } => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Utf16 { big_endian: false } => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Windows1252 => match WINDOWS_1252.encode(text) {
                (bytes, _, false) if decode_line(&bytes) == text => bytes.into_owned(),
                _ => text.into(),
            },
        }
    }
}

/// Whether UTF-16 text is big-endian; `None` for other text.
pub fn utf16_order(bytes: &[u8]) -> Option<bool> {
    match bytes {
        [0xff, 0xfe, ..] => return Some(false),
        [0xfe, 0xff, ..] => return Some(true),
        _ => {}
    }
    // Without a mark: a program is mostly ASCII, so every other byte is zero.
    let (units, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let mostly_ascii = |high: usize| {
        let ascii = units.iter().filter(|unit| unit[high] == 0 && unit[1 - high] != 0).count();
        ascii * 2 > units.len()
    };
    [false, true].into_iter().find(|&big_endian| mostly_ascii(usize::from(!big_endian)))
}

pub fn document_format(bytes: &[u8]) -> Option<NotText> {
    const SIGNATURES: [(&[u8], &str); 6] = [
        (b"%PDF-", "a PDF document"),
        (b"PK\x03\x04", "a Word document or a zip archive"),
        (b"\xd0\xcf\x11\xe0", "a Word document"),
        (b"{\\rtf", "a rich text (RTF) document"),
        (b"\xff\xfe\0\0", "saved as UTF-32"),
        (b"\0\0\xfe\xff", "saved as UTF-32"),
    ];
    SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)).map(|(_, name)| NotText(name))
}

pub fn looks_binary(text: &str) -> bool {
    let is_odd = |byte: &u8| matches!(byte, 1..=6 | 14..=25 | 28..=31);
    let odd = text.bytes().filter(is_odd).count();
    text.contains('\0') || (odd > 4 && odd * 20 > text.len())
}
