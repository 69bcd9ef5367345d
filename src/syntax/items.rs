//! The layout of a file: its comments, and where each of its items ends.

use std::sync::Arc;

use super::notation::Comments;
use super::{Error, Notation, Result, Source, Span, scan};

/// The source's text with spaces in place of its comments.
pub fn without_comments(source: &Arc<Source>, notation: &Notation) -> Result<String> {
    let (text, style) = (source.text.as_str(), notation.comments);
    let mut blanked = String::with_capacity(text.len());
    let mut line_is_blank = true;
    while let Some(c) = text[blanked.len()..].chars().next() {
        let rest = &text[blanked.len()..];
        let is_boolean =
            || scan::tokens(&rest[1..]).next().is_some_and(|token| matches!(token, (0, "t" | "f" | "true" | "false")));
        let runs_to_line_end = match c {
            '#' if style == Comments::Lisp => {
                rest[1..].chars().next().is_none_or(|next| next.is_whitespace() || next == '#')
            }
            '#' => !is_boolean(),
            ';' => style == Comments::Lisp,
            '/' => style != Comments::Lisp && rest.starts_with("//"),
            '-' if rest.starts_with("--") && !rest.starts_with("-->") => {
                style == Comments::Usual || (style == Comments::DashesStartLine && line_is_blank)
            }
            _ => false,
        };
        let length = if runs_to_line_end {
            rest.find('\n').unwrap_or(rest.len())
        } else if style != Comments::Lisp && rest.starts_with("/*") {
            let unclosed =
                || Error::at(source, blanked.len()..blanked.len() + 2, "this comment is never closed by `*/`");
            block_comment(rest).ok_or_else(unclosed)?
        } else {
            line_is_blank = c == '\n' || (line_is_blank && c.is_whitespace());
            blanked.push(c);
            continue;
        };
        blanked.extend(rest[..length].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    Ok(blanked)
}

/// The length of the comment at the start of the text, with the comments nested in it.
fn block_comment(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (0, 0);
    loop {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" if depth == 1 => return Some(at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

/// Symbols that cannot end an item.
const UNFINISHED_SYMBOLS: &[&str] =
    &[".", "=", ":", ",", "λ", "\\", "→", "->", "⊢", "|-", "⇝", "~>", "|", "[]", "×", "*", "+"];

/// The spans of the items of a text without comments.
pub fn items(text: &str, notation: &Notation) -> Vec<Span> {
    let only_semicolons = text.trim_end().ends_with(';');
    let mut found = Vec::new();
    let (mut item, mut indent): (Option<Span>, usize) = (None, 0);
    let (mut depth, mut awaited, mut last) = (0usize, Vec::new(), "");
    let mut line = (0, 0);
    for (at, token) in scan::tokens(text) {
        let gap = &text[line.1..at];
        let starts_line = gap.contains('\n') || line.1 == 0;
        if starts_line {
            line.0 = gap.rsplit('\n').next().unwrap_or_default().chars().map(|c| if c == '\t' { 4 } else { 1 }).sum();
        }
        line.1 = at + token.len();
        if let Some(span) = item.clone().filter(|_| starts_line && !only_semicolons && !notation.whole_file) {
            let dangles = notation.unfinished.contains(&last)
                || UNFINISHED_SYMBOLS.iter().any(|symbol| text[span.clone()].ends_with(symbol));
            let continues = matches!(token, "then" | "else" | "in" | "|" | "[") || line.0 > indent;
            if depth == 0 && awaited.is_empty() && !dangles && !continues {
                found.extend(item.take());
            }
        }
        // The bindings of a `let` are separated by semicolons too.
        if token == ";" && depth == 0 && !awaited.contains(&"in") && !notation.whole_file {
            found.extend(item.take());
            awaited.clear();
            continue;
        }
        if item.is_none() {
            indent = line.0;
        }
        item = Some(item.map_or(at, |span| span.start)..line.1);
        if token.starts_with(|c| scan::closer_of(c).is_some()) || (notation.angles && token == "<") {
            depth += 1;
        } else if token.starts_with(scan::is_closer)
            || (notation.angles && token == ">" && !matches!(last, "-" | "~" | "="))
        {
            depth = depth.saturating_sub(1);
        } else if depth == 0 {
            awaited.pop_if(|partner| *partner == token);
            awaited.extend(notation.partners.iter().find(|pair| pair.0 == token).map(|pair| pair.1));
        }
        last = token;
    }
    found.extend(item);
    found
}
