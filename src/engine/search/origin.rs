//! Making the machine ready for a search.

use super::forest::ForestMark;
use super::machine::Machine;
use super::tables::Lists;
use crate::engine::matching::membership::known_to_step;
use crate::syntax::JudgmentId;
use crate::term::Term;

/// The machine as it was when a search began: the slots of the inputs, the bindings, and the proofs.
#[derive(Clone, Copy)]
pub struct SearchStart {
    pub inputs: usize,
    pub trail: usize,
    pub forest: ForestMark,
}

impl Machine {
    /// Where the plan for a goal starts, unless the goal is known to have no derivation.
    #[inline(always)]
    pub fn plan(&self, judgment: JudgmentId, inputs: &[Term]) -> Option<u32> {
        let language = &self.matcher.language;
        let subject = &inputs[language.judgment(judgment).subject];
        let is_stateless = language.small == Some(judgment) && language.judgment(judgment).slots.len() == 2;
        if is_stateless && known_to_step(language, subject) == Some(false) {
            return None;
        }
        language.plans.start(judgment, subject)
    }

    #[inline(always)]
    pub fn begin(&mut self, inputs: &[Term]) -> SearchStart {
        self.matcher.start(inputs);
        self.spine.clear();
        self.raisings.clear();
        if !self.lists.is_empty() {
            self.lists = Lists::default();
            self.pass = None;
            self.backtracks = 0;
            self.wants_every_tree = false;
        }
        self.allow(self.limits.work);
        if self.matcher.membership.nesting == 0 {
            self.matcher.membership.built = self.meter.built;
        }
        SearchStart { inputs: inputs.len(), trail: self.matcher.unifier.mark(), forest: self.forest.mark() }
    }

    /// Drops the goals that a halt has left.
    pub fn clear_stack(&mut self) {
        self.frames.clear();
        self.spine.clear();
        self.calls.clear();
        self.choices.clear();
        self.producers.clear();
    }
}
