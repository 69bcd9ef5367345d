//! Looking back at a run: its steps are taken again from the nearest checkpoint, since it keeps no trees.

use std::rc::Rc;

use super::refocusing::{Focus, RunPosition};
use super::{Run, chosen};
use crate::engine::ROOT;
use crate::engine::audit::{for_audit, unaudited};
use crate::engine::derivation::Derivation;
use crate::engine::halt::Halt;
use crate::engine::listing::{Listing, Query};
use crate::engine::matching::unify::fits;
use crate::engine::search::forest::ProofId;
use crate::engine::search::machine::Machine;
use crate::engine::search::{Next, referee};
use crate::engine::task::Task;
use crate::rules::Language;
use crate::term::{Term, uncounted};

/// One step of a run, as it is shown.
pub struct Step {
    /// The language whose rules the derivation uses.
    pub language: Rc<Language>,
    pub derivation: Derivation,
    pub before: Vec<Term>,
    pub after: Vec<Term>,
    /// `n?`, `n!`, or what else the step is labelled with.
    pub label: Option<Term>,
}

impl Run {
    /// Puts the cursor after a step that has been taken, by taking steps again from the nearest checkpoint.
    pub(super) fn seek(&mut self, step: usize) {
        let nearest = self.checkpoints.last_by(step);
        if step == self.frontier.step {
            self.cursor = Focus::at(self.frontier.position(), &self.task.language, self.task.goal.judgment);
        } else if !(nearest.step..=step).contains(&self.cursor.step) {
            self.cursor = Focus::at(nearest.clone(), &self.task.language, self.task.goal.judgment);
        }
        while self.cursor.step < step && self.replay(false).is_some() {}
        self.cursor.widen_to_root();
    }

    /// Takes the cursor's step again. A step that is to be shown is derived whole, and keeps its judgments.
    fn replay(&mut self, is_shown: bool) -> Option<ProofId> {
        let chosen = chosen(&self.choices, self.cursor.step);
        let watch = self.machine.limits.watch.take();
        self.machine.forest.keeps_judgments = is_shown;
        let next = if is_shown || chosen.is_some() {
            self.cursor.search_from_root(&mut self.machine, &self.task.input)
        } else {
            unaudited(|| self.cursor.search(&mut self.machine, &self.task.input))
        };
        self.machine.forest.keeps_judgments = false;
        self.machine.limits.watch = watch;
        let Next::Found(proof) = next else { return None };
        match chosen {
            Some(terms) => self.cursor.follow(terms),
            None if is_shown => self.cursor.follow(&self.machine.matcher.terms),
            None => self.cursor.advance(&self.machine, proof),
        };
        Some(proof)
    }

    /// The configuration after this many steps, or the last one.
    pub fn configuration(&mut self, steps: usize) -> Vec<Term> {
        if let Some(earlier) = self.earlier_run_for(steps) {
            return earlier.configuration(steps);
        }
        self.reach(steps);
        self.seek(steps.min(self.frontier.step));
        self.cursor.position().terms
    }

    /// The numbers of the input that this many steps read.
    pub fn read_by(&mut self, steps: usize) -> usize {
        if let Some(earlier) = self.earlier_run_for(steps) {
            return earlier.read_by(steps);
        }
        self.configuration(steps);
        self.cursor.read
    }

    /// The step with this many before it.
    pub fn step(&mut self, index: usize) -> Option<Step> {
        if let Some(earlier) = self.earlier_run_for(index) {
            return earlier.step(index);
        }
        self.reach(index.saturating_add(1));
        let before = (index < self.frontier.step).then(|| self.configuration(index))?;
        let root = self.replay(true)?;
        let choice = self.choices.iter().find(|choice| choice.index == index);
        let derivation = choice.map_or_else(|| self.machine.derivation(root, &[]), |choice| choice.derivation.clone());
        let label = self.task.judgment().label(derivation.terms(ROOT));
        let after = self.cursor.position().terms;
        Some(Step { language: self.task.language.clone(), derivation, before, after, label })
    }

    /// Every derivation that the step could have, the default first.
    pub fn alternatives(&mut self, index: usize) -> Listing<Derivation> {
        if let Some(earlier) = self.earlier_run_for(index) {
            return earlier.alternatives(index);
        }
        let terms = self.configuration(index);
        let limits = self.task.limits.aside();
        let question = Query::new(&self.task.language, self.task.goal.judgment, &terms, &limits);
        question.reading(self.task.input.get(self.cursor.read)).derivations()
    }

    /// The earlier run, if it is the one that takes the step with this many before it.
    fn earlier_run_for(&mut self, index: usize) -> Option<&mut Run> {
        self.earlier.as_deref_mut().filter(|_| index < self.first)
    }

    /// Takes one more step under an audit. A step that the user chose has been checked with the other choices.
    #[cold]
    pub(super) fn extend_audited(&mut self) -> Result<(), Halt> {
        let before = uncounted(|| self.frontier.position());
        let outcome = unaudited(|| self.extend());
        if self.frontier.step > before.step && chosen(&self.choices, before.step).is_none() {
            self.audited += audit_step(&self.task, &before, &uncounted(|| self.frontier.position()))?;
        }
        outcome.and(if self.audited > self.task.limits.audited() { Err(Halt::Audit) } else { Ok(()) })
    }
}

/// Derives a step again from the root, since refocusing derives only part of it, and has the kernel check it. Gives the
/// number of its rules.
fn audit_step(task: &Task, before: &RunPosition, after: &RunPosition) -> Result<usize, Halt> {
    let Task { language, limits, goal, input, .. } = task;
    let mut machine = Machine::showing(language, limits.unwatched());
    machine.matcher.input = input.get(before.read).cloned();
    // A step may leave a guess open, and each search has its own names for those.
    let arrives = |machine: &Machine| {
        let found = task.judgment().after(&machine.matcher.terms);
        let is_same =
            |(found, taken): (&Term, &Term)| found == taken || fits(taken, &machine.matcher.unifier.resolve(found));
        found.iter().zip(&after.terms).all(is_same)
    };
    for_audit(|| match machine.first(goal.judgment, &before.terms) {
        Next::Found(proof) if arrives(&machine) => machine.checked(proof).map(|_| machine.forest.size(proof) as usize),
        Next::Found(_) | Next::Exhausted => Err(referee(language, limits).disagreement(goal.judgment, &before.terms)),
        Next::Halted(halt) => Err(halt),
    })
}
