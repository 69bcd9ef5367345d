//! The machine's loop. It runs the instructions of one goal until that needs a premise, and then those of the premise.
//!
//! Goals wait on a stack of our own, so a tree may be of any depth.

use super::machine::Machine;
use super::stack::{Frame, PremiseReply};
use super::tables::Rest;
use crate::engine::halt::Halt;
use crate::engine::matching::membership::{known_to_step, note_step};
use crate::rules::{Again, Ask, Congruence, HALT, Instruction, Language, PlanAction};

impl Machine {
    /// Runs a goal, with none waiting below it, until it has a reply.
    #[inline(never)]
    pub fn run(&mut self, goal: Frame) -> Result<PremiseReply, Halt> {
        let language = self.matcher.language.clone();
        let program = &language.plans.program[..];
        let Frame { at, base, trail, premises, keeps_choices } = goal;
        let frame = &mut Frame { at, base, trail, premises, keeps_choices };
        loop {
            let base = frame.base as usize;
            let instruction = self.past_roots(program, frame);
            match &instruction.action {
                PlanAction::Check(op) => {
                    let holds = self.matcher.check(op, base);
                    self.go_on_if(holds, instruction, frame);
                }
                &PlanAction::Narrow(place, sort) => frame.on_copy(|frame| self.narrow(instruction, frame, place, sort)),
                PlanAction::Choose(choice) => frame.on_copy(|frame| self.offer_ways(instruction, frame, choice)),
                PlanAction::Derive(ask) => self.descend(&language, instruction, ask, frame),
                &PlanAction::Enter(rule) => self.enter(&language, instruction, rule, frame),
                PlanAction::Root(..) | PlanAction::Reject => self.fail(instruction, frame),
                PlanAction::Backtrack => frame.on_copy(|frame| self.backtrack(program, frame)),
                PlanAction::Conclude(conclusion) if frame.keeps_choices && self.needs_list(conclusion, base) => {
                    match frame.on_copy(|frame| self.offer(instruction, conclusion, frame)) {
                        Some(reply) if self.ends_run(program, frame, reply) => return Ok(reply),
                        Some(_) => {}
                        None => self.fail(instruction, frame),
                    }
                }
                PlanAction::Conclude(conclusion)
                    if self.matcher.conclude(base, instruction.inputs, &conclusion.outputs) =>
                {
                    let proof = self.prove(conclusion, frame);
                    if self.ends_run(program, frame, PremiseReply::Only(proof)) {
                        return Ok(PremiseReply::Only(proof));
                    }
                }
                PlanAction::Conclude(_) => self.fail(instruction, frame),
                PlanAction::Leave => {
                    let reply = self.leave_spine(frame);
                    if self.ends_run(program, frame, reply) {
                        return Ok(reply);
                    }
                }
                &PlanAction::GiveUp { is_stateless } => {
                    let reply = self.give_up(base, is_stateless);
                    if self.ends_run(program, frame, reply) {
                        return Ok(reply);
                    }
                }
                PlanAction::Halt => return Err(self.matcher.halt.take().unwrap_or(Halt::Stopped)),
            }
        }
    }

    /// Goes past the tests of roots that hold, which are half of all instructions, and gives the next.
    #[inline(always)]
    fn past_roots<'p>(&self, program: &'p [Instruction], frame: &mut Frame) -> &'p Instruction {
        let mut at = frame.at as usize;
        while let PlanAction::Root(place, roots) = &program[at].action
            && roots.has(self.matcher.fetch(frame.base as usize, *place).tag())
        {
            at += 1;
        }
        frame.at = at as u32;
        &program[at]
    }

    /// Gives the current goal's reply to the goal that waits for it, which then goes on. If none waits, the run is over.
    #[inline(always)]
    fn ends_run(&mut self, program: &[Instruction], frame: &mut Frame, reply: PremiseReply) -> bool {
        if self.has_calls() || self.current_choice().is_some() {
            self.forget();
        }
        let Some(parent) = self.frames.pop() else { return true };
        let base = frame.base as usize;
        *frame = parent;
        self.settle(&program[parent.at as usize], frame, base, reply);
        false
    }

    /// Answers a premise from what is known, or makes it the current goal.
    #[inline(always)]
    fn descend(&mut self, language: &Language, instruction: &Instruction, ask: &Ask, frame: &mut Frame) {
        let base = self.matcher.terms.len();
        if !self.matcher.push_all(frame.base as usize, &ask.inputs) {
            return self.fail(instruction, frame);
        }
        let subject = &self.matcher.terms[base + ask.subject];
        let steps = if ask.is_stateless { known_to_step(language, subject) } else { None };
        let Some(start) = language.plans.start(ask.judgment, subject).filter(|_| steps != Some(false)) else {
            self.matcher.terms.truncate(base);
            return self.go_on_if(ask.negated, instruction, frame);
        };
        if ask.negated && steps == Some(true) {
            return self.fail(instruction, frame);
        }
        if self.has_calls()
            && let Some(reply) = self.recall(ask, base, frame.trail)
        {
            return self.settle(instruction, frame, base, reply);
        }
        if !self.lists.is_empty()
            && let Some(list) = self.list_for(ask, base, start)
        {
            return frame.on_copy(|frame| self.take(instruction, frame, list, 0));
        }
        let keeps_choices = ask.again == Again::Always || (ask.again == Again::WithGoal && frame.keeps_choices);
        if !keeps_choices
            && let Some(shortcut) = language.plans.shortcut(start)
            && shortcut.outputs.len() == 1
            && let Some(proof) = self.premise_by_shortcut(shortcut, base)
        {
            return self.settle(instruction, frame, base, PremiseReply::Only(proof));
        }
        if ask.is_tail_call && self.is_far_from_scan() {
            frame.on_copy(|frame| self.let_go(frame, base));
        }
        self.wait(frame, start, base, keeps_choices);
    }

    /// Makes the subterm at the end of a run of congruence rules the current goal.
    #[inline(always)]
    fn enter(&mut self, language: &Language, instruction: &Instruction, rule: Congruence, frame: &mut Frame) {
        if frame.keeps_choices {
            // On to the rule's own instructions, after `Enter` and `Leave`.
            frame.at += 2;
            return;
        }
        let base = frame.base as usize;
        let levels = self.spine.depth();
        let (inner, start) = self.spine.enter(language, self.matcher.terms[base].clone(), rule);
        self.meter.goals += (self.spine.depth() - levels) as u64;
        self.matcher.terms.push(inner);
        match start {
            Some(start) => self.wait(frame, start, base + 1, false),
            None => self.settle(instruction, frame, base + 1, PremiseReply::None),
        }
    }

    /// Comes back up the run. The slots hold the goal's term, the subterm, and what that stepped to.
    #[inline(always)]
    fn leave_spine(&mut self, frame: &Frame) -> PremiseReply {
        let base = frame.base as usize;
        let result = self.matcher.terms.swap_remove(base + 2);
        let (proof, result) = self.spine.leave(&mut self.forest, frame.premises.last, result);
        self.matcher.terms[base + 1] = result;
        PremiseReply::Only(proof)
    }

    /// Puts a goal on the stack, and opens its premise.
    #[inline(always)]
    fn wait(&mut self, frame: &mut Frame, start: u32, base: usize, keeps_choices: bool) {
        self.frames.push(*frame);
        let at = if self.spend() { start } else { HALT };
        *frame = self.open(at, base, keeps_choices);
    }

    /// Goes on after the reply of a premise whose terms start at `base`.
    #[inline(always)]
    fn settle(&mut self, instruction: &Instruction, frame: &mut Frame, base: usize, reply: PremiseReply) {
        match (reply, &instruction.action) {
            (PremiseReply::Only(proof), PlanAction::Derive(Ask { negated: false, .. }) | PlanAction::Enter(_)) => {
                frame.premises = self.forest.append(frame.premises, proof);
                frame.at += 1;
            }
            (PremiseReply::Listed { list, next }, _) => {
                frame.on_copy(|frame| self.take(instruction, frame, list, next))
            }
            (_, action) => {
                let holds = frame.on_copy(|frame| self.holds_aside(action, base, frame, reply));
                self.go_on_if(holds, instruction, frame);
            }
        }
    }

    /// Whether a premise holds whose reply is no part of the tree: one that is negated, or has no derivation.
    #[inline(never)]
    fn holds_aside(&mut self, action: &PlanAction, base: usize, frame: &Frame, reply: PremiseReply) -> bool {
        let PlanAction::Derive(ask) = action else {
            self.spine.abandon(&self.matcher.language);
            return false;
        };
        let is_derived = matches!(reply, PremiseReply::Only(_));
        if is_derived && ask.is_stateless {
            note_step(&self.matcher.language, &self.matcher.terms[base], true);
        }
        self.keep(ask.judgment, base, frame, reply);
        ask.negated && !is_derived
    }

    /// The reply of a goal that has tried every rule.
    #[inline(never)]
    fn give_up(&mut self, base: usize, is_stateless: bool) -> PremiseReply {
        let mut reply = PremiseReply::None;
        let mut is_underivable = true;
        if let Some(list) = self.current_list() {
            self.producers.pop();
            let answers = &mut self.lists[list];
            answers.rest = Rest::Ended;
            reply = PremiseReply::Listed { list, next: answers.found.len() };
            is_underivable = answers.found.is_empty() && !answers.is_doubtful;
        }
        if is_stateless && is_underivable {
            note_step(&self.matcher.language, &self.matcher.terms[base], false);
        }
        reply
    }

    /// Drops the calls and the choices of a goal that is over.
    #[inline(never)]
    fn forget(&mut self) {
        self.calls.truncate(self.first_call());
        self.choices.truncate(self.first_choice());
    }
}
