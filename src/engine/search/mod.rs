//! The one search. Everything that asks for a derivation calls [`Search::next`].
//!
//! It goes depth first, in the order of the rules. If that runs into a limit or a circle while there is a way round, it
//! starts again in passes of growing depth, so that an endless branch hides no derivation beside it.

pub mod backtracking;
pub mod direct_evaluation;
pub mod forest;
pub mod guessing;
pub mod interpreter;
pub mod lookahead;
pub mod machine;
pub mod meter;
pub mod origin;
pub mod spine;
pub mod stack;
pub mod tables;
pub mod tabling;
pub mod tail_calls;

use std::rc::Rc;

use super::audit::{Referee, aside, is_auditing, unaudited};
use super::halt::{Halt, Limits};
use super::matching::matcher::Matcher;
use super::matching::membership::Membership;
use super::matching::restart::Doubts;
use super::matching::unify::Resolver;
use crate::kernel::Checked;
use crate::limits::{PASSES_SHARE, TERM_DEPTH};
use crate::rules::{HALT, Language, RuleId};
use crate::syntax::JudgmentId;
use crate::term::{Term, nodes_built, uncounted};
use forest::ProofId;
use guessing::Rounds;
use machine::{FailedGoal, Machine, Pass, TailCalls};
use origin::SearchStart;
use stack::{AnswerListId, PremiseReply};
use tables::{Lists, Rest};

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
    stage: SearchState,
    origin: SearchStart,
    /// What halted the search depth first.
    first_halt: Option<Halt>,
    /// Every tree was wanted, but passes find only one for each result.
    leaves_out_trees: bool,
    /// Set where rules have to guess.
    guessed: Option<Rounds>,
    doubts: Doubts,
}

enum SearchState {
    /// The goal's list is the first of all, and this many of its answers have been handed out.
    Listing(usize),
    Exhausted,
    Halted(Halt),
}

const ROOT: AnswerListId = 0;
/// The depth of the first pass.
const FIRST_DEPTH: usize = 4;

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
        self.lists.add(start.unwrap_or(HALT), if start.is_some() { Rest::Unopened } else { Rest::Ended });
        let guessed = self.matcher.language.plans.traits[judgment].guesses.then(|| Rounds::new(judgment, decide));
        Search { guessed, doubts: Doubts::of_whole_search(), ..Search::new(self, origin) }
    }

    /// What the first `next` of a search would give. Knowing that it is the last, the machine keeps fewer choices.
    pub fn first(&mut self, judgment: JudgmentId, inputs: &[Term]) -> Next {
        self.forest.clear();
        let traits = self.matcher.language.plans.traits[judgment];
        if traits.guesses {
            return self.search(judgment, inputs, Wanted::Results).next();
        }
        let leaves_choices = traits.follows_run && traits.may_branch;
        self.matcher.start_derivation(judgment, inputs);
        let trail = self.matcher.unifier.mark();
        match self.first_from(self.plan(judgment, inputs), inputs, leaves_choices) {
            Next::Exhausted | Next::Halted(Halt::Unknown | Halt::Circle(..)) if self.matcher.waiting.is_incomplete => {
                self.matcher.unifier.undo(trail);
                self.search(judgment, inputs, Wanted::Results).next()
            }
            // The default run is only one of many.
            Next::Exhausted if leaves_choices => self.search(judgment, inputs, Wanted::Results).next(),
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

    /// With `leaves_choices`, the plan passes over choices of which the stack keeps no trace.
    #[inline(always)]
    fn first_from(&mut self, start: Option<u32>, inputs: &[Term], leaves_choices: bool) -> Next {
        let origin = self.begin(inputs);
        let Some(start) = start else { return Next::Exhausted };
        if !self.forest.keeps_judgments && self.furthest.is_none() {
            self.tail_calls = TailCalls::MayLetGo;
        }
        let mut reply = self.run(self.open(start, 0, false));
        if std::mem::replace(&mut self.tail_calls, TailCalls::Keep) == TailCalls::Regret {
            reply = self.run_again(start, origin, inputs);
        }
        match reply {
            Ok(PremiseReply::Only(proof)) if self.matcher.settle(origin.inputs) == Ok(true) => self.found(proof),
            Ok(PremiseReply::Only(_)) => {
                // The choices that could lead to another derivation are gone.
                self.matcher.waiting.is_incomplete = true;
                Next::Halted(Halt::Unknown)
            }
            Ok(PremiseReply::None | PremiseReply::Listed { .. }) => Next::Exhausted,
            Err(halt) => self.first_after(halt, start, origin, leaves_choices),
        }
    }

    #[cold]
    fn run_again(&mut self, start: u32, origin: SearchStart, inputs: &[Term]) -> Result<PremiseReply, Halt> {
        self.clear_stack();
        self.forest.truncate(origin.forest);
        self.matcher.unifier.undo(origin.trail);
        self.begin(inputs);
        self.run(self.open(start, 0, false))
    }

    /// Gives a goal that was halted the list that it has done without, and searches on if that could help.
    #[cold]
    fn first_after(&mut self, halt: Halt, start: u32, origin: SearchStart, leaves_choices: bool) -> Next {
        let mut search = Search::new(self, origin);
        if let Some(halt) = search.stop_unless_way_round(halt, leaves_choices) {
            search.machine.lists = Lists::default();
            search.machine.lists.add(start, Rest::Unopened);
            search.go_round(halt);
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
            return uncounted(|| referee.own(&self.derivation(proof)));
        }
        let judgment = language.rules[self.forest.rule(proof)].conclusion.judgment;
        let mut twin = Machine::showing(language, Limits { watch: None, ..self.limits.clone() });
        twin.matcher.input = input.clone();
        twin.matcher.typed_goal = typed_goal.clone();
        // The unknowns that are left are named alike in both.
        let finished = |machine: &Machine| {
            let mut resolver = Resolver::new(&machine.matcher.unifier, &terms[..1]);
            machine.matcher.terms.iter().map(|term| resolver.resolve(term)).collect::<Vec<_>>()
        };
        aside(|| match twin.first(judgment, &terms[..language.judgment(judgment).inputs]) {
            Next::Found(again) if finished(&twin) == finished(self) => twin.checked(again),
            Next::Found(_) | Next::Exhausted => Err(referee.disagreement(judgment, &finished(self))),
            Next::Halted(halt) => Err(halt),
        })
    }
}

impl<'m> Search<'m> {
    fn new(machine: &'m mut Machine, origin: SearchStart) -> Search<'m> {
        let doubts = Doubts::default();
        Search {
            machine,
            stage: SearchState::Listing(0),
            origin,
            first_halt: None,
            leaves_out_trees: false,
            guessed: None,
            doubts,
        }
    }

    pub fn next(&mut self) -> Next {
        self.next_where(|_| true)
    }

    /// The next derivation whose judgment is wanted. To be so, it may have its unknowns bound.
    pub fn next_where(&mut self, mut is_wanted: impl FnMut(&mut Matcher) -> bool) -> Next {
        loop {
            let may_start_again = self.doubts.calls_for_restart(&self.machine.matcher);
            let taken = match &self.stage {
                SearchState::Listing(taken) => *taken,
                SearchState::Exhausted | SearchState::Halted(Halt::Unknown | Halt::Circle(..)) if may_start_again => {
                    self.put_off_calls()
                }
                SearchState::Halted(halt) => return Next::Halted(halt.clone()),
                SearchState::Exhausted => {
                    return self.doubts.halt(&self.machine.matcher).map_or(Next::Exhausted, Next::Halted);
                }
            };
            let machine = &mut *self.machine;
            machine.matcher.terms.truncate(self.origin.inputs);
            machine.matcher.unifier.undo(self.origin.trail);
            if let Some(answer) = machine.lists[ROOT].found.get(taken) {
                machine.matcher.terms.extend_from_slice(&answer.result.outputs);
                machine.matcher.unifier.restore(&answer.result.bindings);
                let proof = answer.proof;
                self.stage = SearchState::Listing(taken + 1);
                if !is_wanted(&mut machine.matcher) || !self.doubts.admit(&mut machine.matcher, self.origin.inputs) {
                    continue;
                }
                let next = machine.found(proof);
                if let Next::Halted(halt) = &next {
                    self.stage = SearchState::Halted(halt.clone());
                }
                return next;
            }
            if matches!(machine.lists[ROOT].rest, Rest::Ended) {
                self.end_pass();
                continue;
            }
            if let Some(rounds) = &mut self.guessed {
                if let Err(halt) = rounds.try_larger_trees(machine, ROOT, self.origin.trail) {
                    self.stage = SearchState::Halted(halt);
                }
                continue;
            }
            let goal = machine.produce(ROOT, 0);
            if let Err(halt) = machine.run(goal)
                && let Some(halt) = self.stop_unless_way_round(halt, false)
            {
                self.go_round(halt);
            }
        }
    }

    /// Starts again, and lets each call wait whose clause hangs on an unknown. Says how many answers are done with.
    fn put_off_calls(&mut self) -> usize {
        let machine = &mut *self.machine;
        self.doubts.restart(&mut machine.matcher);
        machine.lists.keep_first();
        machine.lists.reopen();
        machine.pass = None;
        machine.allow(machine.limits.work);
        self.first_halt = None;
        self.stage = SearchState::Listing(machine.lists[ROOT].found.len());
        machine.lists[ROOT].found.len()
    }

    /// Ends the search at a halt, or hands the halt back if passes could find what the search depth first did not.
    fn stop_unless_way_round(&mut self, halt: Halt, has_left_choices: bool) -> Option<Halt> {
        let machine = &mut *self.machine;
        let is_users = matches!(halt, Halt::Stopped | Halt::Waiting);
        // A search inside a test of a category has had passes of its own.
        let is_final = machine.matcher.has_halted_inside.take() || is_users || machine.pass.is_some();
        let has_way_round = has_left_choices || halt == Halt::Unknown || machine.has_way_round(&halt);
        let is_under_negation = machine.is_under_negation();
        machine.clear_stack();
        if has_way_round && !is_final {
            return Some(halt);
        }
        self.stage = SearchState::Halted(match (self.first_halt.take(), halt) {
            (None, Halt::Circle(judgment, inputs)) if is_under_negation => Halt::Regress(judgment, inputs),
            (Some(first), _) if !is_users && !matches!(first, Halt::Circle(..)) => first,
            (_, halt) => halt,
        });
        None
    }

    /// Starts the passes.
    fn go_round(&mut self, halt: Halt) {
        let machine = &mut *self.machine;
        self.first_halt = Some(halt);
        machine.lists.keep_first();
        machine.forest.truncate(self.origin.forest);
        machine.raisings.clear();
        machine.furthest = machine.furthest.take().map(|_| FailedGoal::default());
        // Each pass meets the answers of the last again, and tells them by their results.
        self.leaves_out_trees = std::mem::take(&mut machine.wants_every_tree);
        machine.allow(machine.limits.work / PASSES_SHARE);
        self.start_pass(FIRST_DEPTH);
    }

    fn start_pass(&mut self, depth: usize) {
        self.machine.lists.reopen();
        self.machine.pass = Some(Pass { depth, ..Pass::default() });
    }

    /// Says what it means that the goal's list has ended.
    fn end_pass(&mut self) {
        let lists = &self.machine.lists;
        let Some(pass) = &mut self.machine.pass else {
            self.stage = SearchState::Exhausted;
            return;
        };
        if pass.is_unfinished {
            let depth = pass.depth.saturating_mul(2);
            return self.start_pass(depth);
        }
        let has_none = |list: AnswerListId| lists[list].found.is_empty();
        let circle = pass.circles.drain(..).find(|circle| has_none(ROOT) && has_none(circle.list));
        self.stage = match (pass.obstacle.take(), circle) {
            (Some(obstacle), _) => SearchState::Halted(obstacle),
            (None, Some(circle)) => SearchState::Halted(Halt::Circle(circle.judgment, circle.inputs)),
            (None, None) if self.leaves_out_trees && !has_none(ROOT) => {
                // Round a circle there is no end of trees.
                let limit = self.first_halt.take().filter(|halt| !matches!(halt, Halt::Circle(..)));
                SearchState::Halted(limit.unwrap_or(Halt::Choices))
            }
            (None, None) => SearchState::Exhausted,
        };
    }
}

fn decide(outer: &Machine, judgment: JudgmentId, inputs: &[Term]) -> Result<bool, Halt> {
    // Such a search may ask the same again, so each gets half the work of the one around it.
    let limits = Limits { work: outer.limits.work / 2, ..outer.limits.clone() };
    Machine::new(&outer.matcher.language, limits.aside()).first(judgment, inputs).holds()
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
