//! Input as people save it, turned into the one clean form that every reader sees.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::{Error, Result, scan};
use crate::limits::{FILE_BYTES, grouped};

/// A range of bytes in a source.
pub type Span = Range<usize>;

/// A named text with `\n` line ends and no control characters.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    /// With one spelling for characters that look alike. [`Source::written`] has them as they were.
    pub text: String,
    folds: Vec<Fold>,
    /// The words that are written in two styles of letter, as `𝑥` and `x` are.
    mixed: FxHashSet<String>,
}

/// A character that the text has in its plainest spelling.
#[derive(Debug)]
struct Fold {
    span: Span,
    written: char,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Arc<Source> {
        let (text, folds) = normalize(text);
        let mut source = Source { name: printable(name), text, folds, mixed: FxHashSet::default() };
        if source.folds.iter().any(|fold| is_italic(fold.written)) {
            source.mixed = source.words_in_two_styles();
        }
        Arc::new(source)
    }

    /// A part of the text with its characters as they were written.
    pub fn written(&self, span: Span) -> Cow<'_, str> {
        self.unfolded(span, |_| true)
    }

    /// A name. Bold `𝐱` is not `x`, but italic `𝑥`, which is how slides set any variable, is unless both are used.
    pub fn word(&self, span: Span) -> Cow<'_, str> {
        let is_mixed = !self.mixed.is_empty() && self.mixed.contains(&self.text[span.clone()]);
        self.unfolded(span, |c| is_styled(c) && (is_mixed || !is_italic(c)))
    }

    fn unfolded(&self, span: Span, keeps: impl Fn(char) -> bool) -> Cow<'_, str> {
        let first = self.folds.partition_point(|fold| fold.span.start < span.start);
        let inside = self.folds[first..].iter().take_while(|fold| fold.span.end <= span.end);
        let mut written = String::new();
        let mut from = span.start;
        for fold in inside.filter(|fold| keeps(fold.written)) {
            written += &self.text[from..fold.span.start];
            written.push(fold.written);
            from = fold.span.end;
        }
        let rest = &self.text[from..span.end];
        if written.is_empty() { Cow::Borrowed(rest) } else { Cow::Owned(written + rest) }
    }

    fn words_in_two_styles(&self) -> FxHashSet<String> {
        let mut styles = FxHashMap::default();
        let mut mixed = FxHashSet::default();
        for (start, word) in scan::tokens(&self.text) {
            let styled = self.unfolded(start..start + word.len(), is_styled);
            if *styles.entry(word).or_insert_with(|| styled.clone()) != styled {
                mixed.insert(word.into());
            }
        }
        mixed
    }

    /// Reads UTF-8, UTF-16 with or without its mark, or else Windows-1252.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Arc<Source>> {
        let shown = printable(name);
        if bytes.len() > FILE_BYTES {
            return Err(Error::new(format!("{shown} passes the limit of {} bytes", grouped(FILE_BYTES))).limit());
        }
        let text = match (Encoding::for_bom(bytes), unmarked_utf16(bytes), std::str::from_utf8(bytes)) {
            (Some((encoding, _)), ..) | (None, Some(encoding), _) => encoding.decode(bytes).0,
            (None, None, Ok(text)) => text.into(),
            (None, None, Err(_)) => WINDOWS_1252.decode(bytes).0,
        };
        let controls = text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
        if text.contains('\0') || controls > 8 + text.len() / 20 {
            return Err(Error::new(format!("{shown} is a binary file, not text")).help("save it as plain text"));
        }
        Ok(Source::new(name, &text))
    }

    /// The line and the column of a byte, both counted from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..offset];
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }

    /// The span of each line, without its line end.
    pub fn lines(&self) -> impl Iterator<Item = Span> {
        self.text.split('\n').scan(0, |start, line| {
            let span = *start..*start + line.len();
            *start = span.end + 1;
            Some(span)
        })
    }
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

/// The text with a visible stand-in for each character that a terminal would act on.
pub fn printable(text: &str) -> String {
    text.chars().map(visible).collect()
}

fn visible(c: char) -> char {
    match c {
        '\0'..='\x1f' => char::from_u32(0x2400 + c as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7f'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

/// Whether it is a letter of one of Unicode's mathematical alphabets.
fn is_styled(c: char) -> bool {
    matches!(c, 'ℎ' | '\u{1d400}'..='\u{1d7cb}')
}

fn is_italic(c: char) -> bool {
    matches!(c, 'ℎ' | '𝐴'..='𝑧' | '𝛢'..='𝜛')
}

/// A symbol in its plainest spelling.
pub(super) fn folded(symbol: &str) -> String {
    if symbol.is_ascii() { symbol.into() } else { normalize(symbol).0 }
}

fn normalize(text: &str) -> (String, Vec<Fold>) {
    let mut clean = String::with_capacity(text.len());
    let mut folds = Vec::new();
    let text = text.trim_end_matches('\x1a').replace("\r\n", "\n");
    for c in if is_nfc(&text) { text } else { text.nfc().collect() }.chars() {
        match c {
            '\n' | '\t' | ' '..='~' => clean.push(c),
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => clean.push('\n'),
            '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' | '\u{fe0f}' => {}
            _ if c.is_whitespace() => clean.push(' '),
            _ => match plainer(c) {
                Some(plain) => {
                    folds.push(Fold { span: clean.len()..clean.len() + plain.len(), written: c });
                    clean += &plain;
                }
                None => clean.push(visible(c)),
            },
        }
    }
    (clean, folds)
}

fn plainer(c: char) -> Option<String> {
    let plain = match c {
        '−' | '–' | '‐' | '‑' => "-",
        '∗' | '⋆' | '·' | '⋅' => "*",
        '’' | '‘' | '′' | '´' | 'ʹ' | 'ʼ' => "'",
        '″' => "''",
        '“' | '”' => "\"",
        '÷' | '∕' => "/",
        '⟶' | '➔' => "→",
        '⟹' => "⇒",
        '↝' | '⟿' => "⇝",
        '⟼' => "↦",
        '⩽' => "≤",
        '⩾' => "≥",
        '\u{3008}' | '‹' => "⟨",
        '\u{3009}' | '›' => "⟩",
        '≔' => ":=",
        '∣' => "|",
        'µ' | 'ℎ' | '₀'..='₉' | '\u{1d400}'..='\u{1d7ff}' | '\u{ff01}'..='\u{ff5e}' => {
            return Some(c.nfkc().collect());
        }
        _ => return None,
    };
    Some(plain.into())
}
