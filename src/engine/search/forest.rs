//! The proofs of a search: an arena of nodes, so that neither walking nor dropping a tree needs the call stack.

use oxc_index::IndexVec;
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::engine::derivation::Derivation;
use crate::engine::matching::unify::Resolver;
use crate::limits::RULES;
use crate::rules::{Language, RuleCounts, RuleId, Rules};
use crate::term::Term;

oxc_index::define_index_type! { #[derive(Default)] pub struct ProofId = u32; DISABLE_MAX_INDEX_CHECK = true; }

/// A finished use of a rule.
#[derive(Clone, Copy)]
struct Proof {
    rule: RuleId,
    premises: Premises,
}

/// Some proofs, as a list that starts at the last.
#[derive(Clone, Copy)]
pub struct Premises {
    pub last: ProofId,
    /// The link that holds those before the last.
    before: u32,
    /// Rules in all of them; it saturates.
    pub size: u32,
}

/// A proof in such a list, and the link that holds those before it.
#[derive(Clone, Copy)]
struct ProofLink {
    proof: ProofId,
    before: u32,
}

const NONE: u32 = u32::MAX;
const NO_PROOF: ProofId = ProofId::from_raw_unchecked(NONE);
const LARGE: usize = 1 << 15;

impl Premises {
    pub const EMPTY: Premises = Premises { last: NO_PROOF, before: NONE, size: 0 };
}

#[derive(Default)]
pub struct Forest {
    proofs: IndexVec<ProofId, Proof>,
    links: Vec<ProofLink>,
    /// Whether the judgment of each proof is kept. A tree of rules is enough to count them, but not to show them.
    pub keeps_judgments: bool,
    /// A proof may be a premise more than once.
    pub has_shared: bool,
    terms: Vec<Term>,
    /// Where each proof's judgment starts in `terms`.
    starts: IndexVec<ProofId, u32>,
}

/// How much a forest held at some time.
#[derive(Clone, Copy)]
pub struct ForestMark {
    proofs: usize,
    links: usize,
    terms: usize,
}

impl Forest {
    pub fn len(&self) -> usize {
        self.proofs.len()
    }

    pub fn rule(&self, proof: ProofId) -> RuleId {
        self.proofs[proof].rule
    }

    pub fn last_premise(&self, proof: ProofId) -> ProofId {
        self.proofs[proof].premises.last
    }

    #[inline(always)]
    pub fn mark(&self) -> ForestMark {
        ForestMark { proofs: self.proofs.len(), links: self.links.len(), terms: self.terms.len() }
    }

    /// Reserves room for the default limit on rules once the forest is large. Untouched memory is free, whereas each
    /// doubling would copy the proofs.
    pub fn make_room(&mut self) {
        if self.len() >= LARGE {
            self.proofs.raw.reserve_exact(RULES.saturating_sub(self.proofs.len()));
            self.links.reserve_exact(RULES.saturating_sub(self.links.len()));
        }
    }

    /// Forgets the proofs made since a mark.
    pub fn truncate(&mut self, mark: ForestMark) {
        self.proofs.truncate(mark.proofs);
        self.links.truncate(mark.links);
        self.terms.truncate(mark.terms);
        self.starts.truncate(mark.proofs);
    }

    /// The proofs that a tree is made of.
    pub fn members(&self, root: ProofId) -> FxHashSet<ProofId> {
        let mut members = FxHashSet::default();
        self.walk(root, |proof, _| members.extend([proof]));
        members
    }

    #[inline(always)]
    pub fn add(&mut self, rule: RuleId, premises: Premises, judgment: &[Term]) -> ProofId {
        if self.keeps_judgments {
            self.starts.push(self.terms.len() as u32);
            self.terms.extend_from_slice(judgment);
        }
        self.proofs.push(Proof { rule, premises })
    }

    /// Adds a proof with one premise, whose judgment is made only if it is kept.
    #[inline(always)]
    pub fn add_above(&mut self, rule: RuleId, premise: ProofId, judgment: impl FnOnce() -> [Term; 2]) -> ProofId {
        let premises = self.append(Premises::EMPTY, premise);
        if self.keeps_judgments { self.add(rule, premises, &judgment()) } else { self.add(rule, premises, &[]) }
    }

    /// The list with one more proof.
    #[inline(always)]
    pub fn append(&mut self, premises: Premises, node: ProofId) -> Premises {
        let mut before = NONE;
        if premises.last != NO_PROOF {
            before = self.links.len() as u32;
            self.links.push(ProofLink { proof: premises.last, before: premises.before });
        }
        Premises { last: node, before, size: premises.size.saturating_add(self.size(node)) }
    }

    /// The proofs of a list, the last first.
    pub fn nodes(&self, premises: Premises) -> impl Iterator<Item = ProofId> {
        let first = (premises.last != NO_PROOF).then_some(ProofLink { proof: premises.last, before: premises.before });
        std::iter::successors(first, |link| self.links.get(link.before as usize).copied()).map(|link| link.proof)
    }

    #[inline(always)]
    pub fn size(&self, node: ProofId) -> u32 {
        self.proofs[node].premises.size.saturating_add(1)
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.has_shared = false;
        self.proofs.clear();
        self.links.clear();
        self.terms.clear();
        self.starts.clear();
    }

    /// The terms of a proof's judgment, which must have been kept.
    pub fn judgment(&self, node: ProofId) -> &[Term] {
        let end = self.starts.get(node + 1).map_or(self.terms.len(), |&next| next as usize);
        &self.terms[self.starts[node] as usize..end]
    }

    /// A proof may have its own judgment as a premise, if its goal is in a cycle. This is the innermost such premise.
    pub fn without_detour(&self, mut root: ProofId, language: &Language) -> ProofId {
        let judgment = |node: ProofId| (language.rules[self.rule(node)].conclusion.judgment, self.judgment(node));
        while self.keeps_judgments
            && let Some(inner) =
                self.nodes(self.proofs[root].premises).find(|&premise| judgment(premise) == judgment(root))
        {
            root = inner;
        }
        root
    }

    /// Visits a tree in pre-order, with the depth of each node.
    #[inline(never)]
    fn walk(&self, root: ProofId, mut visit: impl FnMut(ProofId, usize)) {
        let mut pending = vec![(root, 0)];
        while let Some((node, depth)) = pending.pop() {
            visit(node, depth);
            pending.extend(self.nodes(self.proofs[node].premises).map(|premise| (premise, depth + 1)));
        }
    }

    /// Adds a tree's uses of each rule to `counts`.
    #[inline(always)]
    pub fn count(&self, root: ProofId, counts: &mut RuleCounts) {
        if !self.has_shared && self.size(root) as usize == self.proofs.len() {
            for proof in &self.proofs {
                counts[proof.rule] += 1;
            }
        } else if self.size(root) < root.raw() / 4 {
            self.walk(root, |node, _| counts[self.rule(node)] += 1);
        } else {
            self.count_shared(root, counts);
        }
    }

    /// A proof comes after its premises, so one sweep back from the root tells how often each is used.
    #[inline(never)]
    fn count_shared(&self, root: ProofId, counts: &mut RuleCounts) {
        let mut uses: SmallVec<[u32; 32]> = smallvec![0; root.index() + 1];
        uses[root.index()] = 1;
        for (node, proof) in self.proofs.raw[..=root.index()].iter().enumerate().rev() {
            let times = uses[node];
            counts[proof.rule] += u64::from(times);
            for premise in self.nodes(proof.premises) {
                uses[premise.index()] += times;
            }
        }
    }

    /// Appends a tree to a derivation, with its root at this depth.
    pub fn copy(&self, root: ProofId, rules: &Rules, resolver: &mut Resolver, into: &mut Derivation, depth: usize) {
        self.walk(root, |node, below| {
            let rule = self.rule(node);
            let terms = self.judgment(node).iter().map(|term| resolver.resolve(term));
            into.push(depth + below, rules[rule].conclusion.judgment, Some(rule), terms);
        });
    }

    pub fn derivation(&self, root: ProofId, language: &Language, resolver: &mut Resolver) -> Derivation {
        let mut derivation = Derivation::default();
        self.copy(root, &language.rules, resolver, &mut derivation, 0);
        derivation.flattened(language)
    }
}
