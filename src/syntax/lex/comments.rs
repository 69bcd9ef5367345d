//! The comments of a file.

use std::sync::Arc;

use super::scan;
use crate::syntax::dialect::Comments;
use crate::syntax::error::{Error, Result};
use crate::syntax::signature::Signature;
use crate::syntax::source::Source;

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
        let opener = comment_opener(rest, signature.hooks.comments, line_is_blank);
        let terminal = opener.and_then(|opener| starting_terminal(rest, opener, signature, line_is_blank));
        let kept = terminal.or_else(|| has_quotes.then(|| scan::quoted(text, start)).flatten());
        let length = match opener.filter(|_| kept.is_none()) {
            Some(opener @ ("/*" | "(*" | "{-")) => {
                let closer = match opener {
                    "/*" => "*/",
                    "(*" => "*)",
                    _ => "-}",
                };
                let message = || format!("this comment is never closed by `{closer}`");
                block_comment(rest, opener, closer).ok_or_else(|| Error::at(source, start..start + 2, message()))?
            }
            Some(_) => rest.find('\n').unwrap_or(rest.len()),
            None => {
                line_is_blank = c == '\n' || (line_is_blank && c.is_whitespace());
                blanked.push_str(&rest[..kept.unwrap_or(c.len_utf8())]);
                continue;
            }
        };
        blanked.extend(rest[..length].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    Ok(())
}

/// The sign with which the text starts a comment, if it does.
fn comment_opener(text: &str, style: Comments, line_is_blank: bool) -> Option<&'static str> {
    if style == Comments::Haskell {
        let is_opener = |opener: &&str| text.starts_with(opener) && (*opener != "#" || line_is_blank);
        return ["--", "{-", "#"].into_iter().find(is_opener);
    }
    let opener = ["#", ";", "//", "/*", "(*", "--"].into_iter().find(|opener| text.starts_with(opener))?;
    let rest = &text[opener.len()..];
    let opens = match (opener, style) {
        ("#", Comments::Lisp) => rest.chars().next().is_none_or(|next| next.is_whitespace() || next == '#'),
        ("#", _) => !matches!(scan::tokens(rest).next(), Some((0, "t" | "f" | "true" | "false"))),
        (_, Comments::Ml) => matches!(opener, "//" | "(*"),
        ("(*", _) => false,
        (_, Comments::Lisp) => opener == ";",
        ("--", _) => !rest.starts_with('>') && (style == Comments::Usual || line_is_blank),
        _ => opener != ";",
    };
    opens.then_some(opener)
}

/// The length of a terminal, or of the sign of a name, that starts as a comment does. `# ` at the start of a line is none.
fn starting_terminal(text: &str, opener: &str, signature: &Signature, line_is_blank: bool) -> Option<usize> {
    let is_heading = line_is_blank && text[opener.len()..].starts_with(char::is_whitespace);
    let is_sign =
        signature.name_spaces.iter().any(|space| space.sign == opener) && text[1..].starts_with(scan::is_word_char);
    let length = signature.table.vocabulary.longest(text).map(str::len).or(is_sign.then_some(1))?;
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
