//! Grading a file of written work against the rules in force.
//!
//! `read` turns the file, in any layout, into `Work`: a list of terms, steps, trees and remarks. `exercises` divides
//! that list into exercises, and checks each up to its first mistake: a step with `sequence`, a tree with `tree`, and a
//! remark such as "is stuck" with `ending`. `tally` matches the exercises with the problems that were set. This file
//! makes one `Grade` of them, which `report` prints.

mod condition;
mod defaults;
mod diagnosis;
mod ending;
mod exercises;
mod grader;
mod language;
mod mistake;
mod reach;
mod read;
pub mod report;
mod sequence;
mod tally;
mod tree;
mod work;

use std::sync::Arc;

pub use diagnosis::diagnose;
pub use ending::any_passes;
pub use grader::{Grader, Problem};
pub use language::likely_setups;
pub use mistake::{Mistake, MistakeKind};
pub use tree::premises::rules_for;
pub use work::WrittenInputs;

use crate::syntax::{Error, Result, Source, Span};
use exercises::ExerciseStatus;
use mistake::Fault;
use tally::Tally;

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
    /// A limit was met before it was known to be right or wrong.
    Undecided(Error),
}

impl Grader {
    /// Grades a file, unless some line of it that could be work cannot be read.
    pub fn grade(&self, source: &Arc<Source>) -> Result<Grade> {
        let source = &source.for_notation(&self.language.signature);
        let mut work = read::read(source, &self.language, &self.definitions, self.letters)?;
        tree::premises::attach_premises(self, &mut work);
        let exercises = exercises::grade(self, source, &work);
        let mut tally = match self.problems[..] {
            [] => Tally::of_exercises(self, &exercises, source),
            _ => Tally::of_problems(self, &exercises, &work.printer),
        };
        let mut limits = Vec::new();
        for exercise in &exercises {
            match &exercise.status {
                ExerciseStatus::Faulty(Fault::Unreadable(error)) => return Err(error.clone()),
                ExerciseStatus::Faulty(Fault::Wrong(mistake)) => tally.mistakes.push(mistake.clone()),
                ExerciseStatus::Faulty(Fault::Undecided(place, halt)) => limits.push((place.clone(), halt.clone())),
                _ => {}
            }
        }
        let first_work = exercises.iter().find(|exercise| exercise.has_work());
        if first_work.is_none() {
            let place = exercises.first().map(|exercise| &exercise.place).or(work.prose.first());
            let detail = "the file has no step with an arrow, and no judgment with its rule";
            tally.mistakes = vec![MistakeKind::NoWork.mistake(place.unwrap_or(&(0..0)), detail)];
        }
        tally.mistakes.sort_by_key(|mistake| mistake.place.start);
        let verdict = match (tally.mistakes.first(), limits.into_iter().next().or(tally.undecided)) {
            (Some(mistake), _) => Verdict::Wrong(mistake.clone()),
            (None, Some((place, halt))) => {
                let error = Error::new(halt.describe(&self.language, &self.limits, &work.printer));
                Verdict::Undecided(error.limit().placed(source, place))
            }
            (None, None) => tally.lack.map_or(Verdict::Correct, Verdict::Unfinished),
        };
        let start = first_work.map_or(source.text.len(), |exercise| exercise.place.start);
        let Tally { mistakes, asked, solved, .. } = tally;
        Ok(Grade { source: source.clone(), verdict, mistakes, exercises: asked, solved, prose: work.prose, start })
    }
}
