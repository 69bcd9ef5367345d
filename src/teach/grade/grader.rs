//! What answers are checked against: the rules, the limits, and the problems that were set.

use std::rc::Rc;

use crate::engine::{Goal, Limits, Task};
use crate::rules::Language;
use crate::syntax::{Claim, Definitions, Item, Printer};
use crate::term::Term;

pub struct Grader {
    pub language: Rc<Language>,
    /// Those of the language and of the problems. An answer cannot change them.
    pub definitions: Rc<Definitions>,
    pub problems: Vec<Problem>,
    pub wants_every_step: bool,
    /// The state of a program that is written without one, and what it reads.
    pub state: Term,
    pub input: Vec<Term>,
    pub letters: bool,
    pub limits: Limits,
}

pub struct Problem {
    /// Work on any of these goals answers it.
    pub(super) goals: Vec<Goal>,
    pub text: String,
    /// The text in backquotes, or the goal if there is only one.
    pub asked: String,
}

impl Problem {
    /// The problem of an item, whose usual task is given. With no mode, any judgment that is about its term will do.
    pub fn of(grader: &Grader, item: &Item, task: &Task, has_mode: bool, printer: &Printer) -> Problem {
        let language = &grader.language;
        let is_whole = |goal: &Claim| goal.terms.len() == language.judgment(goal.judgment).slots.len();
        let mut goals = vec![task.goal.clone()];
        if !has_mode && (item.is_bare || !item.goals.iter().any(is_whole)) {
            let modes = language.signature.modes.iter().filter(|&&mode| !language.judgment(mode).is_generated());
            let tasks = modes.filter_map(|&mode| Task::for_item(language, Some(mode), item, &grader.state).ok());
            goals.extend(tasks.map(|task| task.goal));
        }
        if let Some(step) = goals.iter().find(|goal| language.judgment(goal.judgment).is_step())
            && grader.wants_every_step
        {
            goals = vec![step.clone()];
        }
        let text: String = task.problem(printer).clipped(70, "…").as_str().into();
        let asked = match &goals[..] {
            [only] => printer.quote_claim(language.judgment(only.judgment), &only.terms()),
            _ => format!("`{text}`"),
        };
        Problem { goals, text, asked }
    }
}
