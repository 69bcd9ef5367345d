//! MiniLisp's courtesies: its comments, and that a sign touches its number.

use super::{Comments, Courtesies};
use crate::syntax::parse::{Class, Word};
use crate::syntax::{Error, Reader, Result};

pub const COURTESIES: Courtesies = Courtesies {
    name: "minilisp",
    comments: Comments::Lisp,
    calls_are_lists: true,
    rewrite: join_signs,
    explain,
    ..Courtesies::NONE
};

const OPERATOR_FIRST: &str = "the operator comes first, as in `(+ 1 2)`";

/// `(-1 2)` has no operator, and is not `(- 1 2)`.
fn join_signs<'a>(reader: &Reader<'a>, words: Vec<Word<'a>>) -> Result<Vec<Word<'a>>> {
    let mut joined: Vec<Word> = Vec::with_capacity(words.len());
    for word in words {
        match joined.last_mut().filter(|sign| sign.text == "-" && sign.touches(&word) && word.class == Class::Number) {
            Some(sign) => {
                sign.span.end = word.span.end;
                sign.text = &reader.text[sign.span.clone()];
                sign.class = Class::Term(reader.integer(sign.span.clone())?);
            }
            None => joined.push(word),
        }
    }
    Ok(joined)
}

fn explain(reader: &Reader, words: &[Word], place: usize) -> Option<Error> {
    let word = words.get(place)?;
    let before = |distance: usize| place.checked_sub(distance).map(|place| &words[place]);
    let is_operator = |word: &Word| !matches!(word.text, "(" | ")") && reader.signature.has_terminal(word.text);
    if let (Some(open), Some(first)) = (before(2), before(1))
        && open.text == "("
        && matches!(first.class, Class::Number | Class::Term(_))
        && before(3).is_none_or(|name| !name.touches(open) || name.class != Class::Word)
    {
        let error =
            reader.error(first.span.clone(), format!("an operator is missing after `(`; found `{}`", first.text));
        return Some(error.help(OPERATOR_FIRST));
    }
    if word.text == ")" && before(1).is_some_and(|open| open.text == "(") {
        let error = reader.error(word.span.clone(), "an operator is missing after `(`; found `)`");
        return Some(error.help(OPERATOR_FIRST));
    }
    let is_bare = word.class == Class::Word && is_operator(word) && before(1).is_none_or(|open| open.text != "(");
    let message = format!("`{}` needs parentheses, as in `(add1 2)` or `Add1(Num(2))`", word.text);
    let is_constant = reader
        .signature
        .constructors
        .iter()
        .any(|own| own.form.parts.len() == 1 && own.form.terminals().eq([word.text]));
    (is_bare && !is_constant && word.text.starts_with(char::is_lowercase))
        .then(|| reader.error(word.span.clone(), message))
}
