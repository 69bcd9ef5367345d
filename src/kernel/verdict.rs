//! What the kernel is asked about, and the ways in which it says no.

use crate::rules::{Formula, RuleId};
use crate::syntax::{Claim, JudgmentId, SortId};
use crate::term::Term;

oxc_index::define_index_type! { #[derive(Default)] pub struct NodeId = usize; }

pub const ROOT: NodeId = NodeId::from_raw_unchecked(0);

/// A derivation whose judgments are all written out. Its root is [`ROOT`], and each premise comes after its conclusion.
pub trait Tree {
    fn size(&self) -> usize;
    fn rule(&self, node: NodeId) -> Option<RuleId>;
    fn statement(&self, node: NodeId) -> Statement<'_>;
    /// In the order of the rule.
    fn premises(&self, node: NodeId) -> Vec<NodeId>;
}

/// A judgment with its terms: the inputs, and then the outputs.
#[derive(Clone, Copy)]
pub struct Statement<'t> {
    pub judgment: JudgmentId,
    pub terms: &'t [Term],
}

impl<'t> From<&'t Claim> for Statement<'t> {
    fn from(claim: &'t Claim) -> Statement<'t> {
        Statement { judgment: claim.judgment, terms: &claim.terms }
    }
}

/// What a rule does after the premises that an open node has.
#[derive(PartialEq)]
pub enum Sequel {
    Fails,
    GoesOn,
}

pub enum Refusal {
    /// This node is no instance of its rule.
    Refuted(NodeId, Why),
    /// Nothing is known.
    Halted(Limit),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    Work,
    Calls,
    Size,
    Integer,
    Numeral,
    /// The judgments do not show what some metavariable stands for, and no term that was tried for it fits.
    Undetermined,
    /// The caller could not say whether a term has a step.
    Caller,
}

/// Why some judgments are no instance of a rule. A pattern here has its known metavariables filled in.
pub enum Why {
    /// The rule is switched off or concludes another judgment, or the node lacks a term or rests on itself.
    Malformed,
    /// An input of the conclusion does not have the shape of the rule's.
    Shape {
        needed: Term,
        found: Term,
    },
    /// An input has a term outside the category of its metavariable.
    Category {
        metavariable: Term,
        sort: SortId,
        found: Term,
    },
    /// No way to split an input as this `E[e]` lets the rule go on.
    NoSplit(Term),
    /// The rule has this premise, which is not the one in its place. Only its inputs are given.
    Premise(usize, Claim),
    /// The premise about this term has a result that the rule does not take.
    Result {
        subject: Term,
        needed: Term,
        found: Term,
    },
    Condition(Formula),
    /// A computed term has no value. If it is a call, this is the innermost one for which no clause fits.
    Undefined(Term, Option<Term>),
    /// The rule has only this many premises.
    Extra(usize),
    /// The rule gives this conclusion.
    Conclusion(Claim),
    /// The rule would move a term under a binder of one of its free variables.
    Capture {
        variable: Term,
        term: Term,
    },
    /// The rule hands out a fresh name that the derivation has elsewhere too.
    Taken(Term),
}

impl Refusal {
    pub fn at(self, node: NodeId) -> Refusal {
        match self {
            Refusal::Refuted(_, why) => Refusal::Refuted(node, why),
            halted => halted,
        }
    }
}
