//! Checking written work, a reduction sequence or a derivation tree, against the rules in force.

mod braces;
mod reach;
mod read;
mod sequence;
mod tree;

use std::rc::Rc;
use std::sync::Arc;

pub use read::{Written, setup_for};
pub use sequence::diagnose;

use crate::engine::{Halt, Limits};
use crate::rules::Language;
use crate::syntax::{Error, Printer, Result, Source, Span};
use crate::term::Term;
use read::Problem;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    NoRule,
    TwoSteps,
    WrongRule,
    MissingPremise,
    ExtraPremise,
    Captured,
}

pub struct Mistake {
    pub kind: Kind,
    pub place: Span,
    pub detail: String,
}

pub enum Grade {
    /// With whether the work is finished.
    Correct(bool),
    /// It is correct so far, but the judgment here is left for later.
    Postponed(Span),
    Wrong(Mistake),
}

/// A line that could not be told right or wrong within the limits.
struct Undecided {
    place: Span,
    halt: Halt,
}

impl Kind {
    /// As JSON has it, and as it is said.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Kind::NoRule => ("no-rule", "no rule gives this"),
            Kind::TwoSteps => ("two-steps", "two steps in one"),
            Kind::WrongRule => ("wrong-rule", "the wrong rule"),
            Kind::MissingPremise => ("missing-premise", "a missing premise"),
            Kind::ExtraPremise => ("extra-premise", "a premise too many"),
            Kind::Captured => ("captured-variable", "a captured variable"),
        }
    }
}

impl Mistake {
    pub fn reason(&self) -> String {
        format!("{}: {}", self.kind.words().1, self.detail)
    }
}

/// What answers are checked against.
pub struct Grader {
    pub language: Rc<Language>,
    /// The state of a program that is written without one, and what it reads.
    pub state: Term,
    pub input: Vec<Term>,
    pub letters: bool,
    pub limits: Limits,
}

impl Grader {
    pub fn grade(&self, source: &Arc<Source>) -> Result<Grade> {
        let (problems, printer): (_, Printer) = read::problems(self, source)?;
        if problems.is_empty() {
            return Err(Error::new(format!("{} holds no term", source.name)));
        }
        let mut is_complete = true;
        let mut postponed = None;
        for problem in problems {
            let graded = match problem {
                Problem::Sequence(start, steps) => sequence::grade(self, start, &steps, &printer),
                Problem::Trees(trees) => tree::grade(self, &trees, &printer),
                Problem::Derivation(nodes) => tree::grade_alone(self, &nodes, &printer),
            };
            let grade = graded.map_err(|Undecided { place, halt }| {
                Error::new(halt.describe(&self.language, &self.limits, &printer)).limit().placed(source, place)
            })?;
            match grade {
                Grade::Correct(is_finished) => is_complete &= is_finished,
                Grade::Postponed(place) => postponed = postponed.or(Some(place)),
                wrong => return Ok(wrong),
            }
        }
        Ok(postponed.map_or(Grade::Correct(is_complete), Grade::Postponed))
    }
}
