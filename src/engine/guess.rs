//! The search for judgments whose rules cannot all be run from left to right, as transitivity cannot.
//!
//! What a rule cannot know is an unknown, which later rules fill in. Such a rule nearly always applies, so depth first
//! would never come back. Instead every tree of one rule is tried, then every tree of two, and so on.

use std::rc::Rc;

use super::answers::{Answer, Yield};
use super::forest::{Premises, ProofId};
use super::halt::Halt;
use super::machine::Machine;
use super::matcher::Matcher;
use super::narrow::narrow;
use super::stack::ListId;
use crate::limits::deep;
use crate::rules::{Build, Language, Op, RuleId};
use crate::syntax::JudgmentId;
use crate::term::Term;

/// What trying a rule costs, in the operations of the work limit.
const TRY_WORK: u64 = 128;

/// A rule that has come as far as some operation.
#[derive(Clone)]
struct Progress {
    rule: RuleId,
    op: usize,
    slots: Vec<Term>,
    premises: Premises,
    /// The rule that waits for its conclusion.
    below: Option<Rc<Progress>>,
}

/// Whether a goal has a derivation, for `t ↛`.
pub type Decide = fn(&Machine, JudgmentId, &[Term]) -> Result<bool, Halt>;

pub struct Guessing<'m> {
    pub machine: &'m mut Machine,
    pub language: &'m Language,
    /// Where the answers go, and the unifier's mark when the search began.
    pub list: ListId,
    pub trail: usize,
    pub work: &'m mut u64,
    pub decide: Decide,
    /// The tests that cannot be made until the tree is whole, because they are about a guess.
    pub put_off: Vec<PutOff<'m>>,
}

pub struct PutOff<'m> {
    op: &'m Op,
    slots: Vec<Term>,
}

/// Why a round of the search ends early.
enum Stop {
    /// A judgment with no outputs has its one result.
    Derived,
    Halted(Halt),
}

impl Guessing<'_> {
    /// Adds the answers whose trees have exactly this many rules, and says whether there could be others.
    pub fn trees_of(&mut self, size: usize, judgment: JudgmentId) -> Result<bool, Halt> {
        let inputs = self.machine.matcher.terms.clone();
        let ended = self.derive(judgment, inputs.clone(), None, size - 1);
        self.machine.matcher.terms = inputs;
        self.machine.matcher.unifier.undo(self.trail);
        match ended {
            Ok(()) => Ok(true),
            Err(Stop::Derived) => Ok(false),
            Err(Stop::Halted(halt)) => Err(halt),
        }
    }

    /// `spare` is how many rules the tree may have beyond one for each goal that is open.
    fn derive(
        &mut self,
        judgment: JudgmentId,
        inputs: Vec<Term>,
        below: Option<Rc<Progress>>,
        spare: usize,
    ) -> Result<(), Stop> {
        let subject = self.machine.matcher.unifier.head(&inputs[self.language.judgment(judgment).subject]);
        for &rule in self.language.plans.rules_for(judgment, subject.tag()) {
            let Some(spare) = spare.checked_sub(self.language.rules[rule].code.premises.len()) else { continue };
            *self.work += TRY_WORK;
            let limits = &self.machine.limits;
            if *self.work > limits.work {
                return Err(Stop::Halted(Halt::Work));
            } else if self.work.is_multiple_of(TRY_WORK << 16)
                && limits.watch.as_ref().is_some_and(|watch| !watch((*self.work / TRY_WORK) as usize, "rules"))
            {
                return Err(Stop::Halted(Halt::Stopped));
            }
            let progress =
                Progress { rule, op: 0, slots: inputs.clone(), premises: Premises::EMPTY, below: below.clone() };
            self.and_undo(|guessing| deep(|| guessing.run(progress, spare)))?;
        }
        Ok(())
    }

    /// Tries something, and takes back its unknowns and its bindings, and its proofs unless an answer needs them.
    fn and_undo(&mut self, attempt: impl FnOnce(&mut Self) -> Result<(), Stop>) -> Result<(), Stop> {
        let Machine { matcher, forest, lists, .. } = &*self.machine;
        let trail = matcher.unifier.mark();
        let made = matcher.unifier.made;
        let proofs = forest.mark();
        let answers = lists[self.list].found.len();
        let put_off = self.put_off.len();
        attempt(self)?;
        self.put_off.truncate(put_off);
        self.machine.matcher.unifier.undo(trail);
        if self.machine.lists[self.list].found.len() == answers {
            self.machine.matcher.unifier.made = made;
            self.machine.forest.truncate(proofs);
        }
        Ok(())
    }

    fn run(&mut self, mut progress: Progress, spare: usize) -> Result<(), Stop> {
        let code = &self.language.rules[progress.rule].code;
        self.machine.matcher.terms = std::mem::take(&mut progress.slots);
        while let Some(op) = code.ops.get(progress.op) {
            progress.op += 1;
            let matcher = &mut self.machine.matcher;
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
                    let inputs: Vec<_> = inputs.iter().map(|input| matcher.unifier.resolve(input)).collect();
                    if inputs.iter().any(Term::has_unknown)
                        || (self.decide)(self.machine, *judgment, &inputs).map_err(Stop::Halted)?
                    {
                        return Ok(());
                    }
                    continue;
                }
                Op::Choose(choice) => {
                    let Some(ways) = matcher.ways(0, choice) else { return self.failed() };
                    ways.into_iter().map(|terms| Yield { outputs: terms.into(), bindings: Box::default() }).collect()
                }
                Op::Narrow(place, sort) => {
                    let term = matcher.unifier.resolve(matcher.fetch(0, *place));
                    if matcher.is_in(&term, *sort) {
                        continue;
                    }
                    let ways = narrow(matcher, &term, *sort).found.into_iter();
                    ways.map(|bindings| Yield { outputs: Default::default(), bindings }).collect()
                }
                _ => {
                    // A side condition looks at terms as they stand, so it needs what their unknowns have become.
                    if matches!(op, Op::Compute(_) | Op::Test(_) | Op::Call(..) | Op::ForEach { .. }) {
                        matcher.terms = matcher.terms.iter().map(|term| matcher.unifier.resolve(term)).collect();
                    }
                    if is_about_a_guess(matcher, op) {
                        if matches!(op, Op::Call(..)) {
                            return Ok(());
                        }
                        self.put_off.push(PutOff { op, slots: matcher.terms.clone() });
                        continue;
                    } else if matcher.check(op, 0) {
                        continue;
                    }
                    return self.failed();
                }
            };
            let slots = std::mem::take(&mut matcher.terms);
            for way in ways {
                let next = Progress { slots: [&slots[..], &way.outputs].concat(), ..progress.clone() };
                self.and_undo(|guessing| {
                    guessing.machine.matcher.unifier.restore(&way.bindings);
                    guessing.run(next, spare)
                })?;
            }
            return Ok(());
        }
        self.conclude(progress, spare)
    }

    fn conclude(&mut self, progress: Progress, spare: usize) -> Result<(), Stop> {
        let rule = &self.language.rules[progress.rule];
        let inputs = self.language.judgment(rule.conclusion.judgment).inputs;
        if !self.machine.matcher.conclude(0, inputs, &rule.code.outputs) {
            return self.failed();
        }
        let terms = std::mem::take(&mut self.machine.matcher.terms);
        let proof = self.machine.forest.add(progress.rule as u32, progress.premises, &terms);
        let Some(below) = progress.below else {
            return if spare == 0 && self.passes_tests() { self.answer(proof, &terms[inputs..]) } else { Ok(()) };
        };
        let premises = self.machine.forest.append(below.premises, proof);
        let next =
            Progress { slots: [&below.slots[..], &terms].concat(), premises, below: below.below.clone(), ..*below };
        deep(|| self.run(next, spare))
    }

    /// Makes the tests that were put off. Each may settle a guess that another needs.
    fn passes_tests(&mut self) -> bool {
        let matcher = &mut self.machine.matcher;
        let mut waiting: Vec<_> = self.put_off.iter().collect();
        while !waiting.is_empty() {
            let load = |matcher: &mut Matcher, test: &PutOff| {
                matcher.terms = test.slots.iter().map(|term| matcher.unifier.resolve(term)).collect()
            };
            let ready = waiting.iter().rposition(|test| {
                load(matcher, test);
                !is_about_a_guess(matcher, test.op)
            });
            let test = waiting.remove(ready.unwrap_or(0));
            load(matcher, test);
            if !matcher.check(test.op, 0) {
                matcher.halt.take();
                return false;
            }
        }
        true
    }

    fn answer(&mut self, proof: ProofId, outputs: &[Term]) -> Result<(), Stop> {
        let Machine { matcher, lists, forest, wants_every_tree, .. } = &mut *self.machine;
        let outputs: Vec<_> = outputs.iter().map(|output| matcher.unifier.resolve(output)).collect();
        let is_known = |answer: &Answer| *answer.result.outputs == outputs[..];
        *self.work += lists[self.list].found.len() as u64 * TRY_WORK;
        if *wants_every_tree || !lists[self.list].found.iter().any(is_known) {
            forest.has_shared = true;
            let result = Yield { outputs: outputs[..].into(), bindings: matcher.unifier.bindings_since(self.trail) };
            lists.push(self.list, Answer { proof, result });
        }
        if outputs.is_empty() && !*wants_every_tree { Err(Stop::Derived) } else { Ok(()) }
    }

    /// An unknown that cannot be given a shape only ends this try. The search never concludes that there is no tree.
    fn failed(&mut self) -> Result<(), Stop> {
        self.machine
            .matcher
            .halt
            .take()
            .filter(|halt| *halt != Halt::Unknown)
            .map_or(Ok(()), |halt| Err(Stop::Halted(halt)))
    }
}

/// Whether an operation would look into a term that is not known yet.
fn is_about_a_guess(matcher: &Matcher, op: &Op) -> bool {
    fn has_guess(matcher: &Matcher, build: &Build) -> bool {
        match build {
            Build::Copy(place) => matcher.unifier.resolve(matcher.fetch(0, *place)).has_unknown(),
            Build::Constant(_) => false,
            Build::Node(_, parts) | Build::Apply(_, parts) => parts.iter().any(|part| has_guess(matcher, part)),
            Build::Substitute(parts) | Build::Update(parts) => parts.iter().any(|part| has_guess(matcher, part)),
        }
    }
    match op {
        Op::Test(build) | Op::Same(_, build @ Build::Substitute(_)) => has_guess(matcher, build),
        Op::Call(_, arguments) => arguments.iter().any(|argument| has_guess(matcher, argument)),
        _ => false,
    }
}
