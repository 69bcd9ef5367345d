//! The instructions that the machine runs.

use crate::rules::code::{Branching, Build, DerivedOutput, Op, Place};
use crate::rules::{Language, RuleId};
use crate::syntax::{JudgmentId, SortId};
use crate::term::Symbol;

pub struct Instruction {
    pub action: PlanAction,
    /// Where the next rule starts.
    pub otherwise: u32,
    /// The slots that hold the goal, and stay for the next rule.
    pub inputs: usize,
    /// The premises that the rule has derived by now.
    pub derived: Box<[DerivedOutput]>,
}

#[repr(u8)]
pub enum PlanAction {
    /// The commonest operation: the root alone decides.
    Root(Place, Roots),
    Check(Op),
    /// A test of a type's category, which an unknown may pass in several ways.
    Narrow(Place, SortId),
    Choose(Branching),
    Derive(Ask),
    Conclude(Conclusion),
    /// Follows each conclusion. A goal that is asked for another answer goes on here.
    Reject,
    /// No rule is left.
    GiveUp {
        is_stateless: bool,
    },
    /// Before the instructions of a congruence rule that has no rival, and in their place when one answer will do:
    /// down to the premise, and back up.
    Enter(Congruence),
    Leave,
    /// Back to the last choice.
    Backtrack,
    /// The whole search is given up.
    Halt,
}

/// Says for each tag whether it passes a test.
pub struct Roots(Box<[bool]>);

impl Roots {
    /// The roots that pass an operation, if it looks at nothing else.
    pub fn passing(op: &Op, language: &Language) -> Option<Roots> {
        match *op {
            Op::Head(_, root) => Some(Roots((0..=root.index()).map(|tag| tag == root.index()).collect())),
            Op::Is(_, sort) if language.categories[sort].memo.is_none() => {
                Some(Roots(language.categories[sort].roots()))
            }
            _ => None,
        }
    }

    #[inline(always)]
    pub fn has(&self, root: Symbol) -> bool {
        self.0.get(root.index()) == Some(&true)
    }
}

/// The program starts with these two instructions.
pub const HALT: u32 = 0;
pub const BACKTRACK: u32 = 1;

/// A rule by which a term steps when this child does, and stays the same otherwise.
#[derive(Clone, Copy)]
pub struct Congruence {
    pub rule: RuleId,
    pub child: u32,
}

/// A premise.
pub struct Ask {
    pub judgment: JudgmentId,
    pub subject: usize,
    pub inputs: Box<[Build]>,
    pub negated: bool,
    /// It is a small step that depends on the term alone, so the term may remember whether it has one.
    pub is_stateless: bool,
    pub again: Again,
    /// A later rule could derive the goal without this premise.
    pub has_way_round: bool,
    /// It has one answer at most, and that is all that the rest of the rule needs.
    pub is_tail_call: bool,
}

/// When a premise may be asked for a second answer.
#[derive(Clone, Copy, PartialEq)]
pub enum Again {
    /// No goal of its judgment has two derivations.
    Never,
    /// The rule takes any answer, so only when its own goal is asked again.
    WithGoal,
    /// The rest of the rule may reject the first.
    Always,
}

pub struct Conclusion {
    pub rule: RuleId,
    pub outputs: Box<[Build]>,
    pub raises: bool,
    /// A later rule could derive the same goal.
    pub has_rival: bool,
}
