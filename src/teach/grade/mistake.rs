//! The ways in which work can be wrong, or fail to be graded.

use crate::engine::Halt;
use crate::syntax::{Error, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MistakeKind {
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
    pub kind: MistakeKind,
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

impl MistakeKind {
    /// As JSON and CSV have it.
    pub fn name(self) -> &'static str {
        match self {
            MistakeKind::NoRule => "no-rule",
            MistakeKind::TwoSteps => "two-steps",
            MistakeKind::WrongRule => "wrong-rule",
            MistakeKind::MissingPremise => "missing-premise",
            MistakeKind::ExtraPremise => "extra-premise",
            MistakeKind::Captured => "captured-variable",
            MistakeKind::WrongCondition => "wrong-condition",
            MistakeKind::WrongEnding => "wrong-ending",
            MistakeKind::SkippedSteps => "skipped-steps",
            MistakeKind::Redefinition => "redefinition",
            MistakeKind::OtherProblem => "other-problem",
            MistakeKind::NoWork => "no-work",
        }
    }

    pub fn phrase(self) -> &'static str {
        match self {
            MistakeKind::NoRule => "no rule gives this",
            MistakeKind::TwoSteps => "two steps in one",
            MistakeKind::WrongRule => "the wrong rule",
            MistakeKind::MissingPremise => "a missing premise",
            MistakeKind::ExtraPremise => "a premise too many",
            MistakeKind::Captured => "a captured variable",
            MistakeKind::WrongCondition => "a wrong side condition",
            MistakeKind::WrongEnding => "the wrong ending",
            MistakeKind::SkippedSteps => "steps left out",
            MistakeKind::Redefinition => "a changed definition",
            MistakeKind::OtherProblem => "another problem",
            MistakeKind::NoWork => "no work",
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
