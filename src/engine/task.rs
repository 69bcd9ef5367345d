//! A question for the engine: a goal, in a language, within limits.

use std::rc::Rc;

use super::explain::{Explanation, explain};
use super::goal::Goal;
use super::halt::Limits;
use super::outcome::{Ending, Outcome};
use crate::rules::Language;
use crate::syntax::{Error, Item, Printer, Result};
use crate::term::{Term, tag};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Small,
    Big,
    Multi,
    Type,
    Syntax,
}

#[derive(Clone)]
pub struct Task {
    pub language: Rc<Language>,
    pub mode: Mode,
    pub goal: Goal,
    pub limits: Limits,
    /// The numbers that the program may read.
    pub input: Vec<Term>,
    /// In a mode with one derivation, which of the goal's solutions is wanted. The first in rule order is 0.
    pub choice: usize,
}

impl Mode {
    pub const ALL: [Mode; 5] = [Mode::Small, Mode::Big, Mode::Multi, Mode::Type, Mode::Syntax];

    /// The name of the mode and of its judgment.
    pub fn name(self) -> &'static str {
        ["small", "big", "multi", "type", "syntax"][self as usize]
    }

    pub fn title(self) -> &'static str {
        ["small-step", "big-step", "multi-step", "typing", "syntax"][self as usize]
    }

    /// Refuses a mode that the language lacks.
    pub fn check(self, language: &Language) -> Result<()> {
        if language.signature.judgment_named(self.name()).is_some() {
            return Ok(());
        }
        let modes: Vec<_> = Mode::of(language).into_iter().map(Mode::name).collect();
        Err(Error::new(format!("{} has no mode `{}`", language.name(), self.name()))
            .help(format!("choose from {}", modes.join(", "))))
    }

    pub fn of(language: &Language) -> Vec<Mode> {
        Mode::ALL.into_iter().filter(|mode| language.signature.judgment_named(mode.name()).is_some()).collect()
    }
}

impl Task {
    pub fn of(language: &Rc<Language>, mode: Mode, goal: Goal) -> Task {
        Task { language: language.clone(), mode, goal, limits: Limits::default(), input: Vec::new(), choice: 0 }
    }

    /// The task for a term. What the mode's judgment does not take goes to another, as an expression does.
    pub fn about(language: &Rc<Language>, mode: Mode, term: &Term, state: &Term) -> Result<Task> {
        let (signature, name) = (&language.signature, language.name());
        if let (tag::SUBST, [scope, argument]) = (term.tag(), term.children()) {
            let goal =
                scope.as_scope().and_then(|(variable, body)| Goal::substitution(language, body, argument, variable));
            return Ok(Task::of(
                language,
                mode,
                goal.ok_or_else(|| Error::new(format!("{name} has no substitution")))?,
            ));
        }
        mode.check(language)?;
        let named = |wanted: &dyn Fn(&str) -> bool| {
            signature
                .judgments
                .iter()
                .position(|form| wanted(&form.name) && signature.sorts[form.slots[form.subject]].admits(term.tag()))
        };
        let is_other = |own: &str| own != "substitution" && Mode::ALL.iter().all(|mode| mode.name() != own);
        let judgment = named(&|own| own == mode.name()).or_else(|| named(&is_other));
        let judgment = judgment.ok_or_else(|| Error::new(format!("no judgment of {name} is about such a term")))?;
        if mode == Mode::Big && language.needs_labels(judgment, term) {
            return Err(Error::new("big-step rules have no input or output").help("use small-step: `--mode small`"));
        }
        let map = if mode == Mode::Type { &Term::empty_map() } else { state };
        Ok(Task::of(language, mode, Goal::about(language, judgment, term, map)))
    }

    /// The task for an item of a file. With no mode given, a typing judgment selects its own.
    pub fn for_item(language: &Rc<Language>, mode: Option<Mode>, item: &Item, state: &Term) -> Result<Task> {
        let usual = if item.judgment.is_some() {
            Mode::Type
        } else {
            Mode::of(language).first().copied().unwrap_or(Mode::Small)
        };
        let mut task = Task::about(language, mode.unwrap_or(usual), &item.term, state)?;
        if let Some(terms) = item.judgment.as_ref().filter(|_| task.is("type")) {
            let (inputs, expected) = terms.split_at(task.goal.inputs.len());
            (task.goal.inputs, task.goal.expected) = (inputs.into(), expected.into());
        }
        Ok(task)
    }

    pub fn is(&self, judgment: &str) -> bool {
        self.language.judgment(self.goal.judgment).name == judgment
    }

    /// Whether it is a run of small steps, and not one derivation.
    pub fn has_steps(&self) -> bool {
        self.is("small")
    }

    pub fn title(&self) -> &str {
        if self.is(self.mode.name()) { self.mode.title() } else { &self.language.judgment(self.goal.judgment).name }
    }

    /// The term as it was written.
    pub fn term(&self) -> Term {
        match &self.goal.inputs[..] {
            [body, argument, variable] if self.is("substitution") => {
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
        let judgment = self.language.small.filter(|_| self.is("multi") && ending.outcome == Outcome::Stuck);
        let goal =
            Goal { judgment: judgment.unwrap_or(self.goal.judgment), inputs: ending.last.clone(), ..self.goal.clone() };
        matches!(ending.outcome, Outcome::Stuck | Outcome::IllTyped)
            .then(|| explain(&self.language, &goal, &self.limits, printer))
    }

    pub fn reason(&self, ending: &Ending, printer: &Printer) -> Option<String> {
        self.explanation(ending, printer)
            .map(|why| why.lines().join("\n"))
            .or_else(|| ending.cause(&self.language, &self.limits, printer))
    }
}
