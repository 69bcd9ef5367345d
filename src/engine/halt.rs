//! The limits of a search or a run, and why one is given up. Giving up says nothing about the goal.

use std::rc::Rc;

use crate::limits::{
    ARRANGEMENTS, AUDITED, CALLS, CHOICES, GROWTH, INTEGER_BITS, MEMORY, NARROWING, NUMERAL_WALK, OUTPUT_BITS,
    REACHABLE, RULES, SEARCHED, STEPS, TERM_DEPTH, TERM_SIZE, WORK, grouped,
};
use crate::rules::Language;
use crate::syntax::{JudgmentId, Printer};
use crate::term::Term;

/// Is told how far a long search has come, and says whether to go on.
pub type Watch = Rc<dyn Fn(usize, &str) -> bool>;

/// The limits that a flag can change. `src/limits.rs` says what each one counts.
#[derive(Clone)]
pub struct Limits {
    pub steps: usize,
    pub rules: usize,
    pub work: u64,
    pub size: usize,
    pub growth: usize,
    pub bits: u64,
    pub reachable: usize,
    pub watch: Option<Watch>,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            steps: STEPS,
            rules: RULES,
            work: WORK,
            size: TERM_SIZE,
            growth: GROWTH,
            bits: INTEGER_BITS,
            reachable: REACHABLE,
            watch: None,
        }
    }
}

impl Limits {
    /// The limits of a search beside the one that the user asked for, which must not keep them waiting.
    pub fn aside(&self) -> Limits {
        Limits { work: self.work.min(SEARCHED), watch: None, ..self.clone() }
    }

    pub(super) fn unwatched(&self) -> Limits {
        Limits { watch: None, ..self.clone() }
    }

    /// Bits of the large numbers that a program may write.
    pub(super) fn output(&self) -> u64 {
        OUTPUT_BITS.max(self.bits.saturating_mul(OUTPUT_BITS / INTEGER_BITS))
    }

    /// Rules in the steps of one run that the kernel checks.
    pub(super) fn audited(&self) -> usize {
        AUDITED.max(self.rules)
    }

    /// Term nodes that one derivation may build.
    pub(super) fn memory(&self) -> u64 {
        MEMORY.max(self.rules as u64).max(self.size as u64)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Halt {
    Steps,
    Rules,
    Work,
    Memory,
    Size,
    Growth,
    Integer,
    Output,
    Choices,
    Arrangements,
    Reachable,
    Nesting,
    Calls,
    /// Rules that have to guess give no tree of up to this many rules.
    Guessing(usize),
    Numeral,
    Unknown,
    Audit,
    /// The kernel could not tell what a metavariable stands for.
    Undetermined,
    /// The kernel refutes a tree that the search has found, for this reason.
    OwnFault(Box<str>),
    Stopped,
    Waiting,
    /// This goal is a premise in its own derivation, and no other rule or answer avoids that.
    Cycle(JudgmentId, Box<[Term]>),
    /// This goal is a premise in its own derivation, under a `↛` that could therefore not be decided.
    CycleUnderNegation(JudgmentId, Box<[Term]>),
}

impl Halt {
    /// Names the limit, and the flag that raises it.
    pub fn describe(&self, language: &Language, limits: &Limits, printer: &Printer) -> String {
        let goal = |judgment: JudgmentId, inputs: &[Term]| {
            let goal = printer.quote_claim(language.judgment(judgment), inputs);
            format!("the goal {goal} needs its own conclusion as a premise")
        };
        let at = |limit: &str, value: u64, rest: &str| format!("gave up at the {limit} of {} {rest}", grouped(value));
        let at_limit = |value: usize, rest: &str| at("limit", value as u64, rest);
        match self {
            Halt::Cycle(judgment, inputs) => format!("{}, so it has no finite derivation", goal(*judgment, inputs)),
            Halt::CycleUnderNegation(judgment, inputs) => {
                format!("gave up on a premise with `↛`: {}", goal(*judgment, inputs))
            }
            Halt::Steps if limits.steps == 1 => "gave up at the limit of 1 step; --max-steps raises it".into(),
            Halt::Steps => at_limit(limits.steps, "steps; --max-steps raises it"),
            Halt::Rules => at_limit(limits.rules, "rules in one derivation; --max-rules raises it"),
            Halt::Work => at("work limit", limits.work, "operations; --max-work raises it"),
            Halt::Memory => at("memory limit", limits.memory(), "term nodes; --max-rules raises it"),
            Halt::Size => {
                format!("a term grew past the size limit of {} nodes; --max-size raises it", grouped(limits.size))
            }
            Halt::Growth => format!(
                "the term grew deeper by the growth limit of {} levels; --max-growth raises it",
                grouped(limits.growth)
            ),
            Halt::Integer => {
                format!("a number grew past the integer limit of {} bits; --max-bits raises it", grouped(limits.bits))
            }
            Halt::Output => format!(
                "the numbers written pass the output limit of {} bits; --max-bits raises it",
                grouped(limits.output())
            ),
            Halt::Choices => at_limit(CHOICES, "derivations of one goal"),
            Halt::Arrangements => at_limit(ARRANGEMENTS, "ways to match written premises to one rule"),
            Halt::Reachable => at("search limit", limits.reachable as u64, "terms; --max-search raises it"),
            Halt::Nesting => at_limit(TERM_DEPTH, "questions, one inside the other, whether a term has a step"),
            Halt::Guessing(size) => format!(
                "found no derivation of up to {size} rules within the work limit of {} operations, and some rules have to guess; --max-work raises it",
                grouped(limits.work)
            ),
            Halt::Calls => at_limit(CALLS, "calls of functions, one inside the other"),
            Halt::Numeral => format!(
                "gave up on the category of a numeral or on a redex inside it, which under these rules has a limit of {}",
                grouped(NUMERAL_WALK)
            ),
            Halt::Unknown => format!(
                "gave up on the category of an unknown type, or on a condition or a function that needs it, at the limit of {NARROWING} levels; an annotation would settle it"
            ),
            Halt::Audit => at_limit(limits.audited(), "rules that are verified in one run; --max-rules raises it"),
            Halt::Undetermined => {
                "gave up on a rule, since its judgments do not show what each metavariable stands for".into()
            }
            Halt::OwnFault(reason) => reason.to_string(),
            Halt::Stopped => "stopped at your request".into(),
            Halt::Waiting => "the program reads a number, and none is left; give more with --input".into(),
        }
    }
}
