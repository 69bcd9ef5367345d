//! Tabling (Chen and Warren, "Tabled evaluation with delaying for general logic programs", 1996).
//!
//! A goal that may have several answers adds each to its table and pauses. A rule takes the answers one by one, and
//! wakes the goal when it needs another. Unlike in SLG resolution, a goal gets a table only once it turns out to need
//! one, and a consumer in a cycle is not suspended: it takes the answers that there are, and iterative deepening
//! repeats the search until no table grows.

use std::borrow::Cow;
use std::ops::Range;

use super::machine::{Cycle, Machine};
use super::stack::{AnswerTableId, CachedPremise, ChoicePoint, Frame, PremiseReply, Producer};
use super::tables::{Answer, AnswerResult, PausedGoal, TableState};
use crate::engine::halt::Halt;
use crate::engine::matching::matcher::Matcher;
use crate::engine::matching::unify::TrailNote;
use crate::limits::TABLED;
use crate::rules::{Address, Conclusion, HALT, Instruction, PlanAction, PlannedPremise, Redo};
use crate::syntax::JudgmentId;
use crate::term::Term;

/// After this many backtracks, every goal that may branch gets a table. The first few cost less than tables would.
const BACKTRACKS_UNTABLED: usize = 4;

/// The nodes of a result whose comparison is not counted as work.
const QUICK_TO_COMPARE: usize = 100_000;

impl Machine {
    /// The table for the premise at `base`, if it has one or should have. Its plan starts at `start`.
    #[inline(never)]
    pub fn table_for(&mut self, premise: &PlannedPremise, base: usize, start: Address) -> Option<AnswerTableId> {
        let may_be_shared = self.resolve_goal(premise.judgment, base);
        let mut inputs = Cow::Borrowed(&self.matcher.terms[base..]);
        if self.matcher.language.plans.traits[premise.judgment].picks_names {
            // Its answers depend on the names that are taken, so those are part of the goal.
            inputs.to_mut().push(self.matcher.picked().clone());
        }
        let inputs = &*inputs;
        if may_be_shared && let Some(table) = self.tables.find(premise.judgment, inputs) {
            return Some(table);
        }
        let may_come_again = may_be_shared && premise.redo != Redo::Never && self.backtracks > BACKTRACKS_UNTABLED;
        if self.iteration.is_none() && !(may_come_again && self.tables.shared() < TABLED) {
            return None;
        }
        let table = self.tables.add(start, TableState::Unopened);
        if may_be_shared {
            self.tables.share(premise.judgment, inputs, table);
        }
        Some(table)
    }

    /// Fills in the unknowns of the goal at `base`, and says whether its table may be shared. It may not if two uses of
    /// the goal would share a new unknown, or if a suspended test may concern one.
    fn resolve_goal(&mut self, judgment: JudgmentId, base: usize) -> bool {
        let Matcher { terms, unifier, language, .. } = &mut self.matcher;
        if language.plans.traits[judgment].makes_unknowns {
            return false;
        }
        for input in terms[base..].iter_mut().filter(|input| input.has_unknown()) {
            unifier.work += input.depth() as u64;
            *input = unifier.resolve(input);
        }
        !(unifier.notes(TrailNote::Suspended) > 0 && terms[base..].iter().any(Term::has_unknown))
    }

    /// Takes a table's answer with this index, or searches for it. If this is a premise, its inputs are the last slots.
    #[inline(never)]
    pub fn take_answer(&mut self, instruction: &Instruction, frame: &mut Frame, table: AnswerTableId, index: usize) {
        match &instruction.action {
            _ if index >= self.tables[table].found.len() => self.ask_for_more(instruction, frame, table),
            PlanAction::Derive(premise) if premise.negated => {
                self.drop_premise(premise, frame, table);
                self.fail(instruction, frame)
            }
            action => self.take_found(frame, table, index, matches!(action, PlanAction::Derive(_))),
        }
    }

    /// Takes an answer into the rule, and leaves a choice point unless it is the only one.
    fn take_found(&mut self, frame: &mut Frame, table: AnswerTableId, index: usize, is_premise: bool) {
        if !self.tables[table].has_only_one() {
            self.choice_points.push(ChoicePoint {
                depth: self.depth(),
                table,
                next: index + 1,
                at: frame.at,
                premises: frame.premises,
                slots: self.matcher.terms.len() - frame.base as usize,
                bindings: self.matcher.unifier.mark() - frame.trail as usize,
            });
        }
        let answer = &self.tables[table].found[index];
        self.matcher.terms.extend_from_slice(&answer.result.outputs);
        self.matcher.unifier.restore(&answer.result.bindings);
        if is_premise {
            frame.premises = self.forest.append(frame.premises, answer.proof);
        }
        frame.at += 1;
    }

    /// Goes on when a rule has taken all the answers that a premise's table has so far.
    fn ask_for_more(&mut self, instruction: &Instruction, frame: &mut Frame, table: AnswerTableId) {
        let PlanAction::Derive(premise) = &instruction.action else { return self.fail(instruction, frame) };
        let base = self.matcher.terms.len() - premise.inputs.len();
        let depth = self.depth();
        let answers = &mut self.tables[table];
        match (&answers.state, &mut self.iteration) {
            (TableState::Ended, _) if !answers.is_incomplete => {
                let is_empty = answers.found.is_empty();
                self.drop_premise(premise, frame, table);
                return self.go_on_if(premise.negated && is_empty, instruction, frame);
            }
            (TableState::Ended, _) => {}
            (TableState::Running, None) => {
                self.matcher.halt.set(Some(Halt::Cycle(premise.judgment, self.matcher.terms[base..].into())));
                self.frames.push(*frame);
                frame.at = HALT;
                return;
            }
            (TableState::Running, Some(iteration)) => {
                if !std::mem::replace(&mut answers.was_read_while_running, true) {
                    let inputs = self.matcher.terms[base..].into();
                    iteration.cycles.push(Cycle { table, judgment: premise.judgment, inputs });
                }
            }
            (_, Some(iteration)) if depth.max(answers.found.len()) >= iteration.depth => iteration.needs_another = true,
            (TableState::Unopened | TableState::Paused(_), _) => {
                self.frames.push(*frame);
                *frame = self.produce(table, base);
                return;
            }
        }
        // The premise may have an answer that this iteration does not see, so neither it nor its negation holds.
        if let Some(iteration) = self.iteration.as_mut().filter(|it| premise.negated && it.obstacle.is_none()) {
            iteration.obstacle = Some(Halt::CycleUnderNegation(premise.judgment, self.matcher.terms[base..].into()));
        }
        self.mark_incomplete();
        self.drop_premise(premise, frame, table);
        self.fail(instruction, frame)
    }

    /// Takes a premise off the slots. Later rules find its table by its goal, or else among the cached premises.
    fn drop_premise(&mut self, premise: &PlannedPremise, frame: &Frame, table: AnswerTableId) {
        let base = self.matcher.terms.len() - premise.inputs.len();
        if !self.tables[table].is_shared {
            self.cache_premise(premise.judgment, base, frame, PremiseReply::Tabled { table, next: 0 });
        }
        self.matcher.terms.truncate(base);
    }

    /// Makes a table's goal the current one, at its start or where it paused. Its inputs are the slots from `base` on.
    pub fn produce(&mut self, table: AnswerTableId, base: usize) -> Frame {
        let depth = self.depth();
        let mut frame = self.open(self.tables[table].start, base, true);
        self.producers.push(Producer { depth, table });
        if let TableState::Paused(paused) = std::mem::replace(&mut self.tables[table].state, TableState::Running) {
            frame.at = paused.at;
            frame.premises = paused.premises;
            self.matcher.terms.extend(paused.slots);
            self.choice_points.extend(paused.choice_points.into_iter().map(|choice| ChoicePoint { depth, ..choice }));
            let cached = paused.cached_premises.into_iter().map(|cached| CachedPremise { depth, ..cached });
            self.cached_premises.extend(cached);
            if let Some(last) = self.tables[table].found.last() {
                self.matcher.unifier.restore(&last.result.bindings);
            }
        }
        if self.spend() { frame } else { Frame { at: HALT, ..frame } }
    }

    /// Whether the current goal has a table, or may have other answers than the one that it concludes now.
    #[inline(never)]
    pub fn needs_table(&self, conclusion: &Conclusion, base: usize) -> bool {
        self.current_table().is_some() || !self.is_last(conclusion, base)
    }

    fn is_last(&self, conclusion: &Conclusion, base: usize) -> bool {
        if !conclusion.has_rival && self.last_choice_point().is_none() {
            return true;
        }
        let traits = self.matcher.language.plans.traits[self.judgment_of(conclusion)];
        traits.keeps_numerals && !self.wants_every_tree && self.matcher.terms[base].as_numeral().is_some()
    }

    /// Adds the conclusion to the goal's table and pauses the goal, unless the table has that result already.
    #[inline(never)]
    pub fn add_answer(&mut self, conclusion: &Conclusion, inputs: usize, frame: &Frame) -> Option<PremiseReply> {
        let base = frame.base as usize;
        let inputs = base..base + inputs;
        let outputs =
            conclusion.outputs.iter().map(|output| self.matcher.build(base, output)).collect::<Option<_>>()?;
        let result = AnswerResult { outputs, bindings: self.matcher.unifier.bindings_since(frame.trail as usize) };
        // A result may share its parts, so that it is far more work to compare than it was to build.
        let size = result.outputs.iter().map(Term::size).max().unwrap_or(0);
        if size / 8 > self.limits.size {
            return self.matcher.halted(Halt::Size);
        }
        self.matcher.unifier.work += size.saturating_sub(QUICK_TO_COMPARE) as u64;
        let table = match self.current_table() {
            Some(table) if !self.wants_every_tree && self.tables.has_result(table, &result) => return None,
            Some(table) => {
                self.producers.pop();
                table
            }
            None => self.late_table(self.judgment_of(conclusion), inputs.clone()),
        };
        self.tables[table].state = if self.is_last(conclusion, base) {
            TableState::Ended
        } else {
            TableState::Paused(Box::new(PausedGoal {
                at: frame.at + 1,
                premises: frame.premises,
                slots: self.matcher.terms.split_off(inputs.end),
                choice_points: self.choice_points.split_off(self.first_choice_point()),
                cached_premises: self.cached_premises.split_off(self.first_cached_premise()),
            }))
        };
        if let Some(iteration) = &mut self.iteration {
            iteration.needs_another |= self.tables[table].was_read_while_running;
        }
        self.matcher.terms.truncate(inputs.end);
        self.matcher.terms.extend_from_slice(&result.outputs);
        let proof = self.prove(conclusion, frame);
        self.forest.has_shared = true;
        self.matcher.terms.truncate(inputs.end);
        self.matcher.unifier.undo(frame.trail as usize);
        self.tables.push(table, Answer { proof, result });
        Some(PremiseReply::Tabled { table, next: self.tables[table].found.len() - 1 })
    }

    /// A table for a goal that turns out to need one when it concludes.
    fn late_table(&mut self, judgment: JudgmentId, inputs: Range<usize>) -> AnswerTableId {
        // It needs no address: only iterative deepening starts a goal again, and there each has a table from the start.
        let table = self.tables.add(HALT, TableState::Running);
        let inputs = &self.matcher.terms[inputs];
        if self.is_self_contained(judgment, inputs) {
            self.tables.share(judgment, inputs, table);
        }
        table
    }

    /// Moves the goal's cached premises to shared tables, so that they are found after backtracking, and at any depth.
    pub fn table_cached_premises(&mut self) {
        for cached in self.cached_premises.split_off(self.first_cached_premise()) {
            let (inputs, outputs) = cached.terms.split_at(self.matcher.language.judgment(cached.judgment).inputs);
            let is_new =
                self.is_self_contained(cached.judgment, inputs) && self.tables.find(cached.judgment, inputs).is_none();
            if !is_new || self.tables.shared() >= TABLED || matches!(cached.reply, PremiseReply::Tabled { .. }) {
                continue;
            }
            let table = self.tables.add(HALT, TableState::Ended);
            self.tables.share(cached.judgment, inputs, table);
            if let PremiseReply::Only(proof) = cached.reply {
                let result = AnswerResult { outputs: outputs.into(), bindings: Box::default() };
                self.tables.push(table, Answer { proof, result });
                self.forest.has_shared = true;
            }
        }
    }
}
