//! Derivations while they are searched for: nodes in one vector, so that no walk and no drop needs the call stack.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::engine::derivation::Derivation;
use crate::engine::matching::unify::Resolver;
use crate::limits::RULES;
use crate::rules::{Language, RuleCounts, RuleId};
use crate::term::Term;

/// The number of a proof in the forest.
pub type ProofId = u32;

/// A finished use of a rule.
#[derive(Clone, Copy)]
struct Proof {
    rule: RuleId,
    premises: Premises,
}

/// Some proofs, as a list that starts at the last.
#[derive(Clone, Copy)]
pub struct Premises {
    pub last: u32,
    /// The link that holds those before the last.
    pub before: u32,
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
const LARGE: usize = 1 << 15;

impl Premises {
    pub const EMPTY: Premises = Premises { last: NONE, before: NONE, size: 0 };
}

#[derive(Default)]
pub struct Forest {
    proofs: Vec<Proof>,
    links: Vec<ProofLink>,
    /// Whether the judgment of each proof is kept. A tree of rules is enough to count them, but not to show them.
    pub keeps_judgments: bool,
    /// A proof may be a premise more than once.
    pub has_shared: bool,
    terms: Vec<Term>,
    starts: Vec<u32>,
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
        self.proofs[proof as usize].rule
    }

    pub fn last_premise(&self, proof: ProofId) -> ProofId {
        self.proofs[proof as usize].premises.last
    }

    #[inline(always)]
    pub fn mark(&self) -> ForestMark {
        ForestMark { proofs: self.proofs.len(), links: self.links.len(), terms: self.terms.len() }
    }

    /// Gives a forest that has grown large the room for the usual limit, which costs nothing until it is used. Each
    /// doubling would copy the proofs, and leave as much memory behind.
    pub fn make_room(&mut self) {
        if self.len() >= LARGE {
            self.proofs.reserve_exact(RULES.saturating_sub(self.proofs.len()));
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
        self.walk(root, |proof, _| {
            members.insert(proof);
        });
        members
    }

    #[inline(always)]
    pub fn add(&mut self, rule: RuleId, premises: Premises, judgment: &[Term]) -> ProofId {
        if self.keeps_judgments {
            self.starts.push(self.terms.len() as u32);
            self.terms.extend_from_slice(judgment);
        }
        self.proofs.push(Proof { rule, premises });
        self.proofs.len() as u32 - 1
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
        if premises.last != NONE {
            before = self.links.len() as u32;
            self.links.push(ProofLink { proof: premises.last, before: premises.before });
        }
        Premises { last: node, before, size: premises.size.saturating_add(self.size(node)) }
    }

    /// The proofs of a list, the last first.
    pub fn nodes(&self, premises: Premises) -> impl Iterator<Item = ProofId> {
        let first = (premises.last != NONE).then_some(ProofLink { proof: premises.last, before: premises.before });
        std::iter::successors(first, |link| self.links.get(link.before as usize).copied()).map(|link| link.proof)
    }

    #[inline(always)]
    pub fn size(&self, node: ProofId) -> u32 {
        self.proofs[node as usize].premises.size.saturating_add(1)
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
        let end = self.starts.get(node as usize + 1).map_or(self.terms.len(), |&next| next as usize);
        &self.terms[self.starts[node as usize] as usize..end]
    }

    /// A goal that needs itself may be found by way of itself. This is the proof without that detour.
    pub fn without_detour(&self, mut root: ProofId, language: &Language) -> ProofId {
        let judgment = |node: ProofId| (language.rules[self.rule(node)].conclusion.judgment, self.judgment(node));
        while self.keeps_judgments
            && let Some(inner) =
                self.nodes(self.proofs[root as usize].premises).find(|&premise| judgment(premise) == judgment(root))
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
            pending.extend(self.nodes(self.proofs[node as usize].premises).map(|premise| (premise, depth + 1)));
        }
    }

    /// Adds a tree's uses of each rule to `counts`.
    #[inline(always)]
    pub fn count(&self, root: ProofId, counts: &mut RuleCounts) {
        if !self.has_shared && self.size(root) as usize == self.proofs.len() {
            for proof in &self.proofs {
                counts[proof.rule] += 1;
            }
        } else if self.size(root) < root / 4 {
            self.walk(root, |node, _| counts[self.rule(node)] += 1);
        } else {
            self.count_shared(root, counts);
        }
    }

    /// A proof comes after its premises, so one sweep back from the root tells how often each is used.
    #[inline(never)]
    fn count_shared(&self, root: ProofId, counts: &mut RuleCounts) {
        let mut uses: SmallVec<[u32; 32]> = smallvec![0; root as usize + 1];
        uses[root as usize] = 1;
        for (node, proof) in self.proofs[..=root as usize].iter().enumerate().rev() {
            let times = uses[node];
            counts[proof.rule] += u64::from(times);
            for premise in self.nodes(proof.premises) {
                uses[premise as usize] += times;
            }
        }
    }

    /// Appends a tree to a derivation, with its root at this depth.
    pub fn copy(
        &self,
        root: ProofId,
        language: &Language,
        resolver: &mut Resolver,
        into: &mut Derivation,
        depth: usize,
    ) {
        self.walk(root, |node, below| {
            let rule = self.proofs[node as usize].rule;
            let terms = self.judgment(node).iter();
            into.push(
                depth + below,
                language.rules[rule].conclusion.judgment,
                Some(rule),
                terms.map(|term| resolver.resolve(term)),
            );
        });
    }

    pub fn derivation(&self, root: ProofId, language: &Language, resolver: &mut Resolver) -> Derivation {
        let mut derivation = Derivation::default();
        self.copy(root, language, resolver, &mut derivation, 0);
        derivation.flattened(language)
    }
}
