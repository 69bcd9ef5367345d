//! The tables of answers. Each grows on demand, and may be shared by all the rules that ask for its goal.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::{Index, IndexMut};

use oxc_index::IndexVec;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::forest::{Premises, ProofId};
use super::stack::{AnswerTableId, CachedPremise, ChoicePoint};
use crate::engine::matching::unify::Bindings;
use crate::rules::{Address, HALT};
use crate::syntax::JudgmentId;
use crate::term::Term;

/// The table of the goal at the root of the search.
pub const ROOT_TABLE: AnswerTableId = AnswerTableId::from_raw_unchecked(0);

pub struct Answer {
    pub proof: ProofId,
    pub result: AnswerResult,
}

/// What a rule can tell two answers apart by.
#[derive(Default, PartialEq, Hash)]
pub struct AnswerResult {
    pub outputs: SmallVec<[Term; 2]>,
    /// What the derivation needs of the unknowns.
    pub bindings: Bindings,
}

#[derive(Default)]
pub struct AnswerTable {
    pub found: Vec<Answer>,
    pub state: TableState,
    /// Where the goal's plan starts.
    pub start: Address,
    /// Any rule that has the goal as a premise can look this table up.
    pub is_shared: bool,
    /// Part of the search for the goal was left out, so its end does not show that there is no other answer.
    pub is_incomplete: bool,
    /// A cycle has taken all the answers that there were at the time, and has missed any later ones.
    pub was_read_while_running: bool,
}

/// Where further answers would come from.
#[derive(Default)]
pub enum TableState {
    #[default]
    Unopened,
    Paused(Box<PausedGoal>),
    /// The goal is on the stack.
    Running,
    Ended,
}

/// A goal that has left the stack with an answer, and can go on from there.
pub struct PausedGoal {
    pub at: Address,
    pub premises: Premises,
    /// Its slots after the inputs.
    pub slots: Vec<Term>,
    pub choice_points: Vec<ChoicePoint>,
    pub cached_premises: Vec<CachedPremise>,
}

impl AnswerTable {
    /// Whether it is sure to have one answer and no more, which leaves nothing to choose.
    pub fn has_only_one(&self) -> bool {
        self.found.len() == 1 && matches!(self.state, TableState::Ended) && !self.is_incomplete
    }

    pub fn may_have(&self, index: usize) -> bool {
        index < self.found.len() || !matches!(self.state, TableState::Ended)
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

/// All the tables of one search.
#[derive(Default)]
pub struct AnswerTables {
    tables: IndexVec<AnswerTableId, AnswerTable>,
    /// The shared tables: those of goals whose answers are the same wherever they are asked for.
    by_goal: FxHashMap<TabledGoal, AnswerTableId>,
    /// A table's last answer with each hash, so that most new results are recognised without a comparison.
    hashes: FxHashMap<(AnswerTableId, u64), usize>,
    /// The memory that all this takes, in term nodes.
    pub weight: u64,
}

const TABLE_WEIGHT: u64 = 8;
const ANSWER_WEIGHT: u64 = 2;

impl AnswerTables {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.tables.is_empty()
    }

    pub fn shared(&self) -> usize {
        self.by_goal.len()
    }

    pub fn add(&mut self, start: Address, state: TableState) -> AnswerTableId {
        self.weight += TABLE_WEIGHT;
        self.tables.push(AnswerTable { state, start, ..AnswerTable::default() })
    }

    /// A table with all the results of an operation that is no premise. They have no proofs.
    pub fn add_ended(&mut self, results: impl Iterator<Item = AnswerResult>) -> AnswerTableId {
        let table = self.add(HALT, TableState::Ended);
        results.for_each(|result| self.push_unhashed(table, Answer { proof: ProofId::default(), result }));
        table
    }

    pub fn share(&mut self, judgment: JudgmentId, inputs: &[Term], table: AnswerTableId) {
        self.tables[table].is_shared = true;
        self.by_goal.insert(TabledGoal { judgment, inputs: inputs.into() }, table);
    }

    pub fn find(&self, judgment: JudgmentId, inputs: &[Term]) -> Option<AnswerTableId> {
        if self.by_goal.is_empty() {
            return None;
        }
        self.by_goal.get(&TabledGoal { judgment, inputs: inputs.into() }).copied()
    }

    pub fn has_result(&self, table: AnswerTableId, result: &AnswerResult) -> bool {
        let Some(&last) = self.hashes.get(&(table, FxBuildHasher.hash_one(result))) else { return false };
        self.tables[table].found[..=last].iter().rev().any(|answer| answer.result == *result)
    }

    pub fn push(&mut self, table: AnswerTableId, answer: Answer) {
        self.hashes.insert((table, FxBuildHasher.hash_one(&answer.result)), self.tables[table].found.len());
        self.push_unhashed(table, answer);
    }

    fn push_unhashed(&mut self, table: AnswerTableId, answer: Answer) {
        self.weight += ANSWER_WEIGHT + answer.result.bindings.len() as u64;
        let found = &mut self.tables[table].found;
        // Most tables stay at one answer.
        found.reserve_exact(usize::from(found.is_empty()));
        found.push(answer);
    }

    /// Lets each goal be searched from its start again. The answers that it has are kept.
    pub fn reopen(&mut self) {
        for table in &mut self.tables {
            table.state = TableState::Unopened;
            table.is_incomplete = false;
            table.was_read_while_running = false;
        }
    }

    pub fn keep_only_root(&mut self) {
        self.tables.truncate(1);
        self.by_goal = FxHashMap::default();
        self.hashes.retain(|&(table, _), _| table == ROOT_TABLE);
        self.weight = 0;
    }
}

impl Index<AnswerTableId> for AnswerTables {
    type Output = AnswerTable;

    fn index(&self, table: AnswerTableId) -> &AnswerTable {
        &self.tables[table]
    }
}

impl IndexMut<AnswerTableId> for AnswerTables {
    fn index_mut(&mut self, table: AnswerTableId) -> &mut AnswerTable {
        &mut self.tables[table]
    }
}
