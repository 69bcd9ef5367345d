//! The problems that were set, and which exercise of a file answers each.

use super::Grader;
use super::defaults::are_alike;
use super::ending::is_derivable;
use super::exercises::{Exercise, Standing};
use super::read::has_blank;
use crate::engine::{Goal, Question, Task, fits_with_holes};
use crate::rules::Language;
use crate::syntax::{JudgmentId, Purpose, Result};
use crate::term::{Term, tag};
use crate::workspace::Workspace;

pub struct Problem {
    /// It may be worked in any of these ways.
    goals: Vec<Goal>,
    pub text: String,
    /// The same in backquotes, as a goal where only one judgment will do.
    pub asked: String,
}

impl Problem {
    /// An item of a file of problems. Unless steps are wanted, or it or `--mode` names a judgment, any
    /// that is about its term will do.
    pub fn of(workspace: &Workspace, index: usize, wants_steps: bool) -> Result<Problem> {
        let Workspace { language, settings, program } = workspace;
        let item = &program.items[index];
        let task = workspace.task(index)?;
        let mut goals = vec![task.goal.clone()];
        if settings.mode.is_none() {
            let modes = language.signature.modes.iter().filter(|&&mode| !language.judgment(mode).is_generated());
            let is_open = item.is_bare
                || item.goals.iter().all(|goal| goal.terms.len() < language.judgment(goal.judgment).slots.len());
            let tasks = modes
                .filter(|_| is_open)
                .filter_map(|&mode| Task::for_item(language, Some(mode), item, &settings.state).ok());
            goals.extend(tasks.map(|task| task.goal));
        }
        let is_step = |goal: &Goal| language.judgment(goal.judgment).is_step();
        if wants_steps && goals.iter().any(is_step) {
            goals.retain(is_step);
            goals.truncate(1);
        }
        let printer = workspace.printer(index);
        let text: String = task.problem(&printer).clipped(70, "…").as_str().into();
        let asked = if goals.len() > 1 {
            format!("`{text}`")
        } else {
            printer.quote_claim(task.judgment(), &task.goal.terms())
        };
        Ok(Problem { goals, text, asked })
    }

    /// Whether the exercise starts from it.
    pub fn is_started_by(&self, grader: &Grader, exercise: &Exercise) -> bool {
        self.goals.iter().any(|goal| starts(&grader.language, goal, exercise))
    }

    /// Whether an exercise that starts from it arrives at its end: a normal form, or the result that it claims.
    pub fn is_solved_by(&self, grader: &Grader, exercise: &Exercise) -> bool {
        let language = &grader.language;
        let Some(goal) = self.goals.iter().find(|goal| starts(language, goal, exercise)) else { return false };
        let form = language.judgment(goal.judgment);
        let is_claim = !goal.expected.is_empty();
        let wanted = if form.next.is_empty() || !is_claim { goal.expected.clone() } else { form.after(&goal.terms()) };
        let agrees = |(wanted, found): (&Term, &Term)| has_blank(wanted) || is_instance(language, wanted, found);
        let arrives = wanted.iter().zip(&exercise.results).all(agrees);
        match exercise.standing {
            Standing::Finished | Standing::Proved if exercise.refutes => {
                is_derivable(grader, goal.clone()) == Ok(false)
            }
            Standing::Proved if !is_claim => {
                let step = if form.is_step() { Some(goal.judgment) } else { language.small };
                let step = step.filter(|&step| language.judgment(step).inputs == exercise.results.len());
                step.is_some_and(|step| {
                    Question::new(language, step, &exercise.results, &grader.limits).has_answer() == Ok(false)
                })
            }
            Standing::Finished | Standing::Proved => arrives,
            // A claim about steps may stop before a normal form.
            Standing::Unfinished(_) => is_claim && arrives && exercise.is_sequence,
            Standing::Posed | Standing::Faulty(_) => false,
        }
    }
}

/// A problem may leave annotations out, and have unknowns for the work to find.
fn is_instance(language: &Language, set: &Term, written: &Term) -> bool {
    let is_general = set.has_unknown() || set.subterms().any(|part| part.tag() == tag::HOLE);
    are_alike(language, set, written) || (is_general && fits_with_holes(set, written))
}

fn starts(language: &Language, goal: &Goal, exercise: &Exercise) -> bool {
    let Some(own) = &exercise.goal else { return false };
    let purpose = |judgment: JudgmentId| language.judgment(judgment).purpose;
    // A sequence shows a claim about many steps.
    let is_sequence_for_run =
        purpose(goal.judgment) == Purpose::Run && purpose(own.judgment) == Purpose::Step && goal.is_claim;
    let is_same_judgment = language.claimed(goal.judgment) == language.claimed(own.judgment) || is_sequence_for_run;
    let is_same = |(set, written): (&Term, &Term)| match purpose(goal.judgment) {
        Purpose::Typing => is_instance(language, set, written),
        _ => are_alike(language, set, written),
    };
    is_same_judgment && goal.inputs.iter().zip(&own.inputs).all(is_same)
}
