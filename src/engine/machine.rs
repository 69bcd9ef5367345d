//! The search for the first derivation of a goal. Goals wait on a stack of our own, so a tree may be of any depth.

use std::rc::Rc;

use smallvec::SmallVec;

use super::Derivation;
use super::every::Search;
use super::forest::{Forest, Premises};
use super::guard::{FIRST_SCAN, Limits};
use super::matcher::Matcher;
use super::membership::{known_to_step, note_step};
use super::outcome::Halt;
use super::spine::Spine;
use super::unify::Resolver;
use crate::rules::{Action, Ask, Congruence, Instruction, Language, Plans};
use crate::syntax::JudgmentId;
use crate::term::{Term, nodes_built};

pub struct Machine {
    pub matcher: Matcher,
    pub forest: Forest,
    pub limits: Limits,
    /// The last rule that raised an error, and its subject.
    pub raised: Option<(usize, Term)>,
    /// The work of the goals opened.
    pub(super) goals: u64,
    /// The work at which the limits are next looked at.
    pub(super) next_look: u64,
    /// What `nodes_built` was when the machine was made, and when this search began.
    pub(super) built: (u64, u64),
    /// The goals that wait for a premise.
    pub(super) frames: Vec<Frame>,
    pub(super) spine: Spine,
    calls: Vec<Call>,
    /// A rule failed after a premise was derived, which another derivation of that premise might have suited.
    mismatched: bool,
    /// The depth at which the stack is next searched for a goal that came back, and the proofs at which rules are next counted.
    pub(super) due: (usize, usize),
}

/// A goal, and how far the search has come with it.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// Its next instruction.
    pub(super) at: u32,
    /// Its first slot in the matcher.
    pub(super) base: u32,
    /// The unifier's mark when it was opened.
    trail: u32,
    pub(super) premises: Premises,
}

/// A premise and its answer, kept so that the next rule for the same goal does not derive it again.
struct Call {
    /// The frames under the goal that asked.
    depth: usize,
    judgment: JudgmentId,
    /// Its inputs, and then the outputs of its answer.
    terms: SmallVec<[Term; 4]>,
    answer: Option<u32>,
}

/// The work of opening a goal, where a congruence rule in a run of them is 1.
const GOAL: u64 = 4;

impl Machine {
    pub fn new(language: &Rc<Language>, limits: Limits) -> Machine {
        let (matcher, built) = (Matcher::new(language), (nodes_built(), nodes_built()));
        let (forest, frames, spine, calls) = Default::default();
        Machine {
            matcher,
            forest,
            limits,
            raised: None,
            goals: 0,
            built,
            frames,
            spine,
            calls,
            next_look: 0,
            mismatched: false,
            due: (0, 0),
        }
    }

    /// A machine whose derivations can be shown.
    pub fn showing(language: &Rc<Language>, limits: Limits) -> Machine {
        let mut machine = Machine::new(language, limits);
        machine.forest.keeps_judgments = true;
        machine
    }

    pub fn work(&self) -> u64 {
        self.goals + self.matcher.unifier.work + nodes_built() - self.built.0
    }

    /// Forgets the last search, and derives a new goal. The matcher's terms are then those of its judgment.
    #[inline]
    pub fn first(&mut self, judgment: JudgmentId, inputs: &[Term]) -> Result<Option<u32>, Halt> {
        self.forest.clear();
        self.matcher.start(inputs);
        (self.built.1, self.mismatched) = (nodes_built(), false);
        let mut root = self.derive(judgment, 0)?;
        if root.is_none() && self.mismatched && !inputs.iter().any(Term::has_unknown) {
            root = self.backtrack(judgment);
        }
        match root {
            Some(root) if self.forest.size(root) as usize > self.limits.rules => Err(Halt::Rules),
            root => Ok(root),
        }
    }

    #[cold]
    fn backtrack(&mut self, judgment: JudgmentId) -> Option<u32> {
        self.forest.clear();
        let kept = std::mem::replace(&mut self.forest.keeps_judgments, true);
        let root = Search::new(self).all(judgment, 0).ok().and_then(|found| found.first().copied());
        (self.forest.keeps_judgments, self.forest.has_shared) = (kept, true);
        root.inspect(|&root| self.matcher.start(self.forest.judgment(root)))
    }

    pub fn derivation(&self, root: u32) -> Derivation {
        self.forest.derivation(root, &self.matcher.language, &mut Resolver::new(&self.matcher.unifier, &[]))
    }

    /// Derives the goal whose inputs are the matcher's terms from `base` on, and adds its outputs after them.
    pub fn derive(&mut self, judgment: JudgmentId, base: usize) -> Result<Option<u32>, Halt> {
        let language = self.matcher.language.clone();
        let program = &language.plans.program[..];
        let Some(at) = self.plan(judgment, base) else { return Ok(None) };
        self.frames.clear();
        self.spine.clear();
        self.calls.clear();
        self.due = (FIRST_SCAN, 0);
        let mut frame = self.open(at, base);
        loop {
            let (instruction, base) = (&program[frame.at as usize], frame.base as usize);
            let answer = match &instruction.action {
                Action::Check(op) => {
                    frame = if self.matcher.check(op, base) {
                        Frame { at: frame.at + 1, ..frame }
                    } else {
                        self.retry(instruction, frame)
                    };
                    continue;
                }
                Action::Derive(ask) => {
                    frame = self.descend(&language, instruction, ask, frame);
                    continue;
                }
                &Action::Conclude { rule, ref outputs, raises } => {
                    if !self.matcher.conclude(base, instruction.inputs, outputs) {
                        frame = self.retry(instruction, frame);
                        continue;
                    } else if raises {
                        let subject = language.judgment(language.rules[rule as usize].conclusion.judgment).subject;
                        self.raised = Some((rule as usize, self.matcher.terms[base + subject].clone()));
                    }
                    Some(self.forest.add(rule, frame.premises, &self.matcher.terms[base..]))
                }
                &Action::Enter(rule) => {
                    frame = self.enter(&language, instruction, rule, frame);
                    continue;
                }
                Action::Leave => {
                    let Some(result) = self.matcher.terms.pop() else { return Ok(None) };
                    let (proof, result) = self.spine.leave(&mut self.forest, frame.premises.last, result);
                    self.matcher.terms[base + 1] = result;
                    Some(proof)
                }
                Action::Halt => return Err(self.matcher.halt.take().unwrap_or(Halt::Stopped)),
                &Action::GiveUp { is_stateless } => {
                    if is_stateless && !self.mismatched {
                        note_step(&language, &self.matcher.terms[base], false);
                    }
                    None
                }
            };
            self.forget_calls();
            let Some(parent) = self.frames.pop() else { return Ok(answer) };
            let instruction = &program[parent.at as usize];
            frame = match (answer, &instruction.action) {
                (Some(node), Action::Derive(Ask { negated: false, .. }) | Action::Enter(_)) => {
                    self.accept(parent, node)
                }
                _ => self.settle(instruction, parent, base, answer),
            };
        }
    }

    /// Where the plan for a goal starts, unless the goal is known to have no derivation.
    #[inline(always)]
    pub fn plan(&self, judgment: JudgmentId, base: usize) -> Option<u32> {
        let (language, form) = (&self.matcher.language, self.matcher.language.judgment(judgment));
        let subject = &self.matcher.terms[base + form.subject];
        let is_normal =
            || language.small == Some(judgment) && form.inputs == 1 && known_to_step(language, subject) == Some(false);
        language.plans.start(judgment, subject).filter(|_| !is_normal())
    }

    #[inline(always)]
    fn open(&self, at: u32, base: usize) -> Frame {
        Frame { at, base: base as u32, trail: self.matcher.unifier.mark() as u32, premises: Premises::EMPTY }
    }

    #[inline(always)]
    fn accept(&mut self, frame: Frame, premise: u32) -> Frame {
        Frame { at: frame.at + 1, premises: self.forest.append(frame.premises, premise), ..frame }
    }

    /// Answers a premise from what is known, or makes it the current goal.
    #[inline(always)]
    fn descend(&mut self, language: &Rc<Language>, instruction: &Instruction, ask: &Ask, frame: Frame) -> Frame {
        let base = self.matcher.terms.len();
        if !self.matcher.push_all(frame.base as usize, &ask.inputs) {
            return self.retry(instruction, frame);
        }
        let subject = &self.matcher.terms[base + ask.subject];
        let steps = if ask.is_stateless { known_to_step(language, subject) } else { None };
        let Some(at) = language.plans.start(ask.judgment, subject).filter(|_| steps != Some(false)) else {
            self.matcher.terms.truncate(base);
            return if ask.negated { Frame { at: frame.at + 1, ..frame } } else { self.retry(instruction, frame) };
        };
        if ask.negated && steps == Some(true) {
            return self.retry(instruction, frame);
        } else if self.has_calls()
            && let Some(answer) = self.recall(ask, base)
        {
            return self.settle(instruction, frame, base, answer);
        }
        self.wait(frame, at, base)
    }

    /// Makes the subterm at the end of a run of congruence rules the current goal.
    #[inline(always)]
    fn enter(&mut self, language: &Rc<Language>, instruction: &Instruction, rule: Congruence, frame: Frame) -> Frame {
        let (base, depth) = (frame.base as usize, self.spine.depth());
        let (inner, at) =
            self.spine.enter(language, language.small.unwrap_or_default(), self.matcher.terms[base].clone(), rule);
        self.goals += (self.spine.depth() - depth) as u64;
        self.matcher.terms.push(inner);

        match at {
            Some(at) => self.wait(frame, at, base + 1),
            None => self.settle(instruction, frame, base + 1, None),
        }
    }

    /// Puts a goal on the stack, and opens its premise.
    #[inline(always)]
    fn wait(&mut self, frame: Frame, mut at: u32, base: usize) -> Frame {
        self.frames.push(frame);
        self.goals += GOAL;
        if self.goals >= self.next_look && !self.is_within_limits() {
            at = Plans::HALT;
        }
        self.open(at, base)
    }

    /// The answer that an earlier rule got for the same premise, whose outputs are then added.
    #[inline(never)]
    fn recall(&mut self, ask: &Ask, base: usize) -> Option<Option<u32>> {
        let (inputs, own) =
            (&self.matcher.terms[base..], self.calls.iter().rev().take_while(|call| call.depth == self.frames.len()));
        let call = own.filter(|call| call.judgment == ask.judgment).find(|call| call.terms.starts_with(inputs))?;
        self.matcher.terms.extend_from_slice(&call.terms[ask.inputs.len()..]);
        self.forest.has_shared = true;
        Some(call.answer)
    }

    #[inline(always)]
    fn forget_calls(&mut self) {
        if self.has_calls() {
            self.drop_calls();
        }
    }

    #[inline(always)]
    fn has_calls(&self) -> bool {
        self.calls.last().is_some_and(|call| call.depth == self.frames.len())
    }

    #[inline(never)]
    fn drop_calls(&mut self) {
        while self.has_calls() {
            self.calls.pop();
        }
    }

    /// Goes on after the answer to a premise whose terms start at `base`.
    #[inline(always)]
    fn settle(&mut self, instruction: &Instruction, frame: Frame, base: usize, answer: Option<u32>) -> Frame {
        match (&instruction.action, answer) {
            (Action::Derive(Ask { negated: false, .. }), Some(node)) => self.accept(frame, node),
            (action, _) if self.keep(action, base, answer) => Frame { at: frame.at + 1, ..frame },
            _ => self.retry(instruction, frame),
        }
    }

    /// Keeps an answer that is no part of the tree for later rules, and says whether the premise holds.
    #[inline(never)]
    fn keep(&mut self, action: &Action, base: usize, answer: Option<u32>) -> bool {
        let Action::Derive(ask) = action else {
            self.spine.abandon(&self.matcher.language, !self.mismatched);
            return false;
        };
        if answer.is_some() && ask.is_stateless {
            note_step(&self.matcher.language, &self.matcher.terms[base], true);
        }
        let terms = self.matcher.terms.drain(base..).collect();
        self.calls.push(Call { depth: self.frames.len(), judgment: ask.judgment, terms, answer });
        ask.negated && answer.is_none()
    }

    /// Goes on to the next rule for the same goal, keeping the premises that this one derived.
    #[inline(always)]
    fn retry(&mut self, instruction: &Instruction, frame: Frame) -> Frame {
        // The frame goes in pieces, which lets the main loop keep it in registers.
        let at = self.abandon(instruction, (frame.base, frame.trail), (frame.premises.last, frame.premises.before));
        Frame { at, premises: Premises::EMPTY, ..frame }
    }

    #[inline(never)]
    fn abandon(&mut self, instruction: &Instruction, (base, trail): (u32, u32), (last, before): (u32, u32)) -> u32 {
        let (matcher, base, premises) = (&mut self.matcher, base as usize, Premises { last, before, size: 0 });
        if matcher.halt.get_mut().is_some() {
            return Plans::HALT;
        }
        for (&(judgment, slot), node) in instruction.derived.iter().rev().zip(self.forest.nodes(premises)) {
            let terms = matcher.terms[base + slot..][..matcher.language.judgment(judgment).slots.len()].into();
            self.calls.push(Call { depth: self.frames.len(), judgment, terms, answer: Some(node) });
            self.mismatched = true;
        }
        matcher.terms.truncate(base + instruction.inputs);
        if matcher.unifier.mark() > trail as usize {
            // What was derived rests on the bindings that go.
            matcher.unifier.undo(trail as usize);
            self.forget_calls();
        }
        instruction.otherwise
    }
}
