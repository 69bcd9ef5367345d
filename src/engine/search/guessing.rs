//! The search for judgments whose rules cannot all be run from left to right, as transitivity cannot.
//!
//! What a rule cannot know is an unknown, which later rules fill in. Such a rule nearly always applies, so depth first
//! would never come back. Instead every tree of one rule is tried, then every tree of two, and so on.

use std::rc::Rc;

use super::forest::{Premises, ProofId};
use super::machine::Machine;
use super::stack::AnswerListId;
use super::tables::{Answer, Rest, Yield};
use crate::engine::halt::Halt;
use crate::limits::deep;
use crate::rules::{Language, Op, RuleId};
use crate::syntax::{Claim, JudgmentId};
use crate::term::Term;

/// What trying a rule costs, in the operations of the work limit.
const TRY_WORK: u64 = 128;
/// A round that tries nothing must cost something too.
const ROUND_WORK: u64 = 60_000;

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

/// Whether a goal has a derivation, for `t ↛`.
pub type Decide = fn(&Machine, JudgmentId, &[Term]) -> Result<bool, Halt>;

/// How far the guessing of trees has come.
pub struct Rounds {
    judgment: JudgmentId,
    decide: Decide,
    /// The size of the trees that were tried last.
    size: usize,
    work: u64,
}

struct Guessing<'m> {
    machine: &'m mut Machine,
    language: &'m Language,
    /// Where the answers go, and the unifier's mark when the search began.
    list: AnswerListId,
    trail: usize,
    work: &'m mut u64,
    decide: Decide,
    /// The goals that must have no derivation, and cannot be tried until the tree is whole because they hold a guess.
    denied: Vec<Claim>,
}

/// Why a round of the search ends early.
enum GuessInterrupt {
    /// A judgment with no outputs has its one result.
    Derived,
    Halted(Halt),
}

impl Rounds {
    pub fn new(judgment: JudgmentId, decide: Decide) -> Rounds {
        Rounds { judgment, decide, size: 0, work: 0 }
    }

    /// Adds the answers of the next round to a list. `trail` is the unifier's mark when the search began.
    pub fn try_larger_trees(&mut self, machine: &mut Machine, list: AnswerListId, trail: usize) -> Result<(), Halt> {
        let language = &machine.matcher.language.clone();
        let before = machine.lists[list].found.len();
        machine.matcher.waiting.puts_off_calls = true;
        self.size += 1;
        self.work += ROUND_WORK;
        let mut guessing =
            Guessing { machine, language, list, trail, work: &mut self.work, decide: self.decide, denied: Vec::new() };
        match guessing.trees_of(self.size, self.judgment) {
            Ok(true) if self.work <= machine.limits.work => {}
            Ok(false) => machine.lists[list].rest = Rest::Ended,
            // The answers of this round are handed out first, and the next round meets the limit again.
            Ok(true) | Err(Halt::Work) if machine.lists[list].found.len() > before => {}
            Ok(true) | Err(Halt::Work) => return Err(Halt::Guessing(self.size - 1)),
            Err(halt) => return Err(halt),
        }
        Ok(())
    }
}

impl Guessing<'_> {
    /// Adds the answers whose trees have exactly this many rules, and says whether there could be others.
    fn trees_of(&mut self, size: usize, judgment: JudgmentId) -> Result<bool, Halt> {
        let inputs = self.machine.matcher.terms.clone();
        let ended = self.derive(judgment, inputs.clone(), None, size - 1);
        self.machine.matcher.terms = inputs;
        self.machine.matcher.unifier.undo(self.trail);
        match ended {
            Ok(()) => Ok(true),
            Err(GuessInterrupt::Derived) => Ok(false),
            Err(GuessInterrupt::Halted(halt)) => Err(halt),
        }
    }

    /// `spare` is how many rules the tree may have beyond one for each goal that is open.
    fn derive(
        &mut self,
        judgment: JudgmentId,
        inputs: Vec<Term>,
        below: Option<Rc<PartialRule>>,
        spare: usize,
    ) -> Result<(), GuessInterrupt> {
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
    fn and_undo(
        &mut self,
        attempt: impl FnOnce(&mut Self) -> Result<(), GuessInterrupt>,
    ) -> Result<(), GuessInterrupt> {
        let Machine { matcher, forest, lists, .. } = &*self.machine;
        let trail = matcher.unifier.mark();
        let made = matcher.unifier.made;
        let proofs = forest.mark();
        let answers = lists[self.list].found.len();
        let denied = self.denied.len();
        attempt(self)?;
        self.denied.truncate(denied);
        self.machine.matcher.unifier.undo(trail);
        if self.machine.lists[self.list].found.len() == answers {
            self.machine.matcher.unifier.made = made;
            self.machine.forest.truncate(proofs);
        }
        Ok(())
    }

    fn run(&mut self, mut progress: PartialRule, spare: usize) -> Result<(), GuessInterrupt> {
        let code = &self.language.rules[progress.rule].code;
        self.machine.matcher.terms = std::mem::take(&mut progress.slots);
        while let Some(op) = code.ops.get(progress.op) {
            progress.op += 1;
            let matcher = &mut self.machine.matcher;
            // These look at terms as they stand, so they need what the unknowns have become.
            if matches!(
                op,
                Op::Compute(_) | Op::Test(_) | Op::Call(..) | Op::ForEach { .. } | Op::Rename(..) | Op::Choose(_)
            ) {
                matcher.terms = matcher.terms.iter().map(|term| matcher.unifier.resolve(term)).collect();
            }
            let ways: Vec<_> = match op {
                Op::Derive { judgment, inputs, negated } => {
                    let Some(inputs) = inputs.iter().map(|input| matcher.build(0, input)).collect::<Option<Vec<_>>>()
                    else {
                        return self.failed();
                    };
                    if !negated {
                        progress.slots = std::mem::take(&mut matcher.terms);
                        return self.derive(*judgment, inputs, Some(Rc::new(progress)), spare);
                    }
                    let goal = Claim { judgment: *judgment, terms: inputs };
                    match self.is_underivable(&goal)? {
                        Some(true) => {}
                        Some(false) => return Ok(()),
                        None => self.denied.push(goal),
                    }
                    continue;
                }
                Op::Choose(choice) => {
                    let Some(ways) = matcher.ways(0, choice) else { return self.failed() };
                    ways.into_iter().map(|terms| Yield { outputs: terms.into(), bindings: Box::default() }).collect()
                }
                Op::Narrow(place, sort) => {
                    let term = matcher.unifier.resolve(matcher.fetch(0, *place));
                    match matcher.belongs(&term, *sort) {
                        Some(true) => continue,
                        None if matcher.take_blocked() => {}
                        _ => return self.failed(),
                    }
                    let ways = matcher.narrowings(&term, *sort).into_iter();
                    ways.map(|bindings| Yield { outputs: Default::default(), bindings }).collect()
                }
                _ => {
                    if matcher.check(op, 0) || (matches!(op, Op::Compute(_)) && matcher.put_off(op, 0).is_some()) {
                        continue;
                    }
                    return self.failed();
                }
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

    fn conclude(&mut self, progress: PartialRule, spare: usize) -> Result<(), GuessInterrupt> {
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

    /// Whether the tests that were put off hold. Their guesses stay open, since a claim may yet say what those are.
    fn passes_tests(&mut self, conclusion: &[Term]) -> Result<bool, GuessInterrupt> {
        let trail = self.machine.matcher.unifier.mark();
        self.machine.matcher.terms = conclusion.into();
        let is_settled = self.machine.matcher.settle(conclusion.len()) == Ok(true);
        if self.denied.is_empty() {
            self.machine.matcher.unifier.undo(trail);
        }
        for goal in self.denied.iter().filter(|_| is_settled) {
            if self.is_underivable(goal)? != Some(true) {
                return Ok(false);
            }
        }
        Ok(is_settled)
    }

    /// `None` while the goal holds a guess.
    fn is_underivable(&self, goal: &Claim) -> Result<Option<bool>, GuessInterrupt> {
        let inputs: Vec<_> = goal.terms.iter().map(|input| self.machine.matcher.unifier.resolve(input)).collect();
        if inputs.iter().any(Term::has_unknown) {
            return Ok(None);
        }
        Ok(Some(!(self.decide)(self.machine, goal.judgment, &inputs).map_err(GuessInterrupt::Halted)?))
    }

    fn answer(&mut self, proof: ProofId, outputs: &[Term]) -> Result<(), GuessInterrupt> {
        let Machine { matcher, lists, forest, wants_every_tree, .. } = &mut *self.machine;
        let outputs: Vec<_> = outputs.iter().map(|output| matcher.unifier.resolve(output)).collect();
        let is_known = |answer: &Answer| *answer.result.outputs == outputs[..];
        *self.work += lists[self.list].found.len() as u64 * TRY_WORK;
        if *wants_every_tree || !lists[self.list].found.iter().any(is_known) {
            forest.has_shared = true;
            let result = Yield { outputs: outputs[..].into(), bindings: matcher.unifier.bindings_since(self.trail) };
            lists.push(self.list, Answer { proof, result });
        }
        if outputs.is_empty() && !*wants_every_tree { Err(GuessInterrupt::Derived) } else { Ok(()) }
    }

    /// An unknown that cannot be given a shape only ends this try. The search never concludes that there is no tree.
    fn failed(&mut self) -> Result<(), GuessInterrupt> {
        self.machine
            .matcher
            .halt
            .take()
            .filter(|halt| *halt != Halt::Unknown)
            .map_or(Ok(()), |halt| Err(GuessInterrupt::Halted(halt)))
    }
}
