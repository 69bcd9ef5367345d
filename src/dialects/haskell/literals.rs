//! Characters and strings: from their quotes to terms, and back.

use super::terms::{build, cons, parts, uncons};
use crate::limits::{TERM_DEPTH, grouped};
use crate::syntax::{Reader, Result, Word, WordClass, printable};
use crate::term::{Symbol, Term, tag};

/// The letter after a backslash, and the character that it stands for.
const ESCAPES: [(char, char); 10] = [
    ('n', '\n'),
    ('t', '\t'),
    ('r', '\r'),
    ('f', '\x0c'),
    ('v', '\x0b'),
    ('a', '\x07'),
    ('b', '\x08'),
    ('\\', '\\'),
    ('"', '"'),
    ('\'', '\''),
];

/// The term of a word in quotes. A string is the list of its characters.
pub fn read(reader: &Reader, word: &Word) -> Result<Term> {
    let error = |message: String| reader.error(word.span.clone(), message);
    let inside = reader.source.written(word.span.start + 1..word.span.end - 1);
    let characters = unescaped(&inside).ok_or_else(|| {
        error("this has an escape that paso does not read".into()).help(r#"it reads \n, \t, \r, \\, \', \" and \65"#)
    })?;
    if characters.len() >= TERM_DEPTH {
        return Err(error(format!("this string passes the limit of {} characters", grouped(TERM_DEPTH))).limit());
    }
    let character = |c: char| build("Char", [Term::integer(i64::from(u32::from(c)))]);
    match (&word.class, &characters[..]) {
        (WordClass::Character, [only]) => Ok(character(*only)),
        (WordClass::Character, _) => Err(error("single quotes hold one character".into())),
        _ => Ok(characters.iter().rev().fold(empty_string(), |rest, &c| cons(character(c), rest))),
    }
}

fn empty_string() -> Term {
    Term::named(tag::STRING, Symbol::new("\"\""))
}

fn unescaped(text: &str) -> Option<Vec<char>> {
    let mut characters = Vec::new();
    let mut rest = text.chars().peekable();
    while let Some(c) = rest.next() {
        if c != '\\' {
            characters.push(c);
        } else if rest.peek().is_some_and(char::is_ascii_digit) {
            let digits: String = std::iter::from_fn(|| rest.next_if(char::is_ascii_digit)).collect();
            characters.push(char::from_u32(digits.parse().ok()?)?);
        } else if rest.next_if_eq(&'&').is_none() {
            let letter = rest.next()?;
            let (_, character) = ESCAPES.iter().find(|(escape, _)| *escape == letter)?;
            characters.push(*character);
        }
    }
    Some(characters)
}

pub fn as_character(term: &Term) -> Option<char> {
    let code = parts("Char", term)?.first()?.as_integer()?;
    char::from_u32(u32::try_from(code).ok()?)
}

pub fn as_string(term: &Term) -> Option<Vec<char>> {
    let mut characters = Vec::new();
    let mut rest = term;
    while let Some((head, tail)) = uncons(rest) {
        characters.push(as_character(head)?);
        rest = tail;
    }
    (rest.tag() == tag::STRING).then_some(characters)
}

/// The characters as they are written between these quotes.
pub fn escaped(characters: &[char], quote: char) -> String {
    let mut text = String::new();
    for (index, &c) in characters.iter().enumerate() {
        let is_other_quote = matches!(c, '"' | '\'') && c != quote;
        let is_visible = (c == ' ' || !c.is_whitespace()) && printable(&c.to_string()).starts_with(c);
        match ESCAPES.iter().find(|(_, character)| *character == c && !is_other_quote) {
            Some((letter, _)) => text.extend(['\\', *letter]),
            None if is_visible => text.push(c),
            None => {
                text += &format!("\\{}", u32::from(c));
                // `\&` stands for nothing, and keeps the next digit out of the code.
                if characters.get(index + 1).is_some_and(char::is_ascii_digit) {
                    text += "\\&";
                }
            }
        }
    }
    text
}
