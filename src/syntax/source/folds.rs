//! One spelling for characters that look alike, one line end, and no control character.

use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::syntax::Span;

/// A text in its plainest spelling, which remembers how it was written.
#[derive(Default)]
pub struct Folded {
    pub text: String,
    pub folds: Vec<Fold>,
}

/// A character that the text has in its plainest spelling.
#[derive(Debug)]
pub struct Fold {
    pub span: Span,
    pub written: char,
}

impl Folded {
    pub fn of(text: &str) -> Folded {
        let text = text.trim_end_matches('\x1a').replace("\r\n", "\n");
        let mut folded = Folded::default();
        folded.push(&if is_nfc(&text) { text } else { text.nfc().collect() });
        folded
    }

    pub fn push(&mut self, text: &str) {
        self.text.reserve(text.len());
        for c in text.chars() {
            match c {
                '\n' | '\t' | ' '..='~' => self.text.push(c),
                '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => self.text.push('\n'),
                '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' | '\u{fe0f}' => {}
                _ if c.is_whitespace() => self.text.push(' '),
                _ => match plainer(c) {
                    Some(plain) => {
                        self.folds.push(Fold { span: self.text.len()..self.text.len() + plain.len(), written: c });
                        self.text += &plain;
                    }
                    None => self.text.push(visible(c)),
                },
            }
        }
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
pub fn is_styled(c: char) -> bool {
    matches!(c, 'ℎ' | '\u{1d400}'..='\u{1d7cb}')
}

pub fn is_italic(c: char) -> bool {
    matches!(c, 'ℎ' | '𝐴'..='𝑧' | '𝛢'..='𝜛')
}

/// A symbol in its plainest spelling.
pub fn folded(symbol: &str) -> String {
    if symbol.is_ascii() { symbol.into() } else { Folded::of(symbol).text }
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
