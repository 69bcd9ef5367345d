//! The names in a term, wherever they stand: as variables, as labels or as the keys of maps.

use rustc_hash::FxHashSet;

use super::{Symbol, Term};

/// A part of this many nodes is looked at only once, however often it is shared.
const LARGE: usize = 64;

/// Each name in some terms, but for those in the parts that are `skipped`.
fn names<'t>(terms: &'t [Term], skipped: impl Fn(&Term) -> bool + 't) -> impl Iterator<Item = Symbol> + 't {
    let mut pending: Vec<_> = terms.iter().collect();
    let mut seen = FxHashSet::default();
    let parts = std::iter::from_fn(move || {
        let term = pending.pop()?;
        if !skipped(term) && (term.size() < LARGE || seen.insert(term.address())) {
            pending.extend(term.children());
        }
        Some(term)
    });
    parts.filter_map(|part| if part.is_variable() { part.name() } else { Some(part.any_entry()?.0) })
}

impl Term {
    /// Every name in some terms, bound ones too.
    pub fn names_in(terms: &[Term]) -> FxHashSet<Symbol> {
        names(terms, |_| false).collect()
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
        names(std::slice::from_ref(self), |part| part.binder() == Some(name)).any(|found| Some(found) == name.name())
    }
}
