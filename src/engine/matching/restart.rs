//! When a search must start again because it has guessed the clause of a function.
//!
//! A call whose clause depends on an unknown first takes the first clause that could fit, which is quick and nearly
//! always right. If the answers then run out, the search starts again and suspends such calls.

use super::matcher::Matcher;
use super::unify::fits;
use crate::engine::halt::Halt;
use crate::term::{Term, tag};

#[derive(Default)]
pub struct CallRestart {
    /// An answer was skipped because its suspended tests could not be decided.
    undecided: Option<Halt>,
    may_restart: bool,
    /// The judgments that have been handed out since it is known that the search will start again.
    handed_out: Vec<Term>,
}

impl CallRestart {
    /// For a search whose root has a table from the start. No other can start again.
    pub fn allowed() -> CallRestart {
        CallRestart { may_restart: true, ..CallRestart::default() }
    }

    /// Whether to hand out the answer that the matcher holds: its tests must hold, and a restart must not repeat it.
    pub fn admit(&mut self, matcher: &mut Matcher, inputs: usize) -> bool {
        match matcher.decide_suspended(inputs) {
            Ok(true) => !matcher.suspended.has_skipped_alternative || self.is_new(matcher),
            Ok(false) => false,
            Err(halt) => {
                self.undecided = Some(halt);
                false
            }
        }
    }

    fn is_new(&mut self, matcher: &Matcher) -> bool {
        let judgment = Term::new(tag::TUPLE, matcher.terms.iter().map(|term| matcher.unifier.resolve(term)).collect());
        if self.may_restart {
            self.handed_out.push(judgment);
            return true;
        }
        !self.handed_out.iter().any(|earlier| fits(earlier, &judgment) && fits(&judgment, earlier))
    }

    pub fn is_needed(&self, matcher: &Matcher) -> bool {
        self.may_restart && matcher.suspended.has_skipped_alternative
    }

    pub fn begin(&mut self, matcher: &mut Matcher) {
        matcher.suspended.suspends_calls = true;
        self.may_restart = false;
        self.undecided = None;
    }

    /// Why the end of the answers does not show that there is no other.
    pub fn halt(&self, matcher: &Matcher) -> Option<Halt> {
        self.undecided.clone().or(matcher.suspended.generalized_too_early.then_some(Halt::Unknown))
    }
}
