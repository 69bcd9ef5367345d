//! The problems that were set, and which exercise of a file answers each.

use super::Grader;
use super::defaults::are_alike;
use super::ending::is_derivable;
use super::exercises::{Exercise, ExerciseStatus};
use super::read::has_blank;
use crate::engine::{Goal, Halt, Query, Task, fits_with_holes};
use crate::rules::Language;
use crate::syntax::{Claim, Item, JudgmentId, Printer, Purpose};
use crate::term::{Term, tag};

pub struct Problem {
    /// It may be worked in any of these ways.
    goals: Vec<Goal>,
    pub text: String,
    /// The same in backquotes, as a goal where only one judgment will do.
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

    /// Whether the exercise starts from it.
    pub fn is_started_by(&self, grader: &Grader, exercise: &Exercise) -> bool {
        self.goals.iter().any(|goal| starts(&grader.language, goal, exercise))
    }

    /// Whether an exercise that starts from it arrives at its end: a normal form, or the result that it claims.
    pub fn is_solved_by(&self, grader: &Grader, exercise: &Exercise) -> Result<bool, Halt> {
        let language = &grader.language;
        let Some(goal) = self.goals.iter().find(|goal| starts(language, goal, exercise)) else { return Ok(false) };
        let form = language.judgment(goal.judgment);
        let is_claim = !goal.expected.is_empty();
        let wanted = if form.next.is_empty() || !is_claim { goal.expected.clone() } else { form.after(&goal.terms()) };
        let agrees = |(wanted, found): (&Term, &Term)| has_blank(wanted) || is_instance(language, wanted, found);
        let arrives = wanted.iter().zip(&exercise.results).all(agrees);
        Ok(match exercise.standing {
            ExerciseStatus::Finished | ExerciseStatus::Proved if exercise.refutes => {
                !is_derivable(grader, goal.clone())?
            }
            ExerciseStatus::Proved if !is_claim => {
                let step = if form.is_step() { Some(goal.judgment) } else { language.small };
                let step = step.filter(|&step| language.judgment(step).inputs == exercise.results.len());
                match step {
                    Some(step) => !Query::new(language, step, &exercise.results, &grader.limits).has_answer()?,
                    None => false,
                }
            }
            ExerciseStatus::Finished | ExerciseStatus::Proved => arrives,
            // A claim about steps may stop before a normal form.
            ExerciseStatus::Unfinished(_) => is_claim && arrives && exercise.is_sequence,
            ExerciseStatus::Posed | ExerciseStatus::Faulty(_) => false,
        })
    }
}

/// A problem may leave annotations out, and have unknowns for the work to find.
fn is_instance(language: &Language, set: &Term, written: &Term) -> bool {
    let is_general = set.has_unknown() || set.subterms().any(|part| part.tag() == tag::HOLE);
    are_alike(language, set, written) || (is_general && fits_with_holes(set, written))
}

fn starts(language: &Language, goal: &Goal, exercise: &Exercise) -> bool {
    let Some(attempted) = &exercise.goal else { return false };
    let purpose = |judgment: JudgmentId| language.judgment(judgment).purpose;
    // A sequence shows a claim about many steps.
    let is_sequence_for_run =
        purpose(goal.judgment) == Purpose::Run && purpose(attempted.judgment) == Purpose::Step && goal.is_claim;
    let is_same_judgment =
        language.claimed(goal.judgment) == language.claimed(attempted.judgment) || is_sequence_for_run;
    let is_same = |(set, written): (&Term, &Term)| match purpose(goal.judgment) {
        Purpose::Typing => is_instance(language, set, written),
        _ => are_alike(language, set, written),
    };
    is_same_judgment && goal.inputs.iter().zip(&attempted.inputs).all(is_same)
}
