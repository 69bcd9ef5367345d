//! The state of the machine. `interpreter.rs` runs it.

use super::forest::{Forest, ForestMark, Premises, ProofId};
use super::spine::CongruenceSpine;
use super::stack::{AnswerTableId, CachedPremise, ChoicePoint, Frame, Producer};
use super::tables::AnswerTables;
use crate::engine::derivation::Derivation;
use crate::engine::halt::{Halt, Limits};
use crate::engine::matching::matcher::Matcher;
use crate::engine::matching::membership::known_to_step;
use crate::engine::matching::unify::{Bindings, Obstacle, Resolver};
use crate::rules::{Address, Conclusion, PlanAction, PlannedPremise, RuleId};
use crate::syntax::JudgmentId;
use crate::term::{Term, nodes_built, tag};

pub struct Machine {
    pub matcher: Matcher,
    pub forest: Forest,
    pub limits: Limits,
    /// The goals that wait for a premise.
    pub frames: Vec<Frame>,
    pub spine: CongruenceSpine,
    pub choice_points: Vec<ChoicePoint>,
    pub cached_premises: Vec<CachedPremise>,
    pub producers: Vec<Producer>,
    pub tables: AnswerTables,
    /// Two derivations with one result are two answers. Otherwise the second is dropped, since no rule could tell.
    pub wants_every_tree: bool,
    /// How often this search has gone back for another answer.
    pub backtracks: usize,
    pub meter: Meter,
    /// Set during iterative deepening.
    pub iteration: Option<Iteration>,
    /// Set to keep the furthest point at which the first goal fails.
    pub furthest: Option<FailedGoal>,
    pub raised_errors: Vec<RaisedError>,
    pub tail_calls: TailCallMode,
    /// What fills the slots of a goal that has dropped its terms.
    pub dropped_term: Term,
}

/// The machine as it was when a search began: the slots of the inputs, the bindings, and the proofs.
#[derive(Clone, Copy)]
pub struct SearchStart {
    pub inputs: usize,
    pub trail: usize,
    pub forest: ForestMark,
}

/// What the goals that wait at a tail call do with their terms. See `tail_calls.rs`.
#[derive(Clone, Copy, PartialEq)]
pub enum TailCallMode {
    KeepTerms,
    MayDropTerms,
    HaveDroppedTerms,
    /// A goal that dropped its terms needs them for another rule, so the search has halted and must start again.
    RestartWithoutTailCalls,
}

/// A use of a rule that raises an error.
#[derive(Clone, Debug)]
pub struct RaisedError {
    proof: ProofId,
    pub rule: RuleId,
    pub subject: Term,
}

/// What the limits are compared with.
#[derive(Default)]
pub struct Meter {
    /// The work of the goals opened.
    pub goals: u64,
    /// The value of `goals` at which the limits are next checked.
    pub next_limit_check: u64,
    /// What `nodes_built` was when the machine was made.
    pub built_before: u64,
    /// What `nodes_built` and the work were when this search began, and the work that it may do.
    pub built: u64,
    pub work: u64,
    pub allowance: u64,
    /// A depth of the stack.
    pub next_cycle_check: usize,
    /// A number of proofs.
    pub next_rule_count: usize,
}

impl Meter {
    /// Counts the work of opening goals, or of backtracking. A rule in a spine costs a quarter as much.
    #[inline(always)]
    pub fn count_goals(&mut self, goals: u32) {
        self.goals += 4 * u64::from(goals);
    }
}

/// One iteration of iterative deepening, with a record of what it has left out.
#[derive(Default)]
pub struct Iteration {
    /// No goal is opened deeper than this, or asked for more answers than this.
    pub depth: usize,
    /// A goal lay too deep or had too many answers, or a table grew after a cycle had read it.
    pub needs_another: bool,
    /// What kept a rule from being decided, where no deeper iteration would help.
    pub obstacle: Option<Halt>,
    pub cycles: Vec<Cycle>,
}

/// A goal that is a premise in its own search.
pub struct Cycle {
    pub table: AnswerTableId,
    pub judgment: JudgmentId,
    pub inputs: Box<[Term]>,
}

/// A goal at the instruction where its rule failed.
#[derive(Default)]
pub struct FailedGoal {
    pub at: Address,
    pub premises: Vec<ProofId>,
    pub slots: Vec<Term>,
    pub bindings: Bindings,
    pub obstacle: Option<Obstacle>,
}

impl Machine {
    pub fn on(matcher: Matcher, limits: Limits) -> Machine {
        Machine {
            matcher,
            forest: Forest::default(),
            limits,
            frames: Vec::new(),
            spine: CongruenceSpine::default(),
            choice_points: Vec::new(),
            cached_premises: Vec::new(),
            producers: Vec::new(),
            tables: AnswerTables::default(),
            wants_every_tree: false,
            backtracks: 0,
            meter: Meter { built_before: nodes_built(), ..Meter::default() },
            iteration: None,
            furthest: None,
            raised_errors: Vec::new(),
            tail_calls: TailCallMode::KeepTerms,
            dropped_term: Term::constant(tag::BLANK),
        }
    }

    /// The work of all its searches.
    #[inline]
    pub fn work(&self) -> u64 {
        self.meter.goals + self.matcher.unifier.work + nodes_built() - self.meter.built_before
    }

    /// The tree of a proof with its unknowns filled in. Those that are left get names that `given` does not use.
    pub fn derivation(&self, root: ProofId, given: &[Term]) -> Derivation {
        self.forest.derivation(root, &self.matcher.language, &mut Resolver::new(&self.matcher.unifier, given))
    }

    /// The last rule in a tree that raises an error.
    #[inline]
    pub fn raised(&self, root: ProofId) -> Option<RaisedError> {
        if self.raised_errors.is_empty() {
            return None;
        }
        let used = self.forest.members(root);
        self.raised_errors.iter().rev().find(|error| used.contains(&error.proof)).cloned()
    }

    /// A new goal, whose inputs are the slots from `base` on.
    #[inline(always)]
    pub fn open(&self, at: Address, base: usize, keeps_choice_points: bool) -> Frame {
        let trail = self.matcher.unifier.mark() as u32;
        Frame { at, base: base as u32, trail, premises: Premises::EMPTY, keeps_choice_points }
    }

    /// The proof of the current goal, whose slots hold its judgment.
    #[inline(always)]
    pub fn prove(&mut self, conclusion: &Conclusion, frame: &Frame) -> ProofId {
        let judgment = &self.matcher.terms[frame.base as usize..];
        let proof = self.forest.add(conclusion.rule, frame.premises, judgment);
        if conclusion.raises {
            let subject = judgment[self.matcher.language.judgment(self.judgment_of(conclusion)).subject].clone();
            self.raised_errors.push(RaisedError { proof, rule: conclusion.rule, subject });
        }
        proof
    }

    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    #[inline(always)]
    pub fn has_cached_premises(&self) -> bool {
        self.cached_premises.last().is_some_and(|cached| cached.depth == self.depth())
    }

    #[inline(always)]
    pub fn last_choice_point(&self) -> Option<&ChoicePoint> {
        self.choice_points.last().filter(|choice| choice.depth == self.depth())
    }

    /// The table that the current goal is adding to.
    #[inline(always)]
    pub fn current_table(&self) -> Option<AnswerTableId> {
        self.producers.last().filter(|producer| producer.depth == self.depth()).map(|producer| producer.table)
    }

    /// The premise that a goal on the stack waits for.
    #[inline]
    pub fn awaited(&self, frame: &Frame) -> Option<&PlannedPremise> {
        match &self.matcher.language.plans.program[frame.at].action {
            PlanAction::Derive(premise) => Some(premise),
            _ => None,
        }
    }

    /// Where the current goal's cached premises start.
    pub fn first_cached_premise(&self) -> usize {
        self.cached_premises.iter().rposition(|cached| cached.depth != self.depth()).map_or(0, |other| other + 1)
    }

    pub fn first_choice_point(&self) -> usize {
        self.choice_points.iter().rposition(|choice| choice.depth != self.depth()).map_or(0, |other| other + 1)
    }

    /// Whether a goal's answers are the same whatever is known of the unknowns, and whichever names are taken.
    pub fn is_self_contained(&self, judgment: JudgmentId, inputs: &[Term]) -> bool {
        let traits = self.matcher.language.plans.traits[judgment];
        !traits.makes_unknowns && !traits.picks_names && !inputs.iter().any(Term::has_unknown)
    }

    /// Notes that part of the search for the current goal is left out.
    pub fn mark_incomplete(&mut self) {
        if let Some(table) = self.current_table() {
            self.tables[table].is_incomplete = true;
        }
    }

    /// During iterative deepening, skips what cannot be decided. Otherwise halts. Says whether the search goes on.
    pub fn skip_or_halt(&mut self, halt: Halt) -> bool {
        match &mut self.iteration {
            Some(iteration) if matches!(halt, Halt::Size | Halt::Integer | Halt::Unknown | Halt::Numeral) => {
                self.matcher.has_halted_inside.set(false);
                iteration.obstacle.get_or_insert(halt);
                self.mark_incomplete();
                true
            }
            _ => {
                self.matcher.halt.set(Some(halt));
                false
            }
        }
    }

    /// Where the plan for a goal starts, unless the goal is known to have no derivation.
    #[inline(always)]
    pub fn plan(&self, judgment: JudgmentId, inputs: &[Term]) -> Option<Address> {
        let language = &self.matcher.language;
        let subject = &inputs[language.judgment(judgment).subject];
        if language.plans.traits[judgment].is_stateless && known_to_step(language, subject) == Some(false) {
            return None;
        }
        language.plans.start(judgment, subject)
    }

    #[inline(always)]
    pub fn begin(&mut self, inputs: &[Term]) -> SearchStart {
        self.matcher.start(inputs);
        self.spine.clear();
        self.raised_errors.clear();
        if !self.tables.is_empty() {
            self.tables = AnswerTables::default();
            self.iteration = None;
            self.backtracks = 0;
            self.wants_every_tree = false;
        }
        self.allow(self.limits.work);
        if self.matcher.membership.nesting == 0 {
            self.matcher.membership.built = self.meter.built;
        }
        SearchStart { inputs: inputs.len(), trail: self.matcher.unifier.mark(), forest: self.forest.mark() }
    }

    /// Drops the goals that a halt has left.
    pub fn clear_stack(&mut self) {
        self.frames.clear();
        self.spine.clear();
        self.cached_premises.clear();
        self.choice_points.clear();
        self.producers.clear();
    }

    pub fn judgment_of(&self, conclusion: &Conclusion) -> JudgmentId {
        self.matcher.language.rules[conclusion.rule].conclusion.judgment
    }
}
