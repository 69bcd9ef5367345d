//! What the properties ask of the engine about one term, within limits that suit a great many terms.

use std::rc::Rc;

use crate::engine::graph::Graph;
use crate::engine::{Derivation, Goal, Halt, Limits, Listing, Outcome, Query, ROOT, Task, holds, membership};
use crate::limits::{RETRY_FACTOR, UNDECIDED_DIVISOR};
use crate::render::layout::quote_configuration;
use crate::rules::Language;
use crate::syntax::{Claim, JudgmentId, Printer, Purpose, Store};
use crate::term::{Symbol, Term};

pub(super) enum PropertyVerdict {
    Holds,
    /// The property does not speak of this term.
    Vacuous,
    /// What is wrong, and the derivations that show it.
    Fails(String, Vec<Derivation>),
}

/// A trial that meets a limit has no verdict.
pub(super) type TrialResult = Result<PropertyVerdict, Halt>;

/// The language and the limits under which a property is tried on each term.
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
    /// The type of what each cell holds, and the convention that makes a store typing of those.
    pub(super) cell_types: Term,
    pub(super) convention: CellTyping,
    /// Every convention that the typing rules may follow.
    pub(super) conventions: Rc<[CellTyping]>,
}

/// What a store typing says of a cell whose contents have the type τ.
#[derive(Clone, Copy)]
pub(super) enum CellTyping {
    /// `Σ(l) = τ`, as in TAPL.
    Contents,
    /// `Σ(l) = τ ref`, with this constructor.
    Reference(Symbol),
    /// `Σ(l) = intref`, with this constant.
    Constant(Symbol),
}

impl CellTyping {
    pub(super) fn entry(self, contents: &Term) -> Term {
        match self {
            CellTyping::Contents => contents.clone(),
            CellTyping::Reference(root) => Term::of(root, [contents.clone()]),
            CellTyping::Constant(root) => Term::constant(root),
        }
    }
}

/// What every `input` reads during a check.
pub const INPUT: i64 = 1;

impl Trial {
    /// The same trial with wider limits, for a term that it left undecided.
    pub(super) fn widened(&self) -> Trial {
        let limits = Limits {
            rules: self.limits.rules.saturating_mul(RETRY_FACTOR),
            work: self.limits.work.saturating_mul(RETRY_FACTOR as u64),
            reachable: self.limits.reachable.saturating_mul(RETRY_FACTOR),
            ..self.limits.clone()
        };
        Trial { limits, ..self.clone() }
    }

    /// The same trial with narrower limits, for when it can no longer be shown that the property holds.
    pub(super) fn narrowed(&self) -> Trial {
        let reachable = self.limits.reachable.div_ceil(UNDECIDED_DIVISOR);
        Trial { limits: Limits { reachable, ..self.limits.clone() }, ..self.clone() }
    }

    /// The terms that this one steps to.
    pub(super) fn reducts(&self, term: &Term) -> Vec<Term> {
        let next = self.start(term).map(|start| self.next(&start)).unwrap_or_default();
        next.found.iter().map(|after| self.subject(after).clone()).collect()
    }

    pub(super) fn is_stuck(&self, configuration: &[Term]) -> Result<bool, Halt> {
        Ok(!self.query(configuration).has_answer()? && self.outcome(configuration)? == Outcome::Stuck)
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

    fn query<'a>(&'a self, configuration: &'a [Term]) -> Query<'a> {
        Query::new(&self.language, self.small, configuration, &self.limits).reading(Some(&self.input))
    }

    /// The distinct configurations one step away.
    pub(super) fn next(&self, configuration: &[Term]) -> Listing<Vec<Term>> {
        self.query(configuration).successors()
    }

    pub(super) fn explore(&self, start: Vec<Term>) -> Graph {
        Graph::bare(start, self.limits.reachable, |configuration| self.next(configuration))
    }

    /// The types of a term in the empty context.
    pub(super) fn types(&self, term: &Term) -> Listing<Term> {
        let Some(task) = self.task(Purpose::Typing, term) else { return Listing::default() };
        let judgments = Query::new(&self.language, task.goal.judgment, &task.goal.inputs, &self.limits).judgments();
        let found = judgments.found.into_iter().map(|mut terms| terms.swap_remove(task.goal.inputs.len())).collect();
        Listing { found, halt: judgments.halt }
    }

    pub(super) fn has_type(&self, term: &Term, its_type: &Term) -> Result<bool, Halt> {
        let Some(mut task) = self.task(Purpose::Typing, term) else { return Ok(false) };
        task.goal.inputs.push(its_type.clone());
        if holds(&self.language, &Claim { judgment: task.goal.judgment, terms: task.goal.inputs }, &self.limits)? {
            return Ok(true);
        }
        // Algorithmic rules give a term only its least type, and it has every type above that.
        let Some(judgment) = self.language.signature.subtyping() else { return Ok(false) };
        let types = self.types(term);
        for least in types.found {
            if holds(&self.language, &Claim { judgment, terms: vec![least, its_type.clone()] }, &self.limits)? {
                return Ok(true);
            }
        }
        types.halt.map_or(Ok(false), Err)
    }

    /// The derivation of one step.
    pub(super) fn step(&self, before: &[Term], after: &[Term]) -> Vec<Derivation> {
        let form = self.language.judgment(self.small);
        let arrives = |tree: &Derivation| form.after(tree.terms(ROOT)) == after;
        self.query(before).derivations_by_result().found.into_iter().filter(arrives).take(1).collect()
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

pub(super) fn fails(why: String, derivations: Vec<Derivation>) -> TrialResult {
    Ok(PropertyVerdict::Fails(why, derivations))
}

/// The verdict when nothing was found against the property, by a search that may have been given up.
pub(super) fn holds_unless(halt: Option<Halt>) -> TrialResult {
    halt.map_or(Ok(PropertyVerdict::Holds), Err)
}
