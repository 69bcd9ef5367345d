//! How a run or a search ends.

use std::rc::Rc;

use super::Limits;
use super::{is_error, is_value};
use crate::limits::{GROWTH, INTEGER_BITS, MEMORY, OUTPUT_BITS, STEPS, TERM_SIZE, grouped};
use crate::rules::{Language, RuleId};
use crate::syntax::{JudgmentId, Printer};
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
}

/// Why a search was given up.
#[derive(Clone, Debug)]
pub enum Halt {
    Steps,
    Rules,
    Work,
    Memory,
    Size,
    Growth,
    Integer,
    Output,
    Stopped,
    Waiting,
    /// This goal is a premise in its own derivation.
    Circle(JudgmentId, Box<[Term]>),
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
    Raised(RuleId, Term),
    /// The configuration was that of this step.
    Repeats(usize),
}

impl Outcome {
    pub fn name(self) -> &'static str {
        ["value", "stuck", "error", "loop", "limit", "waiting", "typed", "ill-typed"][self as usize]
    }

    pub fn is_good(self) -> bool {
        matches!(self, Outcome::Value | Outcome::Typed)
    }

    pub fn is_answer(self) -> bool {
        !matches!(self, Outcome::Limit | Outcome::Waiting)
    }

    /// The outcome at a term that has no step.
    pub fn at(language: &Rc<Language>, term: &Term) -> Outcome {
        if is_error(language, term) {
            Outcome::Error
        } else if is_value(language, term) || language.values.is_none() {
            Outcome::Value
        } else {
            Outcome::Stuck
        }
    }
}

impl Ending {
    pub(super) fn new(outcome: Outcome, result: Option<Term>, last: &[Term], cause: Cause) -> Ending {
        Ending {
            outcome,
            result,
            state: last.iter().find(|term| term.tag() == tag::MAP).cloned(),
            last: last.into(),
            cause,
        }
    }

    pub(super) fn halted(halt: Halt, last: &[Term]) -> Ending {
        let outcome = if matches!(halt, Halt::Waiting) { Outcome::Waiting } else { Outcome::Limit };
        Ending::new(outcome, None, last, Cause::Halted(halt))
    }

    /// The ending at a limit that is not the engine's.
    pub fn limit(last: &[Term]) -> Ending {
        Ending::halted(Halt::Stopped, last)
    }

    /// The reason, where it needs no search.
    pub(super) fn cause(&self, language: &Language, limits: &Limits, printer: &Printer) -> Option<String> {
        Some(match &self.cause {
            Cause::None => return None,
            Cause::Repeats(0) => "the configuration at the start came back, so the run never ends".into(),
            Cause::Repeats(step) => {
                format!("the configuration after step {} came back, so the run never ends", grouped(step))
            }
            Cause::Raised(rule, term) => {
                let rule = &language.rules[*rule];
                format!("{} at {}. {}", rule.name, printer.quote(term), rule.explanation).trim_end().into()
            }
            Cause::Halted(Halt::Circle(judgment, inputs)) => {
                let goal = printer.claim_with(language.judgment(*judgment), inputs, |_, term| printer.brief(term, 60));
                format!(
                    "the goal `{}` needs its own conclusion as a premise, so it has no finite derivation",
                    goal.as_str()
                )
            }
            Cause::Halted(Halt::Steps) => {
                format!(
                    "gave up at the limit of {} step{}; --max-steps raises it",
                    grouped(limits.steps),
                    if limits.steps == 1 { "" } else { "s" }
                )
            }
            Cause::Halted(Halt::Rules) => {
                format!(
                    "gave up at the limit of {} rules in one derivation; --max-rules raises it",
                    grouped(limits.rules)
                )
            }
            Cause::Halted(Halt::Work) => {
                format!(
                    "gave up at the work limit of {} operations; --max-steps above {} lifts it",
                    grouped(limits.work),
                    grouped(STEPS)
                )
            }
            Cause::Halted(Halt::Memory) => {
                format!("gave up at the memory limit of {} term nodes; --max-rules raises it", grouped(MEMORY))
            }
            Cause::Halted(Halt::Size) => format!("a term grew past the size limit of {} nodes", grouped(TERM_SIZE)),
            Cause::Halted(Halt::Growth) => {
                format!(
                    "the term grew deeper by the growth limit of {} levels; --max-steps above {} lifts it",
                    grouped(GROWTH),
                    grouped(STEPS)
                )
            }
            Cause::Halted(Halt::Integer) => {
                format!("a number grew past the integer limit of {} bits", grouped(INTEGER_BITS))
            }
            Cause::Halted(Halt::Output) => {
                format!("the numbers written pass the output limit of {} bits", grouped(OUTPUT_BITS))
            }
            Cause::Halted(Halt::Stopped) => "stopped at your request".into(),
            Cause::Halted(Halt::Waiting) => {
                "the program reads a number, and none is left; give more with --input".into()
            }
        })
    }
}
