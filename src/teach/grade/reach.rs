//! Whether some number of small steps leads to a written configuration, as `→*` claims.
//!
//! A breadth-first search of the reduction graph comes first. If it meets a limit, the default run is followed, which
//! can go much further. If that fails too, a best-first search prefers the terms that look most like the target.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::defaults::is_written;
use super::work::WrittenInputs;
use crate::engine::{Derivation, Goal, Halt, Limits, Query, ROOT, Run, Task, named_like};
use crate::rules::{Language, RuleCounts, RuleId};
use crate::syntax::JudgmentId;
use crate::term::{Path, Symbol, Term, tag};

#[derive(Clone)]
pub struct Reached {
    pub steps: usize,
    pub terms: Vec<Term>,
    /// How many numbers were read on the way, and which were written.
    pub read: usize,
    pub output: Vec<Term>,
    /// For each rule that is cited, whether some step on the way is by it.
    pub used: Vec<bool>,
}

pub struct PathSearch<'a> {
    pub language: &'a Rc<Language>,
    pub step: JudgmentId,
    pub start: &'a [Term],
    pub target: &'a WrittenInputs,
    pub input: &'a [Term],
    pub limits: &'a Limits,
    /// The fewest steps that count.
    pub least: usize,
    /// The rules that each cited name may mean, and whether only a way that uses them all counts.
    pub cited: Vec<Vec<RuleId>>,
    pub needs_cited: bool,
}

/// `None` means that every path has been followed to its end.
type Reachability = Result<Option<Reached>, Halt>;

/// A configuration may have this many times more nodes than the search may visit configurations.
const NODES_PER_TERM: usize = 10;

impl<'a> PathSearch<'a> {
    pub fn new(first_step: &Query<'a>, target: &'a WrittenInputs) -> PathSearch<'a> {
        let Query { language, judgment: step, inputs: start, limits, .. } = *first_step;
        PathSearch {
            language,
            step,
            start,
            target,
            input: &[],
            limits,
            least: 0,
            cited: Vec::new(),
            needs_cited: false,
        }
    }

    /// The configuration with the target's fresh names, if it is the target.
    fn as_target(&self, reached: &Reached) -> Option<Reached> {
        if reached.steps < self.least || (self.needs_cited && reached.used.contains(&false)) {
            return None;
        }
        let terms = named_like(self.language, self.start, &reached.terms, &self.target.with_blanks());
        is_written(self.language, self.target, &terms).then(|| Reached { terms, ..reached.clone() })
    }

    /// The search visits each key once.
    fn key(&self, reached: &Reached) -> (Vec<Term>, usize, Vec<bool>) {
        (reached.terms.clone(), reached.read, if self.needs_cited { reached.used.clone() } else { Vec::new() })
    }

    fn used(&self, before: &[bool], is_used: impl Fn(RuleId) -> bool) -> Vec<bool> {
        let cited = self.cited.iter().zip(before);
        cited.map(|(rules, &was_used)| was_used || rules.iter().any(|&rule| is_used(rule))).collect()
    }

    /// Breadth-first search to exactly this depth.
    pub fn find_after(&self, steps: usize) -> Reachability {
        let mut level = vec![self.origin()];
        for taken in 0..steps {
            let mut seen = FxHashSet::default();
            let mut next = Vec::new();
            for from in &level {
                next.extend(self.next(from)?.into_iter().filter(|to| seen.insert(self.key(to))));
            }
            let size: usize = next.iter().flat_map(|to| &to.terms).map(Term::size).sum();
            if next.is_empty() {
                return Ok(None);
            } else if taken >= self.limits.reachable || size / NODES_PER_TERM > self.limits.reachable {
                return Err(Halt::Reachable);
            }
            level = next;
        }
        Ok(level.iter().find_map(|reached| self.as_target(reached)))
    }

    pub fn find(&self) -> Reachability {
        if let Ok(found) = self.search(|_| Path::new()) {
            return Ok(found);
        }
        let by_default = self.follow_default_run();
        if matches!(by_default, Ok(Some(_))) || !self.language.plans.traits[self.step].may_branch {
            return by_default;
        }
        let subject = self.language.judgment(self.step).subject;
        // The further to the right a term first differs from the target, the more of it is in place.
        let likeness = |terms: &[Term]| self.target.terms[subject].as_ref()?.first_difference(&terms[subject]);
        self.search(|terms| likeness(terms).unwrap_or_default()).or_else(|halt| match by_default {
            Ok(None) if self.is_one_run() => Ok(None),
            _ => Err(halt),
        })
    }

    fn next(&self, from: &Reached) -> Result<Vec<Reached>, Halt> {
        let form = self.language.judgment(self.step);
        let question = Query::new(self.language, self.step, &from.terms, self.limits);
        let question = question.reading(self.input.get(from.read));
        let after = |step: &[Term], used: Vec<bool>| {
            let label = |wanted: Symbol| form.exchange.map(|slot| &step[slot]).filter(|label| label.tag() == wanted);
            Reached {
                steps: from.steps + 1,
                terms: form.after(step),
                read: from.read + usize::from(label(tag::READ).is_some()),
                output: from.output.iter().chain(label(tag::WRITE).map_or(&[][..], Term::children)).cloned().collect(),
                used,
            }
        };
        if self.cited.is_empty() {
            return Ok(question.judgments().complete()?.iter().map(|step| after(step, Vec::new())).collect());
        }
        let used = |tree: &Derivation| self.used(&from.used, |rule| tree.nodes().any(|it| tree.rule(it) == Some(rule)));
        Ok(question.derivations().complete()?.iter().map(|tree| after(tree.terms(ROOT), used(tree))).collect())
    }

    fn origin(&self) -> Reached {
        Reached { steps: 0, terms: self.start.into(), read: 0, output: Vec::new(), used: vec![false; self.cited.len()] }
    }

    /// Best-first search, by the highest rank. Among equal ranks it is breadth-first.
    fn search(&self, rank: impl Fn(&[Term]) -> Path) -> Reachability {
        let mut reached = vec![self.origin()];
        let mut seen = FxHashSet::default();
        let mut waiting = BinaryHeap::from([(Path::new(), Reverse(0))]);
        if let found @ Some(_) = self.as_target(&reached[0]) {
            return Ok(found);
        }
        for _ in 0..self.limits.reachable {
            let Some((_, Reverse(index))) = waiting.pop() else { return Ok(None) };
            let size: usize = reached[index].terms.iter().map(Term::size).sum();
            if size / NODES_PER_TERM > self.limits.reachable {
                break;
            }
            for next in self.next(&reached[index])? {
                if let found @ Some(_) = self.as_target(&next) {
                    return Ok(found);
                } else if seen.insert(self.key(&next)) {
                    waiting.push((rank(&next.terms), Reverse(reached.len())));
                    reached.push(next);
                }
            }
        }
        Err(Halt::Reachable)
    }

    fn run(&self) -> Run {
        let task = Task::of(self.language, Goal::new(self.step, self.start.into()));
        Run::new(Task { input: self.input.into(), limits: self.limits.clone(), ..task })
    }

    fn follow_default_run(&self) -> Reachability {
        let mut run = self.run();
        loop {
            let steps = run.steps();
            let counts = if self.cited.is_empty() { RuleCounts::new() } else { run.counts() };
            let used = self.used(&vec![false; self.cited.len()], |rule| counts[rule] > 0);
            let here =
                Reached { steps, terms: run.configuration(steps), read: run.numbers_read(), output: Vec::new(), used };
            if let Some(found) = self.as_target(&here) {
                return Ok(Some(Reached { output: run.written_by(steps).cloned().collect(), ..found }));
            } else if let Some(ending) = &run.ending {
                return ending.halt().cloned().map_or(Ok(None), Err);
            }
            run.reach(steps + 1);
        }
    }

    /// Whether no step of the default run, which ends, has a choice.
    fn is_one_run(&self) -> bool {
        let mut run = self.run();
        run.finish();
        let mut now = self.origin();
        while now.steps <= run.steps() {
            match self.next(&now).as_deref() {
                Ok([]) => break,
                Ok([only]) => now = only.clone(),
                _ => return false,
            }
        }
        true
    }
}
