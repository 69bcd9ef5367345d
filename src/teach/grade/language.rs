//! Which rules a file of answers is graded by.

use std::sync::Arc;

use super::read::heading;
use crate::languages::Setup;
use crate::syntax::lex::scan;
use crate::syntax::{Result, Source};

const ARROWS: [&str; 12] = ["->*", "→*", "==>", "-->", "->", "→", "⇝", "~>", "=>", "↠", "⇓", "⇒"];
/// The words after which a line has only a rule or a remark.
const LEADS: [&str; 8] = ["by", "por", "is", "which", "has", "es", "que", "está"];

/// The choices of rules to try, until the file can be read in one. Where a language is given, the file has no say.
pub fn likely_setups(given: &Setup, source: &Arc<Source>) -> Result<Vec<Setup>> {
    if !given.language.is_empty() {
        return Ok(vec![given.clone()]);
    } else if let Some(setup) = heading::setup(given, &source.text).filter(|_| given.files.is_empty()) {
        return Ok(vec![setup]);
    } else if !given.files.is_empty() {
        return Ok(vec![given.for_source(&Source::new("", &terms(&source.text)))?]);
    }
    let likeliest = given.for_source(&Source::new(&source.name, &terms(&source.text)))?;
    let others = given.for_misleading(&source.text).into_iter().filter(|other| other.language != likeliest.language);
    let others: Vec<_> = others.collect();
    Ok([likeliest].into_iter().chain(others).collect())
}

/// The lines of a text that look like work, without their numbers, their arrows and their rules.
fn terms(text: &str) -> String {
    let has_sign = |line: &str| {
        ARROWS.iter().any(|arrow| line.contains(arrow)) || line.contains(['=', '⊢', 'λ', '\\']) || line.contains(" : ")
    };
    let lines: Vec<_> =
        text.lines().map(str::trim).filter(|line| !line.contains("---") && !line.contains('─')).collect();
    let mut terms = String::new();
    for (index, line) in lines.iter().enumerate() {
        let is_before_arrow = lines.get(index + 1).is_some_and(|next| ARROWS.iter().any(|arrow| next.contains(arrow)));
        if has_sign(line) || is_before_arrow {
            let line = without_rules(line.trim_start_matches(['│', '├', '└', '↳', ' ']));
            terms += &ARROWS.iter().fold(line, |line, arrow| line.replace(arrow, " "));
            terms.push('\n');
        }
    }
    terms
}

fn without_rules(line: &str) -> String {
    // With no `in`, a `let` only starts a definition.
    let line = line.strip_prefix("let ").filter(|rest| !rest.contains(" in")).unwrap_or(line);
    let is_by = |word: &&str| LEADS.contains(&word.to_lowercase().trim_start_matches(['(', '[']));
    // `E-Pred`, `-β->` and a bullet are no subtractions.
    let is_name = |word: &&str| {
        let word = word.trim_start_matches(['(', '[', '{']);
        word.contains('-') && (word.starts_with(char::is_uppercase) || (word.starts_with('-') && word.ends_with("->")))
    };
    let is_mark = |word: &&str| {
        ["-", "*", "+", ">"].contains(word)
            || (word.ends_with(['.', ')']) && word.len() <= 3 && !scan::is_balanced(&word.replace('.', ")")))
    };
    let words = line.split_whitespace().skip_while(is_mark).take_while(|word| !is_by(word));
    words.filter(|word| !is_name(word) && !word.starts_with("***")).collect::<Vec<_>>().join(" ")
}
