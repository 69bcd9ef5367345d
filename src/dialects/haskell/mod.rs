//! The subset of Haskell in which parser combinators are written: its words, its layout, its files of equations, and
//! how a parse is shown.

mod equations;
mod file;
mod layout;
mod literals;
mod refusals;
mod showing;
mod terms;
mod words;

use crate::syntax::{DialectHooks, ReadingHooks};

pub const HOOKS: DialectHooks = DialectHooks {
    name: "parsers",
    reading: &ReadingHooks {
        rewrite: |reader, written| layout::with_braces(reader, words::read(reader, written)?),
        read_items: Some(file::read),
        predefine: Some(equations::predefine),
        ..ReadingHooks::NONE
    },
    comment_opener,
    has_equations: true,
    literal: showing::literal,
    consumed: Some(showing::consumed),
    is_detail: showing::is_detail,
    why_endless: Some(showing::why_endless),
    ..DialectHooks::NONE
};

fn comment_opener(text: &str, starts_line: bool) -> Option<&'static str> {
    ["--", "{-", "#"].into_iter().find(|&opener| text.starts_with(opener) && (opener != "#" || starts_line))
}
