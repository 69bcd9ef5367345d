//! All the answers of a goal at once, as far as the limits allow.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::derivation::Derivation;
use super::halt::{Halt, Limits};
use super::search::forest::ProofId;
use super::search::machine::Machine;
use super::search::{Next, Search, Wanted};
use crate::limits::CHOICES;
use crate::rules::Language;
use crate::syntax::JudgmentId;
use crate::term::Term;

/// Answers in the order of the rules.
#[derive(Clone)]
pub struct Listing<T> {
    pub found: Vec<T>,
    /// Why there may be more.
    pub halt: Option<Halt>,
}

impl<T> Default for Listing<T> {
    fn default() -> Listing<T> {
        Listing { found: Vec::new(), halt: None }
    }
}

impl<T> Listing<T> {
    /// What `keep` makes of each derivation that `next` finds.
    pub(super) fn collect(
        mut search: Search,
        next: impl Fn(&mut Search) -> Next,
        keep: impl Fn(&mut Machine, ProofId) -> Result<T, Halt>,
    ) -> Listing<T> {
        let mut found = Vec::new();
        let halt = loop {
            match next(&mut search) {
                Next::Found(_) if found.len() == CHOICES => break Some(Halt::Choices),
                Next::Found(proof) => match keep(search.machine, proof) {
                    Ok(kept) => found.push(kept),
                    Err(halt) => break Some(halt),
                },
                Next::Exhausted => break None,
                Next::Halted(halt) => break Some(halt),
            }
        };
        Listing { found, halt }
    }

    /// The answers, if they are sure to be all.
    pub fn complete(self) -> Result<Vec<T>, Halt> {
        self.halt.map_or(Ok(self.found), Err)
    }
}

/// A goal to list the answers of.
pub struct Query<'a> {
    pub language: &'a Rc<Language>,
    pub judgment: JudgmentId,
    pub inputs: &'a [Term],
    /// The number that would be read.
    pub input: Option<&'a Term>,
    pub limits: &'a Limits,
    /// The operations that its last search took.
    pub work: Cell<u64>,
}

impl<'a> Query<'a> {
    pub fn new(language: &'a Rc<Language>, judgment: JudgmentId, inputs: &'a [Term], limits: &'a Limits) -> Self {
        Query { language, judgment, inputs, input: None, limits, work: Cell::new(0) }
    }

    pub fn reading(self, input: Option<&'a Term>) -> Self {
        Query { input, ..self }
    }

    /// Every derivation. Copying them out counts as work.
    pub fn derivations(&self) -> Listing<Derivation> {
        self.list(Wanted::Trees, true, copy)
    }

    /// The first derivation of each result.
    pub fn derivations_by_result(&self) -> Listing<Derivation> {
        self.list(Wanted::Results, true, copy)
    }

    /// The terms of each judgment that holds: the inputs, and then the outputs.
    pub fn judgments(&self) -> Listing<Vec<Term>> {
        self.list(Wanted::Results, false, |machine, _| machine.matcher.resolved_terms(self.inputs))
    }

    /// The distinct configurations that a step leads to.
    pub fn successors(&self) -> Listing<Vec<Term>> {
        let form = self.language.judgment(self.judgment);
        let mut listing = self.list(Wanted::Results, false, |machine, _| form.after(&machine.matcher.terms));
        // Two steps may differ in their labels alone.
        if listing.found.len() > 1 {
            let mut seen = FxHashSet::default();
            listing.found.retain(|after| seen.insert(after.clone()));
        }
        listing
    }

    pub fn has_answer(&self) -> Result<bool, Halt> {
        let mut machine = self.machine();
        let inputs = machine.matcher.goal_inputs(self.judgment, self.inputs);
        let answer = machine.first(self.judgment, &inputs).holds();
        self.work.set(machine.work());
        answer
    }

    fn machine(&self) -> Machine {
        let mut machine = Machine::new(self.language, self.limits.clone());
        machine.matcher.input = self.input.cloned();
        machine
    }

    fn list<T>(&self, wanted: Wanted, with_trees: bool, keep: impl Fn(&mut Machine, ProofId) -> T) -> Listing<T> {
        let mut machine = self.machine();
        machine.forest.keeps_judgments = with_trees;
        let inputs = machine.matcher.goal_inputs(self.judgment, self.inputs);
        let search = machine.search(self.judgment, &inputs, wanted);
        let listing = Listing::collect(search, |search| search.next(), |machine, proof| Ok(keep(machine, proof)));
        self.work.set(machine.work());
        listing
    }
}

fn copy(machine: &mut Machine, proof: ProofId) -> Derivation {
    // Handing out a tree may be far more work than finding it.
    machine.meter.count_goals(machine.forest.size(proof));
    machine.derivation(proof, &[])
}
