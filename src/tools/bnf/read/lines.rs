//! Dividing a file into definitions: a head, an arrow, and the lines of a right-hand side.

use std::sync::Arc;

use crate::syntax::lex::scan;
use crate::syntax::{Error, Result, Source, Span};

/// The arrows of BNF. An arrow comes before those that it starts with.
const ARROWS: [&str; 10] = ["::=", "⩴", "∷=", "--->", "-->", "->", "→", "\\rightarrow", "\\to ", ":=="];
/// These are common terminals, so one is an arrow only in a file that has none of the others.
const SIGNS: [&str; 7] = [":=", "==>", "=>", "⇒", "≝", "=", ":"];

pub struct CfgDefinition<'t> {
    /// The spellings of the nonterminal, of which `M, N ::=` has two.
    pub names: Vec<&'t str>,
    pub has_bnf_arrow: bool,
    /// What follows the arrow, and then each line up to the next head.
    pub lines: Vec<Span>,
}

pub fn definitions(source: &Arc<Source>) -> Result<Vec<CfgDefinition<'_>>> {
    let lines = with_heads_joined(&source.text, without_comments(source)?);
    let is_used = |arrows: &[&str]| lines.iter().any(|line| head(&source.text[line.clone()], arrows).is_some());
    let has_bnf_arrow = is_used(&ARROWS);
    let first_line = lines.first().map_or("", |line| &source.text[line.clone()]);
    let sign = SIGNS.into_iter().find(|sign| head(first_line, &[sign]).is_some());
    let arrows = if has_bnf_arrow { &ARROWS[..] } else { sign.as_slice() };

    let mut definitions: Vec<CfgDefinition> = Vec::new();
    for line in lines {
        if let Some((names, body)) = head(&source.text[line.clone()], arrows) {
            let body = line.end - body.len()..line.end;
            definitions.push(CfgDefinition { names, has_bnf_arrow, lines: Vec::from([body]) });
        } else if let Some(definition) = definitions.last_mut() {
            definition.lines.push(line);
        } else {
            return Err(no_production(source, line));
        }
    }
    if definitions.is_empty() {
        return Err(Error::new(format!("{} holds no production", source.name)));
    }
    Ok(definitions)
}

/// The error for a line that neither starts a definition nor continues one.
pub fn no_production(source: &Arc<Source>, line: Span) -> Error {
    let text = &source.text[line.clone()];
    match ARROWS.iter().filter_map(|arrow| text.find(arrow)).min() {
        Some(arrow) => Error::at(source, line.start..line.start + arrow, "one nonterminal stands before the arrow"),
        None => Error::at(source, line, "this line is no production")
            .help("write `S -> a S b | ε`, or start it with `|`, or with `#` if it is a comment"),
    }
}

/// The length of the arrow that a line starts with, where notes repeat the arrow and leave out the head.
pub fn leading_arrow(line: &str) -> Option<usize> {
    ARROWS.iter().find(|arrow| line.starts_with(*arrow)).map(|arrow| arrow.len())
}

/// The closer of the comment that a text starts with, if it is one of those that have a closer.
pub fn comment_closer(text: &str) -> Option<&'static str> {
    match text.get(..2)? {
        "(*" => Some("*)"),
        "/*" => Some("*/"),
        _ => None,
    }
}

/// The lines that hold something, from their first word that is no comment.
fn without_comments(source: &Arc<Source>) -> Result<Vec<Span>> {
    let text = &source.text;
    let mut lines = Vec::new();
    let mut comment_end = 0;
    for whole in source.lines() {
        let from = |start: usize| scan::trim(text, start.clamp(whole.start, whole.end)..whole.end);
        let mut line = from(comment_end);
        while let Some(closer) = comment_closer(&text[line.clone()]) {
            let opener = line.start..line.start + 2;
            let Some(length) = text[opener.end..].find(closer) else {
                return Err(Error::at(source, opener, "this comment is never closed"));
            };
            comment_end = opener.end + length + closer.len();
            line = from(comment_end);
        }
        let is_comment = ["#", "//", "-- ", "% "].iter().any(|sign| text[line.clone()].starts_with(sign));
        if !line.is_empty() && !is_comment {
            lines.push(line);
        }
    }
    Ok(lines)
}

/// The lines with each head that stands alone, as yacc's do, joined to the arrow below it.
fn with_heads_joined(text: &str, lines: Vec<Span>) -> Vec<Span> {
    let mut joined: Vec<Span> = Vec::new();
    for line in lines {
        let has_no_head = ARROWS.iter().chain(&SIGNS).any(|arrow| text[line.clone()].starts_with(arrow));
        match joined.last_mut() {
            Some(above) if has_no_head && is_lone_name(&text[above.start..line.start]) => above.end = line.end,
            _ => joined.push(line),
        }
    }
    joined
}

fn is_lone_name(text: &str) -> bool {
    is_bracketed(text.trim()) || scan::is_word(&text.trim().replace('-', "_"))
}

/// The names before the first arrow of a line, and the text after it.
fn head<'t>(line: &'t str, arrows: &[&str]) -> Option<(Vec<&'t str>, &'t str)> {
    let line = unnumbered(line);
    let places = arrows.iter().filter_map(|arrow| Some((line.find(arrow)?, arrow)));
    let (start, arrow) = places.min_by_key(|&(start, _)| start)?;
    let left = &line[..start];
    let body = &line[start + arrow.len()..];
    // Of `e ∈ Exp` and `Exp ∋ e`, the productions use `e`.
    let left = left.split_once('∈').map_or(left, |(names, _set)| names);
    let left = left.split_once('∋').map_or(left, |(_set, names)| names).trim();
    let names = if is_bracketed(left) { vec![left] } else { left.split(',').map(str::trim).collect() };
    names.iter().all(|name| is_name(name)).then_some((names, body))
}

/// The line without a number such as `1.`, `2)` or `(3)` before it.
fn unnumbered(line: &str) -> &str {
    let Some((first, rest)) = line.split_once([' ', '\t']) else { return line };
    let number = first.trim_start_matches('(').strip_suffix(['.', ')']);
    let is_number = number.is_some_and(|digits| digits.parse::<u32>().is_ok());
    if is_number { rest } else { line }
}

fn is_name(text: &str) -> bool {
    let is_word = !text.is_empty() && !text.starts_with('\'') && !text.contains([' ', '\t', '|', '"', '=']);
    is_word || is_bracketed(text)
}

/// Whether it is one name in angle brackets, which may hold spaces.
fn is_bracketed(text: &str) -> bool {
    let inside = text.strip_prefix(['<', '⟨']).and_then(|rest| rest.strip_suffix(['>', '⟩']));
    inside.is_some_and(|inside| !inside.contains(['<', '⟨', '>', '⟩']))
}
