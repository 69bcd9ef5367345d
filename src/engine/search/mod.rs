//! Proof search: the machine that finds derivations. `docs/internals/search.md` walks through it.
//!
//! It runs rules as Prolog runs clauses, depth first and in their order, with choice points and a trail. It adds
//! tabling for goals that may have several answers, and falls back on iterative deepening where depth first does not
//! end. Unlike Prolog's, its rules have modes, so most goals need matching and no unification. [`Machine::first`] finds
//! one derivation, and [`Machine::search`] hands out one after another.
//!
//! # Glossary
//!
//! - *goal*: a judgment with its inputs. An *answer* is its outputs, with the bindings that they need and a proof.
//! - *proof*: a node of a derivation while the search goes on.
//! - *plan*: the instructions of the rules that could apply to one kind of goal.
//! - *slots*: the terms that the rules in progress hold. A rule's `base` is the index of its first.
//! - *frame*: a goal with its next instruction. Its *depth* is the number of goals that wait for it.
//! - *choice point*: where to go back to for another answer of a premise.
//! - *table*: the answers that one goal has so far. It is *incomplete* if part of the goal's search was left out.
//! - *unknown*: a logic variable, such as a type that is being inferred.
//! - *trail*: the log of bindings, by which backtracking undoes them.
//! - *cycle*: a goal that is a premise in its own search.
//! - *halt*: the end of a search at a limit. It says nothing about the goal.

mod backtracking;
mod direct_evaluation;
pub mod forest;
mod guessing;
mod interpreter;
mod iterative_deepening;
pub mod lookahead;
pub mod machine;
mod meter;
mod spine;
mod stack;
mod tables;
mod tabling;
mod tail_calls;

use std::rc::Rc;

use super::audit::{Referee, for_audit, is_auditing, unaudited};
use super::halt::{Halt, Limits};
use super::matching::matcher::Matcher;
use super::matching::membership::Membership;
use super::matching::restart::CallRestart;
use crate::kernel::Checked;
use crate::limits::TERM_DEPTH;
use crate::rules::{Address, HALT, Language, RuleId};
use crate::syntax::JudgmentId;
use crate::term::{Term, nodes_built, uncounted};
use forest::ProofId;
use guessing::SizeDeepening;
use machine::{FailedGoal, Machine, SearchStart, TailCallMode};
use stack::PremiseReply;
use tables::{AnswerTables, ROOT_TABLE, TableState};

#[must_use]
pub enum Next {
    /// The machine's slots hold the judgment, and its unifier the bindings, until the next call.
    Found(ProofId),
    /// There is no other derivation. Only this shows that a term is stuck, or has no type.
    Exhausted,
    Halted(Halt),
}

impl Next {
    pub fn holds(self) -> Result<bool, Halt> {
        match self {
            Next::Found(_) => Ok(true),
            Next::Exhausted => Ok(false),
            Next::Halted(halt) => Err(halt),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// The first derivation of each result.
    Results,
    /// Every derivation, as far as they can be listed depth first.
    Trees,
}

pub struct Search<'m> {
    pub machine: &'m mut Machine,
    state: SearchState,
    origin: SearchStart,
    /// What halted the depth-first search, once iterative deepening has taken over.
    first_halt: Option<Halt>,
    /// Every tree was wanted, but iterative deepening finds only one for each result.
    leaves_out_trees: bool,
    /// Set where rules have to guess.
    guessing: Option<SizeDeepening>,
    restart: CallRestart,
}

enum SearchState {
    /// This many answers of the root's table have been handed out.
    Listing(usize),
    Exhausted,
    Halted(Halt),
}

impl Machine {
    pub fn new(language: &Rc<Language>, limits: Limits) -> Machine {
        Machine::on(Matcher::new(membership(language, &limits)), limits)
    }

    /// A machine whose derivations can be shown.
    pub fn showing(language: &Rc<Language>, limits: Limits) -> Machine {
        let mut machine = Machine::new(language, limits);
        machine.forest.keeps_judgments = true;
        machine
    }

    /// Forgets the last search, and begins one for the derivations of a goal.
    pub fn search(&mut self, judgment: JudgmentId, inputs: &[Term], wanted: Wanted) -> Search<'_> {
        self.forest.clear();
        self.matcher.start_derivation(judgment, inputs);
        self.forest.keeps_judgments |= is_auditing();
        let origin = self.begin(inputs);
        self.wants_every_tree = wanted == Wanted::Trees;
        let start = self.plan(judgment, inputs);
        self.tables.add(start.unwrap_or(HALT), if start.is_some() { TableState::Unopened } else { TableState::Ended });
        let guessing = self.matcher.language.plans.traits[judgment].guesses.then(|| SizeDeepening::new(judgment));
        Search { guessing, restart: CallRestart::allowed(), ..Search::new(self, origin) }
    }

    /// What the first `next` of a search would give. Since no second answer is wanted, it keeps fewer choice points.
    pub fn first(&mut self, judgment: JudgmentId, inputs: &[Term]) -> Next {
        self.forest.clear();
        let traits = self.matcher.language.plans.traits[judgment];
        if traits.guesses {
            return self.search(judgment, inputs, Wanted::Results).next();
        }
        let skips_answers = traits.follows_run && traits.may_branch;
        self.matcher.start_derivation(judgment, inputs);
        let trail = self.matcher.unifier.mark();
        match self.first_from(self.plan(judgment, inputs), inputs, skips_answers) {
            Next::Exhausted | Next::Halted(Halt::Unknown | Halt::Cycle(..))
                if self.matcher.suspended.has_skipped_alternative =>
            {
                self.matcher.unifier.undo(trail);
                self.search(judgment, inputs, Wanted::Results).next()
            }
            // The default run has failed, but another choice of steps may succeed.
            Next::Exhausted if skips_answers => self.search(judgment, inputs, Wanted::Results).next(),
            next => next,
        }
    }

    /// The first derivation that ends in this rule, and how far the rule came if there is none. Earlier proofs stay.
    pub fn first_by(&mut self, rule: RuleId, inputs: &[Term]) -> (Next, FailedGoal) {
        self.furthest = Some(FailedGoal::default());
        self.matcher.set_root(self.matcher.language.rules[rule].conclusion.judgment, inputs);
        let (start, is_in_force) = (self.matcher.language.plans.alone[rule], self.matcher.language.rules[rule].enabled);
        let mut search = || self.first_from(Some(start), inputs, false);
        // What a rule would give if it were switched on is no derivation.
        let next = if is_in_force { search() } else { unaudited(search) };
        (next, self.furthest.take().unwrap_or_default())
    }

    /// With `skips_answers`, the plan ignores some answers of premises and leaves no choice point for them.
    #[inline(always)]
    fn first_from(&mut self, start: Option<Address>, inputs: &[Term], skips_answers: bool) -> Next {
        let origin = self.begin(inputs);
        let Some(start) = start else { return Next::Exhausted };
        if !self.forest.keeps_judgments && self.furthest.is_none() {
            self.tail_calls = TailCallMode::MayDropTerms;
        }
        let mut reply = self.run(self.open(start, 0, false));
        if std::mem::replace(&mut self.tail_calls, TailCallMode::KeepTerms) == TailCallMode::RestartWithoutTailCalls {
            reply = self.run_again(start, origin, inputs);
        }
        match reply {
            Ok(PremiseReply::Only(proof)) if self.matcher.decide_suspended(origin.inputs) == Ok(true) => {
                self.found(proof)
            }
            Ok(PremiseReply::Only(_)) => {
                // The choice points that could lead to another derivation are gone.
                self.matcher.suspended.has_skipped_alternative = true;
                Next::Halted(Halt::Unknown)
            }
            Ok(PremiseReply::None | PremiseReply::Tabled { .. }) => Next::Exhausted,
            Err(halt) => self.first_after_halt(halt, start, origin, skips_answers),
        }
    }

    #[cold]
    fn run_again(&mut self, start: Address, origin: SearchStart, inputs: &[Term]) -> Result<PremiseReply, Halt> {
        self.clear_stack();
        self.forest.truncate(origin.forest);
        self.matcher.unifier.undo(origin.trail);
        self.begin(inputs);
        self.run(self.open(start, 0, false))
    }

    /// After a halt, goes on by iterative deepening if that could help. The goal then needs a table.
    #[cold]
    fn first_after_halt(&mut self, halt: Halt, start: Address, origin: SearchStart, skips_answers: bool) -> Next {
        let mut search = Search::new(self, origin);
        if let Some(halt) = search.halt_unless_alternative(halt, skips_answers) {
            search.machine.tables = AnswerTables::default();
            search.machine.tables.add(start, TableState::Unopened);
            search.start_iterative_deepening(halt);
        }
        search.next()
    }

    #[inline(always)]
    fn found(&self, proof: ProofId) -> Next {
        if self.forest.size(proof) as usize > self.limits.rules {
            Next::Halted(Halt::Rules)
        } else if is_auditing() {
            self.checked(proof).map_or_else(Next::Halted, |_| Next::Found(proof))
        } else {
            Next::Found(proof)
        }
    }

    /// Puts the derivation that has just been found through the kernel. One whose judgments were not kept is found again.
    #[cold]
    pub fn checked(&self, proof: ProofId) -> Result<Checked, Halt> {
        let Matcher { language, terms, input, typed_goal, .. } = &self.matcher;
        let referee = referee(language, &self.limits);
        if self.forest.keeps_judgments {
            return uncounted(|| referee.own(&self.derivation(proof, &[])));
        }
        let judgment = language.rules[self.forest.rule(proof)].conclusion.judgment;
        let mut twin = Machine::showing(language, self.limits.unwatched());
        twin.matcher.input = input.clone();
        twin.matcher.typed_goal = typed_goal.clone();
        // The unknowns that are left are named alike in both.
        let finished = |machine: &Machine| machine.matcher.resolved_terms(&terms[..1]);
        for_audit(|| match twin.first(judgment, &terms[..language.judgment(judgment).inputs]) {
            Next::Found(again) if finished(&twin) == finished(self) => twin.checked(again),
            Next::Found(_) | Next::Exhausted => Err(referee.disagreement(judgment, &finished(self))),
            Next::Halted(halt) => Err(halt),
        })
    }
}

impl<'m> Search<'m> {
    fn new(machine: &'m mut Machine, origin: SearchStart) -> Search<'m> {
        let (state, restart) = (SearchState::Listing(0), CallRestart::default());
        Search { machine, state, origin, first_halt: None, leaves_out_trees: false, guessing: None, restart }
    }

    pub fn next(&mut self) -> Next {
        self.next_where(|_| true)
    }

    /// The next derivation whose judgment `is_wanted`, which may bind unknowns to make it so.
    pub fn next_where(&mut self, mut is_wanted: impl FnMut(&mut Matcher) -> bool) -> Next {
        loop {
            let may_start_again = self.restart.is_needed(&self.machine.matcher);
            let taken = match &self.state {
                SearchState::Listing(taken) => *taken,
                SearchState::Exhausted | SearchState::Halted(Halt::Unknown | Halt::Cycle(..)) if may_start_again => {
                    self.restart_with_suspended_calls()
                }
                SearchState::Halted(halt) => return Next::Halted(halt.clone()),
                SearchState::Exhausted => {
                    return self.restart.halt(&self.machine.matcher).map_or(Next::Exhausted, Next::Halted);
                }
            };
            let machine = &mut *self.machine;
            machine.matcher.terms.truncate(self.origin.inputs);
            machine.matcher.unifier.undo(self.origin.trail);
            if let Some(answer) = machine.tables[ROOT_TABLE].found.get(taken) {
                machine.matcher.terms.extend_from_slice(&answer.result.outputs);
                machine.matcher.unifier.restore(&answer.result.bindings);
                let proof = answer.proof;
                self.state = SearchState::Listing(taken + 1);
                if !is_wanted(&mut machine.matcher) || !self.restart.admit(&mut machine.matcher, self.origin.inputs) {
                    continue;
                }
                let next = machine.found(proof);
                if let Next::Halted(halt) = &next {
                    self.state = SearchState::Halted(halt.clone());
                }
                return next;
            }
            if matches!(machine.tables[ROOT_TABLE].state, TableState::Ended) {
                self.end_iteration();
                continue;
            }
            if let Some(guessing) = &mut self.guessing {
                if let Err(halt) = guessing.try_larger_trees(machine, self.origin.trail) {
                    self.state = SearchState::Halted(halt);
                }
                continue;
            }
            let goal = machine.produce(ROOT_TABLE, 0);
            if let Err(halt) = machine.run(goal)
                && let Some(halt) = self.halt_unless_alternative(halt, false)
            {
                self.start_iterative_deepening(halt);
            }
        }
    }

    /// Starts again, and suspends each call whose clause depends on an unknown. Gives the number of answers so far.
    fn restart_with_suspended_calls(&mut self) -> usize {
        let machine = &mut *self.machine;
        self.restart.begin(&mut machine.matcher);
        machine.tables.keep_only_root();
        machine.tables.reopen();
        machine.iteration = None;
        machine.allow(machine.limits.work);
        self.first_halt = None;
        self.state = SearchState::Listing(machine.tables[ROOT_TABLE].found.len());
        machine.tables[ROOT_TABLE].found.len()
    }
}

/// Tests of categories, in which a question about a step is answered by a search.
pub fn membership(language: &Rc<Language>, limits: &Limits) -> Membership {
    Membership::new(language, limits, find_step)
}

/// The kernel, with the search to tell it whether a term has a step.
pub fn referee(language: &Rc<Language>, limits: &Limits) -> Referee {
    Referee::new(language, limits, |language, limits, before| match (language.small, before) {
        (Some(step), [term]) if language.judgment(step).inputs == 1 => membership(language, limits).has_step(term),
        (Some(step), _) if language.judgment(step).inputs == before.len() => {
            Machine::new(language, limits.clone()).first(step, before).holds()
        }
        _ => Err(Halt::Undetermined),
    })
}

fn find_step(outer: &Membership, term: &Term) -> Result<bool, Halt> {
    let language = &outer.language;
    let Some(small) = language.small else { return Ok(false) };
    if outer.nesting >= TERM_DEPTH {
        return Err(Halt::Nesting);
    } else if nodes_built() - outer.built > outer.limits.work {
        return Err(Halt::Work);
    }
    let mut machine = Machine::new(language, outer.limits.clone());
    machine.matcher.membership.nesting = outer.nesting + 1;
    machine.matcher.membership.built = outer.built;
    let inputs = language.signature.inputs_about(small, term, &Term::empty_map());
    inputs.map_or(Ok(false), |inputs| machine.first(small, &inputs).holds())
}
