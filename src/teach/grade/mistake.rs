//! The ways in which work can be wrong, or fail to be graded.

use crate::engine::Halt;
use crate::syntax::{Error, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    NoRule,
    TwoSteps,
    WrongRule,
    MissingPremise,
    ExtraPremise,
    Captured,
    WrongCondition,
    WrongEnding,
    SkippedSteps,
    Redefinition,
    OtherProblem,
    NoWork,
}

#[derive(Clone)]
pub struct Mistake {
    pub kind: Kind,
    pub place: Span,
    pub detail: String,
}

/// Why a piece of work is not accepted.
#[derive(Clone)]
pub enum Fault {
    Wrong(Mistake),
    /// It could not be told right or wrong within the limits.
    Undecided(Span, Halt),
    Unreadable(Error),
}

impl Kind {
    /// As JSON and CSV have it.
    pub fn name(self) -> &'static str {
        match self {
            Kind::NoRule => "no-rule",
            Kind::TwoSteps => "two-steps",
            Kind::WrongRule => "wrong-rule",
            Kind::MissingPremise => "missing-premise",
            Kind::ExtraPremise => "extra-premise",
            Kind::Captured => "captured-variable",
            Kind::WrongCondition => "wrong-condition",
            Kind::WrongEnding => "wrong-ending",
            Kind::SkippedSteps => "skipped-steps",
            Kind::Redefinition => "redefinition",
            Kind::OtherProblem => "other-problem",
            Kind::NoWork => "no-work",
        }
    }

    pub fn phrase(self) -> &'static str {
        match self {
            Kind::NoRule => "no rule gives this",
            Kind::TwoSteps => "two steps in one",
            Kind::WrongRule => "the wrong rule",
            Kind::MissingPremise => "a missing premise",
            Kind::ExtraPremise => "a premise too many",
            Kind::Captured => "a captured variable",
            Kind::WrongCondition => "a wrong side condition",
            Kind::WrongEnding => "the wrong ending",
            Kind::SkippedSteps => "steps left out",
            Kind::Redefinition => "a changed definition",
            Kind::OtherProblem => "another problem",
            Kind::NoWork => "no work",
        }
    }

    pub(super) fn at(self, place: &Span, detail: impl Into<String>) -> Fault {
        Fault::Wrong(Mistake { kind: self, place: place.clone(), detail: detail.into() })
    }
}

impl Mistake {
    pub fn reason(&self) -> String {
        format!("{}: {}", self.kind.phrase(), self.detail)
    }
}

/// Makes a fault of a limit that is met at a place.
pub(super) fn undecided(place: &Span) -> impl Fn(Halt) -> Fault {
    move |halt| Fault::Undecided(place.clone(), halt)
}
