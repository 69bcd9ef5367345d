//! A run of small steps. It is computed as far as it is looked at, and keeps checkpoints in place of its steps.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::derivation::Derivation;
use super::forest::ProofId;
use super::halt::{Halt, Limits};
use super::listing::{Listing, Question};
use super::machine::Machine;
use super::outcome::{Cause, Ending, Outcome};
use super::search::Next;
use super::task::Task;
use crate::rules::{Language, RuleId};
use crate::term::{Term, nodes_built, tag};

/// The configuration after some steps.
#[derive(Clone)]
struct Position {
    step: usize,
    terms: Vec<Term>,
    /// Numbers of the input that have been read.
    read: usize,
}

pub struct Step {
    /// The language whose rules the derivation uses.
    pub language: Rc<Language>,
    pub derivation: Derivation,
    pub before: Vec<Term>,
    pub after: Vec<Term>,
    /// `n?`, `n!`, or what else the step is labelled with.
    pub label: Option<Term>,
}

pub struct Run {
    pub task: Task,
    /// How the run ends, once it has come that far.
    pub ending: Option<Ending>,
    /// How often each rule was used.
    pub counts: Vec<u64>,
    /// The numbers written, each with the number of steps before it.
    pub output: Vec<(usize, Term)>,
    /// The bits of the large numbers among them.
    written: u64,
    /// The last rule that raised an error, and its subject.
    raised: Option<(RuleId, Term)>,
    form: Form,
    machine: Machine,
    frontier: Position,
    /// The position that was last looked at, since the next look is usually near.
    cursor: Position,
    checkpoints: Checkpoints,
    /// The steps at which the user chose another derivation than the first.
    choices: Vec<(usize, Derivation)>,
    /// The steps since the last input by their hashes, to find a short loop as soon as it closes.
    recent: FxHashMap<u64, usize>,
    /// An earlier position, renewed at doubling distances, to find a long loop (Brent's method).
    landmark: Position,
    /// The step from which these rules are in force, and the run under other rules that takes the steps before it.
    first: usize,
    earlier: Option<Box<Run>>,
}

/// The slots of a step's judgment.
struct Form {
    subject: usize,
    results: Vec<usize>,
    label: Option<usize>,
}

struct Checkpoints {
    positions: Vec<Position>,
    /// The work between two of them, which is what going back may cost, and the work at which the next is due.
    spacing: u64,
    due: u64,
    /// An estimate of the nodes that only they keep alive, and what `nodes_built` was at the last.
    kept: u64,
    built: u64,
}

const SPACING: u64 = 10_000;
/// Work that takes no noticeable time.
const GLANCE: u64 = 50_000;
/// The steps in which a loop is seen at once.
const RECENT: usize = 4_096;
/// Checkpoints are thinned out when they keep more nodes than this.
const KEPT: u64 = 500_000;

impl Checkpoints {
    fn add(&mut self, position: &Position, work: u64) {
        self.due = work + self.spacing;
        let size: usize = position.terms.iter().map(Term::size).sum();
        self.kept += (nodes_built() - self.built).min(size as u64);
        self.built = nodes_built();
        self.positions.push(position.clone());
        if self.kept > KEPT {
            (self.spacing, self.kept) = (self.spacing * 2, self.kept / 2);
            self.positions = std::mem::take(&mut self.positions).into_iter().step_by(2).collect();
        }
    }
}

impl Run {
    pub fn new(task: Task) -> Run {
        let start = Position { step: 0, terms: task.goal.inputs.clone(), read: 0 };
        Run::from(task, start)
    }

    fn from(task: Task, start: Position) -> Run {
        let form = task.language.judgment(task.goal.judgment);
        Run {
            first: start.step,
            earlier: None,
            ending: None,
            counts: vec![0; task.language.rules.len()],
            output: Vec::new(),
            written: 0,
            raised: None,
            form: Form { subject: form.subject, results: form.next.clone(), label: form.exchange },
            machine: Machine::new(&task.language, task.limits.clone()),
            cursor: start.clone(),
            checkpoints: Checkpoints {
                positions: vec![start.clone()],
                spacing: SPACING,
                due: SPACING,
                kept: 0,
                built: nodes_built(),
            },
            choices: Vec::new(),
            recent: FxHashMap::from_iter([(FxBuildHasher.hash_one(&start.terms), start.step)]),
            landmark: start.clone(),
            frontier: start,
            task,
        }
    }

    /// The steps taken so far.
    pub fn steps(&self) -> usize {
        self.frontier.step
    }

    pub fn numbers_read(&self) -> usize {
        self.frontier.read
    }

    /// Takes steps until there are this many, the run ends, or the watch says to stop.
    pub fn reach(&mut self, steps: usize) {
        let (start, mut watched) = (self.machine.work(), 0);
        while self.ending.is_none() && self.frontier.step < steps {
            let work = self.machine.work() - start;
            if work > watched + (1 << 16) {
                watched = work;
                if self.task.limits.watch.as_ref().is_some_and(|watch| !watch(self.frontier.step, "steps")) {
                    return;
                }
            }
            let halt = if work > self.task.limits.work { Err(Halt::Work) } else { self.extend() };
            match halt {
                Err(Halt::Stopped) => return,
                Err(halt) => self.ending = Some(Ending::halted(halt, &self.frontier.terms)),
                Ok(()) => {}
            }
        }
    }

    /// Takes as many of these steps as cost no noticeable time.
    pub fn look_ahead(&mut self, steps: usize) {
        let start = self.machine.work();
        for step in self.frontier.step..steps {
            if self.ending.is_none() && self.frontier.step == step && self.machine.work() - start < GLANCE {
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
        let mut run = Run::from(Task { language: language.clone(), ..self.task.clone() }, self.cursor.clone());
        run.output = self.output.iter().filter(|written| written.0 < run.first).cloned().collect();
        run.earlier = (run.first > 0).then(|| Box::new(self));
        run
    }

    /// Each step from which other rules are in force, with their language, the earliest first.
    pub fn switches(&self) -> Vec<(usize, Rc<Language>)> {
        let mut switches = self.earlier.as_ref().map(|earlier| earlier.switches()).unwrap_or_default();
        switches.push((self.first, self.task.language.clone()));
        switches
    }

    /// The earlier run, if it is the one that takes the step with this many before it.
    fn taker(&mut self, index: usize) -> Option<&mut Run> {
        self.earlier.as_deref_mut().filter(|_| index < self.first)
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
        self.ending.clone().unwrap_or_else(|| Ending::halted(Halt::Stopped, &self.frontier.terms))
    }

    #[inline]
    fn extend(&mut self) -> Result<(), Halt> {
        self.machine.matcher.input = self.task.input.get(self.frontier.read).cloned();
        let root = match self.machine.first(self.task.goal.judgment, &self.frontier.terms) {
            Next::Found(root) => root,
            Next::Exhausted => return self.end(),
            Next::Halted(halt) => return Err(halt),
        };
        if self.frontier.step >= self.task.limits.steps {
            return Err(Halt::Steps);
        }
        self.machine.forest.count(root, &mut self.counts);
        if let Some(raised) = self.machine.raised(root) {
            self.raised = Some(raised);
        }
        let outputs = chosen(&self.choices, self.frontier.step).unwrap_or(&self.machine.matcher.terms);
        match self.frontier.follow(&self.form, outputs) {
            Some(label) if label.tag() == tag::WRITE => {
                self.written += label.children()[0].excess_bits();
                self.output.push((self.frontier.step - 1, label.children()[0].clone()));
                if self.written > self.task.limits.output() {
                    return Err(Halt::Output);
                }
            }
            Some(_) => {
                self.recent.clear();
                self.landmark = self.frontier.clone();
            }
            None => {}
        }
        if self.machine.work() >= self.checkpoints.due {
            self.checkpoints.add(&self.frontier, self.machine.work());
        }
        if let Some(step) = self.earlier_visit() {
            self.ending = Some(Ending::new(Outcome::Loop, None, &self.frontier.terms, Cause::Repeats(step)));
        }
        let now = &self.frontier.terms[self.form.subject];
        let growth = now.depth().saturating_sub(self.task.goal.inputs[self.form.subject].depth());
        // Shared parts count each time, so a term may pass the limit for a while on its way to a small result.
        if now.size() / 8 > self.task.limits.size {
            Err(Halt::Size)
        } else if growth > self.task.limits.growth {
            Err(Halt::Growth)
        } else {
            Ok(())
        }
    }

    /// Ends the run at a configuration that has no step.
    fn end(&mut self) -> Result<(), Halt> {
        let subject = &self.frontier.terms[self.form.subject];
        if subject.size() > self.task.limits.size {
            return Err(Halt::Size);
        }
        let outcome = Outcome::at(&self.machine.matcher.membership, subject)?;
        let raised = self.raised.take().filter(|_| outcome == Outcome::Error);
        let cause = raised.map_or(Cause::None, |(rule, term)| Cause::Raised(rule, term));
        self.ending = Some(Ending::new(outcome, Some(subject.clone()), &self.frontier.terms, cause));
        Ok(())
    }

    #[inline]
    fn earlier_visit(&mut self) -> Option<usize> {
        let step = self.frontier.step;
        if step < self.first + RECENT
            && let Some(earlier) = self.recent.insert(FxBuildHasher.hash_one(&self.frontier.terms), step)
        {
            self.seek(earlier);
            if self.cursor.terms == self.frontier.terms {
                return Some(earlier);
            }
        }
        // A loop comes back to its program far more often than to its state, so the state is compared first.
        if step > self.landmark.step && self.landmark.terms.iter().rev().eq(self.frontier.terms.iter().rev()) {
            return Some(self.landmark.step);
        } else if step.is_power_of_two() {
            self.landmark = self.frontier.clone();
        }
        None
    }

    /// Puts the cursor after a step that has been taken, by taking steps again from the nearest checkpoint.
    fn seek(&mut self, step: usize) {
        let nearest = &self.checkpoints.positions
            [self.checkpoints.positions.partition_point(|position| position.step <= step) - 1];
        if step == self.frontier.step {
            self.cursor = self.frontier.clone();
        } else if !(nearest.step..=step).contains(&self.cursor.step) {
            self.cursor = nearest.clone();
        }
        while self.cursor.step < step && self.replay().is_some() {}
    }

    fn replay(&mut self) -> Option<ProofId> {
        self.machine.matcher.input = self.task.input.get(self.cursor.read).cloned();
        let watch = self.machine.limits.watch.take();
        let next = self.machine.first(self.task.goal.judgment, &self.cursor.terms);
        self.machine.limits.watch = watch;
        let Next::Found(root) = next else { return None };
        let outputs = chosen(&self.choices, self.cursor.step).unwrap_or(&self.machine.matcher.terms);
        self.cursor.follow(&self.form, outputs);
        Some(root)
    }

    /// The configuration after this many steps, or the last one.
    pub fn configuration(&mut self, steps: usize) -> Vec<Term> {
        if let Some(earlier) = self.taker(steps) {
            return earlier.configuration(steps);
        }
        self.reach(steps);
        self.seek(steps.min(self.frontier.step));
        self.cursor.terms.clone()
    }

    /// The numbers of the input that this many steps read.
    pub fn read_by(&mut self, steps: usize) -> usize {
        if let Some(earlier) = self.taker(steps) {
            return earlier.read_by(steps);
        }
        self.configuration(steps);
        self.cursor.read
    }

    /// The step with this many before it.
    pub fn step(&mut self, index: usize) -> Option<Step> {
        if let Some(earlier) = self.taker(index) {
            return earlier.step(index);
        }
        self.reach(index.saturating_add(1));
        let before = (index < self.frontier.step).then(|| self.configuration(index))?;
        self.machine.forest.keeps_judgments = true;
        let replayed = self.replay();
        self.machine.forest.keeps_judgments = false;
        let root = replayed?;
        let choice = self.choices.iter().find(|choice| choice.0 == index);
        let derivation = choice.map_or_else(|| self.machine.derivation(root), |choice| choice.1.clone());
        let label = self.task.judgment().label(derivation.terms(0));
        Some(Step { language: self.task.language.clone(), derivation, before, after: self.cursor.terms.clone(), label })
    }

    /// Every derivation that the step could have, the default first.
    pub fn alternatives(&mut self, index: usize) -> Listing<Derivation> {
        if let Some(earlier) = self.taker(index) {
            return earlier.alternatives(index);
        }
        let terms = self.configuration(index);
        let limits = self.task.limits.aside();
        let question = Question::new(&self.task.language, self.task.goal.judgment, &terms, &limits);
        question.reading(self.task.input.get(self.cursor.read)).derivations()
    }

    /// Takes another derivation at a step, and forgets what came after.
    pub fn choose(&mut self, index: usize, derivation: Derivation) {
        if let Some(earlier) = self.earlier.take_if(|_| index < self.first) {
            *self = *earlier;
            return self.choose(index, derivation);
        }
        self.choices.retain(|choice| choice.0 < index);
        self.choices.push((index, derivation));
        *self = self.again(self.task.limits.clone());
    }

    /// Gives a waiting run one more number.
    pub fn supply(&mut self, number: Term) {
        self.task.input.push(number);
        self.ending.take_if(|ending| ending.outcome == Outcome::Waiting);
    }
}

#[inline]
fn chosen(choices: &[(usize, Derivation)], step: usize) -> Option<&[Term]> {
    let (_, derivation) = choices.iter().find(|choice| choice.0 == step)?;
    Some(derivation.terms(0))
}

impl Position {
    /// Moves over a step with these terms, and gives its label unless it is silent.
    #[inline(always)]
    fn follow(&mut self, form: &Form, terms: &[Term]) -> Option<Term> {
        for (term, &slot) in self.terms.iter_mut().zip(&form.results) {
            *term = terms[slot].clone();
        }
        let label = form.label.map(|slot| &terms[slot]).filter(|label| label.tag() != tag::SILENT);
        self.step += 1;
        self.read += usize::from(label.is_some_and(|label| label.tag() == tag::READ));
        label.cloned()
    }
}
