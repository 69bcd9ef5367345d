//! Counting the exercises of a file that are solved, and matching them with the problems that were set.

use rustc_hash::FxHashSet;

use super::defaults::are_equivalent;
use super::ending::is_derivable;
use super::exercises::{Exercise, ExerciseStatus};
use super::grader::{Grader, Problem};
use super::mistake::{Mistake, MistakeKind};
use super::work::has_blank;
use crate::engine::{Goal, Halt, Query, fits_with_holes};
use crate::rules::Language;
use crate::syntax::{JudgmentId, Printer, Purpose, Source, Span};
use crate::term::{Term, tag};

#[derive(Default)]
pub struct Tally {
    pub asked: usize,
    pub solved: usize,
    pub mistakes: Vec<Mistake>,
    /// The first thing that is left undone.
    pub lack: Option<String>,
    /// The first limit that left a problem neither solved nor unsolved.
    pub undecided: Option<(Span, Halt)>,
}

impl Tally {
    /// Where no problems were set, each exercise of the file counts as one.
    pub fn of_exercises(grader: &Grader, exercises: &[Exercise], source: &Source) -> Tally {
        let subject = |exercise: &Exercise| {
            exercise.goal.as_ref().map(|goal| goal.inputs[grader.language.judgment(goal.judgment).subject].clone())
        };
        let worked: FxHashSet<_> = exercises.iter().filter(|exercise| exercise.has_work()).map(subject).collect();
        let mut tally = Tally::default();
        for exercise in exercises {
            let line = || source.line_number(exercise.place.start);
            match &exercise.status {
                ExerciseStatus::Posed if worked.contains(&subject(exercise)) => continue,
                // A mistake that belongs to no exercise.
                ExerciseStatus::Faulty(_) if exercise.goal.is_none() && exercises.len() > 1 => continue,
                ExerciseStatus::Faulty(_) => {}
                ExerciseStatus::Finished | ExerciseStatus::Proved => tally.solved += 1,
                _ if tally.lack.is_some() => {}
                ExerciseStatus::Posed => tally.lack = Some(format!("there is no work on line {}", line())),
                ExerciseStatus::Unfinished(lack) if exercises.len() == 1 => tally.lack = Some(lack.clone()),
                ExerciseStatus::Unfinished(lack) => tally.lack = Some(format!("from line {} on, {lack}", line())),
            }
            tally.asked += 1;
        }
        tally
    }

    pub fn of_problems(grader: &Grader, exercises: &[Exercise], printer: &Printer) -> Tally {
        let Grader { language, problems, .. } = grader;
        let is_on =
            |exercise: &Exercise, problem: &Problem| problem.goals.iter().any(|goal| starts(language, goal, exercise));
        let worked = || exercises.iter().filter(|exercise| exercise.has_work());
        let strays = worked().filter(|exercise| !problems.iter().any(|problem| is_on(exercise, problem)));
        let mut strays = strays.filter(|stray| !matches!(stray.status, ExerciseStatus::Faulty(_)));
        let mut tally = Tally { asked: problems.len(), ..Tally::default() };
        for problem in problems {
            let attempts: Vec<_> = worked().filter(|exercise| is_on(exercise, problem)).collect();
            let solved: Vec<_> = attempts.iter().map(|attempt| solves(grader, attempt, problem)).collect();
            if solved.contains(&Ok(true)) {
                tally.solved += 1;
            } else if let Some((Err(halt), attempt)) = solved.into_iter().zip(&attempts).find(|(it, _)| it.is_err()) {
                tally.undecided.get_or_insert((attempt.place.clone(), halt));
            } else if let Some(attempt) = attempts.first() {
                let lack = match &attempt.status {
                    ExerciseStatus::Unfinished(lack) => lack,
                    _ => "it does not arrive where the problem asks",
                };
                let which = if problems.len() > 1 { format!("in `{}`, ", problem.text) } else { String::new() };
                tally.lack.get_or_insert(which + lack);
            } else if let Some(stray) = strays.next() {
                let quote = |goal: &Goal| printer.quote_claim(language.judgment(goal.judgment), &goal.inputs);
                let worked_on = stray.goal.as_ref().map(quote).unwrap_or_default();
                let detail = format!("this works on {worked_on}, and the problem is {}", problem.asked);
                tally.mistakes.push(MistakeKind::OtherProblem.mistake(&stray.place, detail));
            } else {
                tally.lack.get_or_insert(format!("there is no work on `{}`", problem.text));
            }
        }
        tally
    }
}

/// Whether an exercise that starts from a problem arrives at its end: a normal form, or the result that it claims.
fn solves(grader: &Grader, exercise: &Exercise, problem: &Problem) -> Result<bool, Halt> {
    let language = &grader.language;
    let Some(goal) = problem.goals.iter().find(|goal| starts(language, goal, exercise)) else { return Ok(false) };
    let form = language.judgment(goal.judgment);
    let is_claim = !goal.expected.is_empty();
    let wanted = if form.next.is_empty() || !is_claim { goal.expected.clone() } else { form.after(&goal.terms()) };
    let agrees = |(wanted, found): (&Term, &Term)| has_blank(wanted) || is_instance(language, wanted, found);
    let arrives = wanted.iter().zip(&exercise.results).all(agrees);
    Ok(match exercise.status {
        ExerciseStatus::Finished | ExerciseStatus::Proved if exercise.refutes => !is_derivable(grader, goal.clone())?,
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

/// A problem may leave annotations out, and have unknowns for the work to find.
fn is_instance(language: &Language, set: &Term, written: &Term) -> bool {
    let is_general = set.has_unknown() || set.subterms().any(|part| part.tag() == tag::HOLE);
    are_equivalent(language, set, written) || (is_general && fits_with_holes(set, written))
}

/// Whether an exercise starts from the goal.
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
        _ => are_equivalent(language, set, written),
    };
    is_same_judgment && goal.inputs.iter().zip(&attempted.inputs).all(is_same)
}
