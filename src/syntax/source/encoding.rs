//! Bytes to text, in the encodings that editors save.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Reads UTF-8, UTF-16 with or without its mark, or else Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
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

/// The text without the codes by which a terminal is told its colours.
pub fn without_colours(text: &str) -> Cow<'_, str> {
    let Some((first, rest)) = text.split_once('\x1b') else { return text.into() };
    let mut plain = String::from(first);
    for piece in rest.split('\x1b') {
        match after_colour(piece) {
            Some(after) => plain += after,
            None => plain += &format!("\x1b{piece}"),
        }
    }
    plain.into()
}

/// What follows a code such as `[1;31m`. `grep` adds `[K` to each, and `tput` adds `(B`.
fn after_colour(after_escape: &str) -> Option<&str> {
    if let Some(rest) = after_escape.strip_prefix("(B") {
        return Some(rest);
    }
    let parameters = after_escape.strip_prefix('[')?;
    parameters.trim_start_matches(|c: char| c.is_ascii_digit() || matches!(c, ';' | ':')).strip_prefix(['m', 'K'])
}
