//! The way back from a term to the names under which it is defined.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHasher};

use crate::limits::SYNONYMS;
use crate::term::{Symbol, Term, tag};

/// The names of closed terms. A term's own hash sees only its shape, which many definitions may share.
#[derive(Clone, Default)]
pub struct Synonyms {
    /// By that hash, and then by the fingerprint.
    shapes: FxHashMap<u64, FxHashMap<u64, Vec<SynonymClass>>>,
}

#[derive(Clone)]
struct SynonymClass {
    term: Term,
    /// The preferred one first.
    names: Vec<Symbol>,
}

/// The nodes of a term that its fingerprint is made from.
const LOOKED_AT: usize = 100;

impl Synonyms {
    /// Adds names, which are preferred in their order, and to all that came before.
    pub fn add(&mut self, named: Vec<(Symbol, Term)>) {
        for (name, term) in named.into_iter().rev() {
            let alike = self.shapes.entry(FxBuildHasher.hash_one(&term)).or_default();
            let alike = alike.entry(fingerprint(&term)).or_default();
            match alike.iter_mut().find(|synonym| synonym.term == term) {
                Some(synonym) => {
                    synonym.names.insert(0, name);
                    synonym.names.truncate(SYNONYMS);
                }
                None => alike.push(SynonymClass { term, names: vec![name] }),
            }
        }
    }

    pub fn remove(&mut self, name: Symbol, term: &Term) {
        let shape = self.shapes.get_mut(&FxBuildHasher.hash_one(term));
        let alike = shape.and_then(|shape| shape.get_mut(&fingerprint(term)));
        for synonym in alike.into_iter().flatten() {
            synonym.names.retain(|&other| other != name);
        }
    }

    pub fn of(&self, term: &Term) -> &[Symbol] {
        let alike = self.shapes.get(&FxBuildHasher.hash_one(term)).and_then(|shape| shape.get(&fingerprint(term)));
        alike.into_iter().flatten().find(|synonym| synonym.term == *term).map_or(&[], |synonym| &synonym.names)
    }
}

/// A hash of the labels, the texts and the pattern of variables at the start of a term. Equal terms have the same.
fn fingerprint(term: &Term) -> u64 {
    let mut hasher = FxHasher::default();
    let mut budget = LOOKED_AT;
    add_parts(term, &mut Vec::new(), &mut budget, &mut hasher);
    hasher.finish()
}

fn add_parts(term: &Term, binders: &mut Vec<Option<Symbol>>, budget: &mut usize, hasher: &mut FxHasher) {
    if *budget == 0 || term.tag() == tag::MAP {
        return;
    }
    *budget -= 1;
    if let Some((variable, body)) = term.as_scope() {
        binders.push(variable.name());
        add_parts(body, binders, budget, hasher);
        binders.pop();
    } else if term.is_variable() {
        binders.iter().rposition(|&binder| binder == term.name()).hash(hasher);
    } else if term.tag() == tag::FIELD {
        term.children()[0].name().hash(hasher);
    } else {
        term.name().hash(hasher);
        for child in term.children() {
            add_parts(child, binders, budget, hasher);
        }
    }
}
