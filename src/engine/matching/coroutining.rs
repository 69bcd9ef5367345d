//! Coroutining, as with Prolog's `when/2` and `dif/2`: a test that needs an unknown is suspended until that is bound.
//!
//! A suspended test counts as passed for now, and is noted on the trail, so backtracking removes it. Unlike in Prolog,
//! it is not attached to its unknowns: `operations.rs` tries every test again after each binding. `labelling.rs`
//! decides those that are left when the derivation is whole.

use std::rc::Rc;

use super::unify::{TrailNote, Unifier};
use crate::rules::{Build, Op, Place, Primitive};
use crate::syntax::{FunctionId, SortId};
use crate::term::{Term, tag};

#[derive(Clone)]
pub enum SuspendedTest {
    /// The term is in this category.
    In(SortId),
    /// The last term is the value of the function for the others.
    Call(FunctionId),
    /// The operation holds with the terms as its slots. The number is the original's address, which identifies it.
    Holds(usize, Rc<Op>),
}

#[derive(Default)]
pub struct Suspensions {
    /// Each test that has ever been suspended. A note on the trail holds its index here, and then its terms.
    tests: Vec<SuspendedTest>,
    /// A call whose clause depends on an unknown is suspended too. Otherwise it takes the first clause that could fit.
    pub suspends_calls: bool,
    /// The search has skipped something that could lead to a derivation, such as the later clauses of that call.
    pub has_skipped_alternative: bool,
    /// A type was generalised while a call was suspended, so even a search that suspends calls may miss a derivation.
    pub generalized_too_early: bool,
    /// The tests are being tried again.
    pub is_waking: bool,
}

impl SuspendedTest {
    /// The test that an operation makes. Of one that computes a term, that term is in the slot after the `given`.
    pub fn of(op: &Op, given: usize) -> SuspendedTest {
        let test = match op {
            Op::Compute(build) => Op::Same(Place::slot(given), build.clone()),
            test => test.clone(),
        };
        SuspendedTest::Holds(std::ptr::from_ref(op).addr(), Rc::new(test))
    }

    fn is(&self, other: &SuspendedTest) -> bool {
        match (self, other) {
            (SuspendedTest::In(ours), SuspendedTest::In(theirs)) => ours == theirs,
            (SuspendedTest::Call(ours), SuspendedTest::Call(theirs)) => ours == theirs,
            (SuspendedTest::Holds(ours, _), SuspendedTest::Holds(theirs, _)) => ours == theirs,
            _ => false,
        }
    }

    /// Whether it needs the term with this number.
    pub fn reads(&self, slot: usize) -> bool {
        let SuspendedTest::Holds(_, op) = self else { return true };
        match &**op {
            Op::Test(build) => build.reads(slot),
            Op::Same(place, build) => place.slot as usize == slot || build.reads(slot),
            _ => true,
        }
    }

    pub fn is_inequality(&self) -> bool {
        matches!(self, SuspendedTest::Holds(_, op) if matches!(**op, Op::Test(Build::Apply(Primitive::Unequal, _))))
    }
}

impl Suspensions {
    #[inline(always)]
    pub fn start(&mut self) {
        self.suspends_calls = false;
        self.has_skipped_alternative = false;
        self.generalized_too_early = false;
    }

    pub fn add(&mut self, unifier: &mut Unifier, test: SuspendedTest, terms: impl IntoIterator<Item = Term>) {
        let number = self.tests.iter().position(|known| known.is(&test)).unwrap_or_else(|| {
            self.tests.push(test);
            self.tests.len() - 1
        });
        let note = Term::new(tag::TUPLE, [Term::integer(number as i64)].into_iter().chain(terms).collect());
        unifier.set_note(TrailNote::Suspended, unifier.notes(TrailNote::Suspended), note);
    }

    /// The first test from this number on that is still suspended: its number, itself, and its terms as they are now.
    pub fn next(&self, unifier: &Unifier, from: usize) -> Option<(usize, SuspendedTest, Vec<Term>)> {
        let number = (from..unifier.notes(TrailNote::Suspended))
            .find(|&number| unifier.note(TrailNote::Discharged, number).is_none())?;
        let (test, terms) = unifier.note(TrailNote::Suspended, number)?.children().split_first()?;
        let test = self.tests.get(usize::try_from(test.as_integer()?).ok()?)?;
        Some((number, test.clone(), terms.iter().map(|term| unifier.resolve(term)).collect()))
    }

    pub fn has_call(&self, unifier: &Unifier) -> bool {
        let mut all = std::iter::successors(self.next(unifier, 0), |(number, ..)| self.next(unifier, number + 1));
        all.any(|(_, test, _)| matches!(test, SuspendedTest::Call(_)))
    }
}
