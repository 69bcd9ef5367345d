//! The legend: names that stand for terms as written, such as states, contexts, and the `A` and `B` under a tree.
//!
//! Unlike an ordinary definition, such a name may be defined again for each tree, and a binder around it may capture.

use std::cell::{Cell, OnceCell};

use rustc_hash::FxHashMap;

use crate::syntax::Span;
use crate::syntax::lex::scan;
use crate::term::Term;

#[derive(Default)]
pub struct WrittenLegend {
    /// In the order of the file.
    pub entries: Vec<Abbreviation>,
    by_name: FxHashMap<String, Vec<usize>>,
}

#[derive(Default)]
pub struct Abbreviation {
    pub name: String,
    pub body: Span,
    /// The part of the file in which it holds, unless a later entry does.
    pub scope: Span,
    pub term: OnceCell<Term>,
    /// Its readings in other sorts: `1 :: []` is both an expression and a value.
    pub others: OnceCell<Vec<Term>>,
    pub is_being_read: Cell<bool>,
}

impl WrittenLegend {
    pub fn add(&mut self, name: &str, body: Span, scope: Span) {
        self.by_name.entry(name.into()).or_default().push(self.entries.len());
        self.entries.push(Abbreviation { name: name.into(), body, scope, ..Abbreviation::default() });
    }

    pub fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// The entry that gives a name its meaning at an offset. In its own body a name means what it did before.
    pub fn find(&self, name: &str, offset: usize) -> Option<&Abbreviation> {
        let indexes = self.by_name.get(name)?;
        let begun = indexes.partition_point(|&index| self.entries[index].scope.start <= offset);
        let mut entries = indexes[..begun].iter().rev().map(|&index| &self.entries[index]);
        entries.find(|entry| entry.scope.contains(&offset) && (!entry.body.contains(&offset) || indexes.len() == 1))
    }
}

/// The words of a text that may be names. One may be the subscript of another, as in `left_A`.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    scan::tokens(text)
        .flat_map(|(_, word)| [word].into_iter().chain(word.split_once('_').map(|(_, subscript)| subscript)))
}
