//! Tail calls. Deep in a tree that is only counted, a goal that waits at one lets go of its terms.
//!
//! So a loop of a million turns does not keep a million states. Such a goal cannot go on to another rule. If it has to,
//! the search is made again, and keeps everything.

use super::machine::{Machine, TailCalls};
use super::stack::Frame;

/// One goal in this many keeps its terms, so that a long circle still comes back to one of them.
const KEPT: usize = 64;

impl Machine {
    /// Lets go of the terms of a goal whose tail call has its inputs from `base` on.
    #[inline(never)]
    pub fn let_go(&mut self, frame: &Frame, base: usize) {
        // The goal's inputs are also the terms of a premise of the goal below, which must have no use for them either.
        let is_tail_call = self.frames.last().and_then(|below| self.awaited(below)).is_some_and(|ask| ask.is_tail_call);
        if is_tail_call && self.tail_calls != TailCalls::Keep && !self.depth().is_multiple_of(KEPT) {
            self.matcher.terms[frame.base as usize..base].fill(self.gone.clone());
            self.tail_calls = TailCalls::HaveLetGo;
        }
    }

    /// Whether a goal whose rule has failed lacks some of its terms.
    #[inline]
    pub fn lacks_terms(&self, frame: &Frame) -> bool {
        self.tail_calls == TailCalls::HaveLetGo
            && self.matcher.terms[frame.base as usize..].iter().any(|term| term.is(&self.gone))
    }
}
