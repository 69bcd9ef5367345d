//! A word of a text, as the dialects and the parser see it.

use super::scan::{self, Span};
use crate::term::Term;

/// A word, a number, a quoted text or one symbol. One that a dialect has put in has an empty span.
#[derive(Clone)]
pub struct Word<'a> {
    pub span: Span,
    pub text: &'a str,
    pub class: WordClass,
    /// A terminal that may be taken as written before it, as `;` may be at the start of a line.
    pub implies: Option<&'static str>,
}

#[derive(Clone, PartialEq)]
pub enum WordClass {
    Word,
    Number,
    Symbol,
    String,
    Character,
    /// A dialect has read it already.
    Term(Term),
}

impl<'a> Word<'a> {
    /// A word that stands before a place of the source without having been written there.
    pub fn added(text: &'a str, offset: usize) -> Word<'a> {
        let class = if scan::is_word(text) { WordClass::Word } else { WordClass::Symbol };
        Word { span: offset..offset, text, class, implies: None }
    }

    /// Whether the next word was written right after this one.
    pub fn touches(&self, next: &Word) -> bool {
        self.span.end == next.span.start && !self.span.is_empty() && !next.span.is_empty()
    }

    pub fn is_opener(&self) -> bool {
        self.text.starts_with(scan::is_opener)
    }

    pub fn is_closer(&self) -> bool {
        self.text.starts_with(scan::is_closer)
    }

    /// By how much it changes the depth of brackets.
    pub fn nesting(&self) -> i32 {
        i32::from(self.is_opener()) - i32::from(self.is_closer())
    }

    /// Makes it reach to the end of a later word of the same text.
    pub fn extend_to(&mut self, last: &Word, text: &'a str) {
        self.span.end = last.span.end;
        self.text = &text[self.span.clone()];
    }

    /// The part of the word in a range of its bytes.
    pub fn part(&self, range: Span) -> Word<'a> {
        let text = &self.text[range.clone()];
        let class = if text.starts_with(|c: char| c.is_ascii_digit()) { WordClass::Number } else { WordClass::Word };
        Word { span: self.span.start + range.start..self.span.start + range.end, text, class, implies: None }
    }
}

/// Where each letter of a name stands, with the digits and primes after it. A name with `_` is never divided,
/// unless it is like `x_1x_2`.
pub fn letters(name: &str) -> Vec<Span> {
    let mut starts = vec![0];
    let is_subscripted = |letter: &str| letter.chars().filter(|c| c.is_alphabetic()).count() <= 1;
    let has_only_numbers = name.split('_').skip(1).all(|subscript| subscript.starts_with(|c: char| c.is_ascii_digit()));
    if !name.contains('_') || (has_only_numbers && name.split('_').all(is_subscripted)) {
        starts.extend(name.match_indices(char::is_alphabetic).map(|(start, _)| start).skip(1));
    }
    starts.push(name.len());
    starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}
