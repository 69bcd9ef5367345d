//! Indentation means nothing in the imperative language. These warn where it suggests another program than the one read.

use crate::syntax::lex::scan;
use crate::syntax::{Reader, Word};

/// The words that may end a body.
pub const CLOSERS: [&str; 4] = ["end", "od", "done", "fi"];

pub fn is_closed(word: &Word) -> bool {
    word.text == "}" || CLOSERS.contains(&word.text)
}

/// Warns when a command that follows a loop or a conditional is indented as if it were inside.
pub fn warn_of_body(reader: &Reader, first: &[Word], rest: &[Word]) {
    let ([head, .., last], [next, ..]) = (first, rest) else { return };
    if !matches!(head.text, "if" | "while") || is_closed(last) || last.text == ")" {
        return;
    }
    let indent = |word: &Word| {
        let before = line_before(reader, word);
        scan::last_line_width(&before[..before.len() - before.trim_start().len()])
    };
    let is_sequence = reader.text[last.span.end..next.span.start].chars().all(|c| c == ';' || c.is_whitespace());
    if is_sequence && reader.text[head.span.start..next.span.start].contains('\n') && indent(next) > indent(head) {
        let message = "this command is indented as part of the body above, but it runs after it";
        reader.warn(next.span.clone(), message, "a body is one command; put several in `( )` or `{ }`");
    }
}

/// An `if` that has had no `else` yet.
struct OpenIf<'w> {
    /// The word under which its `else` would stand: itself, or the `else` of `else if`.
    head: &'w Word<'w>,
    /// An `else` that stands under it, but went to an `if` inside it.
    lost: Option<&'w Word<'w>>,
}

/// Warns when an `else` is indented for an outer `if`, though it belongs to the nearest.
pub fn warn_of_else(reader: &Reader, words: &[Word]) {
    if !reader.is_input() {
        return;
    }
    let mut open: Vec<OpenIf> = Vec::new();
    // For each bracket around this place, what was open before it.
    let mut outside = Vec::new();
    for (place, word) in words.iter().enumerate() {
        if word.is_opener() {
            outside.push(std::mem::take(&mut open));
        } else if word.is_closer() {
            warn(reader, std::mem::replace(&mut open, outside.pop().unwrap_or_default()));
        } else if word.text == ";" {
            warn(reader, std::mem::take(&mut open));
        } else if word.text == "if" {
            let chained = words[..place].last().filter(|before| before.text == "else" && word.implies.is_none());
            open.push(OpenIf { head: chained.unwrap_or(word), lost: None });
        } else if word.text == "else"
            && let Some(nearest) = open.pop()
            && word.implies.is_some()
            && line_before(reader, word).trim().is_empty()
        {
            let column = |word: &Word| scan::last_line_width(&reader.text[..word.span.start]);
            let is_above = |outer: &&mut OpenIf| column(word) <= column(outer.head);
            if let Some(outer) = open.last_mut().filter(is_above).filter(|_| column(word) < column(nearest.head)) {
                outer.lost = Some(word);
            }
        }
    }
    warn(reader, open);
}

/// Warns for those of these that have ended with no `else`, though one was written for them.
fn warn(reader: &Reader, ended: Vec<OpenIf>) {
    for word in ended.into_iter().filter_map(|open| open.lost) {
        let message = "this `else` is indented for an outer `if`, but it belongs to the nearest one";
        reader.warn(word.span.clone(), message, "to give it to the outer `if`, put the inner one in `( )` or `{ }`");
    }
}

fn line_before<'t>(reader: &Reader<'t>, word: &Word) -> &'t str {
    reader.text[..word.span.start].rsplit('\n').next().unwrap_or_default()
}
