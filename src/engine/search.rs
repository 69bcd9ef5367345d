//! The one search. Everything that asks for a derivation calls [`Search::next`].
//!
//! It goes depth first, in the order of the rules. If that runs into a limit or a circle while there is a way round, it
//! starts again in passes of growing depth, so that an endless branch hides no derivation beside it.

use std::rc::Rc;

use super::answers::{Lists, Rest};
use super::forest::{ForestMark, ProofId};
use super::halt::{Halt, Limits};
use super::machine::{Failure, Machine, Pass};
use super::matcher::Matcher;
use super::membership::{Membership, known_to_step};
use super::stack::{ListId, Reply};
use crate::limits::{PASSES_SHARE, TERM_DEPTH};
use crate::rules::{Language, RuleId};
use crate::syntax::JudgmentId;
use crate::term::{Term, nodes_built};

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
    stage: Stage,
    /// The machine as it was at the start: the slots of the inputs, the bindings, and the proofs.
    inputs: usize,
    trail: usize,
    forest: ForestMark,
    /// What halted the search depth first.
    first_halt: Option<Halt>,
}

enum Stage {
    /// One answer will do, from the plan that starts here.
    First(u32),
    Listing {
        list: ListId,
        taken: usize,
    },
    Exhausted,
    Halted(Halt),
}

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
        let mut search = self.begin(self.plan(judgment, inputs), inputs);
        search.machine.wants_every_tree = wanted == Wanted::Trees;
        if let Stage::First(start) = search.stage {
            search.stage = Stage::Listing { list: search.machine.lists.add(start, Rest::Unopened), taken: 0 };
        }
        search
    }

    /// The first derivation of a goal. Knowing that no other is wanted, the machine keeps fewer choices.
    #[inline]
    pub fn first(&mut self, judgment: JudgmentId, inputs: &[Term]) -> Next {
        self.forest.clear();
        self.begin(self.plan(judgment, inputs), inputs).next()
    }

    /// The first derivation that ends in this rule, and how far the rule came if there is none. Earlier proofs stay.
    pub fn first_by(&mut self, rule: RuleId, inputs: &[Term]) -> (Next, Failure) {
        self.furthest = Some(Failure::default());
        let next = self.begin(Some(self.matcher.language.plans.alone[rule]), inputs).next();
        (next, self.furthest.take().unwrap_or_default())
    }

    /// Where the plan for a goal starts, unless the goal is known to have no derivation.
    #[inline(always)]
    fn plan(&self, judgment: JudgmentId, inputs: &[Term]) -> Option<u32> {
        let language = &self.matcher.language;
        let subject = &inputs[language.judgment(judgment).subject];
        let is_stateless = language.small == Some(judgment) && inputs.len() == 1;
        if is_stateless && known_to_step(language, subject) == Some(false) {
            return None;
        }
        language.plans.start(judgment, subject)
    }

    #[inline(always)]
    fn begin(&mut self, start: Option<u32>, inputs: &[Term]) -> Search<'_> {
        self.matcher.start(inputs);
        self.clear_stack();
        self.raisings.clear();
        if !self.lists.is_empty() {
            self.lists = Lists::default();
            self.pass = None;
            self.backtracks = 0;
        }
        self.wants_every_tree = false;
        self.allow(self.limits.work);
        if self.matcher.membership.nesting == 0 {
            self.matcher.membership.built = self.meter.built;
        }
        Search {
            stage: start.map_or(Stage::Exhausted, Stage::First),
            inputs: inputs.len(),
            trail: self.matcher.unifier.mark(),
            forest: self.forest.mark(),
            first_halt: None,
            machine: self,
        }
    }

    #[inline(always)]
    fn clear_stack(&mut self) {
        self.frames.clear();
        self.spine.clear();
        self.calls.clear();
        self.choices.clear();
        self.producers.clear();
    }
}

impl Search<'_> {
    #[inline(always)]
    pub fn next(&mut self) -> Next {
        if let Stage::First(start) = self.stage {
            let goal = self.machine.open(start, 0, false);
            match self.machine.run(goal) {
                Ok(Reply::Only(proof)) => return self.found(proof),
                Ok(Reply::None | Reply::Listed { .. }) => return Next::Exhausted,
                Err(halt) => self.go_round(halt),
            }
        }
        self.next_listed()
    }

    #[inline(never)]
    fn next_listed(&mut self) -> Next {
        loop {
            let (list, taken) = match &mut self.stage {
                Stage::Listing { list, taken } => (*list, taken),
                Stage::Halted(halt) => return Next::Halted(halt.clone()),
                Stage::Exhausted | Stage::First(_) => return Next::Exhausted,
            };
            let machine = &mut *self.machine;
            machine.matcher.terms.truncate(self.inputs);
            machine.matcher.unifier.undo(self.trail);
            if let Some(answer) = machine.lists[list].found.get(*taken) {
                *taken += 1;
                machine.matcher.terms.extend_from_slice(&answer.result.outputs);
                machine.matcher.unifier.restore(&answer.result.bindings);
                let proof = answer.proof;
                return self.found(proof);
            }
            if matches!(machine.lists[list].rest, Rest::Ended) {
                self.end_pass(list);
                continue;
            }
            let goal = machine.produce(list, 0);
            if let Err(halt) = machine.run(goal) {
                self.go_round(halt);
            }
        }
    }

    #[inline(always)]
    fn found(&mut self, proof: ProofId) -> Next {
        if self.machine.forest.size(proof) as usize > self.machine.limits.rules {
            self.stage = Stage::Halted(Halt::Rules);
            return Next::Halted(Halt::Rules);
        }
        Next::Found(proof)
    }

    /// After a halt, starts the passes if they could find what the search depth first did not.
    #[cold]
    fn go_round(&mut self, halt: Halt) {
        let machine = &mut *self.machine;
        let is_users = matches!(halt, Halt::Stopped | Halt::Waiting);
        // A search inside a test of a category has had passes of its own.
        let may_go_round = !is_users && !machine.matcher.has_halted_inside.take() && machine.pass.is_none();
        if !(may_go_round && (halt == Halt::Unknown || machine.has_way_round())) {
            self.stage = Stage::Halted(match (self.first_halt.take(), halt) {
                (None, Halt::Circle(judgment, inputs)) if machine.is_under_negation() => {
                    Halt::Regress(judgment, inputs)
                }
                (Some(first), _) if !is_users && !matches!(first, Halt::Circle(..)) => first,
                (_, halt) => halt,
            });
            return;
        }
        self.first_halt = Some(halt);
        if let Stage::First(start) = self.stage {
            machine.lists = Lists::default();
            self.stage = Stage::Listing { list: machine.lists.add(start, Rest::Unopened), taken: 0 };
        }
        machine.lists.keep_first();
        machine.forest.truncate(self.forest);
        machine.raisings.clear();
        machine.furthest = machine.furthest.take().map(|_| Failure::default());
        // Each pass meets the answers of the last again, and tells them by their results.
        machine.wants_every_tree = false;
        machine.allow(machine.limits.work / PASSES_SHARE);
        self.start_pass(FIRST_DEPTH);
    }

    fn start_pass(&mut self, depth: usize) {
        self.machine.clear_stack();
        self.machine.lists.reopen();
        self.machine.pass = Some(Pass { depth, ..Pass::default() });
    }

    /// Says what it means that the goal's list has ended.
    fn end_pass(&mut self, list: ListId) {
        let lists = &self.machine.lists;
        let Some(pass) = &mut self.machine.pass else {
            self.stage = Stage::Exhausted;
            return;
        };
        if pass.is_unfinished {
            let depth = pass.depth.saturating_mul(2);
            return self.start_pass(depth);
        }
        let has_none = |list: ListId| lists[list].found.is_empty();
        let circle = pass.circles.drain(..).find(|(own, ..)| has_none(list) && has_none(*own));
        self.stage = match (pass.obstacle.take(), circle) {
            (Some(obstacle), _) => Stage::Halted(obstacle),
            (None, Some((_, judgment, inputs))) => Stage::Halted(Halt::Circle(judgment, inputs)),
            (None, None) => Stage::Exhausted,
        };
    }
}

/// Tests of categories, in which a question about a step is answered by a search.
pub fn membership(language: &Rc<Language>, limits: &Limits) -> Membership {
    Membership::new(language, limits, find_step)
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
    machine.first(small, &language.judgment(small).inputs_about(term, &Term::empty_map())).holds()
}
