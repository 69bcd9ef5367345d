//! What happens when a rule fails: its premises are kept, and the goal goes back to a choice or on to the next rule.

use super::forest::Premises;
use super::machine::{FailedGoal, Machine, TailCalls};
use super::stack::{Call, Frame, PremiseReply};
use crate::engine::matching::unify::{Bindings, TrailNote};
use crate::rules::{Ask, BACKTRACK, Branching, DerivedOutput, HALT, Instruction, PlanAction};
use crate::syntax::JudgmentId;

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
        frame.at = frame.on_copy(|frame| self.retreat(instruction, frame));
        frame.premises = Premises::EMPTY;
    }

    /// Says at which instruction the goal goes on.
    #[inline(never)]
    fn retreat(&mut self, instruction: &Instruction, frame: &Frame) -> u32 {
        let Frame { at, premises, .. } = *frame;
        let base = frame.base as usize;
        let trail = frame.trail as usize;
        if let Some(halt) = self.matcher.halt.get_mut().take()
            && !self.pass_over(halt)
        {
            return HALT;
        }
        if self.lacks_terms(frame) {
            self.tail_calls = TailCalls::Regret;
            return HALT;
        }
        if self.frames.is_empty() && self.furthest.as_ref().is_some_and(|furthest| furthest.at < at) {
            let mut proofs: Vec<_> = self.forest.nodes(premises).collect();
            proofs.reverse();
            let bindings = self.matcher.unifier.bindings_since(trail);
            let slots = self.matcher.terms.clone();
            self.furthest =
                Some(FailedGoal { at, premises: proofs, slots, bindings, obstacle: self.matcher.unifier.obstacle });
        }
        // The premises after the last choice have one answer each. Those before it stay in the rule.
        let kept_slots = self.current_choice().map(|choice| choice.slots);
        let has_bound = self.matcher.unifier.mark() > trail;
        for (&DerivedOutput { judgment, slot, .. }, proof) in
            instruction.derived.iter().rev().zip(self.forest.nodes(premises))
        {
            if Some(slot) < kept_slots {
                break;
            }
            let form = self.matcher.language.judgment(judgment);
            let terms = &self.matcher.terms[base + slot..][..form.slots.len()];
            let picks = if !has_bound || self.is_plain(judgment, &terms[..form.inputs]) {
                Bindings::default()
            } else if self.has_only_picks_of(judgment, frame) {
                self.matcher.unifier.bindings_since(trail)
            } else {
                continue;
            };
            self.calls.push(Call {
                depth: self.depth(),
                judgment,
                terms: terms.into(),
                reply: PremiseReply::Only(proof),
                picks,
            });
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

    /// Whether all that a goal has on the trail are the fresh names of one premise, as of a guard that makes a cell.
    fn has_only_picks_of(&self, judgment: JudgmentId, frame: &Frame) -> bool {
        let (plans, unifier) = (&self.matcher.language.plans, &self.matcher.unifier);
        if !plans.traits[judgment].picks_names {
            return false;
        }
        let so_far = &plans.program[..=frame.at as usize];
        let rule = so_far.iter().rev().take_while(|it| it.otherwise == so_far[frame.at as usize].otherwise);
        // The rule has failed at its last instruction, so there it is a negated premise that has a derivation.
        let may_have_picked = |(age, instruction): &(usize, &Instruction)| match &instruction.action {
            PlanAction::Derive(ask) => plans.traits[ask.judgment].picks_names && ask.negated == (*age == 0),
            action => matches!(action, PlanAction::Choose(Branching::Fresh(_))),
        };
        rule.enumerate().filter(may_have_picked).count() == 1
            && self.current_choice().is_none()
            && unifier.notes(TrailNote::Waiting) == 0
            && unifier.bound_since(frame.trail as usize).next().is_none()
    }

    /// Takes a premise that is no part of the tree off the slots, and keeps its reply for the later rules.
    ///
    /// A reply that rests on bindings which the goal has made is not kept, since the next rule starts without them.
    pub fn keep(&mut self, judgment: JudgmentId, base: usize, frame: &Frame, reply: PremiseReply) {
        let trail = frame.trail as usize;
        let inputs = &self.matcher.terms[base..][..self.matcher.language.judgment(judgment).inputs];
        let picks = if self.matcher.unifier.mark() == trail || self.is_plain(judgment, inputs) {
            Some(Bindings::default())
        } else {
            let has_picked = matches!(reply, PremiseReply::Only(_)) && self.has_only_picks_of(judgment, frame);
            has_picked.then(|| self.matcher.unifier.bindings_since(trail))
        };
        if let Some(picks) = picks {
            let terms = self.matcher.terms[base..].into();
            self.calls.push(Call { depth: self.depth(), judgment, terms, reply, picks });
        }
        self.matcher.terms.truncate(base);
    }

    /// The reply that an earlier rule got for the premise at `base`. It is kept again if this rule fails too.
    #[inline(never)]
    pub fn recall(&mut self, ask: &Ask, base: usize, trail: u32) -> Option<PremiseReply> {
        let inputs = &self.matcher.terms[base..];
        // A list goes on with its search from the bindings that it was begun with.
        let has_bound = self.matcher.unifier.mark() > trail as usize;
        let is_usable =
            |call: &Call| !has_bound || (call.picks.is_empty() && !matches!(call.reply, PremiseReply::Listed { .. }));
        let is_same = |call: &Call| {
            call.judgment == ask.judgment
                && call.terms.iter().zip(inputs).all(|(kept, asked)| kept.is_written_as(asked))
        };
        let index = (self.first_call()..self.calls.len())
            .rfind(|&index| is_same(&self.calls[index]) && is_usable(&self.calls[index]))?;
        let call = self.calls.swap_remove(index);
        self.matcher.terms.extend_from_slice(&call.terms[ask.inputs.len()..]);
        self.matcher.unifier.restore(&call.picks);
        Some(call.reply)
    }
}
