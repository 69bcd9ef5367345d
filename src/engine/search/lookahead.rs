//! Looks ahead in a plan by roots alone, to skip the holes of a term at which a rule is sure to fail.

use crate::rules::{Address, Build, Language, Op, Place, PlanAction, RootTest};
use crate::syntax::JudgmentId;
use crate::term::Term;

pub struct Lookahead<'s> {
    pub language: &'s Language,
    /// The term in the hole.
    pub term: &'s Term,
    /// A child that may become any term with the same root.
    pub changing: Option<usize>,
}

impl<'s> Lookahead<'s> {
    /// Whether the instructions from `at` on could hold with the term in a slot, as far as roots tell.
    pub fn may_hold(&self, at: Address, slot: usize) -> bool {
        match self.skip_root_tests(at, slot) {
            Some(PlanAction::Derive(premise))
                if !premise.negated && is_copy(&premise.inputs[premise.subject], slot) =>
            {
                self.may_be_derived(premise.judgment, premise.subject)
            }
            action => action.is_some(),
        }
    }

    fn may_be_derived(&self, judgment: JudgmentId, slot: usize) -> bool {
        let plans = &self.language.plans;
        let Some(mut at) = plans.start(judgment, self.term) else { return false };
        loop {
            match self.skip_root_tests(at, slot) {
                Some(PlanAction::NoRuleLeft { .. }) => return false,
                Some(_) => return true,
                None => at = plans.program[at].otherwise,
            }
        }
    }

    /// The action after the tests of the term that start at `at`, unless a root fails one of them.
    fn skip_root_tests(&self, mut at: Address, slot: usize) -> Option<&'s PlanAction> {
        loop {
            let fails = match &self.language.plans.program[at].action {
                PlanAction::Root(place, roots) if place.slot as usize == slot => {
                    self.part(*place).is_some_and(|part| !roots.has(part.tag()))
                }
                PlanAction::Check(Op::Is(place, sort)) if place.slot as usize == slot => {
                    let category = &self.language.categories[*sort];
                    self.part(*place).is_some_and(|part| category.verdict(part.tag()) == RootTest::No)
                }
                other => return Some(other),
            };
            if fails {
                return None;
            }
            at += 1;
        }
    }

    /// The part of the term at a place, unless its root may change.
    fn part(&self, place: Place) -> Option<&'s Term> {
        let may_change = self.changing.is_some_and(|child| place.is_below_child(child));
        (!may_change).then(|| place.within(self.term))
    }
}

fn is_copy(build: &Build, slot: usize) -> bool {
    matches!(build, Build::Copy(place) if *place == Place::slot(slot))
}
