//! What unknowns leave in doubt when a search has run out of answers.
//!
//! A search first gives each call the first clause that could fit, which is quick and nearly always right. If it has done so
//! and more answers are wanted, it starts again and lets those calls wait.

use super::matcher::Matcher;
use super::unify::fits;
use crate::engine::halt::Halt;
use crate::term::{Term, tag};

#[derive(Default)]
pub struct Doubts {
    /// An answer was passed over because the tests that it had left waiting could not be decided.
    undecided: Option<Halt>,
    may_restart: bool,
    /// The judgments that have been handed out since it is known that the search will start again.
    handed_out: Vec<Term>,
}

impl Doubts {
    /// Those of a search that has the list of its goal from the start, and so can start again.
    pub fn of_whole_search() -> Doubts {
        Doubts { may_restart: true, ..Doubts::default() }
    }

    /// Whether to hand out the answer that the matcher holds: its tests must hold, and a restart must not repeat it.
    pub fn admit(&mut self, matcher: &mut Matcher, inputs: usize) -> bool {
        match matcher.settle(inputs) {
            Ok(true) => !matcher.waiting.is_incomplete || self.is_new(matcher),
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

    pub fn calls_for_restart(&self, matcher: &Matcher) -> bool {
        self.may_restart && matcher.waiting.is_incomplete
    }

    pub fn restart(&mut self, matcher: &mut Matcher) {
        matcher.waiting.puts_off_calls = true;
        self.may_restart = false;
        self.undecided = None;
    }

    /// Why the end of the answers does not show that there is no other.
    pub fn halt(&self, matcher: &Matcher) -> Option<Halt> {
        self.undecided.clone().or(matcher.waiting.has_lost_call.then_some(Halt::Unknown))
    }
}
