//! The problems that were set, and which exercise of a file answers each.

use super::Grader;
use super::defaults::are_alike;
use super::ending::is_derivable;
use super::exercises::Exercise;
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
    /// An item of a file of problems. Unless it or `--mode` names a judgment, any that is about its term will do.
    pub fn of(workspace: &Workspace, index: usize) -> Result<Problem> {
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

    /// Whether it arrives at what the problem claims, if that says where it must.
    pub fn is_settled_by(&self, grader: &Grader, exercise: &Exercise) -> Option<bool> {
        let language = &grader.language;
        let goal = self.goals.iter().find(|goal| starts(language, goal, exercise))?;
        let form = language.judgment(goal.judgment);
        let is_sequence = exercise.is_sequence(language);
        if exercise.refutes {
            return Some(is_derivable(grader, goal.clone()) == Ok(false));
        } else if goal.expected.is_empty() {
            // A tree of many steps must go on to the end, as a sequence must.
            let step = language.small.filter(|_| form.purpose == Purpose::Run && !is_sequence)?;
            let own = exercise.goal.as_ref()?;
            let last = language.judgment(own.judgment).after(&[&own.inputs[..], &exercise.results].concat());
            return Some(Question::new(language, step, &last, &grader.limits).has_answer() == Ok(false));
        }
        let reached = exercise.goal.as_ref().map(|own| [&own.inputs[..], &exercise.results].concat())?;
        let (wanted, reached) = match is_sequence && exercise.results.len() == form.next.len() {
            true => (form.after(&goal.terms()), exercise.results.clone()),
            false => (goal.terms(), reached),
        };
        let agrees = |(wanted, found): (&Term, &Term)| has_blank(wanted) || is_instance(language, wanted, found);
        Some(wanted.iter().zip(&reached).all(agrees))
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
