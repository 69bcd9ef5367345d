//! Goals with several answers: how one adds to its list and pauses, and how a rule takes the answers one by one.

use std::borrow::Cow;
use std::ops::Range;

use super::answers::{Answer, Paused, Rest, Yield};
use super::machine::{Circle, Machine};
use super::sieve::Sieve;
use super::stack::{AnswerListId, Call, ChoicePoint, Frame, PremiseReply, Producer};
use crate::engine::halt::Halt;
use crate::engine::matching::matcher::Matcher;
use crate::engine::matching::unify::TrailNote;
use crate::limits::TABLED;
use crate::rules::{self, Again, Ask, Conclusion, HALT, Instruction, Place, PlanAction};
use crate::syntax::{JudgmentId, SortId};
use crate::term::Term;

/// A search that has gone back this often lists the answers of every goal that may branch. The few backtracks before
/// cost less than the lists would.
const BACKTRACKS_UNTABLED: usize = 4;

/// The nodes of a result whose comparison is not counted as work.
const QUICK_TO_COMPARE: usize = 100_000;

impl Machine {
    /// The list for the premise at `base`, if it has one or should have. Its plan starts at `start`.
    #[inline(never)]
    pub fn list_for(&mut self, ask: &Ask, base: usize, start: u32) -> Option<AnswerListId> {
        let may_be_tabled = self.fill_in(ask.judgment, base);
        let mut inputs = Cow::Borrowed(&self.matcher.terms[base..]);
        if self.matcher.language.plans.traits[ask.judgment].picks_names {
            // Its answers depend on the names that are taken, so those are part of the goal.
            inputs.to_mut().push(self.matcher.picked().clone());
        }
        let inputs = &*inputs;
        if may_be_tabled && let Some(list) = self.lists.find(ask.judgment, inputs) {
            return Some(list);
        }
        let may_come_again = may_be_tabled && ask.again != Again::Never && self.backtracks > BACKTRACKS_UNTABLED;
        if self.pass.is_none() && !(may_come_again && self.lists.tabled() < TABLED) {
            return None;
        }
        let list = self.lists.add(start, Rest::Unopened);
        if may_be_tabled {
            self.lists.table(ask.judgment, inputs, list);
        }
        Some(list)
    }

    /// Fills in what is known of the unknowns of the goal at `base`, and says whether its answers then depend on nothing
    /// else. They do if two of its uses would share a new unknown, or if some test waits for one.
    fn fill_in(&mut self, judgment: JudgmentId, base: usize) -> bool {
        let Matcher { terms, unifier, language, .. } = &mut self.matcher;
        if language.plans.traits[judgment].makes_unknowns {
            return false;
        }
        for input in terms[base..].iter_mut().filter(|input| input.has_unknown()) {
            unifier.work += input.depth() as u64;
            *input = unifier.resolve(input);
        }
        !(unifier.notes(TrailNote::Waiting) > 0 && terms[base..].iter().any(Term::has_unknown))
    }

    /// Goes on with an answer to the goal's instruction, or with the search for it. A premise's inputs are the last slots.
    #[inline(never)]
    pub fn take(&mut self, instruction: &Instruction, frame: &mut Frame, list: AnswerListId, index: usize) {
        let ask = match &instruction.action {
            PlanAction::Derive(ask) => Some(ask),
            _ => None,
        };
        let base = self.matcher.terms.len() - ask.map_or(0, |ask| ask.inputs.len());
        let has_answer = index < self.lists[list].found.len();
        match ask {
            Some(ask) if has_answer && ask.negated => {
                self.leave(ask, base, frame, list);
                self.fail(instruction, frame)
            }
            _ if has_answer => self.choose(frame, list, index, ask.is_some()),
            Some(ask) => self.ask_for_more(instruction, ask, base, frame, list),
            None => self.fail(instruction, frame),
        }
    }

    /// Takes an answer into the rule, and leaves a choice unless it is the only one.
    fn choose(&mut self, frame: &mut Frame, list: AnswerListId, index: usize, is_premise: bool) {
        if !self.lists[list].has_only_one() {
            self.choices.push(ChoicePoint {
                depth: self.depth(),
                list,
                next: index + 1,
                at: frame.at,
                premises: frame.premises,
                slots: self.matcher.terms.len() - frame.base as usize,
                bindings: self.matcher.unifier.mark() - frame.trail as usize,
            });
        }
        let answer = &self.lists[list].found[index];
        self.matcher.terms.extend_from_slice(&answer.result.outputs);
        self.matcher.unifier.restore(&answer.result.bindings);
        if is_premise {
            frame.premises = self.forest.append(frame.premises, answer.proof);
        }
        frame.at += 1;
    }

    /// Goes on when a premise's list has been used up.
    fn ask_for_more(
        &mut self,
        instruction: &Instruction,
        ask: &Ask,
        base: usize,
        frame: &mut Frame,
        list: AnswerListId,
    ) {
        let depth = self.depth();
        let answers = &mut self.lists[list];
        match (&answers.rest, &mut self.pass) {
            (Rest::Ended, _) if !answers.is_doubtful => {
                let is_empty = answers.found.is_empty();
                self.leave(ask, base, frame, list);
                return self.go_on_if(ask.negated && is_empty, instruction, frame);
            }
            (Rest::Ended, _) => {}
            (Rest::Running, None) => {
                self.matcher.halt.set(Some(Halt::Circle(ask.judgment, self.matcher.terms[base..].into())));
                self.frames.push(*frame);
                frame.at = HALT;
                return;
            }
            (Rest::Running, Some(pass)) => {
                if !answers.was_overtaken {
                    answers.was_overtaken = true;
                    pass.circles.push(Circle {
                        list,
                        judgment: ask.judgment,
                        inputs: self.matcher.terms[base..].into(),
                    });
                }
            }
            (_, Some(pass)) if depth.max(answers.found.len()) >= pass.depth => pass.is_unfinished = true,
            (Rest::Unopened | Rest::Paused(_), _) => {
                self.frames.push(*frame);
                *frame = self.produce(list, base);
                return;
            }
        }
        // The premise may have an answer that this pass does not see, so neither it nor its negation holds.
        if let Some(pass) = self.pass.as_mut().filter(|_| ask.negated) {
            pass.obstacle.get_or_insert_with(|| Halt::Regress(ask.judgment, self.matcher.terms[base..].into()));
        }
        self.doubt();
        self.leave(ask, base, frame, list);
        self.fail(instruction, frame)
    }

    /// Takes a premise off the slots. The later rules find its list in the table, or else among the calls.
    fn leave(&mut self, ask: &Ask, base: usize, frame: &Frame, list: AnswerListId) {
        if !self.lists[list].is_tabled {
            self.keep(ask.judgment, base, frame, PremiseReply::Listed { list, next: 0 });
        }
        self.matcher.terms.truncate(base);
    }

    /// Makes a list's goal the current one, at its start or where it paused. Its inputs are the slots from `base` on.
    pub fn produce(&mut self, list: AnswerListId, base: usize) -> Frame {
        let depth = self.depth();
        let mut frame = self.open(self.lists[list].start, base, true);
        self.producers.push(Producer { depth, list });
        if let Rest::Paused(paused) = std::mem::replace(&mut self.lists[list].rest, Rest::Running) {
            frame.at = paused.at;
            frame.premises = paused.premises;
            self.matcher.terms.extend(paused.slots);
            self.choices.extend(paused.choices.into_iter().map(|choice| ChoicePoint { depth, ..choice }));
            self.calls.extend(paused.calls.into_iter().map(|call| Call { depth, ..call }));
            if let Some(last) = self.lists[list].found.last() {
                self.matcher.unifier.restore(&last.result.bindings);
            }
        }
        if self.spend() { frame } else { Frame { at: HALT, ..frame } }
    }

    /// Whether the current goal has a list, or may have other answers than the one that it concludes now.
    #[inline(never)]
    pub fn needs_list(&self, conclusion: &Conclusion, base: usize) -> bool {
        self.current_list().is_some() || !self.is_last(conclusion, base)
    }

    fn is_last(&self, conclusion: &Conclusion, base: usize) -> bool {
        if !conclusion.has_rival && self.current_choice().is_none() {
            return true;
        }
        let traits = self.matcher.language.plans.traits[self.judgment_of(conclusion)];
        traits.keeps_numerals && !self.wants_every_tree && self.matcher.terms[base].as_numeral().is_some()
    }

    fn judgment_of(&self, conclusion: &Conclusion) -> JudgmentId {
        self.matcher.language.rules[conclusion.rule].conclusion.judgment
    }

    /// Adds the conclusion to the goal's list and pauses the goal, unless the list has that result already.
    #[inline(never)]
    pub fn offer(&mut self, instruction: &Instruction, conclusion: &Conclusion, frame: &Frame) -> Option<PremiseReply> {
        let base = frame.base as usize;
        let inputs = base..base + instruction.inputs;
        let outputs =
            conclusion.outputs.iter().map(|output| self.matcher.build(base, output)).collect::<Option<_>>()?;
        let result = Yield { outputs, bindings: self.matcher.unifier.bindings_since(frame.trail as usize) };
        // A result may share its parts, so that it is far more work to compare than it was to build.
        let size = result.outputs.iter().map(Term::size).max().unwrap_or(0);
        if size / 8 > self.limits.size {
            return self.matcher.halted(Halt::Size);
        }
        self.matcher.unifier.work += size.saturating_sub(QUICK_TO_COMPARE) as u64;
        let list = match self.current_list() {
            Some(list) if !self.wants_every_tree && self.lists.has_result(list, &result) => return None,
            Some(list) => {
                self.producers.pop();
                list
            }
            None => self.first_list(self.judgment_of(conclusion), inputs.clone()),
        };
        self.lists[list].rest = if self.is_last(conclusion, base) {
            Rest::Ended
        } else {
            Rest::Paused(Box::new(Paused {
                at: frame.at + 1,
                premises: frame.premises,
                slots: self.matcher.terms.split_off(inputs.end),
                choices: self.choices.split_off(self.first_choice()),
                calls: self.calls.split_off(self.first_call()),
            }))
        };
        if let Some(pass) = &mut self.pass {
            pass.is_unfinished |= self.lists[list].was_overtaken;
        }
        self.matcher.terms.truncate(inputs.end);
        self.matcher.terms.extend_from_slice(&result.outputs);
        let proof = self.prove(conclusion, frame);
        self.forest.has_shared = true;
        self.matcher.terms.truncate(inputs.end);
        self.matcher.unifier.undo(frame.trail as usize);
        self.lists.push(list, Answer { proof, result });
        Some(PremiseReply::Listed { list, next: self.lists[list].found.len() - 1 })
    }

    /// A list for a goal that turns out to need one.
    fn first_list(&mut self, judgment: JudgmentId, inputs: Range<usize>) -> AnswerListId {
        // Only a pass opens a goal again, and there each goal has its list from the start.
        let list = self.lists.add(HALT, Rest::Running);
        let inputs = &self.matcher.terms[inputs];
        if self.is_plain(judgment, inputs) {
            self.lists.table(judgment, inputs, list);
        }
        list
    }

    /// Goes back to the current goal's last choice, and takes the next answer.
    #[inline(never)]
    pub fn backtrack(&mut self, program: &[Instruction], frame: &mut Frame) {
        let Some(choice) = self.choices.pop().filter(|_| self.spend()) else {
            frame.at = HALT;
            return;
        };
        if self.lists[choice.list].may_have(choice.next) {
            self.backtracks += 1;
            // Under a premise that is asked for one answer, the calls too may have stopped at their first.
            let has_whole_calls = match &program[choice.at as usize].action {
                PlanAction::Derive(ask) => ask.again == Again::Always || frame.keeps_choices,
                _ => true,
            };
            if has_whole_calls {
                self.table_calls();
            }
        }
        self.matcher.terms.truncate(frame.base as usize + choice.slots);
        self.matcher.unifier.undo(frame.trail as usize + choice.bindings);
        frame.at = choice.at;
        frame.premises = choice.premises;
        self.take(&program[choice.at as usize], frame, choice.list, choice.next)
    }

    /// Moves the goal's calls to the table, where the premises that do not depend on a choice find them at any depth.
    fn table_calls(&mut self) {
        for call in self.calls.split_off(self.first_call()) {
            let (inputs, outputs) = call.terms.split_at(self.matcher.language.judgment(call.judgment).inputs);
            let is_new = self.is_plain(call.judgment, inputs) && self.lists.find(call.judgment, inputs).is_none();
            if !is_new || self.lists.tabled() >= TABLED || matches!(call.reply, PremiseReply::Listed { .. }) {
                continue;
            }
            let list = self.lists.add(HALT, Rest::Ended);
            self.lists.table(call.judgment, inputs, list);
            if let PremiseReply::Only(proof) = call.reply {
                let result = Yield { outputs: outputs.into(), bindings: Box::default() };
                self.lists.push(list, Answer { proof, result });
                self.forest.has_shared = true;
            }
        }
    }

    /// Makes an answer of each way in which an operation gives its terms.
    #[inline(never)]
    pub fn offer_ways(&mut self, instruction: &Instruction, frame: &mut Frame, choice: &rules::Branching) {
        let base = frame.base as usize;
        let ways = match choice {
            // An explanation wants to know how far the rule comes at every hole.
            rules::Branching::Zipper(split) if self.furthest.is_none() => {
                let language = self.matcher.language.clone();
                // The trail goes in the next slot, and the term in the hole after it.
                let slot = self.matcher.terms.len() - base + 1;
                let may_hold =
                    |term: &Term| Sieve { language: &language, term, changing: None }.may_hold(frame.at + 1, slot);
                self.matcher.trails(base, split, &may_hold)
            }
            _ => self.matcher.ways(base, choice),
        };
        let Some(ways) = ways else { return self.fail(instruction, frame) };
        let list = self.lists.add(HALT, Rest::Ended);
        // Making and trying a way takes as long as a goal or two.
        self.meter.count_goals(ways.len() as u32);
        for outputs in ways {
            let result = Yield { outputs: outputs.into(), bindings: Box::default() };
            self.lists.push_unhashed(list, Answer { proof: 0, result });
        }
        self.take(instruction, frame, list, 0)
    }

    /// Tests the category of a type. Each way to make its unknowns fit is an answer.
    #[inline(never)]
    pub fn narrow(&mut self, instruction: &Instruction, frame: &mut Frame, place: Place, sort: SortId) {
        let term = self.matcher.unifier.resolve(self.matcher.fetch(frame.base as usize, place));
        match self.matcher.belongs(&term, sort) {
            Some(is_in) => return self.go_on_if(is_in, instruction, frame),
            None if !self.matcher.take_blocked() => return self.fail(instruction, frame),
            None => {}
        }
        let list = self.lists.add(HALT, Rest::Ended);
        for bindings in self.matcher.narrowings(&term, sort) {
            // A test is no node of the tree, so its proof is never looked at.
            self.lists.push(list, Answer { proof: 0, result: Yield { outputs: Default::default(), bindings } });
        }
        self.take(instruction, frame, list, 0)
    }
}
