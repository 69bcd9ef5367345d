//! Backtracking: when a rule fails, its goal goes back to its last choice point, or on to its next rule.
//!
//! Unlike Prolog, the machine caches the premises that the failed rule has derived. So B-IfFalse does not derive again
//! the guard that B-IfTrue has just derived, and nested guards take linear time.

use std::ops::ControlFlow;

use super::forest::Premises;
use super::lookahead::Lookahead;
use super::machine::{FailedGoal, Machine, TailCallMode};
use super::stack::{CachedPremise, Frame, PremiseReply};
use super::tables::AnswerResult;
use crate::engine::matching::unify::{Bindings, TrailNote};
use crate::rules::{
    Address, BACKTRACK, Branching, DerivedOutput, HALT, Instruction, Instructions, Place, PlanAction, PlannedPremise,
    Redo,
};
use crate::syntax::{JudgmentId, SortId};
use crate::term::Term;

impl Machine {
    /// Goes on with the rule if its instruction holds, and otherwise fails it.
    #[inline(always)]
    pub fn go_on_if(&mut self, holds: bool, instruction: &Instruction, frame: &mut Frame) {
        if holds {
            frame.at += 1;
        } else {
            self.fail(instruction, frame);
        }
    }

    #[inline(always)]
    pub fn fail(&mut self, instruction: &Instruction, frame: &mut Frame) {
        frame.at = frame.on_copy(|frame| self.undo_rule(instruction, frame));
        frame.premises = Premises::EMPTY;
    }

    /// Undoes what a failed rule has done, and says at which instruction the goal goes on.
    #[inline(never)]
    fn undo_rule(&mut self, instruction: &Instruction, frame: &Frame) -> Address {
        let Frame { at, premises, .. } = *frame;
        let base = frame.base as usize;
        let trail = frame.trail as usize;
        if let Some(halt) = self.matcher.halt.get_mut().take()
            && !self.skip_or_halt(halt)
        {
            return HALT;
        }
        if self.lacks_terms(frame) {
            self.tail_calls = TailCallMode::RestartWithoutTailCalls;
            return HALT;
        }
        if self.frames.is_empty() && self.furthest.as_ref().is_some_and(|furthest| furthest.at < at) {
            let mut premises: Vec<_> = self.forest.nodes(premises).collect();
            premises.reverse();
            let (slots, bindings) = (self.matcher.terms.clone(), self.matcher.unifier.bindings_since(trail));
            self.furthest = Some(FailedGoal { at, premises, slots, bindings, obstacle: self.matcher.unifier.obstacle });
        }
        // The premises after the last choice point have one answer each, and are cached. Those before it stay.
        let kept_slots = self.last_choice_point().map(|choice| choice.slots);
        let has_bound = self.matcher.unifier.mark() > trail;
        let derived = instruction.derived.iter().rev().take_while(|premise| Some(premise.slot) >= kept_slots);
        for (&DerivedOutput { judgment, slot, .. }, proof) in derived.zip(self.forest.nodes(premises)) {
            let form = self.matcher.language.judgment(judgment);
            let terms = &self.matcher.terms[base + slot..][..form.slots.len()];
            let fresh_names = if !has_bound || self.is_self_contained(judgment, &terms[..form.inputs]) {
                Bindings::default()
            } else if self.has_only_fresh_names_of(judgment, frame) {
                self.matcher.unifier.bindings_since(trail)
            } else {
                continue;
            };
            let (terms, reply) = (terms.into(), PremiseReply::Only(proof));
            self.cached_premises.push(CachedPremise { depth: self.depth(), judgment, terms, reply, fresh_names });
        }
        if kept_slots.is_some() {
            return BACKTRACK;
        }
        self.matcher.terms.truncate(base + instruction.inputs);
        if has_bound {
            self.matcher.unifier.undo(trail);
        }
        instruction.otherwise
    }

    /// Whether the goal has nothing on the trail but the fresh names of one premise, such as a guard that allocates.
    fn has_only_fresh_names_of(&self, judgment: JudgmentId, frame: &Frame) -> bool {
        let (plans, unifier) = (&self.matcher.language.plans, &self.matcher.unifier);
        if !plans.traits[judgment].picks_names {
            return false;
        }
        let so_far = &plans.program.raw[..=frame.at.index()];
        let rule = so_far.iter().rev().take_while(|it| it.otherwise == plans.program[frame.at].otherwise);
        // Count the instructions that may have picked a name. The failed one has only if it is a negated premise.
        let may_have_picked = |(age, instruction): &(usize, &Instruction)| match &instruction.action {
            PlanAction::Derive(premise) => plans.traits[premise.judgment].picks_names && premise.negated == (*age == 0),
            action => matches!(action, PlanAction::Choose(Branching::Fresh(_))),
        };
        rule.enumerate().filter(may_have_picked).count() == 1
            && self.last_choice_point().is_none()
            && unifier.notes(TrailNote::Suspended) == 0
            && unifier.bound_since(frame.trail as usize).next().is_none()
    }

    /// Takes a premise that is no part of the tree off the slots, and keeps its reply for the later rules.
    ///
    /// A reply that rests on bindings which the goal has made is not kept, since the next rule starts without them.
    pub fn cache_premise(&mut self, judgment: JudgmentId, base: usize, frame: &Frame, reply: PremiseReply) {
        let trail = frame.trail as usize;
        let inputs = &self.matcher.terms[base..][..self.matcher.language.judgment(judgment).inputs];
        let fresh_names = if self.matcher.unifier.mark() == trail || self.is_self_contained(judgment, inputs) {
            Some(Bindings::default())
        } else {
            let has_picked = matches!(reply, PremiseReply::Only(_)) && self.has_only_fresh_names_of(judgment, frame);
            has_picked.then(|| self.matcher.unifier.bindings_since(trail))
        };
        if let Some(fresh_names) = fresh_names {
            let terms = self.matcher.terms[base..].into();
            self.cached_premises.push(CachedPremise { depth: self.depth(), judgment, terms, reply, fresh_names });
        }
        self.matcher.terms.truncate(base);
    }

    /// The reply that an earlier rule got for the premise at `base`. It is kept again if this rule fails too.
    #[inline(never)]
    pub fn take_cached_premise(&mut self, premise: &PlannedPremise, base: usize, trail: u32) -> Option<PremiseReply> {
        let inputs = &self.matcher.terms[base..];
        // A table goes on with its search from the bindings that it was begun with.
        let has_bound = self.matcher.unifier.mark() > trail as usize;
        let fits = |cached: &CachedPremise| {
            let is_usable = cached.fresh_names.is_empty() && !matches!(cached.reply, PremiseReply::Tabled { .. });
            let is_same = || cached.terms.iter().zip(inputs).all(|(kept, asked)| kept.is_written_as(asked));
            cached.judgment == premise.judgment && (!has_bound || is_usable) && is_same()
        };
        let first = self.first_cached_premise();
        let index = first + self.cached_premises[first..].iter().rposition(fits)?;
        let cached = self.cached_premises.swap_remove(index);
        self.matcher.terms.extend_from_slice(&cached.terms[premise.inputs.len()..]);
        self.matcher.unifier.restore(&cached.fresh_names);
        Some(cached.reply)
    }

    /// Goes back to the current goal's last choice point, and takes the next answer.
    #[inline(never)]
    pub fn backtrack(&mut self, program: &Instructions, frame: &mut Frame) {
        let Some(choice) = self.choice_points.pop().filter(|_| self.spend()) else {
            frame.at = HALT;
            return;
        };
        if self.tables[choice.table].may_have(choice.next) {
            self.backtracks += 1;
            // After a premise that is asked for one answer, the cached ones too may have stopped at their first.
            let has_all_answers = match &program[choice.at].action {
                PlanAction::Derive(premise) => premise.redo == Redo::Always || frame.keeps_choice_points,
                _ => true,
            };
            if has_all_answers {
                self.table_cached_premises();
            }
        }
        self.matcher.terms.truncate(frame.base as usize + choice.slots);
        self.matcher.unifier.undo(frame.trail as usize + choice.bindings);
        frame.at = choice.at;
        frame.premises = choice.premises;
        self.take_answer(&program[choice.at], frame, choice.table, choice.next)
    }

    /// Makes an answer of each way in which an operation gives its terms.
    #[inline(never)]
    pub fn branch(&mut self, instruction: &Instruction, frame: &mut Frame, choice: &Branching) {
        let base = frame.base as usize;
        let ways = match choice {
            // An explanation wants to know how far the rule comes at every hole.
            Branching::Zipper(split) if self.furthest.is_none() => {
                let language = self.matcher.language.clone();
                // The zipper goes in the next slot, and the term in the hole after it.
                let slot = self.matcher.terms.len() - base + 1;
                let may_hold =
                    |term: &Term| Lookahead { language: &language, term, changing: None }.may_hold(frame.at + 1, slot);
                self.matcher.zippers(base, split, &may_hold)
            }
            _ => self.matcher.ways(base, choice),
        };
        let Some(ways) = ways else { return self.fail(instruction, frame) };
        // Making and trying a way takes as long as a goal or two.
        self.meter.count_goals(ways.len() as u32);
        let results = ways.into_iter().map(|terms| AnswerResult { outputs: terms.into(), bindings: Box::default() });
        let table = self.tables.add_ended(results);
        self.take_answer(instruction, frame, table, 0)
    }

    /// Tests the category of a type. Each way to make its unknowns fit is an answer.
    #[inline(never)]
    pub fn narrow(&mut self, instruction: &Instruction, frame: &mut Frame, place: Place, sort: SortId) {
        let ways = match self.matcher.narrowings(frame.base as usize, place, sort) {
            ControlFlow::Continue(ways) => ways,
            ControlFlow::Break(holds) => return self.go_on_if(holds, instruction, frame),
        };
        let results = ways.into_iter().map(|bindings| AnswerResult { bindings, ..AnswerResult::default() });
        let table = self.tables.add_ended(results);
        self.take_answer(instruction, frame, table, 0)
    }
}
