//! Iterative deepening on the size of the tree, for judgments with a rule that has to guess, as transitivity does.
//!
//! What a rule cannot know is an unknown, which later rules bind. Such a rule nearly always applies, so a depth-first
//! search would not end. Instead every tree of one rule is tried, then every tree of two, and so on. This is a
//! separate, recursive interpreter of the same operations. It never shows that a goal has no derivation.

use std::ops::ControlFlow;
use std::rc::Rc;

use super::forest::{Premises, ProofId};
use super::machine::Machine;
use super::tables::{Answer, AnswerResult, ROOT_TABLE, TableState};
use crate::engine::halt::{Halt, Limits};
use crate::limits::deep;
use crate::rules::{Language, Op, RuleId};
use crate::syntax::{Claim, JudgmentId};
use crate::term::Term;

/// What trying a rule costs, in the operations of the work limit.
const TRY_WORK: u64 = 128;
/// An iteration that tries nothing must cost something too.
const ITERATION_WORK: u64 = 60_000;

/// A rule that has come as far as some operation.
#[derive(Clone)]
struct PartialRule {
    rule: RuleId,
    op: usize,
    slots: Vec<Term>,
    premises: Premises,
    /// The rule that waits for its conclusion.
    below: Option<Rc<PartialRule>>,
}

pub struct SizeDeepening {
    judgment: JudgmentId,
    /// The size of the trees that were tried last.
    size: usize,
    work: u64,
}

struct Guessing<'m> {
    machine: &'m mut Machine,
    language: &'m Language,
    /// The length of the trail when the search began.
    trail: usize,
    work: &'m mut u64,
    /// The goals that must have no derivation, and cannot be tried until the tree is whole because they hold a guess.
    negated_goals: Vec<Claim>,
}

/// Why an iteration of the search ends early.
enum GuessInterrupt {
    /// A judgment with no outputs has its one result.
    Derived,
    Halted(Halt),
}

type Tried = Result<(), GuessInterrupt>;

impl SizeDeepening {
    pub fn new(judgment: JudgmentId) -> SizeDeepening {
        SizeDeepening { judgment, size: 0, work: 0 }
    }

    /// Adds the answers of the next size to the root's table. `trail` is the trail's length when the search began.
    pub fn try_larger_trees(&mut self, machine: &mut Machine, trail: usize) -> Result<(), Halt> {
        let language = &machine.matcher.language.clone();
        let before = machine.tables[ROOT_TABLE].found.len();
        machine.matcher.suspended.suspends_calls = true;
        self.size += 1;
        self.work += ITERATION_WORK;
        let mut guessing = Guessing { machine, language, trail, work: &mut self.work, negated_goals: Vec::new() };
        let inputs = guessing.machine.matcher.terms.clone();
        let tried = guessing.derive(self.judgment, inputs.clone(), None, self.size - 1);
        machine.matcher.terms = inputs;
        machine.matcher.unifier.undo(trail);
        let has_new_answers = machine.tables[ROOT_TABLE].found.len() > before;
        match tried {
            Ok(()) if self.work <= machine.limits.work => {}
            Err(GuessInterrupt::Derived) => machine.tables[ROOT_TABLE].state = TableState::Ended,
            Err(GuessInterrupt::Halted(halt)) if halt != Halt::Work => return Err(halt),
            // The new answers are handed out first, and the next iteration meets the limit again.
            _ if has_new_answers => {}
            _ => return Err(Halt::Guessing(self.size - 1)),
        }
        Ok(())
    }
}

impl Guessing<'_> {
    /// `spare` is how many rules the tree may have beyond one for each goal that is open.
    fn derive(
        &mut self,
        judgment: JudgmentId,
        inputs: Vec<Term>,
        below: Option<Rc<PartialRule>>,
        spare: usize,
    ) -> Tried {
        let subject = self.machine.matcher.unifier.head(&inputs[self.language.judgment(judgment).subject]);
        for &rule in self.language.plans.rules_for(judgment, subject.tag()) {
            let Some(spare) = spare.checked_sub(self.language.rules[rule].code.premises.len()) else { continue };
            *self.work += TRY_WORK;
            let limits = &self.machine.limits;
            if *self.work > limits.work {
                return Err(GuessInterrupt::Halted(Halt::Work));
            } else if self.work.is_multiple_of(TRY_WORK << 16)
                && limits.watch.as_ref().is_some_and(|watch| !watch((*self.work / TRY_WORK) as usize, "rules"))
            {
                return Err(GuessInterrupt::Halted(Halt::Stopped));
            }
            let progress =
                PartialRule { rule, op: 0, slots: inputs.clone(), premises: Premises::EMPTY, below: below.clone() };
            self.and_undo(|guessing| deep(|| guessing.run(progress, spare)))?;
        }
        Ok(())
    }

    /// Tries something, and takes back its unknowns and its bindings, and its proofs unless an answer needs them.
    fn and_undo(&mut self, attempt: impl FnOnce(&mut Self) -> Tried) -> Tried {
        let Machine { matcher, forest, tables, .. } = &*self.machine;
        let trail = matcher.unifier.mark();
        let made = matcher.unifier.made;
        let proofs = forest.mark();
        let answers = tables[ROOT_TABLE].found.len();
        let negated_goals = self.negated_goals.len();
        attempt(self)?;
        self.negated_goals.truncate(negated_goals);
        self.machine.matcher.unifier.undo(trail);
        if self.machine.tables[ROOT_TABLE].found.len() == answers {
            self.machine.matcher.unifier.made = made;
            self.machine.forest.truncate(proofs);
        }
        Ok(())
    }

    fn run(&mut self, mut progress: PartialRule, spare: usize) -> Tried {
        let code = &self.language.rules[progress.rule].code;
        self.machine.matcher.terms = std::mem::take(&mut progress.slots);
        while let Some(op) = code.ops.get(progress.op) {
            progress.op += 1;
            let matcher = &mut self.machine.matcher;
            // These look at terms as they stand, so they need what the unknowns have become.
            if let Op::Compute(_) | Op::Test(_) | Op::Call(..) | Op::ForEach { .. } | Op::Rename(..) | Op::Choose(_) =
                op
            {
                matcher.terms = matcher.terms.iter().map(|term| matcher.unifier.resolve(term)).collect();
            }
            let ways: Vec<_> = match op {
                Op::Derive { judgment, inputs, negated } => {
                    let Some(inputs) = matcher.build_all(0, inputs) else { return self.failed() };
                    if !negated {
                        progress.slots = std::mem::take(&mut matcher.terms);
                        return self.derive(*judgment, inputs, Some(Rc::new(progress)), spare);
                    }
                    let goal = Claim { judgment: *judgment, terms: inputs };
                    match self.is_underivable(&goal)? {
                        Some(true) => {}
                        Some(false) => return Ok(()),
                        None => self.negated_goals.push(goal),
                    }
                    continue;
                }
                Op::Choose(choice) => {
                    let Some(ways) = matcher.ways(0, choice) else { return self.failed() };
                    let result = |terms: Vec<Term>| AnswerResult { outputs: terms.into(), bindings: Box::default() };
                    ways.into_iter().map(result).collect()
                }
                Op::Narrow(place, sort) => match matcher.narrowings(0, *place, *sort) {
                    ControlFlow::Break(true) => continue,
                    ControlFlow::Break(false) => return self.failed(),
                    ControlFlow::Continue(ways) => {
                        ways.into_iter().map(|bindings| AnswerResult { bindings, ..Default::default() }).collect()
                    }
                },
                _ if matcher.check(op, 0) => continue,
                Op::Compute(_) if matcher.suspend(op, 0).is_some() => continue,
                _ => return self.failed(),
            };
            let slots = std::mem::take(&mut matcher.terms);
            for way in ways {
                let next = PartialRule { slots: [&slots[..], &way.outputs].concat(), ..progress.clone() };
                self.and_undo(|guessing| {
                    guessing.machine.matcher.unifier.restore(&way.bindings);
                    guessing.run(next, spare)
                })?;
            }
            return Ok(());
        }
        self.conclude(progress, spare)
    }

    fn conclude(&mut self, progress: PartialRule, spare: usize) -> Tried {
        let rule = &self.language.rules[progress.rule];
        let inputs = self.language.judgment(rule.conclusion.judgment).inputs;
        if !self.machine.matcher.conclude(0, inputs, &rule.code.outputs) {
            return self.failed();
        }
        let terms = std::mem::take(&mut self.machine.matcher.terms);
        let proof = self.machine.forest.add(progress.rule, progress.premises, &terms);
        let Some(below) = progress.below else {
            let work = self.machine.matcher.unifier.work;
            let passes = spare == 0 && self.passes_tests(&terms)?;
            *self.work += self.machine.matcher.unifier.work - work;
            return if passes { self.answer(proof, &terms[inputs..]) } else { Ok(()) };
        };
        let premises = self.machine.forest.append(below.premises, proof);
        let next =
            PartialRule { slots: [&below.slots[..], &terms].concat(), premises, below: below.below.clone(), ..*below };
        deep(|| self.run(next, spare))
    }

    /// Whether the suspended tests hold. Their guesses stay open, since a claim may yet say what those are.
    fn passes_tests(&mut self, conclusion: &[Term]) -> Result<bool, GuessInterrupt> {
        let trail = self.machine.matcher.unifier.mark();
        self.machine.matcher.terms = conclusion.into();
        let holds = self.machine.matcher.decide_suspended(conclusion.len()) == Ok(true);
        if self.negated_goals.is_empty() {
            self.machine.matcher.unifier.undo(trail);
        }
        for goal in self.negated_goals.iter().filter(|_| holds) {
            if self.is_underivable(goal)? != Some(true) {
                return Ok(false);
            }
        }
        Ok(holds)
    }

    /// `None` while the goal holds a guess.
    fn is_underivable(&self, goal: &Claim) -> Result<Option<bool>, GuessInterrupt> {
        let inputs: Vec<_> = goal.terms.iter().map(|input| self.machine.matcher.unifier.resolve(input)).collect();
        if inputs.iter().any(Term::has_unknown) {
            return Ok(None);
        }
        // This search may ask the same again, so each gets half the work of the one around it.
        let limits = Limits { work: self.machine.limits.work / 2, ..self.machine.limits.clone() };
        let next = Machine::new(&self.machine.matcher.language, limits.aside()).first(goal.judgment, &inputs);
        Ok(Some(!next.holds().map_err(GuessInterrupt::Halted)?))
    }

    fn answer(&mut self, proof: ProofId, outputs: &[Term]) -> Tried {
        let Machine { matcher, tables, forest, wants_every_tree, .. } = &mut *self.machine;
        let outputs: Vec<_> = outputs.iter().map(|output| matcher.unifier.resolve(output)).collect();
        let is_known = |answer: &Answer| *answer.result.outputs == outputs[..];
        *self.work += tables[ROOT_TABLE].found.len() as u64 * TRY_WORK;
        if *wants_every_tree || !tables[ROOT_TABLE].found.iter().any(is_known) {
            forest.has_shared = true;
            let result =
                AnswerResult { outputs: outputs[..].into(), bindings: matcher.unifier.bindings_since(self.trail) };
            tables.push(ROOT_TABLE, Answer { proof, result });
        }
        if outputs.is_empty() && !*wants_every_tree { Err(GuessInterrupt::Derived) } else { Ok(()) }
    }

    /// Ends a try that has failed. Only a limit ends the whole search, and an undecided unknown is none.
    fn failed(&mut self) -> Tried {
        let halt = self.machine.matcher.halt.take().filter(|halt| *halt != Halt::Unknown);
        halt.map_or(Ok(()), |halt| Err(GuessInterrupt::Halted(halt)))
    }
}
