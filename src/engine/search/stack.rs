//! What the machine keeps for each goal that it is deriving.
//!
//! Choice points, cached premises and producers lie on stacks of their own, marked with the depth of their goal. So a
//! goal that has none pays nothing for them.

use smallvec::SmallVec;

use super::forest::{Premises, ProofId};
use crate::engine::matching::unify::Bindings;
use crate::rules::Address;
use crate::syntax::JudgmentId;
use crate::term::Term;

oxc_index::define_index_type! { pub struct AnswerTableId = usize; }

/// A goal, and how far the search has come with it.
#[derive(Clone, Copy)]
pub struct Frame {
    /// Its next instruction.
    pub at: Address,
    /// Its first slot in the matcher.
    pub base: u32,
    /// The length of the trail when it was opened.
    pub trail: u32,
    /// The derivations of the premises that its rule has got through.
    pub premises: Premises,
    /// It may be asked for a second answer.
    pub keeps_choice_points: bool,
}

impl Frame {
    /// Lends a copy of the frame to a function that is not inlined, so that the machine's loop can keep it in registers.
    #[inline(always)]
    pub fn on_copy<T>(&mut self, change: impl FnOnce(&mut Frame) -> T) -> T {
        let mut copy = *self;
        let result = change(&mut copy);
        *self = copy;
        result
    }
}

/// A premise that has other answers than the one that was taken, or may have.
pub struct ChoicePoint {
    pub depth: usize,
    pub table: AnswerTableId,
    /// The answer to take next.
    pub next: usize,
    /// The goal as it was at the premise: its instruction, its premises, and how many slots and bindings it had.
    pub at: Address,
    pub premises: Premises,
    pub slots: usize,
    pub bindings: usize,
}

/// What a goal says to the rule that asked.
#[derive(Clone, Copy)]
pub enum PremiseReply {
    /// It has no derivation.
    None,
    /// It has this one, and nobody will want another. Its outputs follow its inputs in the slots.
    Only(ProofId),
    /// Its answers are in this table, and `next` is the one to look at.
    Tabled { table: AnswerTableId, next: usize },
}

/// A premise of a rule that failed, kept so that the next rule for the same goal does not derive it again.
pub struct CachedPremise {
    pub depth: usize,
    pub judgment: JudgmentId,
    /// Its inputs, and then the outputs of its only answer.
    pub terms: SmallVec<[Term; 4]>,
    pub reply: PremiseReply,
    /// The fresh names that it has picked. No earlier premise of its rule has picked any.
    pub fresh_names: Bindings,
}

/// A goal that is adding answers to a table.
pub struct Producer {
    pub depth: usize,
    pub table: AnswerTableId,
}
