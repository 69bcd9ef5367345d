//! The answers of a goal that may have several: a list that grows on demand, shared by the rules that ask for it.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::{Index, IndexMut};

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::forest::{Premises, ProofId};
use super::stack::{AnswerListId, Call, ChoicePoint};
use crate::engine::matching::unify::Bindings;
use crate::syntax::JudgmentId;
use crate::term::Term;

pub struct Answer {
    pub proof: ProofId,
    pub result: Yield,
}

/// What a rule can tell two answers apart by.
#[derive(PartialEq, Hash)]
pub struct Yield {
    pub outputs: SmallVec<[Term; 2]>,
    /// What the derivation needs of the unknowns.
    pub bindings: Bindings,
}

pub struct AnswerList {
    pub found: Vec<Answer>,
    pub rest: Rest,
    /// Where the goal's plan starts.
    pub start: u32,
    /// Any rule that has the goal as a premise finds this list in the table.
    pub is_tabled: bool,
    /// Part of the search for the goal was left out, so its end does not show that there is no other answer.
    pub is_doubtful: bool,
    /// The goal was a premise in its own search, which used up the answers that there were then.
    pub was_overtaken: bool,
}

/// Where further answers would come from.
pub enum Rest {
    Unopened,
    Paused(Box<Paused>),
    /// The goal is on the stack.
    Running,
    Ended,
}

/// A goal that has left the stack with an answer, and can go on from there.
pub struct Paused {
    pub at: u32,
    pub premises: Premises,
    /// Its slots after the inputs.
    pub slots: Vec<Term>,
    pub choices: Vec<ChoicePoint>,
    pub calls: Vec<Call>,
}

impl AnswerList {
    /// Whether it is sure to have one answer and no more, which leaves nothing to choose.
    pub fn has_only_one(&self) -> bool {
        self.found.len() == 1 && matches!(self.rest, Rest::Ended) && !self.is_doubtful
    }

    pub fn may_have(&self, index: usize) -> bool {
        index < self.found.len() || !matches!(self.rest, Rest::Ended)
    }
}

/// A judgment with its inputs. Two that differ in the name of a binder are two goals, since their trees differ too.
#[derive(Eq)]
struct TabledGoal {
    judgment: JudgmentId,
    inputs: SmallVec<[Term; 3]>,
}

impl PartialEq for TabledGoal {
    fn eq(&self, other: &TabledGoal) -> bool {
        self.judgment == other.judgment
            && self.inputs.iter().zip(&other.inputs).all(|(ours, theirs)| ours.is_written_as(theirs))
    }
}

impl Hash for TabledGoal {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.judgment.hash(state);
        self.inputs.hash(state);
    }
}

/// Every list of one search.
#[derive(Default)]
pub struct Lists {
    lists: Vec<AnswerList>,
    /// The lists of the goals whose answers are the same wherever they are asked for.
    table: FxHashMap<TabledGoal, AnswerListId>,
    /// The last answer of a list with each hash, so that a new result is told from the old without looking at them all.
    hashes: FxHashMap<(AnswerListId, u64), usize>,
    /// The memory that all this takes, in term nodes.
    pub weight: u64,
}

const LIST_WEIGHT: u64 = 8;
const ANSWER_WEIGHT: u64 = 2;

impl Lists {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.lists.is_empty()
    }

    pub fn tabled(&self) -> usize {
        self.table.len()
    }

    pub fn add(&mut self, start: u32, rest: Rest) -> AnswerListId {
        self.weight += LIST_WEIGHT;
        let found = Vec::new();
        self.lists.push(AnswerList { found, rest, start, is_tabled: false, is_doubtful: false, was_overtaken: false });
        self.lists.len() - 1
    }

    pub fn table(&mut self, judgment: JudgmentId, inputs: &[Term], list: AnswerListId) {
        self.lists[list].is_tabled = true;
        self.table.insert(TabledGoal { judgment, inputs: inputs.into() }, list);
    }

    pub fn find(&self, judgment: JudgmentId, inputs: &[Term]) -> Option<AnswerListId> {
        if self.table.is_empty() {
            return None;
        }
        self.table.get(&TabledGoal { judgment, inputs: inputs.into() }).copied()
    }

    pub fn has_result(&self, list: AnswerListId, result: &Yield) -> bool {
        let Some(&last) = self.hashes.get(&(list, FxBuildHasher.hash_one(result))) else { return false };
        self.lists[list].found[..=last].iter().rev().any(|answer| answer.result == *result)
    }

    pub fn push(&mut self, list: AnswerListId, answer: Answer) {
        self.hashes.insert((list, FxBuildHasher.hash_one(&answer.result)), self.lists[list].found.len());
        self.push_unhashed(list, answer);
    }

    /// Adds an answer to a list that is never asked whether it has a result.
    pub fn push_unhashed(&mut self, list: AnswerListId, answer: Answer) {
        self.weight += ANSWER_WEIGHT + answer.result.bindings.len() as u64;
        let found = &mut self.lists[list].found;
        // Most lists stay at one answer.
        found.reserve_exact(usize::from(found.is_empty()));
        found.push(answer);
    }

    /// Lets each goal be searched from its start again. The answers that it has are kept.
    pub fn reopen(&mut self) {
        for list in &mut self.lists {
            list.rest = Rest::Unopened;
            list.is_doubtful = false;
            list.was_overtaken = false;
        }
    }

    /// Forgets every list but the first, if there is one.
    pub fn keep_first(&mut self) {
        self.lists.truncate(1);
        self.table = FxHashMap::default();
        self.hashes.retain(|&(list, _), _| list == 0);
        self.weight = 0;
    }
}

impl Index<AnswerListId> for Lists {
    type Output = AnswerList;

    fn index(&self, list: AnswerListId) -> &AnswerList {
        &self.lists[list]
    }
}

impl IndexMut<AnswerListId> for Lists {
    fn index_mut(&mut self, list: AnswerListId) -> &mut AnswerList {
        &mut self.lists[list]
    }
}
