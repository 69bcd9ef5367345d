//! A run of small steps. It is computed as far as it is looked at, and keeps checkpoints in place of its steps.

mod checkpoints;
mod context_descent;
mod cycle_detection;
pub mod redex;
mod refocusing;
pub mod replay;
mod zipper;

use std::rc::Rc;

use oxc_index::index_vec;

use super::audit::is_auditing;
use super::derivation::Derivation;
use super::halt::{Halt, Limits};
use super::outcome::{Cause, Ending, Outcome};
use super::search::Next;
use super::search::machine::{Machine, RaisedError};
use super::task::Task;
use crate::engine::ROOT;
use crate::rules::{Language, RuleCounts};
use crate::term::{Term, tag};
use checkpoints::Checkpoints;
use cycle_detection::CycleDetector;
use refocusing::{Focus, RunPosition};

pub struct Run {
    pub task: Task,
    /// How the run ends, once it has come that far.
    pub ending: Option<Ending>,
    /// How often each rule was used in the focus of a step.
    counts: RuleCounts,
    output: Vec<WrittenNumber>,
    /// The bits of the large numbers that it has written.
    written: u64,
    /// The rules in the steps that an audit has checked.
    audited: usize,
    /// The last rule that raised an error.
    raised: Option<RaisedError>,
    machine: Machine,
    /// The position after the last step that has been taken.
    frontier: Focus,
    /// The position that was last looked at, since the next look is usually near.
    cursor: Focus,
    checkpoints: Checkpoints,
    /// The steps at which the user chose another derivation than the first.
    choices: Vec<ChosenStep>,
    cycle_detector: CycleDetector,
    /// The depth of the task's subject, from which growth is measured.
    first_depth: usize,
    /// The step from which these rules are in force, and the run under other rules that takes the steps before it.
    first: usize,
    earlier: Option<Box<Run>>,
}

/// A number that the program has written.
#[derive(Clone)]
struct WrittenNumber {
    /// The steps before the one that wrote it.
    index: usize,
    number: Term,
}

#[derive(Clone)]
struct ChosenStep {
    /// The steps before it.
    index: usize,
    derivation: Derivation,
}

const UNNOTICED_WORK: u64 = 50_000;
/// Work between two calls of the watch.
const WATCH_INTERVAL: u64 = 1 << 16;

impl Run {
    pub fn new(task: Task) -> Run {
        let start = RunPosition { step: 0, terms: task.goal.inputs.clone(), read: 0 };
        Run::from(task, start)
    }

    fn from(task: Task, start: RunPosition) -> Run {
        let frontier = Focus::at(start.clone(), &task.language, task.goal.judgment);
        Run {
            first: start.step,
            earlier: None,
            ending: None,
            counts: index_vec![0; task.language.rules.len()],
            output: Vec::new(),
            written: 0,
            audited: 0,
            raised: None,
            machine: Machine::new(&task.language, task.limits.clone()),
            cursor: Focus::at(start.clone(), &task.language, task.goal.judgment),
            choices: Vec::new(),
            first_depth: task.subject(&task.goal.inputs).depth(),
            cycle_detector: CycleDetector::from(&frontier),
            frontier,
            checkpoints: Checkpoints::from(start),
            task,
        }
    }

    /// The steps taken so far.
    pub fn steps(&self) -> usize {
        self.frontier.step
    }

    /// How often each rule has been used.
    pub fn counts(&self) -> RuleCounts {
        let mut counts = self.counts.clone();
        self.frontier.count(&mut counts);
        counts
    }

    /// The numbers that this many steps have written, as far as those have been taken.
    pub fn written_by(&self, steps: usize) -> impl ExactSizeIterator<Item = &Term> {
        let count = self.output.partition_point(|written| written.index < steps);
        self.output[..count].iter().map(|written| &written.number)
    }

    pub fn numbers_read(&self) -> usize {
        self.frontier.read
    }

    /// Takes steps until there are this many, the run ends, or the watch says to stop.
    pub fn reach(&mut self, steps: usize) {
        let start = self.machine.work();
        let mut watched = 0;
        while self.ending.is_none() && self.frontier.step < steps {
            let work = self.machine.work() - start;
            if work > watched + WATCH_INTERVAL {
                watched = work;
                if self.task.limits.watch.as_ref().is_some_and(|watch| !watch(self.frontier.step, "steps")) {
                    return;
                }
            }
            let halt = if work > self.task.limits.work {
                Err(Halt::Work)
            } else if is_auditing() {
                self.extend_audited()
            } else {
                self.extend()
            };
            match halt {
                Err(Halt::Stopped) => return,
                Err(halt) => self.ending = Some(Ending::halted(halt, &self.frontier.position().terms)),
                Ok(()) => {}
            }
        }
    }

    /// Takes as many of these steps as cost no noticeable time.
    pub fn look_ahead(&mut self, steps: usize) {
        let start = self.machine.work();
        for step in self.frontier.step..steps {
            if self.ending.is_none() && self.frontier.step == step && self.machine.work() - start < UNNOTICED_WORK {
                self.reach(step + 1);
            }
        }
    }

    /// The same run from its start, with the same input, choices and changes of rules.
    pub fn again(&self, limits: Limits) -> Run {
        let mut run = match &self.earlier {
            Some(earlier) => earlier.again(limits).switched(self.first, &self.task.language),
            None => Run::new(Task { limits, ..self.task.clone() }),
        };
        run.choices = self.choices.clone();
        run
    }

    /// The run that keeps this many steps, and goes on under other rules for the same terms.
    pub fn switched(mut self, steps: usize, language: &Rc<Language>) -> Run {
        if steps <= self.first
            && let Some(earlier) = self.earlier
        {
            return earlier.switched(steps, language);
        }
        self.configuration(steps);
        let start = self.cursor.position();
        let mut run = Run::from(Task { language: language.clone(), ..self.task.clone() }, start);
        run.output = self.output.iter().filter(|written| written.index < run.first).cloned().collect();
        run.earlier = (run.first > 0).then(|| Box::new(self));
        run
    }

    /// Each step from which other rules are in force, with their language, the earliest first.
    pub fn switches(&self) -> Vec<(usize, Rc<Language>)> {
        let mut switches = self.earlier.as_ref().map(|earlier| earlier.switches()).unwrap_or_default();
        switches.push((self.first, self.task.language.clone()));
        switches
    }

    /// The language of the step with this many before it.
    pub fn language_at(&self, index: usize) -> &Rc<Language> {
        match &self.earlier {
            Some(earlier) if index < self.first => earlier.language_at(index),
            _ => &self.task.language,
        }
    }

    pub fn finish(&mut self) -> Ending {
        self.reach(usize::MAX);
        self.ending.clone().unwrap_or_else(|| Ending::halted(Halt::Stopped, &self.frontier.position().terms))
    }

    /// Takes one more step, or ends the run.
    #[inline(always)]
    fn extend(&mut self) -> Result<(), Halt> {
        let chosen = chosen(&self.choices, self.frontier.step);
        let next = match chosen {
            Some(_) => self.frontier.search_from_root(&mut self.machine, &self.task.input),
            None => self.frontier.search(&mut self.machine, &self.task.input),
        };
        let proof = match next {
            Next::Found(proof) => proof,
            Next::Exhausted => return self.end(),
            Next::Halted(halt) => return Err(halt),
        };
        if self.frontier.step >= self.task.limits.steps {
            return Err(Halt::Steps);
        }
        self.machine.forest.count(proof, &mut self.counts);
        if !self.machine.raised_errors.is_empty() {
            self.raised = self.machine.raised(proof).or(self.raised.take());
        }
        let label = match chosen {
            Some(terms) => self.frontier.follow(terms),
            None => self.frontier.advance(&self.machine, proof),
        };
        if let Some(label) = label {
            self.note_label(&label)?;
        }
        if self.checkpoints.is_due(self.machine.work()) {
            self.checkpoints.add(self.frontier.position(), self.machine.work(), self.frontier.levels());
        }
        if let Some(step) = self.earlier_visit() {
            self.ending = Some(Ending::new(Outcome::Loop, None, &self.frontier.position().terms, Cause::Repeats(step)));
        }
        // Shared parts count each time, so a term may pass the limit for a while on its way to a small result.
        if self.frontier.size() / 8 > self.task.limits.size {
            Err(Halt::Size)
        } else if self.frontier.depth().saturating_sub(self.first_depth) > self.task.limits.growth {
            Err(Halt::Growth)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn note_label(&mut self, label: &Term) -> Result<(), Halt> {
        if label.tag() != tag::WRITE {
            self.cycle_detector.forget(&self.frontier);
            return Ok(());
        }
        let number = &label.children()[0];
        self.written += number.excess_bits();
        self.output.push(WrittenNumber { index: self.frontier.step - 1, number: number.clone() });
        if self.written > self.task.limits.output() { Err(Halt::Output) } else { Ok(()) }
    }

    /// Ends the run at a configuration that has no step.
    #[cold]
    fn end(&mut self) -> Result<(), Halt> {
        let terms = self.frontier.position().terms;
        let subject = self.task.subject(&terms);
        if subject.size() > self.task.limits.size {
            return Err(Halt::Size);
        }
        let outcome = Outcome::at(&self.machine.matcher.membership, subject)?;
        let cause = self.raised.take().filter(|_| outcome == Outcome::Error).map_or(Cause::None, Cause::Raised);
        self.ending = Some(Ending::new(outcome, Some(subject.clone()), &terms, cause));
        Ok(())
    }

    /// An earlier step after which the configuration was the same as now.
    #[inline]
    fn earlier_visit(&mut self) -> Option<usize> {
        if let Some(earlier) = self.cycle_detector.with_same_hash(&self.frontier) {
            self.seek(earlier);
            if self.cursor.position().terms == self.frontier.position().terms {
                return Some(earlier);
            }
        }
        self.cycle_detector.meets_tortoise(&self.frontier)
    }

    /// Takes another derivation at a step, and forgets what came after.
    pub fn choose(&mut self, index: usize, derivation: Derivation) {
        if let Some(earlier) = self.earlier.take_if(|_| index < self.first) {
            *self = *earlier;
            return self.choose(index, derivation);
        }
        self.choices.retain(|choice| choice.index < index);
        self.choices.push(ChosenStep { index, derivation });
        *self = self.again(self.task.limits.clone());
    }

    /// Gives a waiting run one more number.
    pub fn supply(&mut self, number: Term) {
        self.task.input.push(number);
        self.ending.take_if(|ending| ending.outcome == Outcome::Waiting);
    }
}

#[inline]
fn chosen(choices: &[ChosenStep], step: usize) -> Option<&[Term]> {
    let choice = choices.iter().find(|choice| choice.index == step)?;
    Some(choice.derivation.terms(ROOT))
}
