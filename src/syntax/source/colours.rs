//! Output that was copied from a terminal.

use std::borrow::Cow;

/// The text without the codes by which a terminal is told its colours.
pub fn without_colours(text: &str) -> Cow<'_, str> {
    let Some((first, rest)) = text.split_once('\x1b') else { return text.into() };
    let mut plain = String::from(first);
    for piece in rest.split('\x1b') {
        match after_colour(piece) {
            Some(after) => plain += after,
            None => plain += &format!("\x1b{piece}"),
        }
    }
    plain.into()
}

/// What follows a code such as `[1;31m`. `grep` adds `[K` to each, and `tput` adds `(B`.
fn after_colour(after_escape: &str) -> Option<&str> {
    if let Some(rest) = after_escape.strip_prefix("(B") {
        return Some(rest);
    }
    let parameters = after_escape.strip_prefix('[')?;
    parameters.trim_start_matches(|c: char| c.is_ascii_digit() || matches!(c, ';' | ':')).strip_prefix(['m', 'K'])
}
