//! The rules for each kind of goal, joined into one program for the machine.
//!
//! A goal's kind is its judgment, the root of its subject, and the root of the subject's first child. The instructions
//! for one kind are its *plan*. `indexing.rs` decides what goes into it.

use std::cell::OnceCell;
use std::rc::Rc;

use oxc_index::IndexVec;
use rustc_hash::FxHashMap;

use super::instruction::{Address, DirectRule, Instruction};
use super::numerals::Periods;
use crate::rules::compile::effects::Effects;
use crate::rules::{Categories, RootTest, RuleId};
use crate::syntax::{JudgmentId, SortId};
use crate::term::{Path, Symbol, Term};

/// The rules in force for each judgment and each root of its subject.
pub type Candidates = FxHashMap<(JudgmentId, Symbol), Vec<RuleId>>;

#[derive(Default)]
pub struct Plans {
    pub program: IndexVec<Address, Instruction>,
    /// For each rule, where a plan starts that has that rule alone, with an instruction for each of its operations.
    pub alone: IndexVec<RuleId, Address>,
    pub traits: IndexVec<JudgmentId, JudgmentTraits>,
    pub stable_congruences: IndexVec<RuleId, Option<Rc<StableCongruence>>>,
    pub stable_contexts: IndexVec<JudgmentId, Option<StableContext>>,
    /// No numeral takes a small step.
    pub numerals_are_normal: bool,
    /// Those of all the rules together.
    pub effects: Effects,
    pub periods: OnceCell<Option<Periods>>,
    /// Rows of `width` entries, one for each root. First comes a row for each judgment, then the rows for first
    /// children.
    pub index: Vec<u32>,
    pub width: usize,
    /// What can be done for the goals whose plan starts at an address, without running it.
    pub bypasses: IndexVec<Address, Bypass>,
    pub candidates: Candidates,
}

#[derive(Default)]
pub enum Bypass {
    #[default]
    None,
    Direct(Box<DirectRule>),
    /// This stable congruence gives the goals their step, if they have one.
    Refocus(RuleId),
}

/// A rule that passes its inputs down to one subterm and that subterm's step up, and goes on doing so while the subterm
/// keeps its root. See `refocusing.rs`.
pub struct StableCongruence {
    /// `None` for a level of an evaluation context, which does the same with no rule.
    pub id: Option<RuleId>,
    /// Where the subterm is.
    pub path: Path,
    /// The category that the subterm's result must be in, as in a rule that leaves errors to another.
    pub results: Option<SortId>,
}

impl StableCongruence {
    /// Whether the rule takes a result with this root.
    #[inline]
    pub fn accepts(&self, root: Symbol, categories: &Categories) -> bool {
        self.results.is_none_or(|sort| categories[sort].verdict(root) == RootTest::Yes)
    }
}

/// The evaluation contexts of a step whose every rule has the form `E[e] → E[e']`.
pub struct StableContext {
    /// The category of the contexts.
    pub sort: SortId,
    pub rules: Vec<RuleId>,
    /// The slot in which those rules have the term in the hole.
    pub slot: usize,
    /// Indexed like the category's shapes. `None` for a shape that does not have the next context as a child.
    pub congruences: Vec<Option<Rc<StableCongruence>>>,
}

/// What holds of every goal of a judgment.
#[derive(Clone, Copy, Default)]
pub struct JudgmentTraits {
    /// It may have more than one derivation.
    pub may_branch: bool,
    /// It joins small steps into a run. Its first derivation takes the first of each step, as a run of small steps does.
    pub follows_run: bool,
    /// A rule that it may use brings in an unknown type.
    pub makes_unknowns: bool,
    /// A rule that it may use picks a fresh name, which the rest of the derivation must know of.
    pub picks_names: bool,
    /// A rule that it may use cannot be run from left to right.
    pub guesses: bool,
    /// A numeral has no result but itself.
    pub keeps_numerals: bool,
    /// It is a small step that depends on the term alone, so a term may remember whether it has one.
    pub is_stateless: bool,
}

/// Marks an entry of the index that leads to a row for the first child.
pub const BY_CHILD: u32 = 1 << 31;
pub const NO_PLAN: u32 = BY_CHILD - 1;

impl Plans {
    /// Where the plan for a goal starts, unless no rule could apply.
    #[inline(always)]
    pub fn start(&self, judgment: JudgmentId, subject: &Term) -> Option<Address> {
        // The last entry of a row stands for every root that the language lacks.
        let entry = |row: usize, term: &Term| self.index[row + term.tag().index().min(self.width - 1)];
        let mut start = entry(judgment.index() * self.width, subject);
        if start >= BY_CHILD {
            start = entry((start - BY_CHILD) as usize, subject.stored_child(0));
        }
        (start != NO_PLAN).then_some(Address::from_raw(start))
    }

    /// The direct form of the first rule of the plan that starts there.
    #[inline(always)]
    pub fn direct_rule(&self, start: Address) -> Option<&DirectRule> {
        match &self.bypasses[start] {
            Bypass::Direct(direct) => Some(direct),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn refocusing_rule(&self, start: Address) -> Option<&Rc<StableCongruence>> {
        match self.bypasses[start] {
            Bypass::Refocus(rule) => self.stable_congruences[rule].as_ref(),
            _ => None,
        }
    }

    /// The rules in force whose conclusion could be about a term with this root.
    pub fn rules_for(&self, judgment: JudgmentId, root: Symbol) -> &[RuleId] {
        self.candidates.get(&(judgment, root)).map_or(&[], Vec::as_slice)
    }

    pub fn periods(&self, categories: &Categories) -> Option<&Periods> {
        self.periods.get_or_init(|| Periods::of(categories, self.numerals_are_normal)).as_ref()
    }
}
