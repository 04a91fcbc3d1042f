//! Decodes a pipe line by line, so that each answer can be given before the next line arrives.

use std::collections::VecDeque;
use std::io::BufRead;

use super::file::{Unreadable, read_to_limit, source_from_bytes};
use crate::text::MAX_SOURCE_BYTES;
use crate::text::decode::{NotText, decode_line, document_format, looks_binary, utf16_order};

/// Yields lines without their ends.
pub struct LineReader<R> {
    input: R,
    started: bool,
    /// The last line ended in `\r`, so a `\n` that comes next is part of that line end.
    after_return: bool,
    decoded: VecDeque<String>,
    /// What has been read ahead.
    peeked: VecDeque<Result<Option<String>, Unreadable>>,
}

impl<R: BufRead> LineReader<R> {
    pub fn new(input: R) -> Self {
        LineReader {
            input,
            started: false,
            after_return: false,
            decoded: VecDeque::new(),
            peeked: VecDeque::new(),
        }
    }

    pub fn next_line(&mut self) -> Result<Option<String>, Unreadable> {
        self.peeked.pop_front().unwrap_or_else(|| self.read_line())
    }

    /// The line that comes after `ahead` more, without taking it. `None` at the end, or if it cannot be read.
    pub fn peek(&mut self, ahead: usize) -> Option<&str> {
        while self.peeked.len() <= ahead {
            let line = self.read_line();
            self.peeked.push_back(line);
        }
        self.peeked[ahead].as_ref().ok()?.as_deref()
    }

    fn read_line(&mut self) -> Result<Option<String>, Unreadable> {
        if !std::mem::replace(&mut self.started, true) {
            self.decode_ahead_if_not_bytewise()?;
        }
        if let Some(line) = self.decoded.pop_front() {
            return Ok(Some(line));
        }
        let Some(bytes) = self.next_bytes()? else { return Ok(None) };
        let line = decode_line(&bytes);
        if looks_binary(&line) {
            return Err(Unreadable::NotText(NotText("binary data")));
        }
        Ok(Some(line.into_owned()))
    }

    fn decode_ahead_if_not_bytewise(&mut self) -> Result<(), Unreadable> {
        let head = self.input.fill_buf().map_err(Unreadable::Io)?;
        if utf16_order(head).is_some() || document_format(head).is_some() {
            let source = source_from_bytes("", &read_to_limit(&mut self.input)?)?;
            self.decoded = source.text.lines().map(str::to_owned).collect();
        }
        Ok(())
    }

    fn next_bytes(&mut self) -> Result<Option<Vec<u8>>, Unreadable> {
        let mut line = Vec::new();
        while line.len() <= MAX_SOURCE_BYTES {
            let available = self.input.fill_buf().map_err(Unreadable::Io)?;
            if available.is_empty() {
                return Ok((!line.is_empty()).then_some(line));
            }
            if std::mem::take(&mut self.after_return) && available[0] == b'\n' {
                self.input.consume(1);
                continue;
            }
            let end = available.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            let length = end.unwrap_or(available.len());
            line.extend_from_slice(&available[..length]);
            self.after_return = available.get(length) == Some(&b'\r');
            self.input.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(Some(line));
            }
        }
        Err(Unreadable::TooLarge)
    }
}
