//! The tests that wait for an unknown, which Prolog calls suspended goals.
//!
//! A test that cannot be decided yet counts as passed, and is noted on the unifier's trail. `operations.rs` tries it again
//! whenever an unknown is bound, and `settle.rs` decides those that are left when the derivation is whole.

use std::rc::Rc;

use super::unify::{TrailNote, Unifier};
use crate::rules::{Build, Op, Place, Primitive};
use crate::syntax::{FunctionId, SortId};
use crate::term::{Term, tag};

/// What is asked of some terms.
#[derive(Clone)]
pub enum Test {
    /// The term is in this category.
    In(SortId),
    /// The last term is the value of the function for the others.
    Call(FunctionId),
    /// The operation holds with the terms as its slots. The address is that of the rule's own, and tells it from others.
    Holds(usize, Rc<Op>),
}

#[derive(Default)]
pub struct Waiting {
    /// Each test that has ever waited. A note has its number here, and then its terms.
    tests: Vec<Test>,
    /// A call whose clause hangs on an unknown waits too. Otherwise it takes the first clause that could fit.
    pub puts_off_calls: bool,
    /// The search has passed over a way that could lead to a derivation, as it does with such a clause.
    pub is_incomplete: bool,
    /// A type was generalised while a call waited, so even a search that puts calls off may miss a derivation.
    pub has_lost_call: bool,
    /// The tests are being tried again.
    pub is_waking: bool,
}

impl Test {
    /// The test that an operation makes. Of one that computes a term, that term is in the slot after the `given`.
    pub fn of(op: &Op, given: usize) -> Test {
        let test = match op {
            Op::Compute(build) => Op::Same(Place::slot(given), build.clone()),
            test => test.clone(),
        };
        Test::Holds(std::ptr::from_ref(op).addr(), Rc::new(test))
    }

    fn is(&self, other: &Test) -> bool {
        match (self, other) {
            (Test::In(ours), Test::In(theirs)) => ours == theirs,
            (Test::Call(ours), Test::Call(theirs)) => ours == theirs,
            (Test::Holds(ours, _), Test::Holds(theirs, _)) => ours == theirs,
            _ => false,
        }
    }

    /// Whether it needs the term with this number.
    pub fn reads(&self, slot: usize) -> bool {
        let Test::Holds(_, op) = self else { return true };
        match &**op {
            Op::Test(build) => build.reads(slot),
            Op::Same(place, build) => place.slot as usize == slot || build.reads(slot),
            _ => true,
        }
    }

    pub fn is_inequality(&self) -> bool {
        matches!(self, Test::Holds(_, op) if matches!(**op, Op::Test(Build::Apply(Primitive::Unequal, _))))
    }
}

impl Waiting {
    #[inline(always)]
    pub fn start(&mut self) {
        self.puts_off_calls = false;
        self.is_incomplete = false;
        self.has_lost_call = false;
    }

    pub fn add(&mut self, unifier: &mut Unifier, test: Test, terms: impl IntoIterator<Item = Term>) {
        let number = self.tests.iter().position(|known| known.is(&test)).unwrap_or_else(|| {
            self.tests.push(test);
            self.tests.len() - 1
        });
        let note = Term::new(tag::TUPLE, [Term::integer(number as i64)].into_iter().chain(terms).collect());
        unifier.set_note(TrailNote::Waiting, unifier.notes(TrailNote::Waiting), note);
    }

    /// The first test from this number on that still waits: its number, itself, and its terms as they are now.
    pub fn next(&self, unifier: &Unifier, from: usize) -> Option<(usize, Test, Vec<Term>)> {
        let number = (from..unifier.notes(TrailNote::Waiting))
            .find(|&number| unifier.note(TrailNote::Passed, number).is_none())?;
        let (test, terms) = unifier.note(TrailNote::Waiting, number)?.children().split_first()?;
        let test = self.tests.get(usize::try_from(test.as_integer()?).ok()?)?;
        Some((number, test.clone(), terms.iter().map(|term| unifier.resolve(term)).collect()))
    }

    pub fn has_call(&self, unifier: &Unifier) -> bool {
        let mut all = std::iter::successors(self.next(unifier, 0), |(number, ..)| self.next(unifier, number + 1));
        all.any(|(_, test, _)| matches!(test, Test::Call(_)))
    }
}
