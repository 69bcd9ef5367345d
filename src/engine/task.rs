//! A question for the engine: a goal, in a language, within limits.

use std::rc::Rc;

use super::audit::is_auditing;
use super::explain::cycle::explain_cycle;
use super::explain::{Explanation, explain};
use super::goal::Goal;
use super::halt::{Halt, Limits};
use super::outcome::{Cause, Ending, Outcome};
use super::search::referee;
use crate::rules::Language;
use crate::syntax::{Error, Item, Judgment, JudgmentId, Printer, Purpose, Result, Text};
use crate::term::{Path, Term, tag};

#[derive(Clone)]
pub struct Task {
    pub language: Rc<Language>,
    /// The judgment that was asked for. What it does not take goes to another, as an expression does.
    pub mode: JudgmentId,
    pub goal: Goal,
    pub limits: Limits,
    /// The numbers that the program may read.
    pub input: Vec<Term>,
    /// In a mode with one derivation, which of the goal's solutions is wanted. The first in rule order is 0.
    pub choice: usize,
}

impl Task {
    pub fn of(language: &Rc<Language>, goal: Goal) -> Task {
        let mode = goal.judgment;
        Task { language: language.clone(), mode, goal, limits: Limits::default(), input: Vec::new(), choice: 0 }
    }

    /// The task for a term alone.
    pub fn about(language: &Rc<Language>, mode: JudgmentId, term: &Term, state: &Term) -> Result<Task> {
        let signature = &language.signature;
        if let (tag::SUBST, [scope, argument]) = (term.tag(), term.children()) {
            let goal =
                scope.as_scope().and_then(|(variable, body)| Goal::substitution(language, body, argument, variable));
            return match goal {
                Some(goal) => Ok(Task { mode, ..Task::of(language, goal) }),
                None => Task::about(language, mode, &term.substituted(), state),
            };
        }
        let asked = language.judgment(mode);
        let is_auxiliary = |id: &JudgmentId| {
            let is_other = language.judgment(*id).purpose == Purpose::Other && asked.purpose != Purpose::Other;
            is_other && signature.inputs_about(*id, term, state).is_some()
        };
        let all = || signature.judgments.indices();
        let is_alike = |id| id == mode || (asked.is_generated() && language.judgment(id).purpose == asked.purpose);
        let judgment =
            all().filter(|&id| is_alike(id)).chain(all().filter(is_auxiliary)).find(|&id| takes(language, id, term));
        let judgment = judgment.ok_or_else(|| {
            Error::new(format!("no judgment of {} is about such a term in this mode", language.name()))
        })?;
        let goal = Goal::about(language, judgment, term, state).ok_or_else(|| {
            let form = language.judgment(judgment);
            let error = Error::new(format!("the judgment `{}` needs more than this term", form.name));
            error.help(format!("write the goal as `{}`", form.question(signature)))
        })?;
        let task = Task { mode, ..Task::of(language, goal) };
        task.refuse_input_output().map(|()| task)
    }

    /// A program that reads or writes has no evaluation, since only steps have labels.
    fn refuse_input_output(&self) -> Result<()> {
        let subject = self.subject(&self.goal.inputs);
        if self.purpose() == Purpose::Evaluation && self.language.needs_labels(self.goal.judgment, subject) {
            return Err(Error::new("big-step rules have no input or output").help("use small-step: `--mode small`"));
        }
        Ok(())
    }

    /// The task for an item of a file. One in the shape of a judgment chooses it.
    pub fn for_item(language: &Rc<Language>, mode: Option<JudgmentId>, item: &Item, state: &Term) -> Result<Task> {
        let signature = &language.signature;
        let written = |judgment: JudgmentId| item.goals.iter().find(|goal| goal.judgment == judgment);
        // Asked for in another mode, a typing judgment stands for its term, and a configuration for its term and its state.
        let whole = item.goals.first().filter(|goal| {
            let form = language.judgment(goal.judgment);
            goal.terms.len() == form.slots.len() && !(form.is_typing() && mode.is_some())
        });
        let mode = mode.unwrap_or_else(|| usual_mode(language, item));
        let mut task = match whole.or(written(mode)) {
            Some(claim) => Task::of(language, Goal::written(language, claim)),
            None => Task::about(language, mode, &item.term, state)?,
        };
        if let Some(claim) = item.goals.first().filter(|_| whole.or(written(mode)).is_none() && !item.is_bare) {
            task.take_inputs(language.judgment(claim.judgment), &claim.terms);
        }
        task.refuse_input_output()?;
        let Some((term, sort)) = task.goal.misfit(language) else { return Ok(task) };
        let quoted = Printer::new(signature).quote(&term);
        Err(Error::new(format!("{} is needed where {quoted} stands", signature.sorts[sort].one())))
    }

    /// Takes the state, and any other input of the same category, from the inputs of another judgment.
    fn take_inputs(&mut self, other: &Judgment, terms: &[Term]) {
        let form = self.language.judgment(self.goal.judgment);
        for slot in (0..form.inputs).filter(|&slot| slot != form.subject) {
            let is_alike = |&given: &usize| given != other.subject && other.slots[given] == form.slots[slot];
            if let Some(given) = (0..other.inputs).find(is_alike) {
                self.goal.inputs[slot] = terms[given].clone();
            }
        }
    }

    pub fn judgment(&self) -> &Judgment {
        self.language.judgment(self.goal.judgment)
    }

    pub fn purpose(&self) -> Purpose {
        self.judgment().purpose
    }

    /// Whether it is a run of small steps, and not one derivation.
    pub fn has_steps(&self) -> bool {
        self.judgment().is_step() && self.goal.expected.is_empty()
    }

    pub fn title(&self) -> &str {
        self.judgment().title()
    }

    /// Whether its subject, with any state or context, says all that is asked.
    pub fn is_about_a_term(&self) -> bool {
        let form = self.judgment();
        let is_plain = |(slot, term): (usize, &Term)| slot == form.subject || term.tag() == tag::MAP;
        self.goal.inputs.iter().enumerate().all(is_plain) && (self.goal.expected.is_empty() || form.is_typing())
    }

    /// Whether a step has more to show than its term and its state, as that of a machine with a stack has.
    pub fn is_machine(&self) -> bool {
        self.has_steps() && !self.is_about_a_term()
    }

    /// The term that a screen shows for some inputs: their subject, or of a machine all of them.
    pub fn shown(&self, terms: &[Term]) -> Term {
        if self.is_machine() {
            Term::new(tag::TUPLE, terms[..self.judgment().inputs].into())
        } else {
            self.subject(terms).clone()
        }
    }

    /// A place in the subject as a place in what is shown.
    pub fn in_shown(&self, place: Path) -> Path {
        self.is_machine().then_some(self.judgment().subject).into_iter().chain(place).collect()
    }

    /// How to ask for this task: by its subject, where that is enough, or else by its whole goal.
    pub fn problem(&self, printer: &Printer) -> Text {
        let is_implied = |(slot, term): (usize, &Term)| {
            slot == self.judgment().subject || matches!(term.tag(), tag::MAP | tag::EMPTY)
        };
        if self.goal.inputs.iter().enumerate().all(is_implied) && !self.goal.is_claim {
            return printer.text(self.subject(&self.goal.inputs));
        }
        printer.claim(self.judgment(), &self.goal.inputs)
    }

    /// The term as it was written.
    pub fn term(&self) -> Term {
        match &self.goal.inputs[..] {
            [body, argument, variable] if self.purpose() == Purpose::Substitution => {
                Term::of(tag::SUBST, [Term::scope(variable.clone(), body.clone()), argument.clone()])
            }
            inputs => self.subject(inputs).clone(),
        }
    }

    pub fn subject<'t>(&self, inputs: &'t [Term]) -> &'t Term {
        &inputs[self.language.judgment(self.goal.judgment).subject]
    }

    /// Why the last goal has no derivation, when that is how the task ended.
    pub fn explanation(&self, ending: &Ending, printer: &Printer) -> Option<Explanation> {
        if ending.outcome == Outcome::Loop && matches!(ending.halt(), Some(Halt::Cycle(..))) {
            return explain_cycle(&self.language, &self.goal, &self.limits, printer);
        }
        if !matches!(
            (&ending.cause, ending.outcome),
            (Cause::None, Outcome::Stuck | Outcome::IllTyped | Outcome::Fails)
        ) {
            return None;
        }
        // A run that is stuck has a derivation. It is its last term that has no step.
        let step = self.language.small.filter(|_| {
            self.purpose() == Purpose::Run && ending.outcome == Outcome::Stuck && self.goal.expected.is_empty()
        });
        let goal =
            Goal { judgment: step.unwrap_or(self.goal.judgment), inputs: ending.last.clone(), ..self.goal.clone() };
        let explanation = explain(&self.language, &goal, &self.limits, printer);
        let is_sound = || referee(&self.language, &self.limits).own_as_far_as_it_goes(&explanation.partial).is_ok();
        (!is_auditing() || is_sound()).then_some(explanation)
    }

    pub fn reason(&self, ending: &Ending, printer: &Printer) -> Option<String> {
        self.explanation(ending, printer)
            .map(|why| why.lines().join("\n"))
            .or_else(|| ending.cause(&self.language, &self.limits, printer))
    }
}

/// The judgment of a `start` line, or else the first that takes the item.
fn usual_mode(language: &Language, item: &Item) -> JudgmentId {
    let signature = &language.signature;
    let starts = signature.start_for(&item.term).filter(|_| item.is_bare).map(|start| start.goal.judgment);
    let is_taken = |id: &JudgmentId| {
        let is_bare = item.is_bare && !language.judgment(*id).is_generated() && takes(language, *id, &item.term);
        is_bare || item.goals.iter().any(|goal| goal.judgment == *id)
    };
    // The first mode passes a term on to an auxiliary judgment by itself.
    let is_passed_on = |id: &JudgmentId| {
        item.is_bare
            && language.judgment(*id).purpose == Purpose::Other
            && language.judgment(signature.modes[0]).purpose != Purpose::Other
    };
    let taking = signature.modes.iter().copied().find(is_taken).filter(|id| !is_passed_on(id));
    starts.into_iter().next().or(taking).unwrap_or(signature.modes[0])
}

/// Whether a judgment can be asked about a term.
fn takes(language: &Language, judgment: JudgmentId, term: &Term) -> bool {
    let form = language.judgment(judgment);
    let has_start = language.signature.start_for(term).any(|start| start.goal.judgment == judgment);
    has_start || term.tag() == tag::SUBST || language.signature.sorts[form.slots[form.subject]].admits(term.tag())
}
