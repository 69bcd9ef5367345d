//! How a run or a search ends.

use super::halt::{Halt, Limits};
use super::matching::membership::Membership;
use super::search::machine::RaisedError;
use crate::limits::grouped;
use crate::rules::Language;
use crate::syntax::Printer;
use crate::term::{Term, tag};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Value,
    Stuck,
    Error,
    Loop,
    Limit,
    Waiting,
    Typed,
    IllTyped,
    Holds,
    Fails,
}

#[derive(Clone, Debug)]
pub struct Ending {
    pub outcome: Outcome,
    /// The term or the type arrived at. A limit has none.
    pub result: Option<Term>,
    pub state: Option<Term>,
    /// The inputs of the last goal.
    pub last: Vec<Term>,
    pub(super) cause: Cause,
}

#[derive(Clone, Debug)]
pub enum Cause {
    None,
    Halted(Halt),
    Raised(RaisedError),
    /// The goal has a derivation, whose result is this term.
    NoValue(Term),
    /// The configuration was that of this step.
    Repeats(usize),
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Outcome::Value => "value",
            Outcome::Stuck => "stuck",
            Outcome::Error => "error",
            Outcome::Loop => "loop",
            Outcome::Limit => "limit",
            Outcome::Waiting => "waiting",
            Outcome::Typed => "typed",
            Outcome::IllTyped => "ill-typed",
            Outcome::Holds => "holds",
            Outcome::Fails => "fails",
        }
    }

    pub fn is_good(self) -> bool {
        matches!(self, Outcome::Value | Outcome::Typed | Outcome::Holds)
    }

    pub fn is_answer(self) -> bool {
        !matches!(self, Outcome::Limit | Outcome::Waiting)
    }

    /// The outcome at a term that has no step.
    pub fn at(membership: &Membership, term: &Term) -> Result<Outcome, Halt> {
        Ok(if membership.is_error(term)? {
            Outcome::Error
        } else if membership.is_value(term)? || membership.language.values.is_none() {
            Outcome::Value
        } else {
            Outcome::Stuck
        })
    }
}

impl Ending {
    pub(super) fn new(outcome: Outcome, result: Option<Term>, last: &[Term], cause: Cause) -> Ending {
        let state = last.iter().find(|term| term.tag() == tag::MAP).cloned();
        Ending { outcome, result, state, last: last.into(), cause }
    }

    pub(super) fn halted(halt: Halt, last: &[Term]) -> Ending {
        let outcome = if matches!(halt, Halt::Waiting) { Outcome::Waiting } else { Outcome::Limit };
        Ending::new(outcome, None, last, Cause::Halted(halt))
    }

    /// The ending at a limit that is not the engine's.
    pub fn limit(last: &[Term]) -> Ending {
        Ending::halted(Halt::Stopped, last)
    }

    /// Why it was given up, if it was.
    pub fn halt(&self) -> Option<&Halt> {
        match &self.cause {
            Cause::Halted(halt) => Some(halt),
            _ => None,
        }
    }

    /// The reason, where it needs no search.
    pub(super) fn cause(&self, language: &Language, limits: &Limits, printer: &Printer) -> Option<String> {
        Some(match &self.cause {
            Cause::None => return None,
            Cause::NoValue(term) => format!("the rules give {}, which is not a value", printer.quote(term)),
            Cause::Repeats(0) => "the configuration at the start came back, so the run never ends".into(),
            Cause::Repeats(step) => {
                format!("the configuration after step {} came back, so the run never ends", grouped(step))
            }
            Cause::Raised(RaisedError { rule, subject, .. }) => {
                let rule = &language.rules[*rule];
                format!("{} at {}. {}", rule.name, printer.quote(subject), rule.explanation).trim_end().into()
            }
            Cause::Halted(halt) => halt.describe(language, limits, printer),
        })
    }
}
