//! The instructions that the machine runs, and the direct form of the rules that only calculate.

use oxc_index::IndexSlice;

use crate::rules::code::{Branching, Build, DerivedOutput, Op, Place};
use crate::rules::{Categories, Primitive, RuleId};
use crate::syntax::{JudgmentId, SortId};
use crate::term::{Symbol, Term};

oxc_index::define_index_type! { #[derive(Default)] pub struct Address = u32; DISABLE_MAX_INDEX_CHECK = true; }

pub type Instructions = IndexSlice<Address, [Instruction]>;

pub struct Instruction {
    pub action: PlanAction,
    /// Where the next rule starts.
    pub otherwise: Address,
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
    Derive(PlannedPremise),
    Conclude(Conclusion),
    /// Follows each conclusion. A goal that is asked for another answer goes on here.
    Reject,
    NoRuleLeft {
        is_stateless: bool,
    },
    /// These two precede the instructions of a congruence rule that has no rival, and replace them when one answer is
    /// enough. See `engine/search/spine.rs`.
    EnterSpine(Congruence),
    LeaveSpine,
    Backtrack,
    Halt,
}

/// Says for each tag whether it passes a test.
pub struct Roots(Box<[bool]>);

impl Roots {
    /// The roots that pass an operation, if it looks at nothing else.
    pub fn passing(op: &Op, categories: &Categories) -> Option<Roots> {
        match *op {
            Op::Head(_, root) => Some(Roots((0..=root.index()).map(|tag| tag == root.index()).collect())),
            Op::Is(_, sort) if categories[sort].memo.is_none() => Some(Roots(categories[sort].roots())),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn has(&self, root: Symbol) -> bool {
        self.0.get(root.index()) == Some(&true)
    }
}

/// The program starts with these two instructions.
pub const HALT: Address = Address::from_raw_unchecked(0);
pub const BACKTRACK: Address = Address::from_raw_unchecked(1);

/// A rule by which a term steps when this child does, and stays the same otherwise.
#[derive(Clone, Copy)]
pub struct Congruence {
    pub rule: RuleId,
    pub child: u32,
}

pub struct PlannedPremise {
    pub judgment: JudgmentId,
    pub subject: usize,
    pub inputs: Box<[Build]>,
    pub negated: bool,
    /// It is a small step that depends on the term alone, so the term may remember whether it has one.
    pub is_stateless: bool,
    pub redo: Redo,
    /// A later rule could derive the goal without this premise, so it is worth trying if the premise does not
    /// terminate.
    pub has_alternative: bool,
    /// It has at most one answer, and the rest of the rule needs nothing but that answer.
    pub is_tail_call: bool,
}

/// When a premise may be asked for a second answer: the redo port of Prolog's box model.
#[derive(Clone, Copy, PartialEq)]
pub enum Redo {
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

/// The most premises that a direct rule may have.
pub const DIRECT_PREMISES: usize = 2;

pub struct DirectRule {
    pub rule: RuleId,
    /// The slots of the goal's inputs. With one input there is no state, and both are the same.
    pub subject: usize,
    pub state: usize,
    pub premises: Vec<ChildPremise>,
    pub guards: Vec<Guard>,
    pub outputs: Vec<DirectOutput>,
}

/// A premise with one output.
pub struct ChildPremise {
    pub judgment: JudgmentId,
    pub child: usize,
    /// The roots that its result may have, unless any will do.
    pub roots: Option<Roots>,
}

pub enum Guard {
    Root(Operand, Roots),
    Holds(Recipe),
}

pub struct DirectOutput {
    pub recipe: Recipe,
    pub roots: Option<Roots>,
}

#[repr(u8)]
pub enum Recipe {
    Copy(Operand),
    Node(Symbol, Box<[Recipe]>),
    Operate(Primitive, Operand, Operand),
    /// The state's value for a name, or else the default.
    Lookup {
        name: Operand,
        default: Option<Term>,
    },
    /// The state with another value for a name.
    Update {
        name: Operand,
        value: Operand,
    },
}

#[derive(Clone, PartialEq)]
#[repr(u8)]
pub enum Operand {
    Subject,
    Child(usize),
    State,
    /// The result of the premise with this number.
    Result(usize),
    Constant(Term),
}

impl Primitive {
    /// Whether it needs no more than the values of two operands.
    pub fn is_binary_operator(self) -> bool {
        use Primitive::*;
        matches!(self, Calculate(_) | Equal | Unequal | Less | Greater | AtMost | AtLeast | And | Or | InDomain(_))
    }
}
