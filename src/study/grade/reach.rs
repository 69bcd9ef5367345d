//! Whether some number of small steps leads to a written configuration.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::read::Written;
use crate::engine::{Goal, Halt, Limits, Question, Run, Task};
use crate::rules::Language;
use crate::syntax::JudgmentId;
use crate::term::{Path, Term, tag};

/// Where some steps have led.
#[derive(Clone)]
pub struct Reached {
    pub steps: usize,
    pub terms: Vec<Term>,
    /// The numbers that were read on the way.
    pub read: usize,
}

pub struct Reach<'a> {
    pub language: &'a Rc<Language>,
    pub step: JudgmentId,
    pub start: &'a [Term],
    pub target: &'a Written,
    pub input: &'a [Term],
    pub limits: &'a Limits,
}

/// `None` is said only when every choice has been followed to its end.
type Found = Result<Option<Reached>, Halt>;

/// The nodes that a configuration may have, for each that may be explored.
const NODES_PER_TERM: usize = 10;

impl Reach<'_> {
    /// Looks near by along every choice, then far off along the default run, and then towards the target.
    pub fn find(&self) -> Found {
        if let Ok(found) = self.explore(|_| Path::new()) {
            return Ok(found);
        }
        let by_default = self.follow();
        if matches!(by_default, Ok(Some(_))) || !self.language.plans.traits[self.step].may_branch {
            return by_default;
        }
        let subject = self.language.judgment(self.step).subject;
        // The further to the right a term first differs from the target, the more of it is in place.
        let likeness = |terms: &[Term]| self.target.0[subject].as_ref()?.first_difference(&terms[subject]);
        self.explore(|terms| likeness(terms).unwrap_or_default()).or_else(|halt| match by_default {
            Ok(None) if self.is_one_run() => Ok(None),
            _ => Err(halt),
        })
    }

    fn next(&self, from: &Reached) -> Result<Vec<Reached>, Halt> {
        let form = self.language.judgment(self.step);
        let question = Question::new(self.language, self.step, &from.terms, self.limits);
        let steps = question.reading(self.input.get(from.read)).judgments().complete()?;
        let after = |step: Vec<Term>| Reached {
            steps: from.steps + 1,
            terms: form.after(&step),
            read: from.read + usize::from(form.exchange.is_some_and(|slot| step[slot].tag() == tag::READ)),
        };
        Ok(steps.into_iter().map(after).collect())
    }

    fn origin(&self) -> Reached {
        Reached { steps: 0, terms: self.start.into(), read: 0 }
    }

    /// Follows every choice: the configuration of the highest rank first, and of those the nearest.
    fn explore(&self, rank: impl Fn(&[Term]) -> Path) -> Found {
        let mut reached = vec![self.origin()];
        let mut seen = FxHashSet::default();
        let mut waiting = BinaryHeap::from([(Path::new(), Reverse(0))]);
        if self.target.is(self.start) {
            return Ok(reached.pop());
        }
        for _ in 0..self.limits.reachable {
            let Some((_, Reverse(index))) = waiting.pop() else { return Ok(None) };
            let size: usize = reached[index].terms.iter().map(Term::size).sum();
            if size / NODES_PER_TERM > self.limits.reachable {
                break;
            }
            for next in self.next(&reached[index])? {
                if self.target.is(&next.terms) {
                    return Ok(Some(next));
                } else if seen.insert((next.terms.clone(), next.read)) {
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

    /// Looks along the default run alone.
    fn follow(&self) -> Found {
        let mut run = self.run();
        loop {
            let steps = run.steps();
            let terms = run.configuration(steps);
            if self.target.is(&terms) {
                return Ok(Some(Reached { steps, terms, read: run.numbers_read() }));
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
