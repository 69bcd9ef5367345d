//! The names in a term, wherever they stand: as variables, as labels or as the keys of maps.

use rustc_hash::FxHashSet;

use super::{Symbol, Term, tag};
use crate::limits::deep;

impl Term {
    /// Every name in some terms, bound ones too.
    pub fn names_in(terms: &[Term]) -> FxHashSet<Symbol> {
        let mut names = FxHashSet::default();
        let mut pending = terms.to_vec();
        while let Some(term) = pending.pop() {
            if term.tag() == tag::MAP {
                for (key, value) in term.entries() {
                    names.insert(key);
                    pending.push(value.clone());
                }
            } else {
                names.extend(term.name().filter(|_| term.is_variable()));
                pending.extend(term.children().iter().cloned());
            }
        }
        names
    }

    /// Each list that can be made of some of the names. The first is all of them, in their order.
    pub fn arrangements(names: &[Term]) -> Vec<Vec<Term>> {
        let starting_with = |index: usize| {
            let others = Term::arrangements(&[&names[..index], &names[index + 1..]].concat());
            others.into_iter().map(move |rest| [&names[index..=index], &rest].concat())
        };
        (0..names.len()).flat_map(starting_with).chain([Vec::new()]).collect()
    }

    /// Whether a name stands anywhere in the term but under its own binder.
    pub fn mentions(&self, name: &Term) -> bool {
        if self.is_variable() || self.binder() == Some(name) {
            return self == name;
        }
        let is_key = name.name().is_some_and(|key| self.get(key).is_some());
        is_key || self.children().iter().any(|child| deep(|| child.mentions(name)))
    }
}
