//! Looking at text without parsing it: words, brackets, and what stands outside them.

use std::ops::Range;

/// A range of bytes in a source.
pub type Span = Range<usize>;

pub fn is_word_char(c: char) -> bool {
    c != 'λ' && (c.is_alphanumeric() || c == '_' || c == '\'' || unicode_normalization::char::is_combining_mark(c))
}

pub fn is_word(text: &str) -> bool {
    text.chars().all(is_word_char) && text.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// Each word, number or other single character with its offset, leaving out white space.
pub fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        at = text.len() - text[at..].trim_start().len();
        let start = at;
        let first = text[at..].chars().next()?;
        let word = text[at..].find(|c| !is_word_char(c)).unwrap_or(text.len() - at);
        at += word.max(first.len_utf8());
        Some((start, &text[start..at]))
    })
}

/// Where a word first stands in a span.
pub fn find_word(text: &str, span: Span, word: &str) -> Option<Span> {
    let (at, _) = tokens(&text[span.clone()]).find(|(_, token)| *token == word)?;
    Some(span.start + at..span.start + at + word.len())
}

pub fn trim(text: &str, span: Span) -> Span {
    let piece = &text[span.clone()];
    let start = span.end - piece.trim_start().len();
    start..start + piece.trim().len()
}

pub fn closer_of(opener: char) -> Option<char> {
    match opener {
        '(' => Some(')'),
        '[' => Some(']'),
        '{' => Some('}'),
        '⟨' => Some('⟩'),
        '⟦' => Some('⟧'),
        _ => None,
    }
}

pub fn is_opener(c: char) -> bool {
    closer_of(c).is_some()
}

pub fn is_closer(c: char) -> bool {
    matches!(c, ')' | ']' | '}' | '⟩' | '⟧')
}

/// The offsets in `span` that lie outside brackets, up to and including a closer that has no opener there.
///
/// With `angles`, `<` and `>` are brackets too.
pub fn outside(text: &str, span: Span, angles: bool) -> impl Iterator<Item = usize> {
    let mut depth = 0isize;
    let mut open_angles = 0;
    let mut previous = ' ';
    let start = span.start;
    text[span]
        .char_indices()
        .map_while(move |(index, c)| {
            let before = depth;
            if is_opener(c) || (angles && c == '<') {
                depth += 1;
                open_angles += usize::from(c == '<');
            } else if is_closer(c) || (c == '>' && open_angles > 0 && !"-~=".contains(previous)) {
                depth -= 1;
                open_angles -= usize::from(c == '>');
            }
            previous = c;
            (before >= 0).then_some((before == 0).then_some(start + index))
        })
        .flatten()
}

/// The trimmed parts of `span` between the separators that stand outside brackets.
pub fn split(text: &str, span: Span, separator: char, angles: bool) -> Vec<Span> {
    let mut parts = Vec::new();
    let mut start = span.start;
    for at in outside(text, span.clone(), angles).filter(|&at| text[at..].starts_with(separator)) {
        parts.push(trim(text, start..at));
        start = at + separator.len_utf8();
    }
    parts.push(trim(text, start..span.end));
    parts
}

/// The parts of `span` before and after the first of the separators that stands outside brackets.
pub fn split_once(text: &str, span: Span, separators: &[&str]) -> Option<(Span, Span)> {
    outside(text, span.clone(), false).find_map(|at| {
        let separator = separators.iter().find(|&separator| text[at..span.end].starts_with(separator))?;
        Some((trim(text, span.start..at), trim(text, at + separator.len()..span.end)))
    })
}

/// What is inside `span`, when it is one pair of these brackets.
pub fn inside(text: &str, span: Span, opener: char) -> Option<Span> {
    let piece = text[span.clone()].strip_prefix(opener)?.strip_suffix(closer_of(opener)?)?;
    let start = span.start + opener.len_utf8();
    (outside(text, span, false).count() == 1).then(|| trim(text, start..start + piece.len()))
}

/// The columns that the last line of a text takes, where a tab counts as four.
pub fn last_line_width(text: &str) -> usize {
    text.rsplit('\n').next().unwrap_or_default().chars().map(|c| if c == '\t' { 4 } else { 1 }).sum()
}

/// Whether each bracket of the text has its partner.
pub fn is_balanced(text: &str) -> bool {
    let mut awaited = Vec::new();
    for c in text.chars() {
        awaited.extend(closer_of(c));
        if is_closer(c) && awaited.pop() != Some(c) {
            return false;
        }
    }
    awaited.is_empty()
}

/// The length of the string or the quoted character that starts at an offset, if one does.
pub fn quoted(text: &str, offset: usize) -> Option<usize> {
    let quote = text[offset..]
        .chars()
        .next()
        .filter(|&c| c == '"' || (c == '\'' && !text[..offset].ends_with(is_word_char)))?;
    let mut is_escaped = false;
    let line = text[offset + 1..].char_indices().take_while(|&(_, c)| c != '\n');
    for (count, (index, c)) in line.enumerate() {
        if c == quote && !is_escaped {
            return Some(index + 2);
        } else if quote == '\'' && count > 0 && !is_escaped {
            return None;
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    None
}
