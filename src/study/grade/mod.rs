//! Checking written work, a reduction sequence or a derivation tree, against the rules in force.

mod read;
mod sequence;
mod tree;

use std::rc::Rc;
use std::sync::Arc;

pub use read::{Written, setup_for};
pub use sequence::diagnose;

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
    Wrong(Mistake),
}

impl Kind {
    /// As JSON has it, and as it is said.
    pub fn words(self) -> (&'static str, &'static str) {
        [
            ("no-rule", "no rule gives this"),
            ("two-steps", "two steps in one"),
            ("wrong-rule", "the wrong rule"),
            ("missing-premise", "a missing premise"),
            ("extra-premise", "a premise too many"),
            ("captured-variable", "a captured variable"),
        ][self as usize]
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
}

impl Grader {
    pub fn grade(&self, source: &Arc<Source>) -> Result<Grade> {
        let (problems, printer): (_, Printer) = read::problems(self, source)?;
        if problems.is_empty() {
            return Err(Error::new(format!("{} holds no term", source.name)));
        }
        let mut is_complete = true;
        for problem in problems {
            let grade = match problem {
                Problem::Sequence(start, steps) => sequence::grade(self, start, &steps, &printer)
                    .map_err(|(span, error)| error.placed(source, span))?,
                Problem::Trees(trees) => tree::grade(&self.language, &trees, &printer),
            };
            match grade {
                Grade::Correct(is_finished) => is_complete &= is_finished,
                wrong => return Ok(wrong),
            }
        }
        Ok(Grade::Correct(is_complete))
    }
}
