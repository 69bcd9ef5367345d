//! The numbers and the states that flags give.

use crate::limits::TYPED_DIGITS;
use crate::syntax::lex::scan;
use crate::syntax::{Error, Result, Source};
use crate::term::{Symbol, Term};

/// The items of a flag's list, without spaces around them and without the empty ones.
pub fn list_items(words: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    words.into_iter().map(|word| word.as_ref().trim().to_string()).filter(|word| !word.is_empty()).collect()
}

/// An integer as it is typed at a prompt or in a flag.
pub fn read_integer(text: &str) -> Option<Term> {
    let text = &Source::new("", text).text;
    Some(text.trim())
        .filter(|text| text.len() <= TYPED_DIGITS && !text.contains('_'))?
        .parse()
        .ok()
        .map(Term::big_integer)
}

/// The numbers of `--input`.
pub fn read_input(words: &[String]) -> Result<Vec<Term>> {
    let mistake =
        |word: &str| Error::new(format!("in --input, `{word}` is not an integer")).help("write `--input 6,7`");
    words.iter().map(|word| read_integer(word).ok_or_else(|| mistake(word))).collect()
}

/// What may stand between a variable and its number, the longest first.
const SIGNS: [&str; 7] = ["|->", "->", ":=", "↦", "→", "=", ":"];

/// The state of `--state`, which was divided at its commas: `x=4,y=0`, or `{x ↦ 4, y ↦ 0}` as paso prints it.
pub fn read_state(pieces: &[String]) -> Result<Term> {
    let written = pieces.join(",");
    let text = &Source::new("", &written).text;
    let mistake = |part: &str, what: &str| {
        Error::new(format!("in --state, `{part}` {what}")).help("write `--state x=4,y=0` or `--state '{x ↦ 4, y ↦ 0}'`")
    };
    if !scan::is_balanced(text) {
        return Err(mistake(&written, "has a bracket with no partner"));
    }
    let mut state = Term::empty_map();
    for piece in text.split(',') {
        let binding = without_brackets(piece);
        if matches!(binding, "" | "∅") {
            continue;
        }
        let (name, number) = SIGNS
            .iter()
            .find_map(|sign| binding.split_once(sign))
            .map(|(name, number)| (unquoted(name), unquoted(number)))
            .filter(|(name, _)| scan::is_word(name.strip_prefix(['@', '#', '$', '%', '&']).unwrap_or(name)))
            .ok_or_else(|| mistake(binding, "is not a name, `=` and a number"))?;
        let number = read_integer(number).ok_or_else(|| mistake(binding, "gives no integer"))?;
        if state.get(Symbol::new(name)).is_some() {
            return Err(mistake(binding, "sets its variable a second time"));
        }
        state = state.with(Symbol::new(name), number);
    }
    Ok(state)
}

/// A binding without the brackets of its state, or the name before them that a legend has, as in `σ₀ = {x ↦ 4}`.
fn without_brackets(piece: &str) -> &str {
    let is_legend = |before: &str| {
        let name = before.trim().strip_suffix('=').map(str::trim_end);
        before.trim().is_empty() || name.is_some_and(|name| scan::is_word(name) && name.starts_with(['σ', 's']))
    };
    let inside = piece.split_once(['{', '[']).filter(|(before, _)| is_legend(before)).map_or(piece, |(_, rest)| rest);
    inside.trim_end().trim_end_matches(['}', ']']).trim()
}

/// JSON has its names and its numbers in quotes.
fn unquoted(text: &str) -> &str {
    text.trim().trim_matches('"')
}
