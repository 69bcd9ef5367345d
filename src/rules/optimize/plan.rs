//! The rules for each kind of goal, joined into one program for the machine.
//!
//! A goal's kind is its judgment, the root of its subject, and the root of the subject's first child. What those three
//! decide is decided here, once: a rule that must fail is left out, and so is a check that must pass.

use std::cell::OnceCell;
use std::rc::Rc;

use oxc_index::IndexVec;

use super::candidates::Candidates;
use super::direct_evaluation::Shortcut;
use super::instruction::Instruction;
use super::numerals::Periods;
use super::refocusing::Transparent;
use super::splitting::Splitting;
use crate::rules::compile::effects::Effects;
use crate::rules::{Categories, RuleId};
use crate::syntax::JudgmentId;
use crate::term::{Symbol, Term};

#[derive(Default)]
pub struct Plans {
    pub program: Vec<Instruction>,
    /// For each rule, where a plan starts that has that rule alone, with an instruction for each of its operations.
    pub alone: IndexVec<RuleId, u32>,
    /// Indexed like the judgments.
    pub traits: IndexVec<JudgmentId, Traits>,
    /// Indexed like the rules.
    pub transparent: IndexVec<RuleId, Option<Rc<Transparent>>>,
    /// Indexed like the judgments.
    pub splittings: IndexVec<JudgmentId, Option<Splitting>>,
    /// No numeral takes a small step.
    pub numerals_are_normal: bool,
    /// Those of all the rules together.
    pub effects: Effects,
    pub periods: OnceCell<Option<Periods>>,
    /// Tables of `width` entries, by root: first one for each judgment, then those that entries lead to.
    pub tables: Vec<u32>,
    pub width: usize,
    /// Indexed like the program: what can be done for the goals whose plan starts there, without running it.
    pub bypasses: Vec<Bypass>,
    pub candidates: Candidates,
}

#[derive(Default)]
pub enum Bypass {
    #[default]
    None,
    Shortcut(Box<Shortcut>),
    /// This transparent rule gives the goals their step, if they have one.
    Opening(RuleId),
}

/// What holds of every goal of a judgment.
#[derive(Clone, Copy, Default)]
pub struct Traits {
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
}

/// Marks an entry that leads to a table for the first child.
pub const BY_CHILD: u32 = 1 << 31;
pub const NO_PLAN: u32 = BY_CHILD - 1;

impl Plans {
    /// Where the plan for a goal starts, unless no rule could apply.
    #[inline(always)]
    pub fn start(&self, judgment: JudgmentId, subject: &Term) -> Option<u32> {
        // The last entry of a table stands for every root that the language lacks.
        let entry = |table: usize, term: &Term| self.tables[table + term.tag().index().min(self.width - 1)];
        let mut start = entry(judgment.index() * self.width, subject);
        if start >= BY_CHILD {
            start = entry((start - BY_CHILD) as usize, subject.stored_child(0));
        }
        (start != NO_PLAN).then_some(start)
    }

    /// The shortcut of the first rule of the plan that starts there.
    #[inline(always)]
    pub fn shortcut(&self, start: u32) -> Option<&Shortcut> {
        match &self.bypasses[start as usize] {
            Bypass::Shortcut(shortcut) => Some(shortcut),
            _ => None,
        }
    }

    /// The transparent rule that gives their step to the goals whose plan starts there, if they have a step.
    #[inline(always)]
    pub fn opening(&self, start: u32) -> Option<&Rc<Transparent>> {
        match self.bypasses[start as usize] {
            Bypass::Opening(rule) => self.transparent[rule].as_ref(),
            _ => None,
        }
    }

    /// The rules in force whose conclusion could be about a term with this root.
    pub fn rules_for(&self, judgment: JudgmentId, root: Symbol) -> &[RuleId] {
        self.candidates.rules_for(judgment, root)
    }

    pub fn periods(&self, categories: &Categories) -> Option<&Periods> {
        self.periods.get_or_init(|| Periods::of(categories, self.numerals_are_normal)).as_ref()
    }
}
