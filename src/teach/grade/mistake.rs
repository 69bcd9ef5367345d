//! The ways in which work can be wrong, or fail to be graded.

use crate::engine::Halt;
use crate::rules::Rule;
use crate::syntax::{Error, Span, closest};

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
    /// A limit was met before it was known to be right or wrong.
    Undecided(Span, Halt),
    Unreadable(Error),
}

impl Fault {
    pub fn kind(&self) -> Option<MistakeKind> {
        if let Fault::Wrong(mistake) = self { Some(mistake.kind) } else { None }
    }
}

impl MistakeKind {
    /// Its name in JSON and CSV.
    pub fn name(self) -> &'static str {
        self.name_and_phrase().0
    }

    pub fn phrase(self) -> &'static str {
        self.name_and_phrase().1
    }

    fn name_and_phrase(self) -> (&'static str, &'static str) {
        match self {
            MistakeKind::NoRule => ("no-rule", "no rule gives this"),
            MistakeKind::TwoSteps => ("two-steps", "two steps in one"),
            MistakeKind::WrongRule => ("wrong-rule", "the wrong rule"),
            MistakeKind::MissingPremise => ("missing-premise", "a missing premise"),
            MistakeKind::ExtraPremise => ("extra-premise", "a premise too many"),
            MistakeKind::Captured => ("captured-variable", "a captured variable"),
            MistakeKind::WrongCondition => ("wrong-condition", "a wrong side condition"),
            MistakeKind::WrongEnding => ("wrong-ending", "the wrong ending"),
            MistakeKind::SkippedSteps => ("skipped-steps", "steps left out"),
            MistakeKind::Redefinition => ("redefinition", "a changed definition"),
            MistakeKind::OtherProblem => ("other-problem", "another problem"),
            MistakeKind::NoWork => ("no-work", "no work"),
        }
    }

    pub(super) fn mistake(self, place: &Span, detail: impl Into<String>) -> Mistake {
        Mistake { kind: self, place: place.clone(), detail: detail.into() }
    }

    pub(super) fn at(self, place: &Span, detail: impl Into<String>) -> Fault {
        Fault::Wrong(self.mistake(place, detail))
    }
}

/// Makes a fault of a limit that is met at a place.
pub(super) fn undecided(place: &Span) -> impl Fn(Halt) -> Fault {
    move |halt| Fault::Undecided(place.clone(), halt)
}

/// The end of the sentence about an unknown rule, if one of these has a similar name.
pub(super) fn suggestion<'r>(name: &str, rules: impl Iterator<Item = &'r Rule>) -> String {
    let meant = closest(name, rules.map(|rule| rule.name.as_str()));
    meant.map(|meant| format!("; did you mean {meant}?")).unwrap_or_default()
}
