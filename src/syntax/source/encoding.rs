//! Bytes to text, in the encodings that editors save.

use std::borrow::Cow;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Source, printable, without_colours};
use crate::limits::{FILE_BYTES, grouped};
use crate::syntax::error::{Error, Result};

impl Source {
    /// Reads the bytes of a file.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Arc<Source>> {
        let shown = printable(name);
        if bytes.len() > FILE_BYTES {
            return Err(Error::new(format!("{shown} passes the limit of {} bytes", grouped(FILE_BYTES))).limit());
        }
        let coloured = decoded(bytes);
        let text = without_colours(&coloured);
        let controls = text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
        if text.contains('\0') || controls > 8 + text.len() / 20 {
            return Err(Error::new(format!("{shown} is a binary file, not text")).help("save it as plain text"));
        }
        Ok(Source::new(name, &text))
    }
}

/// Reads UTF-8, UTF-16 with or without its mark, or else Windows-1252.
fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    if let Some(encoding) = marked.or_else(|| unmarked_utf16(bytes)).filter(|&encoding| encoding != UTF_8) {
        return encoding.decode(bytes).0;
    }
    match std::str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) if bytes.utf8_chunks().any(|chunk| chunk.valid().contains(shows_utf8)) => with_stray_bytes(bytes).into(),
        Err(_) => WINDOWS_1252.decode(bytes).0,
    }
}

/// Whether no text in Windows-1252 is likely to have the bytes of this character. `×¬` has those of a Hebrew letter.
fn shows_utf8(c: char) -> bool {
    matches!(c, '\u{a0}'..='ſ' | 'Ͱ'..='ѿ' | '\u{1d00}'..='\u{3009}' | '\u{feff}'..)
}

/// UTF-8 in which some bytes were left by an editor that writes Windows-1252.
fn with_stray_bytes(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}

/// Mostly-ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |offset: usize| bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1), bytes.len() / 4) {
        _ if bytes.len() % 2 == 1 => None,
        (even, odd, half) if odd > half && even <= odd / 8 => Some(UTF_16LE),
        (even, odd, half) if even > half && odd <= even / 8 => Some(UTF_16BE),
        _ => None,
    }
}
