//! What the passes over a grammar's text share.

use std::sync::Arc;

use super::names::NonterminalNames;
use crate::syntax::{Source, Span};

pub struct Scanner<'s> {
    pub source: &'s Arc<Source>,
    pub names: NonterminalNames<'s>,
    /// How many alternatives the ranges have stood for so far.
    pub written_out: usize,
    /// The grammar is plain, names each nonterminal by one letter, and puts no spaces between symbols.
    pub is_compact: bool,
}

impl<'s> Scanner<'s> {
    pub fn text(&self, span: &Span) -> &'s str {
        &self.source.text[span.clone()]
    }
}
