//! Finite maps from names to terms, for states and typing contexts.
//!
//! A map is a persistent digital search tree: each node holds an entry, and the next bit of the key chooses the branch.
//! An update copies one path and shares the rest. Unlike the usual tree, it remembers the order in which keys came.

use rclite::Rc;

use super::node::{Body, MapEntry, Term, TermNode, mix};
use super::{Symbol, tag};

pub(super) fn node(entry: MapEntry, children: [Term; 3]) -> Term {
    // A sum does not depend on the order in which the keys came.
    let of_entry = mix(mix(entry.key.index() as u32, children[0].0.hash), 1).rotate_left(11).wrapping_mul(0x85EB_CA6B);
    let branches = children[1..].iter().filter(|branch| branch.count() > 0);
    let hash = branches.fold(of_entry, |sum, branch| sum.wrapping_add(branch.0.hash));
    let mut node = TermNode::over(tag::MAP, Body::Entry(entry, children));
    node.hash = hash;
    Term(Rc::new(node))
}

impl Term {
    pub fn empty_map() -> Term {
        Term::constant(tag::MAP)
    }

    fn count(&self) -> u32 {
        match self.0.body {
            Body::Entry(entry, _) => entry.count,
            _ => 0,
        }
    }

    pub fn get(&self, key: Symbol) -> Option<&Term> {
        let mut map = self;
        let mut bits = key.index();
        while let Body::Entry(entry, children) = &map.0.body {
            if entry.key == key {
                return Some(&children[0]);
            }
            map = &children[1 + (bits & 1)];
            bits >>= 1;
        }
        None
    }

    /// This map with `key` bound to `value`.
    pub fn with(&self, key: Symbol, value: Term) -> Term {
        self.insert(key, key.index(), value, self.count())
    }

    fn insert(&self, key: Symbol, bits: usize, value: Term, rank: u32) -> Term {
        let Body::Entry(entry, [old, left, right]) = &self.0.body else {
            return node(MapEntry { key, rank, count: 1 }, [value, self.clone(), self.clone()]);
        };
        let children = match bits & 1 {
            _ if entry.key == key => [value, left.clone(), right.clone()],
            0 => [old.clone(), left.insert(key, bits >> 1, value, rank), right.clone()],
            _ => [old.clone(), left.clone(), right.insert(key, bits >> 1, value, rank)],
        };
        let count = 1 + children[1].count() + children[2].count();
        node(MapEntry { count, ..*entry }, children)
    }

    /// One of the bindings, found at once.
    pub fn any_entry(&self) -> Option<(Symbol, &Term)> {
        match &self.0.body {
            Body::Entry(entry, [value, ..]) => Some((entry.key, value)),
            _ => None,
        }
    }

    /// The bindings, in the order their keys were added.
    pub fn entries(&self) -> Vec<(Symbol, &Term)> {
        let mut found = Vec::new();
        let mut pending = vec![self];
        while let Some(map) = pending.pop() {
            if let Body::Entry(entry, _) = map.0.body {
                found.push((entry.rank, entry.key, &map.children()[0]));
                pending.extend(&map.children()[1..]);
            }
        }
        found.sort_by_key(|&(rank, ..)| rank);
        found.into_iter().map(|(_, key, value)| (key, value)).collect()
    }

    /// The bindings in alphabetical order, as they are printed.
    pub fn entries_by_name(&self) -> Vec<(Symbol, &Term)> {
        let mut entries = self.entries();
        entries.sort_by_cached_key(|(key, _)| key.text());
        entries
    }

    pub(super) fn same_entries(&self, other: &Term, mut are_same: impl FnMut(&Term, &Term) -> bool) -> bool {
        let has_entry = |(key, value)| other.get(key).is_some_and(|theirs| are_same(value, theirs));
        self.count() == other.count() && self.entries().into_iter().all(has_entry)
    }
}
