//! A text as TeX would divide it, and how sure it is that each token is meant for TeX.

use super::commands::{LatexCommand, command};
use crate::syntax::Span;
use crate::syntax::lex::scan;

/// `\name`, a backslash with one sign, `$$`, a word, or one other character.
pub struct LatexToken<'t> {
    pub span: Span,
    pub text: &'t str,
    pub line: usize,
    pub mode: LatexMode,
}

/// What surrounds a token, from the least sure to be LaTeX to the most.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum LatexMode {
    Plain,
    /// Its line has a command that only LaTeX has, such as `\lambda` or `\,`.
    Pasted,
    /// It is between two `$`, or the like, or is one of them.
    Formula,
}

/// The tokens outside comments and strings.
pub fn tokens(text: &str) -> Vec<LatexToken<'_>> {
    let mut tokens = with_lambdas_apart(divided(text), text);
    for line in tokens.chunk_by_mut(|one, next| one.line == next.line) {
        if (0..line.len()).any(|place| is_surely_latex(&line[place..])) {
            settle(line, LatexMode::Pasted);
        }
    }
    mark_dollars(&mut tokens);
    for (opener, closer) in [("\\(", "\\)"), ("\\[", "\\]"), ("\\begin", "\\end")] {
        mark_between(&mut tokens, opener, closer);
    }
    tokens
}

fn divided(text: &str) -> Vec<LatexToken<'_>> {
    let mut tokens: Vec<LatexToken> = Vec::new();
    let mut line = 0;
    let mut end = 0;
    while let Some((offset, first)) = scan::tokens(&text[end..]).next() {
        let start = end + offset;
        line += text[end..start].matches('\n').count();
        let starts_line = tokens.last().is_none_or(|last| last.line < line);
        if let Some(length) = comment(&text[start..], starts_line).or_else(|| scan::quoted(text, start)) {
            end = start + length;
            line += text[start..end].matches('\n').count();
            continue;
        }
        end = start + token_length(&text[start..], first);
        tokens.push(LatexToken { span: start..end, text: &text[start..end], line, mode: LatexMode::Plain });
    }
    tokens
}

/// Divides a `\(` that is closed by `)`, and not by `\)`: it is a λ before a bracket. So is such a `\[`.
fn with_lambdas_apart<'t>(tokens: Vec<LatexToken<'t>>, text: &'t str) -> Vec<LatexToken<'t>> {
    let mut is_lambda = vec![false; tokens.len()];
    for (opener, closer) in [("(", ")"), ("[", "]")] {
        let mut open = Vec::new();
        for (place, token) in tokens.iter().enumerate() {
            let bracket = token.text.trim_start_matches('\\');
            if bracket == opener {
                open.push(place);
            } else if bracket == closer
                && let Some(start) = open.pop()
            {
                is_lambda[start] = tokens[start].text != opener && token.text == closer;
            }
        }
    }
    let mut divided = Vec::with_capacity(tokens.len());
    for (token, is_lambda) in tokens.into_iter().zip(is_lambda) {
        let Span { start, end } = token.span;
        let part = |span: Span| LatexToken { text: &text[span.clone()], span, line: token.line, mode: token.mode };
        if is_lambda {
            divided.extend([start..start + 1, start + 1..end].map(part));
        } else {
            divided.push(token);
        }
    }
    divided
}

/// The length of the comment, in any built-in language, with which a text starts.
fn comment(text: &str, starts_line: bool) -> Option<usize> {
    let is_boolean = text.starts_with("#t") || text.starts_with("#f");
    let opens = (text.starts_with('#') && !is_boolean)
        || text.starts_with("//")
        || text.starts_with("-- ")
        || (starts_line && (text.starts_with(';') || (text.starts_with("--") && !text.starts_with("-->"))));
    if text.starts_with("/*") {
        return Some(text.find("*/").map_or(text.len(), |at| at + 2));
    }
    opens.then(|| text.find('\n').unwrap_or(text.len()))
}

fn token_length(text: &str, first: &str) -> usize {
    if ["$$", "/\\", "&&", "~>"].iter().any(|sign| text.starts_with(sign)) {
        return 2;
    }
    let Some(name) = text.strip_prefix('\\') else {
        // A subscript is a token of its own.
        return first.find('_').map_or(first.len(), |at| at.max(1));
    };
    let letters = name.bytes().take_while(u8::is_ascii_alphabetic).count();
    1 + letters.max(usize::from(name.starts_with(|c: char| c == ' ' || c.is_ascii_punctuation())))
}

/// Whether the first token could be nothing but LaTeX.
fn is_surely_latex(tokens: &[LatexToken]) -> bool {
    let touches = |signs: &[&str]| {
        tokens.get(1).is_some_and(|next| next.span.start == tokens[0].span.end && signs.contains(&next.text))
    };
    match command(tokens[0].text) {
        Some(LatexCommand::Font | LatexCommand::Environment | LatexCommand::Definition) => touches(&["{"]),
        Some(LatexCommand::Size) => touches(&["(", ")", "\\langle", "\\rangle", "\\{", "\\}"]),
        _ => matches!(tokens[0].text, "\\lambda" | "\\Lambda" | "\\," | "\\;" | "\\:" | "\\}" | "\\qquad"),
    }
}

fn settle(tokens: &mut [LatexToken], mode: LatexMode) {
    for token in tokens {
        token.mode = mode;
    }
}

/// A `$` may be the sign of a name, or a terminal. They delimit formulas only if all pair up, and something shows why.
fn mark_dollars(tokens: &mut [LatexToken]) {
    let dollars: Vec<_> = (0..tokens.len()).filter(|&place| matches!(tokens[place].text, "$" | "$$")).collect();
    let starts_line = |&place: &usize| place == 0 || tokens[place - 1].line < tokens[place].line;
    let signs_name = |pair: &[usize]| {
        let next = tokens.get(pair[1] + 1);
        next.is_some_and(|next| {
            next.span.start == tokens[pair[1]].span.end && next.text.starts_with(scan::is_word_char)
        })
    };
    let is_likely = dollars.iter().any(starts_line) || tokens.iter().any(|token| command(token.text).is_some());
    if dollars.len() % 2 == 0 && is_likely && !dollars.chunks(2).any(signs_name) {
        for pair in dollars.chunks(2) {
            settle(&mut tokens[pair[0]..=pair[1]], LatexMode::Formula);
        }
    }
}

fn mark_between(tokens: &mut [LatexToken], opener: &str, closer: &str) {
    let mut open = None;
    for place in 0..tokens.len() {
        if tokens[place].text == opener && (opener != "\\begin" || is_surely_latex(&tokens[place..])) {
            open = open.or(Some(place));
        } else if let Some(start) = open.filter(|_| tokens[place].text == closer) {
            settle(&mut tokens[start..=place], LatexMode::Formula);
            open = None;
        }
    }
}
