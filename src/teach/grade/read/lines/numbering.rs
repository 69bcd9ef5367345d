//! How exercises, steps and lines are numbered and counted.

use crate::syntax::Span;
use crate::syntax::lex::scan;

/// The words with which an exercise is numbered, and those with which a step is.
const TITLES: &str = "exercise problem question part task item ejercicio problema pregunta parte punto inciso apartado \
                      exercice exercício aufgabe esercizio ex ej q";
const STEP_WORDS: [&str; 3] = ["step", "paso", "line"];

/// The label of `3.`, `b)`, `2.1:`, `(ii)` or `[4]`, and whether it stands in brackets.
pub fn enumerator(word: &str) -> Option<(&str, bool)> {
    let bracketed = ['(', '['].into_iter().find_map(|opener| scan::inside(word, 0..word.len(), opener));
    let label = match &bracketed {
        Some(inside) => &word[inside.clone()],
        None => word.strip_suffix(".-").or(word.strip_suffix(".)")).or(word.strip_suffix(['.', ')', ':']))?,
    };
    let is_short = |part: &str| (1..=3).contains(&part.len()) && part.chars().all(|c| c.is_ascii_alphanumeric());
    let is_number = label.starts_with(|c: char| c.is_ascii_digit()) && label.split('.').all(is_short);
    let is_letter = label.len() == 1 && label.chars().all(|c| matches!(c.to_ascii_lowercase(), 'a'..='j'));
    let is_roman = ["ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"].contains(&label);
    // `x: Nat` is a context, and `0: Nat` a judgment.
    let is_typed = word.ends_with(':') && !label.contains('.');
    ((is_number || is_letter || is_roman) && !is_typed).then_some((label, bracketed.is_some()))
}

/// The length of a title such as `Exercise 3:` at the start of a text.
pub fn title(text: &str) -> Option<usize> {
    let inner = text.trim_start_matches('*');
    let length = numbered(inner, &TITLES.split_whitespace().collect::<Vec<_>>())?;
    Some(text.len() - inner[length..].trim_start_matches(['*', ':', '.']).len())
}

/// The length of `Step 2:` at the start of a text.
pub fn step_number(text: &str) -> Option<usize> {
    numbered(text, &STEP_WORDS)
}

/// The length of one of these words with its number and the sign after that.
fn numbered(text: &str, words: &[&str]) -> Option<usize> {
    let word = text.split(|c: char| !c.is_alphabetic()).next()?;
    if !words.contains(&word.to_lowercase().as_str()) {
        return None;
    }
    let number = text[word.len()..].trim_start_matches(['.', ' ', '#']);
    let rest = number.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '.');
    let is_closed = rest.starts_with([':', ')']) || text[..text.len() - rest.len()].ends_with('.');
    // A short word with a number is a name, as `q1` is.
    let is_name = !is_closed && (word.len() <= 2 || word.starts_with(char::is_lowercase)) && !rest.is_empty();
    let is_typed = word.len() <= 2 && word.starts_with(char::is_lowercase);
    let rest = rest.trim_start_matches([':', ')']);
    let rest = rest.strip_prefix(" - ").unwrap_or(rest);
    (number.starts_with(|c: char| c.is_ascii_digit()) && !is_name && !is_typed).then_some(text.len() - rest.len())
}

/// The number of `step 2 · E-Pred`, and the place of its rule. A `Source` has turned the dot into `*`.
pub fn step_title(text: &str) -> Option<(&str, Span)> {
    let mut words = text.split(' ');
    let (Some("step"), Some(number), Some("*" | "-"), Some(rule)) =
        (words.next(), words.next(), words.next(), words.next())
    else {
        return None;
    };
    let start = "step ".len() + number.len() + " * ".len();
    let is_whole = matches!(words.next(), None | Some("*" | "-"));
    (is_whole && number.parse::<usize>().is_ok()).then_some((number, start..start + rule.len()))
}

/// The length of `value after 0 steps` or of `holds`, where a text starts so.
pub fn ending_of_short_work(text: &str) -> Option<usize> {
    let label = text.split(':').next()?;
    let has_no_steps = |word: &str| ["value", "stuck", "error", "waiting", "limit"].contains(&word);
    (label == "holds" || label.strip_suffix(" after 0 steps").is_some_and(has_no_steps)).then_some(label.len())
}
