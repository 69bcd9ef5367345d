//! The search for the first derivation of a goal. Goals wait on a stack of our own, so a tree may be of any depth.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Derivation;
use super::every::Search;
use super::forest::Forest;
use super::matcher::{Matcher, Need, Progress};
use super::membership::{known_to_step, note_step};
use super::outcome::Halt;
use super::unify::Resolver;
use crate::limits::{MEMORY, RULES, STEPS, WORK};
use crate::rules::{Candidate, Code, Language, NO_CANDIDATES};
use crate::syntax::JudgmentId;
use crate::term::{Term, nodes_built};

/// Is told how far a long search has come, and says whether to go on.
pub type Watch = Rc<dyn Fn(usize, &str) -> bool>;

#[derive(Clone)]
pub struct Limits {
    pub steps: usize,
    pub rules: usize,
    pub work: u64,
    pub watch: Option<Watch>,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: STEPS, rules: RULES, work: WORK, watch: None }
    }
}

pub struct Machine {
    pub matcher: Matcher,
    pub forest: Forest,
    pub limits: Limits,
    /// The last node whose rule raised an error.
    pub raised: Option<(usize, Term)>,
    /// Goals opened.
    goals: u64,
    /// What `nodes_built` was when the machine was made, and when this search began.
    built: (u64, u64),
    frames: Vec<Frame>,
    calls: Vec<Call>,
    /// A rule failed on the output of a premise, which another derivation of that premise might have suited.
    mismatched: bool,
}

/// A goal, and how far the search has come with it.
#[derive(Clone, Copy)]
struct Frame {
    judgment: u32,
    inputs: u32,
    candidate: u32,
    op: u32,
    rows: u32,
    /// Its premises start here in `calls`; those that earlier rules asked for end at `earlier`.
    calls: u32,
    earlier: u32,
    proofs: u32,
    trail: u32,
    /// Rules in the tree so far, when the goal was opened and now.
    base: u32,
    live: u32,
}

/// A premise and its answer, kept so that the next rule for the same goal does not derive it again.
struct Call {
    judgment: u32,
    inputs: u32,
    answer: Option<u32>,
}

/// Goals between two looks at the limits.
const INTERVAL: u64 = 1 << 12;
/// The depth at which the stack is first searched for a goal that came back.
const FIRST_SCAN: usize = 1 << 12;
/// Rules that fail are no part of the tree, so the search may pass the limit on rules by this much.
const SLACK: usize = 1_000;

impl Machine {
    pub fn new(language: &Rc<Language>, limits: Limits) -> Machine {
        let (matcher, built) = (Matcher::new(language), (nodes_built(), nodes_built()));
        let (frames, calls) = (Vec::new(), Vec::new());
        Machine {
            matcher,
            forest: Forest::default(),
            limits,
            raised: None,
            goals: 0,
            built,
            frames,
            calls,
            mismatched: false,
        }
    }

    pub fn work(&self) -> u64 {
        self.goals + self.matcher.unifier.work + nodes_built() - self.built.0
    }

    /// Forgets the last search, and derives a new goal.
    #[inline]
    pub fn first(&mut self, judgment: JudgmentId, inputs: &[Term]) -> Result<Option<u32>, Halt> {
        self.forest.truncate(0);
        self.matcher.terms.clear();
        self.matcher.renamings.get_mut().clear();
        (self.built.1, self.mismatched) = (nodes_built(), false);
        let at = self.matcher.store(inputs);
        let mut root = self.derive(judgment, at, 0)?;
        if root.is_none() && self.mismatched && !inputs.iter().any(Term::has_unknown) {
            root = Search::new(self).all(judgment, at, 0).ok().and_then(|found| found.first().copied());
        }
        match root {
            Some(root) if self.forest.proofs[root as usize].size as usize > self.limits.rules => Err(Halt::Rules),
            root => Ok(root),
        }
    }

    #[inline]
    pub fn outputs(&self, judgment: JudgmentId, node: u32) -> &[Term] {
        let form = self.matcher.language.judgment(judgment);
        self.matcher.slice(self.forest.proofs[node as usize].outputs, form.slots.len() - form.inputs)
    }

    pub fn derivation(&self, root: u32) -> Derivation {
        self.forest.derivation(root, &self.matcher, &mut Resolver::new(&self.matcher.unifier, &[]))
    }

    /// Derives a goal whose inputs are stored, using the rows from `rows` on.
    pub fn derive(&mut self, judgment: JudgmentId, inputs: u32, rows: usize) -> Result<Option<u32>, Halt> {
        let language = self.matcher.language.clone();
        self.frames.clear();
        self.calls.clear();
        let Some(candidate) = self.candidates(&language, judgment, inputs) else { return Ok(None) };
        let (mut frame, mut scan) = (self.open(&language, judgment, inputs, candidate, rows, 0), FIRST_SCAN);
        loop {
            let rule = language.candidates[frame.candidate as usize].rule;
            let answer = match language.rules.get(rule as usize) {
                None => self.give_up(&language, &frame),
                Some(own) => match self.matcher.advance(&own.code, frame.op as usize, frame.rows as usize) {
                    Progress::Needs(need) => {
                        self.descend(&language, &own.code, &mut frame, need)?;
                        if self.goals.is_multiple_of(INTERVAL)
                            || self.frames.len() > scan
                            || frame.live as usize > self.limits.rules.saturating_add(SLACK)
                        {
                            self.inspect(&frame, &mut scan)?;
                        }
                        continue;
                    }
                    Progress::Failed(_) => None,
                    Progress::Finished => self.conclude(&language, rule, &frame),
                }
                .or(Some(RETRY)),
            };
            if answer == Some(RETRY) {
                self.retry(&language, &mut frame)?;
                continue;
            }
            self.calls.truncate(frame.calls as usize);
            let Some(parent) = self.frames.pop() else { return Ok(answer) };
            self.calls.push(Call { judgment: frame.judgment, inputs: frame.inputs, answer });
            let inputs = std::mem::replace(&mut frame, parent).inputs;
            let code = &language.rules[language.candidates[frame.candidate as usize].rule as usize].code;
            if let Some(need) = Need::at(code, frame.op as usize) {
                if need.negated && answer.is_some() && need.inputs.len() == 1 {
                    note_step(&language, &self.matcher.terms[inputs as usize], true);
                }
                self.resume(&language, &mut frame, &need, answer)?;
            }
        }
    }

    /// The list of rules to try, unless the goal is known to have no derivation.
    #[inline(always)]
    pub(super) fn candidates(&self, language: &Rc<Language>, judgment: JudgmentId, inputs: u32) -> Option<u32> {
        let subject = &self.matcher.terms[inputs as usize + language.judgment(judgment).subject];
        let first = language.first_candidate(judgment, subject.tag());
        let is_normal = || language.stateless == Some(judgment) && known_to_step(language, subject) == Some(false);
        (first != NO_CANDIDATES && !is_normal()).then_some(first)
    }

    #[inline(always)]
    fn open(
        &mut self,
        language: &Language,
        judgment: JudgmentId,
        inputs: u32,
        candidate: u32,
        rows: usize,
        live: u32,
    ) -> Frame {
        self.matcher.open(rows, inputs);
        let (calls, proofs) = (self.calls.len() as u32, self.forest.proofs.len() as u32);
        let (op, trail) = (language.candidates[candidate as usize].entry, self.matcher.unifier.mark() as u32);
        let (judgment, rows, live) = (judgment as u32, rows as u32, live.saturating_add(1));
        Frame { judgment, inputs, candidate, op, rows, calls, earlier: calls, proofs, trail, base: live, live }
    }

    /// Answers a premise from what is known, or makes it the current goal.
    #[inline(always)]
    fn descend(&mut self, language: &Rc<Language>, code: &Code, frame: &mut Frame, need: Need) -> Result<(), Halt> {
        self.goals += 1;
        frame.op = need.op as u32;
        let Some(inputs) = self.matcher.build_all(frame.rows as usize, need.inputs) else {
            return self.retry(language, frame);
        };
        let Some(candidate) = self.candidates(language, need.judgment, inputs) else {
            return self.resume(language, frame, &need, None);
        };
        let asked = self.matcher.slice(inputs, need.inputs.len());
        let is_same = |call: &&Call| {
            call.judgment as usize == need.judgment && self.matcher.slice(call.inputs, asked.len()) == asked
        };
        if let Some(call) = self.calls[frame.calls as usize..frame.earlier as usize].iter().find(is_same) {
            return self.resume(language, frame, &need, call.answer);
        } else if need.negated && asked.len() == 1 && known_to_step(language, &asked[0]) == Some(true) {
            return self.retry(language, frame);
        }
        self.frames.push(*frame);
        *frame = self.open(language, need.judgment, inputs, candidate, frame.rows as usize + code.rows, frame.live);
        Ok(())
    }

    #[inline(always)]
    fn resume(&mut self, language: &Language, frame: &mut Frame, need: &Need, answer: Option<u32>) -> Result<(), Halt> {
        if answer.is_some() == need.negated {
            return self.retry(language, frame);
        } else if let Some(node) = answer {
            self.matcher.rows[frame.rows as usize + need.row] = self.forest.row(node);
            frame.live = frame.live.saturating_add(self.forest.proofs[node as usize].size);
        }
        frame.op += 1;
        Ok(())
    }

    /// Goes on to the next rule for the same goal.
    #[inline(always)]
    fn retry(&mut self, language: &Language, frame: &mut Frame) -> Result<(), Halt> {
        if let Some(halt) = self.matcher.halt.take() {
            return Err(halt);
        } else if self.matcher.unifier.mark() > frame.trail as usize {
            // The premises that were derived rest on the bindings that go.
            self.matcher.unifier.undo(frame.trail as usize);
            self.calls.truncate(frame.calls as usize);
        }
        self.mismatched |= frame.live != frame.base;
        (frame.candidate, frame.live, frame.earlier) = (frame.candidate + 1, frame.base, self.calls.len() as u32);
        let Candidate { entry, .. } = language.candidates[frame.candidate as usize];
        frame.op = entry;
        Ok(())
    }

    #[inline(always)]
    fn conclude(&mut self, language: &Language, rule: u32, frame: &Frame) -> Option<u32> {
        let own = &language.rules[rule as usize];
        let outputs = self.matcher.build_all(frame.rows as usize, &own.code.outputs)?;
        if own.raises {
            let subject = frame.inputs as usize + language.judgment(own.conclusion.judgment).subject;
            self.raised = Some((rule as usize, self.matcher.terms[subject].clone()));
        }
        Some(self.forest.add(rule, &own.code, &self.matcher.rows[frame.rows as usize..], outputs))
    }

    fn give_up(&mut self, language: &Language, frame: &Frame) -> Option<u32> {
        let inputs = frame.inputs as usize;
        if language.stateless == Some(frame.judgment as usize) && !self.mismatched {
            note_step(language, &self.matcher.terms[inputs], false);
        }
        self.forest.truncate(frame.proofs);
        self.matcher.terms.truncate(inputs + language.judgment(frame.judgment as usize).inputs);
        None
    }

    /// Looks at the limits, and now and then for a goal that stands above itself.
    #[cold]
    fn inspect(&mut self, frame: &Frame, scan: &mut usize) -> Result<(), Halt> {
        let halt = match frame.live as usize {
            live if live > self.limits.rules.saturating_add(SLACK) => Some(Halt::Rules),
            _ if self.work() > self.limits.work => Some(Halt::Work),
            _ if nodes_built() - self.built.1 > MEMORY.max(self.limits.rules as u64) => Some(Halt::Memory),
            live if live > FIRST_SCAN && self.limits.watch.as_ref().is_some_and(|watch| !watch(live, "rules")) => {
                Some(Halt::Stopped)
            }
            _ => None,
        };
        if self.frames.len() > *scan || (halt.is_some() && self.frames.len() < 2 * FIRST_SCAN) {
            *scan *= 4;
            let mut seen = FxHashSet::default();
            for frame in &self.frames {
                let inputs =
                    self.matcher.slice(frame.inputs, self.matcher.language.judgment(frame.judgment as usize).inputs);
                if !seen.insert((frame.judgment, inputs)) {
                    return Err(Halt::Circle(frame.judgment as usize, inputs.into()));
                }
            }
        }
        halt.map_or(Ok(()), Err)
    }
}

/// In place of a node: the rule failed, and the goal has more.
const RETRY: u32 = u32::MAX;
