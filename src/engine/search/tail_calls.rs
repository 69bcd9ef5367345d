//! Tail calls, for a tree whose rules are only counted: a goal that waits at a tail call drops its terms.
//!
//! So a loop of a million turns does not keep a million states. Unlike in the usual optimisation, the frame stays,
//! since its rule must still be counted. And the goal may yet need another rule: then the search starts again, and
//! keeps all terms.

use super::machine::{Machine, TailCallMode};
use super::stack::Frame;

/// One goal in this many keeps its terms, so that a long cycle is still detected.
const KEPT: usize = 64;

impl Machine {
    /// Drops the terms of a goal whose tail call has its inputs from `base` on.
    #[inline(never)]
    pub fn drop_terms(&mut self, frame: &Frame, base: usize) {
        // The goal's inputs are also the terms of a premise of the goal below, which must have no use for them either.
        let is_tail_call =
            self.frames.last().and_then(|below| self.awaited(below)).is_some_and(|premise| premise.is_tail_call);
        if is_tail_call && self.tail_calls != TailCallMode::KeepTerms && !self.depth().is_multiple_of(KEPT) {
            self.matcher.terms[frame.base as usize..base].fill(self.dropped_term.clone());
            self.tail_calls = TailCallMode::HaveDroppedTerms;
        }
    }

    /// Whether a goal whose rule has failed lacks some of its terms.
    #[inline]
    pub fn lacks_terms(&self, frame: &Frame) -> bool {
        self.tail_calls == TailCallMode::HaveDroppedTerms
            && self.matcher.terms[frame.base as usize..].iter().any(|term| term.is(&self.dropped_term))
    }
}
