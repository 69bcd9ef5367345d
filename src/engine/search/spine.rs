//! A *spine* is a chain of congruence rules, taken in one sweep down to the subterm that steps and one sweep back up.
//!
//! Most of a small step's tree is a spine. Each rule in it is the only one that could apply, so there is nothing to
//! backtrack to, and no goal needs to wait on the machine's stack.

use super::forest::{Forest, ProofId};
use crate::engine::matching::membership::{known_to_step, note_step};
use crate::rules::{Address, Congruence, Language, PlanAction};
use crate::term::Term;

#[derive(Default)]
pub struct CongruenceSpine {
    levels: Vec<SpineLevel>,
    /// Where each spine that is in progress starts.
    starts: Vec<usize>,
    /// The terms that have been rebuilt, outermost last. Dropped in that order, none frees the next by a recursive call.
    spent: Vec<Term>,
    /// Those of the search before, whose nodes are used again once nothing else holds them.
    spare: Vec<Term>,
}

/// A term on the way down, and the rule that enters it.
struct SpineLevel {
    term: Term,
    rule: Congruence,
}

impl CongruenceSpine {
    pub fn depth(&self) -> usize {
        self.levels.len()
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        if !(self.spent.is_empty() && self.spare.is_empty() && self.starts.is_empty()) {
            self.start_again();
        }
    }

    #[inline(never)]
    fn start_again(&mut self) {
        while self.spare.pop().is_some() {}
        std::mem::swap(&mut self.spare, &mut self.spent);
        self.levels.clear();
        self.starts.clear();
    }

    /// Goes down to the first subterm that needs a search, and says where its plan starts if it has one.
    #[inline(never)]
    pub fn enter(&mut self, language: &Language, mut term: Term, mut rule: Congruence) -> (Term, Option<Address>) {
        let judgment = language.small.unwrap_or_default();
        self.starts.push(self.levels.len());
        // The two roots that choose a plan. While they stay the same, so does the rule.
        let kind = |term: &Term| Some((term.tag(), term.first_of_two()?.tag()));
        let mut last = kind(&term);
        loop {
            let child = term.stored_child(rule.child as usize).clone();
            self.levels.push(SpineLevel { term: std::mem::replace(&mut term, child), rule });
            if known_to_step(language, &term) == Some(false) {
                return (term, None);
            } else if last.is_none() || kind(&term) != last {
                let start = language.plans.start(judgment, &term);
                match start.map(|start| &language.plans.program[start].action) {
                    Some(&PlanAction::EnterSpine(next)) => {
                        rule = next;
                        last = kind(&term);
                    }
                    _ => return (term, start),
                }
            }
        }
    }

    /// Comes back up with the step of the subterm, and gives the proof and the result of the whole spine.
    #[inline(never)]
    pub fn leave(&mut self, forest: &mut Forest, mut proof: ProofId, mut result: Term) -> (ProofId, Term) {
        let start = self.starts.pop().unwrap_or_default();
        for SpineLevel { term, rule } in self.levels.drain(start..).rev() {
            result = term.with_child(rule.child as usize, result, self.spare.pop());
            proof = forest.add_above(rule.rule, proof, || [term.clone(), result.clone()]);
            self.spent.push(term);
        }
        (proof, result)
    }

    /// The subterm has no step, so neither has any term of the spine.
    pub fn abandon(&mut self, language: &Language) {
        let start = self.starts.pop().unwrap_or_default();
        for level in self.levels.drain(start..) {
            note_step(language, &level.term, false);
        }
    }
}
