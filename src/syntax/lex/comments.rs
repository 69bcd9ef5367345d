//! The comments of a file.

use std::sync::Arc;

use super::scan;
use crate::syntax::{Error, Result, Signature, Source};

/// The comments that have a closer, and may nest. Any other runs to the end of its line.
const BLOCKS: [(&str, &str); 3] = [("/*", "*/"), ("(*", "*)"), ("{-", "-}")];

/// The source's text with spaces in place of its comments.
pub fn without_comments(source: &Arc<Source>, signature: &Signature) -> Result<String> {
    let mut blanked = String::with_capacity(source.text.len());
    for part in source.parts() {
        blank_up_to(part.span.end, source, signature, &mut blanked)?;
    }
    blanked += &source.text[blanked.len()..];
    Ok(blanked)
}

/// Goes on to the end of one file, which no comment outlasts.
fn blank_up_to(end: usize, source: &Arc<Source>, signature: &Signature, blanked: &mut String) -> Result<()> {
    let text = &source.text[..end];
    let has_quotes = signature.has_quotes();
    let mut line_is_blank = true;
    while let Some(c) = text[blanked.len()..].chars().next() {
        let start = blanked.len();
        let rest = &text[start..];
        let opener = (signature.hooks.comment_opener)(rest, line_is_blank);
        let terminal = opener.and_then(|opener| starting_terminal(rest, opener, signature, line_is_blank));
        let kept = terminal.or_else(|| has_quotes.then(|| scan::quoted(text, start)).flatten());
        let Some(opener) = opener.filter(|_| kept.is_none()) else {
            line_is_blank = c == '\n' || (line_is_blank && c.is_whitespace());
            blanked.push_str(&rest[..kept.unwrap_or(c.len_utf8())]);
            continue;
        };
        let length = match BLOCKS.iter().find(|(block, _)| *block == opener) {
            Some((_, closer)) => block_comment(rest, opener, closer).ok_or_else(|| {
                Error::at(source, start..start + 2, format!("this comment is never closed by `{closer}`"))
            })?,
            None => rest.find('\n').unwrap_or(rest.len()),
        };
        blanked.extend(rest[..length].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    Ok(())
}

/// The length of a terminal, or of the sign of a name, that starts as a comment does. `# ` at the start of a line is none.
fn starting_terminal(text: &str, opener: &str, signature: &Signature, line_is_blank: bool) -> Option<usize> {
    let is_heading = line_is_blank && text[opener.len()..].starts_with(char::is_whitespace);
    let is_sign =
        signature.name_spaces.iter().any(|space| space.sign == opener) && text[1..].starts_with(scan::is_word_char);
    let length = signature.longest_terminal(text).map(str::len).or(is_sign.then_some(1))?;
    (length > opener.len() || (length == opener.len() && !is_heading)).then_some(length)
}

/// The length of the comment at the start of the text, with the comments nested in it.
fn block_comment(text: &str, opener: &str, closer: &str) -> Option<usize> {
    let mut depth = 0;
    let mut at = 0;
    loop {
        match text.as_bytes().get(at..at + 2)? {
            pair if pair == opener.as_bytes() => depth += 1,
            pair if pair == closer.as_bytes() && depth == 1 => return Some(at + 2),
            pair if pair == closer.as_bytes() => depth -= 1,
            _ => {
                at += 1;
                continue;
            }
        }
        at += 2;
    }
}
