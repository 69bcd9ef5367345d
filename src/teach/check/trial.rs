//! What the properties ask of the engine about one term, within limits that suit a great many terms.

use std::rc::Rc;

use super::store_typing::CellTyping;
use crate::engine::graph::Graph;
use crate::engine::{Derivation, Goal, Halt, Limits, Listing, Outcome, Query, ROOT, Task, membership};
use crate::limits::{CHECKED_WORK, RETRY_FACTOR, UNDECIDED_DIVISOR};
use crate::render::layout::quote_configuration;
use crate::rules::Language;
use crate::syntax::{JudgmentId, Printer, Purpose, Store};
use crate::term::Term;

pub enum PropertyVerdict {
    Holds,
    /// The property does not speak of this term.
    Silent,
    /// What is wrong, and the derivations that show it.
    Fails(String, Vec<Derivation>),
}

/// A trial that meets a limit has no verdict.
pub type TrialResult = Result<PropertyVerdict, Halt>;

#[derive(Clone)]
pub struct Trial {
    pub language: Rc<Language>,
    pub printer: Printer,
    /// The state in which programs start.
    pub state: Term,
    pub limits: Limits,
    pub(super) small: JudgmentId,
    pub(super) input: Term,
    pub(super) store: Option<Store>,
    /// The type of what each cell holds, and how the typing judgment is told of it.
    pub(super) cell_types: Term,
    pub(super) convention: CellTyping,
    /// Every way in which it may have to be told.
    pub(super) conventions: Rc<[CellTyping]>,
}

/// What every `input` reads during a check.
pub const INPUT: i64 = 1;

impl Trial {
    /// Each of the many terms gets a small part of the user's limits.
    pub fn new(language: &Rc<Language>, printer: Printer, state: Term, limits: &Limits) -> Trial {
        let limits = Limits {
            rules: limits.rules.min(limits.reachable.saturating_mul(4)),
            work: limits.work.min(CHECKED_WORK.saturating_mul(limits.reachable as u64)),
            ..limits.clone()
        };
        let trial = Trial {
            language: language.clone(),
            printer,
            state,
            limits,
            small: language.small.unwrap_or_default(),
            input: Term::integer(INPUT),
            store: language.signature.store(),
            cell_types: Term::empty_map(),
            convention: CellTyping::Contents,
            conventions: Rc::new([]),
        };
        let conventions = trial.store.map(|store| trial.possible_conventions(store)).unwrap_or_default();
        Trial { conventions: conventions.into(), ..trial }
    }

    /// The same trial with wider limits, for a term that it left undecided.
    pub fn patient(&self) -> Trial {
        let limits = Limits {
            rules: self.limits.rules.saturating_mul(RETRY_FACTOR),
            work: self.limits.work.saturating_mul(RETRY_FACTOR as u64),
            reachable: self.limits.reachable.saturating_mul(RETRY_FACTOR),
            ..self.limits.clone()
        };
        Trial { limits, ..self.clone() }
    }

    /// The same trial with narrower limits, for when it can no longer be shown that the property holds.
    pub fn hasty(&self) -> Trial {
        let reachable = self.limits.reachable.div_ceil(UNDECIDED_DIVISOR);
        Trial { limits: Limits { reachable, ..self.limits.clone() }, ..self.clone() }
    }

    /// The terms that this one steps to.
    pub fn reducts(&self, term: &Term) -> Vec<Term> {
        let next = self.start(term).map(|start| self.next(&start)).unwrap_or_default();
        next.found.iter().map(|after| self.subject(after).clone()).collect()
    }

    pub(super) fn is_stuck(&self, configuration: &[Term]) -> Result<bool, Halt> {
        Ok(!self.question(configuration).has_answer()? && self.outcome(configuration)? == Outcome::Stuck)
    }

    pub(super) fn outcome(&self, configuration: &[Term]) -> Result<Outcome, Halt> {
        Outcome::at(&membership(&self.language, &self.limits), self.subject(configuration))
    }

    pub(super) fn subject<'t>(&self, configuration: &'t [Term]) -> &'t Term {
        &configuration[self.language.judgment(self.small).subject]
    }

    pub(super) fn quote(&self, configuration: &[Term]) -> String {
        quote_configuration(&self.printer, configuration)
    }

    fn question<'a>(&'a self, configuration: &'a [Term]) -> Query<'a> {
        Query::new(&self.language, self.small, configuration, &self.limits).reading(Some(&self.input))
    }

    /// The distinct configurations one step away.
    pub(super) fn next(&self, configuration: &[Term]) -> Listing<Vec<Term>> {
        self.question(configuration).successors()
    }

    pub(super) fn explore(&self, start: Vec<Term>) -> Graph {
        Graph::bare(start, self.limits.reachable, |configuration| self.next(configuration))
    }

    /// The derivation of one step.
    pub(super) fn step(&self, before: &[Term], after: &[Term]) -> Vec<Derivation> {
        let form = self.language.judgment(self.small);
        let arrives = |tree: &Derivation| form.after(tree.terms(ROOT)) == after;
        self.question(before).derivations_by_result().found.into_iter().filter(arrives).take(1).collect()
    }

    pub(super) fn steps(&self, graph: &Graph, way: &[usize]) -> Vec<Derivation> {
        way.windows(2).flat_map(|pair| self.step(graph.terms(pair[0]), graph.terms(pair[1]))).collect()
    }

    /// The configuration in which a term starts, unless some part of it is not in the category of its place.
    pub(super) fn start(&self, term: &Term) -> Option<Vec<Term>> {
        let goal = Goal::about(&self.language, self.small, term, &self.state)?;
        let is_flawed = (self.language.signature.hooks.flaw)(term).is_some();
        (!is_flawed && self.has_fitting_roots(term) && goal.misfit(&self.language).is_none()).then_some(goal.inputs)
    }

    /// A term that is made by the typing rules may have any term where the grammar asks for a value.
    fn has_fitting_roots(&self, term: &Term) -> bool {
        let signature = &self.language.signature;
        term.subterms().all(|part| {
            let arguments = signature.constructor(part.tag()).map_or(&[][..], |constructor| &constructor.arguments);
            part.children().iter().zip(arguments).all(|(child, argument)| {
                signature.constructor(child.tag()).is_none() || signature.sorts[argument.sort].admits(child.tag())
            })
        })
    }

    pub(super) fn task(&self, purpose: Purpose, term: &Term) -> Option<Task> {
        let mode = self.language.signature.judgment_for(purpose)?;
        let mut task =
            Task::about(&self.language, mode, term, &self.state).ok().filter(|task| task.goal.judgment == mode)?;
        if let Some(Store { typing, .. }) = self.store.filter(|_| purpose == Purpose::Typing) {
            let cells = self.cell_types.entries().into_iter();
            task.goal.inputs[typing.slot] = typing.of(cells.map(|(cell, held)| (cell, self.convention.entry(held))));
        }
        Some(Task { limits: self.limits.clone(), ..task })
    }
}

/// The verdict when nothing was found against the property, by a search that may have been given up.
pub(super) fn holds_unless(halt: Option<Halt>) -> TrialResult {
    halt.map_or(Ok(PropertyVerdict::Holds), Err)
}
