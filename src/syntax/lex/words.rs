//! Dividing a text into words, and checking its brackets.

use num_bigint::BigInt;
use pest::Parser;

use super::scan::{self, Span};
use super::word::{Word, WordClass, letters};
use crate::limits::{INTEGER_BITS, NESTING, WORDS, grouped};
use crate::syntax::error::Result;
use crate::syntax::reader::Reader;
use crate::term::Term;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/words.pest"]
struct WordLexer;

impl<'a> Reader<'a> {
    pub fn plain_words(&self, span: Span) -> Result<Vec<Word<'a>>> {
        let text = &self.text[span.clone()];
        if text.len() > WORDS && scan::tokens(text).nth(WORDS).is_some() {
            let message = format!("this passes the limit of {} words and symbols in one term", grouped(WORDS));
            return Err(self.error(span, message).limit());
        }
        let rule = if self.signature.has_quotes() { Rule::quoting } else { Rule::plain };
        let pairs = WordLexer::parse(rule, text).map_err(|_| self.error(span.clone(), "this cannot be read"))?;
        let mut words = Vec::with_capacity(pairs.len());
        for pair in pairs {
            let class = match pair.as_rule() {
                Rule::word => WordClass::Word,
                Rule::number => WordClass::Number,
                Rule::string => WordClass::String,
                Rule::character => WordClass::Character,
                _ => WordClass::Symbol,
            };
            let place = span.start + pair.as_span().start()..span.start + pair.as_span().end();
            self.divide(Word { span: place, text: pair.as_str(), class, implies: None }, &mut words);
        }
        Ok(if self.letters { self.one_letter_each(words) } else { words })
    }

    /// Adds a word, as several if it starts with a prefix such as `μ`.
    fn divide(&self, mut word: Word<'a>, words: &mut Vec<Word<'a>>) {
        let prefixes = &self.signature.table.vocabulary.prefixes;
        while let Some(prefix) = prefixes.iter().find(|prefix| word.text.starts_with(*prefix))
            && !self.is_whole(&word)
        {
            words.push(word.part(0..prefix.len()));
            word = word.part(prefix.len()..word.text.len());
        }
        words.push(word);
    }

    /// Whether a word is no name, or one that means something as it stands.
    fn is_whole(&self, word: &Word) -> bool {
        word.class != WordClass::Word
            || self.signature.table.vocabulary.is_declared(word.text)
            || self.is_defined(word.text)
            || self.metavariable(word).is_some()
    }

    /// Whether a word could be several variables of one letter each.
    pub fn is_divisible(&self, word: &Word) -> bool {
        !self.is_whole(word) && letters(word.text).len() > 1
    }

    /// Divides each name into its letters. The names in a type, which follows a colon, stay whole.
    fn one_letter_each(&self, words: Vec<Word<'a>>) -> Vec<Word<'a>> {
        let has_types = self.signature.unknowns().is_some();
        let mut divided = Vec::with_capacity(words.len());
        let mut is_in_type = false;
        for (place, word) in words.iter().enumerate() {
            match word.text {
                ":" => is_in_type = has_types && (place == 0 || words[place - 1].text != ":"),
                "." | "," | "=" | "⊢" | "|" => is_in_type = false,
                _ => {}
            }
            if self.is_divisible(word) && !is_in_type {
                divided.extend(letters(word.text).into_iter().map(|letter| word.part(letter)));
            } else {
                divided.push(word.clone());
            }
        }
        divided
    }

    pub fn integer(&self, span: Span) -> Result<Term> {
        let digits = &self.text[span.clone()];
        if digits.len() as u64 > INTEGER_BITS * 3 / 10 {
            let message = format!("this passes the integer limit of {} bits", grouped(INTEGER_BITS));
            return Err(self.error(span, message).limit());
        }
        let number = digits.parse::<BigInt>().map_err(|_| self.error(span, format!("`{digits}` is not an integer")))?;
        Ok(Term::big_integer(number))
    }

    pub fn check_brackets(&self, span: Span) -> Result<()> {
        if self.signature.table.has_unmatched_brackets {
            return Ok(());
        }
        let mut open: Vec<(Span, char)> = Vec::new();
        let mut quoted = 0;
        let has_quotes = self.signature.has_quotes();
        for (index, c) in self.text[span.clone()].char_indices() {
            let here = span.start + index..span.start + index + c.len_utf8();
            if here.start < quoted {
                continue;
            } else if has_quotes && let Some(length) = scan::quoted(self.text, here.start) {
                quoted = here.start + length;
            } else if open.len() > NESTING {
                let message = format!("brackets pass the nesting limit of {} levels", grouped(NESTING));
                return Err(self.error(here, message).limit());
            } else if scan::is_opener(c) {
                open.push((here, c));
            } else if scan::is_closer(c) {
                match open.pop() {
                    None => return Err(self.error(here, format!("this `{c}` closes nothing"))),
                    Some((_, opener)) if scan::closer_of(opener) == Some(c) => {}
                    Some((_, opener)) => return Err(self.error(here, format!("`{opener}` is closed by this `{c}`"))),
                }
            }
        }
        match open.pop() {
            Some((at, opener)) => Err(self.error(at, format!("this `{opener}` is never closed"))),
            None => Ok(()),
        }
    }
}
