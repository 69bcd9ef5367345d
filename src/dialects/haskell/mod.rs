//! The courtesies of the parsers' Haskell: its words, its layout rule, and how a parse is shown.
//!
//! Its equations need the parser, so `file/haskell` reads them.

mod layout;
mod literals;
mod refusals;
mod showing;
mod terms;
mod words;

pub use layout::column;
pub use literals::{as_character, as_string};
pub use refusals::{is_reserved, lacking, refusal};
pub use terms::{LIBRARY, PROGRAM, build, cons, is_constant, parts, spine, uncons};
pub use words::{PRIMITIVES, is_symbol, operator_end};

use crate::syntax::dialect::{Comments, Dialect, Equations};
use crate::syntax::lex::word::Word;
use crate::syntax::{DialectHooks, Reader, Result};

pub const COURTESIES: DialectHooks = DialectHooks {
    name: "parsers",
    comments: Comments::Haskell,
    dialect: Dialect::Haskell,
    read_equations: Some(Equations::Haskell),
    literal: showing::literal,
    consumed: Some(showing::consumed),
    is_detail: showing::is_detail,
    why_endless: Some(showing::why_endless),
    ..DialectHooks::NONE
};

pub fn rewrite<'a>(reader: &Reader<'a>, written: Vec<Word<'a>>) -> Result<Vec<Word<'a>>> {
    layout::with_braces(reader, words::read(reader, written)?)
}
