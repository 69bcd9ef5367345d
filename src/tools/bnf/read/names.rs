//! The nonterminals of a grammar, and where a text spells one.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::lines::CfgDefinition;

#[derive(Default)]
pub struct NonterminalNames<'t> {
    /// The first spelling of each nonterminal.
    pub all: Vec<&'t str>,
    spellings: FxHashMap<&'t str, usize>,
    /// The lengths that spellings have.
    lengths: BTreeSet<usize>,
    /// Whether a name has a prime, as `E'` has.
    pub has_primes: bool,
}

impl<'t> NonterminalNames<'t> {
    /// Adds the names of a definition, and gives its nonterminal.
    pub fn define(&mut self, definition: &CfgDefinition<'t>) -> usize {
        let known = definition.names.iter().find_map(|name| self.find(name));
        let nonterminal = known.unwrap_or(self.all.len());
        if known.is_none() {
            self.all.push(definition.names[0]);
        }
        for name in &definition.names {
            self.spellings.entry(name).or_insert(nonterminal);
            self.lengths.insert(name.len());
            self.has_primes |= name.contains('\'');
        }
        nonterminal
    }

    pub fn find(&self, text: &str) -> Option<usize> {
        self.spellings.get(text).copied()
    }

    /// The nonterminal with the longest spelling that a text starts with, and that spelling's length.
    pub fn starting(&self, text: &str) -> Option<(usize, usize)> {
        let mut lengths = self.lengths.range(..=text.len()).rev();
        lengths.find_map(|&length| Some((self.find(text.get(..length)?)?, length)))
    }

    pub fn are_letters(&self) -> bool {
        self.spellings.keys().all(|name| name.chars().count() == 1)
    }

    /// The nonterminal of `e1`, `e_1` or `e'`.
    pub fn indexed(&self, word: &str) -> Option<usize> {
        self.find(word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_' || c == '\''))
    }

    /// The nonterminals of a word such as `dn`, if it is made of nothing else.
    pub fn spelling(&self, mut word: &str) -> Option<Vec<usize>> {
        let mut nonterminals = Vec::new();
        while !word.is_empty() {
            let (nonterminal, length) = self.starting(word)?;
            nonterminals.push(nonterminal);
            word = &word[length..];
        }
        Some(nonterminals)
    }
}
