//! The machine's main loop. It runs the instructions of one goal until that needs a premise, and then those of the
//! premise.
//!
//! Goals wait on an explicit stack, so a tree may be of any depth.

use super::machine::Machine;
use super::stack::{Frame, PremiseReply};
use super::tables::TableState;
use crate::engine::halt::Halt;
use crate::engine::matching::membership::{known_to_step, note_step};
use crate::rules::{Address, Congruence, HALT, Instruction, Instructions, Language, PlanAction, PlannedPremise, Redo};

impl Machine {
    /// Runs a goal, with none waiting below it, until it has a reply.
    #[inline(never)]
    pub fn run(&mut self, goal: Frame) -> Result<PremiseReply, Halt> {
        let language = self.matcher.language.clone();
        let program = language.plans.program.as_slice();
        let Frame { at, base, trail, premises, keeps_choice_points } = goal;
        let frame = &mut Frame { at, base, trail, premises, keeps_choice_points };
        loop {
            let base = frame.base as usize;
            let instruction = self.skip_root_tests(program, frame);
            match &instruction.action {
                PlanAction::Check(op) => {
                    let holds = self.matcher.check(op, base);
                    self.go_on_if(holds, instruction, frame);
                }
                &PlanAction::Narrow(place, sort) => frame.on_copy(|frame| self.narrow(instruction, frame, place, sort)),
                PlanAction::Choose(choice) => frame.on_copy(|frame| self.branch(instruction, frame, choice)),
                PlanAction::Derive(premise) => self.call_premise(&language, instruction, premise, frame),
                &PlanAction::EnterSpine(rule) => self.enter_spine(&language, instruction, rule, frame),
                PlanAction::Root(..) | PlanAction::Reject => self.fail(instruction, frame),
                PlanAction::Backtrack => frame.on_copy(|frame| self.backtrack(program, frame)),
                PlanAction::Conclude(conclusion) if frame.keeps_choice_points && self.needs_table(conclusion, base) => {
                    match frame.on_copy(|frame| self.add_answer(conclusion, instruction.inputs, frame)) {
                        Some(reply) if self.return_reply(program, frame, reply) => return Ok(reply),
                        Some(_) => {}
                        None => self.fail(instruction, frame),
                    }
                }
                PlanAction::Conclude(conclusion)
                    if self.matcher.conclude(base, instruction.inputs, &conclusion.outputs) =>
                {
                    let proof = self.prove(conclusion, frame);
                    if self.return_reply(program, frame, PremiseReply::Only(proof)) {
                        return Ok(PremiseReply::Only(proof));
                    }
                }
                PlanAction::Conclude(_) => self.fail(instruction, frame),
                PlanAction::LeaveSpine => {
                    let reply = self.leave_spine(frame);
                    if self.return_reply(program, frame, reply) {
                        return Ok(reply);
                    }
                }
                &PlanAction::NoRuleLeft { is_stateless } => {
                    let reply = self.reply_after_last_rule(base, is_stateless);
                    if self.return_reply(program, frame, reply) {
                        return Ok(reply);
                    }
                }
                PlanAction::Halt => return Err(self.matcher.halt.take().unwrap_or(Halt::Stopped)),
            }
        }
    }

    /// Goes past the tests of roots that hold, which are half of all instructions, and gives the next.
    #[inline(always)]
    fn skip_root_tests<'p>(&self, program: &'p Instructions, frame: &mut Frame) -> &'p Instruction {
        let mut at = frame.at;
        while let PlanAction::Root(place, roots) = &program[at].action
            && roots.has(self.matcher.fetch(frame.base as usize, *place).tag())
        {
            at += 1;
        }
        frame.at = at;
        &program[at]
    }

    /// Gives the current goal's reply to the goal that waits for it, which then goes on. Is true if none waits.
    #[inline(always)]
    fn return_reply(&mut self, program: &Instructions, frame: &mut Frame, reply: PremiseReply) -> bool {
        if self.has_cached_premises() || self.last_choice_point().is_some() {
            self.drop_goal_state();
        }
        let Some(parent) = self.frames.pop() else { return true };
        let base = frame.base as usize;
        *frame = parent;
        self.resume(&program[parent.at], frame, base, reply);
        false
    }

    /// Answers a premise from what is known, or makes it the current goal.
    #[inline(always)]
    fn call_premise(
        &mut self,
        language: &Language,
        instruction: &Instruction,
        premise: &PlannedPremise,
        frame: &mut Frame,
    ) {
        let base = self.matcher.terms.len();
        if !self.matcher.push_all(frame.base as usize, &premise.inputs) {
            return self.fail(instruction, frame);
        }
        let subject = &self.matcher.terms[base + premise.subject];
        let steps = if premise.is_stateless { known_to_step(language, subject) } else { None };
        let Some(start) = language.plans.start(premise.judgment, subject).filter(|_| steps != Some(false)) else {
            self.matcher.terms.truncate(base);
            return self.go_on_if(premise.negated, instruction, frame);
        };
        if premise.negated && steps == Some(true) {
            return self.fail(instruction, frame);
        }
        if self.has_cached_premises()
            && let Some(reply) = self.take_cached_premise(premise, base, frame.trail)
        {
            return self.resume(instruction, frame, base, reply);
        }
        if !self.tables.is_empty()
            && let Some(table) = self.table_for(premise, base, start)
        {
            return frame.on_copy(|frame| self.take_answer(instruction, frame, table, 0));
        }
        let keeps_choice_points =
            premise.redo == Redo::Always || (premise.redo == Redo::WithGoal && frame.keeps_choice_points);
        if !keeps_choice_points
            && let Some(direct) = language.plans.direct_rule(start)
            && direct.outputs.len() == 1
            && let Some(proof) = self.premise_directly(direct, base)
        {
            return self.resume(instruction, frame, base, PremiseReply::Only(proof));
        }
        if premise.is_tail_call && self.is_far_from_cycle_check() {
            frame.on_copy(|frame| self.drop_terms(frame, base));
        }
        self.push_goal(frame, start, base, keeps_choice_points);
    }

    /// Makes the subterm at the end of a spine the current goal.
    #[inline(always)]
    fn enter_spine(&mut self, language: &Language, instruction: &Instruction, rule: Congruence, frame: &mut Frame) {
        if frame.keeps_choice_points {
            // On to the rule's own instructions, after `EnterSpine` and `LeaveSpine`.
            frame.at += 2;
            return;
        }
        let base = frame.base as usize;
        let levels = self.spine.depth();
        let (inner, start) = self.spine.enter(language, self.matcher.terms[base].clone(), rule);
        self.meter.goals += (self.spine.depth() - levels) as u64;
        self.matcher.terms.push(inner);
        match start {
            Some(start) => self.push_goal(frame, start, base + 1, false),
            None => self.resume(instruction, frame, base + 1, PremiseReply::None),
        }
    }

    /// Comes back up the spine. The slots hold the goal's term, the subterm, and what that stepped to.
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
    fn push_goal(&mut self, frame: &mut Frame, start: Address, base: usize, keeps_choice_points: bool) {
        self.frames.push(*frame);
        let at = if self.spend() { start } else { HALT };
        *frame = self.open(at, base, keeps_choice_points);
    }

    /// Goes on after the reply of a premise whose terms start at `base`.
    #[inline(always)]
    fn resume(&mut self, instruction: &Instruction, frame: &mut Frame, base: usize, reply: PremiseReply) {
        match (reply, &instruction.action) {
            (
                PremiseReply::Only(proof),
                PlanAction::Derive(PlannedPremise { negated: false, .. }) | PlanAction::EnterSpine(_),
            ) => {
                frame.premises = self.forest.append(frame.premises, proof);
                frame.at += 1;
            }
            (PremiseReply::Tabled { table, next }, _) => {
                frame.on_copy(|frame| self.take_answer(instruction, frame, table, next))
            }
            (_, action) => {
                let holds = frame.on_copy(|frame| self.holds_without_proof(action, base, frame, reply));
                self.go_on_if(holds, instruction, frame);
            }
        }
    }

    /// Whether a premise holds whose reply is no part of the tree: one that is negated, or has no derivation.
    #[inline(never)]
    fn holds_without_proof(&mut self, action: &PlanAction, base: usize, frame: &Frame, reply: PremiseReply) -> bool {
        let PlanAction::Derive(premise) = action else {
            self.spine.abandon(&self.matcher.language);
            return false;
        };
        let is_derived = matches!(reply, PremiseReply::Only(_));
        if is_derived && premise.is_stateless {
            note_step(&self.matcher.language, &self.matcher.terms[base], true);
        }
        self.cache_premise(premise.judgment, base, frame, reply);
        premise.negated && !is_derived
    }

    #[inline(never)]
    fn reply_after_last_rule(&mut self, base: usize, is_stateless: bool) -> PremiseReply {
        let mut reply = PremiseReply::None;
        let mut is_underivable = true;
        if let Some(table) = self.current_table() {
            self.producers.pop();
            let answers = &mut self.tables[table];
            answers.state = TableState::Ended;
            reply = PremiseReply::Tabled { table, next: answers.found.len() };
            is_underivable = answers.found.is_empty() && !answers.is_incomplete;
        }
        if is_stateless && is_underivable {
            note_step(&self.matcher.language, &self.matcher.terms[base], false);
        }
        reply
    }

    #[inline(never)]
    fn drop_goal_state(&mut self) {
        self.cached_premises.truncate(self.first_cached_premise());
        self.choice_points.truncate(self.first_choice_point());
    }
}
