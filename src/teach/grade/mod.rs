//! Checking written work against the rules in force.
//!
//! `read` turns a file in any layout into `work`. `exercises` follows that from its first part to its last, and has
//! each step checked by `sequence`, each tree by `tree`, and each remark by `ending`. This file sums the exercises up.

mod choice;
mod condition;
mod defaults;
mod diagnosis;
mod ending;
mod exercises;
mod mistake;
mod premises;
mod problem;
mod reach;
mod read;
pub mod report;
mod sequence;
mod tree;
mod whole;
mod work;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use choice::likely_setups;
pub use diagnosis::{Diagnosis, diagnose};
pub use ending::any_passes;
pub use mistake::{Mistake, MistakeKind};
pub use problem::Problem;
pub use work::WrittenInputs;

use crate::engine::{Halt, Limits};
use crate::rules::Language;
use crate::syntax::{Definitions, Error, Printer, Result, Source, Span};
use crate::term::Term;
use exercises::{Exercise, ExerciseStatus};
use mistake::Fault;

/// What answers are checked against.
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

pub struct Grade {
    /// The text that its places are in.
    pub source: Arc<Source>,
    pub verdict: Verdict,
    /// The first mistake of each exercise that has one.
    pub mistakes: Vec<Mistake>,
    /// The problems that were set, or else the exercises of the file, and how many of them are right and finished.
    pub exercises: usize,
    pub solved: usize,
    /// The lines that were taken for prose, and where the work starts.
    pub prose: Vec<Span>,
    pub start: usize,
}

pub enum Verdict {
    Correct,
    /// It is correct so far. This is what it lacks.
    Unfinished(String),
    Wrong(Mistake),
    /// A limit was met before it could be told right or wrong.
    Undecided(Error),
}

/// How the exercises of a file stand to what was asked.
#[derive(Default)]
struct Tally {
    asked: usize,
    solved: usize,
    mistakes: Vec<Mistake>,
    lack: Option<String>,
    /// The first limit that left a problem neither solved nor unsolved.
    undecided: Option<Error>,
}

impl Grader {
    /// Grades a file, unless some line of it that could be work cannot be read.
    pub fn grade(&self, source: &Arc<Source>) -> Result<Grade> {
        let source = &source.for_notation(&self.language.signature);
        let mut work = read::read(source, &self.language, &self.definitions, self.letters)?;
        premises::gather(self, &mut work);
        let exercises = exercises::follow(self, source, &work);
        let mut tally = if self.problems.is_empty() {
            self.tally(&exercises, source)
        } else {
            self.tally_problems(&exercises, source, &work.printer)
        };
        let mut undecided = None;
        for exercise in &exercises {
            match &exercise.standing {
                ExerciseStatus::Faulty(Fault::Unreadable(error)) => return Err(error.clone()),
                ExerciseStatus::Faulty(Fault::Wrong(mistake)) => tally.mistakes.push(mistake.clone()),
                ExerciseStatus::Faulty(Fault::Undecided(place, halt)) => {
                    undecided.get_or_insert(self.gave_up(halt, &work.printer).placed(source, place.clone()));
                }
                ExerciseStatus::Posed
                | ExerciseStatus::Finished
                | ExerciseStatus::Proved
                | ExerciseStatus::Unfinished(_) => {}
            }
        }
        let first_work = exercises.iter().find(|exercise| !matches!(exercise.standing, ExerciseStatus::Posed));
        if first_work.is_none() {
            let place =
                exercises.first().map(|exercise| &exercise.place).or(work.prose.first()).cloned().unwrap_or(0..0);
            let detail = "the file has no step with an arrow, and no judgment with its rule".into();
            tally.mistakes = vec![Mistake { kind: MistakeKind::NoWork, place, detail }];
        }
        tally.mistakes.sort_by_key(|mistake| mistake.place.start);
        let verdict = match (tally.mistakes.first(), undecided.or(tally.undecided), tally.lack) {
            (Some(mistake), ..) => Verdict::Wrong(mistake.clone()),
            (None, Some(error), _) => Verdict::Undecided(error),
            (None, None, Some(lack)) => Verdict::Unfinished(lack),
            (None, None, None) => Verdict::Correct,
        };
        let start = first_work.map_or(source.text.len(), |exercise| exercise.place.start);
        Ok(Grade {
            source: source.clone(),
            verdict,
            mistakes: tally.mistakes,
            exercises: tally.asked,
            solved: tally.solved,
            prose: work.prose,
            start,
        })
    }

    fn gave_up(&self, halt: &Halt, printer: &Printer) -> Error {
        Error::new(halt.describe(&self.language, &self.limits, printer)).limit()
    }

    fn tally(&self, exercises: &[Exercise], source: &Source) -> Tally {
        let subject = |exercise: &Exercise| {
            exercise.goal.as_ref().map(|goal| goal.inputs[self.language.judgment(goal.judgment).subject].clone())
        };
        let worked = exercises.iter().filter(|exercise| !matches!(exercise.standing, ExerciseStatus::Posed));
        let worked: FxHashSet<_> = worked.map(subject).collect();
        let mut tally = Tally::default();
        for exercise in exercises {
            let line = || source.line_number(exercise.place.start);
            match &exercise.standing {
                ExerciseStatus::Posed if worked.contains(&subject(exercise)) => continue,
                // A mistake that belongs to no exercise.
                ExerciseStatus::Faulty(_) if exercise.goal.is_none() && exercises.len() > 1 => continue,
                ExerciseStatus::Finished | ExerciseStatus::Proved => tally.solved += 1,
                ExerciseStatus::Posed if tally.lack.is_none() => {
                    tally.lack = Some(format!("there is no work on line {}", line()))
                }
                ExerciseStatus::Unfinished(lack) if tally.lack.is_none() => {
                    tally.lack = Some(if exercises.len() > 1 {
                        format!("from line {} on, {lack}", line())
                    } else {
                        lack.clone()
                    });
                }
                _ => {}
            }
            tally.asked += 1;
        }
        tally
    }

    fn tally_problems(&self, exercises: &[Exercise], source: &Arc<Source>, printer: &Printer) -> Tally {
        let worked = || exercises.iter().filter(|exercise| !matches!(exercise.standing, ExerciseStatus::Posed));
        let is_stray =
            |exercise: &&Exercise| !self.problems.iter().any(|problem| problem.is_started_by(self, exercise));
        let mut strays = worked().filter(is_stray).filter(|stray| !matches!(stray.standing, ExerciseStatus::Faulty(_)));
        let mut tally = Tally { asked: self.problems.len(), ..Tally::default() };
        for problem in &self.problems {
            let attempts: Vec<_> = worked().filter(|exercise| problem.is_started_by(self, exercise)).collect();
            let solved: Vec<_> = attempts.iter().map(|attempt| problem.is_solved_by(self, attempt)).collect();
            if solved.contains(&Ok(true)) {
                tally.solved += 1;
            } else if let Some((Err(halt), attempt)) = solved.iter().zip(&attempts).find(|(solved, _)| solved.is_err())
            {
                tally.undecided.get_or_insert(self.gave_up(halt, printer).placed(source, attempt.place.clone()));
            } else if let Some(attempt) = attempts.first() {
                let lack = match &attempt.standing {
                    ExerciseStatus::Unfinished(lack) => lack.clone(),
                    _ => "it does not arrive where the problem asks".into(),
                };
                tally.lack.get_or_insert(if self.problems.len() > 1 {
                    format!("in `{}`, {lack}", problem.text)
                } else {
                    lack
                });
            } else if let Some(stray) = strays.next() {
                let worked_on = stray
                    .goal
                    .as_ref()
                    .map(|goal| printer.quote_claim(self.language.judgment(goal.judgment), &goal.inputs));
                let detail =
                    format!("this works on {}, and the problem is {}", worked_on.unwrap_or_default(), problem.asked);
                tally.mistakes.push(Mistake { kind: MistakeKind::OtherProblem, place: stray.place.clone(), detail });
            } else {
                tally.lack.get_or_insert(format!("there is no work on `{}`", problem.text));
            }
        }
        tally
    }
}
