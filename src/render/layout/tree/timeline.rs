//! When each part of a derivation is written as the tree is built. A web page replays the building from this.

use oxc_index::IndexVec;

use crate::engine::{Board, NodeId};

/// A time is a number of moves made. At the time `moves.len()` the tree is whole.
pub struct Timeline<'a> {
    board: Board<'a>,
    /// The moments at which a press of a key stops.
    moves: Vec<usize>,
    pub times: IndexVec<NodeId, NodeTimes>,
}

/// When the parts of a node are written.
pub struct NodeTimes {
    pub goal: usize,
    pub bar: usize,
    pub rule: usize,
    pub result: usize,
    /// The times at which its judgment reads otherwise than before.
    pub changes: Vec<TimedChange>,
}

pub struct TimedChange {
    pub time: usize,
    /// Whether the judgment then reads as it does in the whole tree.
    pub is_finished: bool,
}

/// In a tree of more rules, a solved unknown is filled in only where something else is written.
const FOLLOWED_RULES: usize = 300;

impl<'a> Timeline<'a> {
    /// What lies above a folded node is built in one move.
    pub fn of(board: Board<'a>, is_folded_away: impl Fn(NodeId) -> bool) -> Timeline<'a> {
        let is_move = |&moment: &usize| !is_folded_away(board.node_at(moment)) && board.is_move(moment);
        let moves = (0..board.last_moment()).filter(is_move).collect();
        let timeline = Timeline { board, moves, times: IndexVec::new() };
        Timeline { times: board.tree.nodes().map(|node| timeline.times_of(node)).collect(), ..timeline }
    }

    pub fn at(&self, time: usize) -> Board<'a> {
        Board { moment: self.moves.get(time).copied(), ..self.board }
    }

    /// The node to which something happens in each move.
    pub fn nodes(&self) -> Vec<NodeId> {
        self.moves.iter().map(|&moment| self.board.node_at(moment)).collect()
    }

    /// The first time at which something holds that never ceases to.
    fn first(&self, holds: impl Fn(Board) -> bool) -> usize {
        self.moves.partition_point(|&moment| !holds(Board { moment: Some(moment), ..self.board }))
    }

    fn times_of(&self, node: NodeId) -> NodeTimes {
        let goal = self.first(|board| board.has_goal(node));
        let result = self.first(|board| board.has_result(node));
        let bar = self.first(|board| board.has_bar(node));
        let rule = self.first(|board| board.has_rule(node));
        NodeTimes { goal, bar, rule, result, changes: self.changes(node, goal, result) }
    }

    fn changes(&self, node: NodeId, goal: usize, result: usize) -> Vec<TimedChange> {
        let tree = self.board.tree;
        let is_faulty = tree.fault.as_ref().is_some_and(|fault| fault.node == node);
        let mut changes = Vec::new();
        let mut earlier_terms = None;
        let mut had_result = false;
        for time in self.occasions(node, goal, result) {
            let terms = self.at(time).terms(node);
            let has_result = time >= result;
            if earlier_terms.as_ref() != Some(&terms) || has_result != had_result {
                changes.push(TimedChange { time, is_finished: has_result && !is_faulty && terms == tree.terms(node) });
            }
            earlier_terms = Some(terms);
            had_result = has_result;
        }
        changes
    }

    /// The times, in order, at which the node's judgment could change.
    fn occasions(&self, node: NodeId, goal: usize, result: usize) -> Vec<usize> {
        let tree = self.board.tree;
        if self.board.unknowns.is_some() && tree.size() <= FOLLOWED_RULES {
            return (goal..self.moves.len()).collect();
        }
        let siblings = tree.parent(node).into_iter().flat_map(|parent| tree.premises(parent));
        let earlier = siblings.take_while(|&sibling| sibling != node);
        let mut times: Vec<_> = earlier.map(|sibling| self.first(|board| board.has_result(sibling))).collect();
        times.extend([goal, result]);
        times.retain(|time| (goal..self.moves.len()).contains(time));
        times.sort_unstable();
        times
    }
}
