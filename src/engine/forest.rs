//! Derivations while they are searched for: nodes in one vector, so that no walk and no drop needs the call stack.

use super::derivation::Derivation;
use super::matcher::{Matcher, Row};
use super::unify::Resolver;
use crate::rules::Code;

/// A finished use of a rule. Its terms are in the matcher.
#[derive(Clone, Copy)]
pub struct Proof {
    pub rule: u32,
    pub inputs: u32,
    pub outputs: u32,
    /// Where its premises are listed.
    links: u32,
    /// Rules in the whole tree; it saturates.
    pub size: u32,
}

#[derive(Default)]
pub struct Forest {
    pub proofs: Vec<Proof>,
    links: Vec<u32>,
}

impl Forest {
    /// Records a rule whose operations have all run in these rows.
    #[inline(always)]
    pub fn add(&mut self, rule: u32, code: &Code, rows: &[Row], outputs: u32) -> u32 {
        let (links, mut size) = (self.links.len() as u32, 1u32);
        for &row in &code.premises {
            let premise = rows[usize::from(row)].node;
            size = size.saturating_add(self.proofs[premise as usize].size);
            self.links.push(premise);
        }
        self.proofs.push(Proof { rule, inputs: rows[0].at, outputs, links, size });
        self.proofs.len() as u32 - 1
    }

    /// Forgets every proof from this one on.
    #[inline]
    pub fn truncate(&mut self, proofs: u32) {
        if let Some(first) = self.proofs.get(proofs as usize) {
            self.links.truncate(first.links as usize);
            self.proofs.truncate(proofs as usize);
        }
    }

    #[inline]
    pub fn row(&self, node: u32) -> Row {
        Row { at: self.proofs[node as usize].outputs, node }
    }

    fn premises(&self, node: u32) -> &[u32] {
        let end = self.proofs.get(node as usize + 1).map_or(self.links.len(), |next| next.links as usize);
        &self.links[self.proofs[node as usize].links as usize..end]
    }

    /// Visits a tree in pre-order, with the depth of each node.
    pub fn walk(&self, root: u32, mut visit: impl FnMut(&Proof, usize)) {
        let mut pending = vec![(root, 0)];
        while let Some((node, depth)) = pending.pop() {
            visit(&self.proofs[node as usize], depth);
            pending.extend(self.premises(node).iter().rev().map(|&premise| (premise, depth + 1)));
        }
    }

    /// Adds a tree's uses of each rule to `counts`.
    #[inline]
    pub fn count(&self, root: u32, counts: &mut [u64]) {
        if self.proofs[root as usize].size as usize == self.proofs.len() {
            self.proofs.iter().for_each(|proof| counts[proof.rule as usize] += 1);
        } else {
            self.walk(root, |proof, _| counts[proof.rule as usize] += 1);
        }
    }

    /// Appends a tree to a derivation, with its root at this depth.
    pub fn copy(&self, root: u32, matcher: &Matcher, resolver: &mut Resolver, into: &mut Derivation, depth: usize) {
        self.walk(root, |proof, below| {
            let judgment = matcher.language.rules[proof.rule as usize].conclusion.judgment;
            let form = matcher.language.judgment(judgment);
            let outputs = matcher.slice(proof.outputs, form.slots.len() - form.inputs);
            let terms = matcher.slice(proof.inputs, form.inputs).iter().chain(outputs);
            into.push(depth + below, judgment, Some(proof.rule as usize), terms.map(|term| resolver.resolve(term)));
        });
    }

    pub fn derivation(&self, root: u32, matcher: &Matcher, resolver: &mut Resolver) -> Derivation {
        let mut derivation = Derivation::default();
        self.copy(root, matcher, resolver, &mut derivation, 0);
        derivation.finished()
    }
}
