//! Looks ahead in a plan, to pass over the holes of a term at which a rule is sure to fail.

use crate::rules::{Action, Build, Place, Plans};
use crate::syntax::JudgmentId;
use crate::term::Term;

/// Whether the instructions from `at` on could hold with a term in a slot, as far as roots tell.
pub fn may_hold(plans: &Plans, at: u32, slot: usize, term: &Term) -> bool {
    match past_roots(plans, at, slot, term) {
        Some(Action::Derive(ask)) if !ask.negated && is_copy(&ask.inputs[ask.subject], slot) => {
            may_be_derived(plans, ask.judgment, ask.subject, term)
        }
        Some(_) => true,
        None => false,
    }
}

fn is_copy(build: &Build, slot: usize) -> bool {
    matches!(build, Build::Copy(place) if *place == Place::slot(slot))
}

fn may_be_derived(plans: &Plans, judgment: JudgmentId, slot: usize, subject: &Term) -> bool {
    let Some(mut at) = plans.start(judgment, subject) else { return false };
    loop {
        match past_roots(plans, at, slot, subject) {
            Some(Action::GiveUp { .. }) => return false,
            Some(_) => return true,
            None => at = plans.program[at as usize].otherwise,
        }
    }
}

/// The action after the tests of the term's roots that start at `at`, if it passes them.
fn past_roots<'p>(plans: &'p Plans, mut at: u32, slot: usize, term: &Term) -> Option<&'p Action> {
    loop {
        match &plans.program[at as usize].action {
            Action::Root(place, roots) if place.slot as usize == slot => {
                if !roots.has(place.within(term).tag()) {
                    return None;
                }
                at += 1;
            }
            other => return Some(other),
        }
    }
}
