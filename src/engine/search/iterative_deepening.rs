//! Iterative deepening (Korf, "Depth-first iterative-deepening", 1985), so that an endless branch hides no derivation.
//!
//! Unlike the usual, it is a fallback: it starts only when the depth-first search has halted with an alternative
//! untried. Each iteration doubles the bound, which limits both the depth of a goal and the number of its answers.
//! Tables keep their answers from one iteration to the next, so a goal in a cycle reaches a fixed point.

use super::machine::{FailedGoal, Iteration, Machine};
use super::stack::AnswerTableId;
use super::tables::ROOT_TABLE;
use super::{Search, SearchState};
use crate::engine::halt::Halt;
use crate::limits::DEEPENING_SHARE;

const FIRST_DEPTH: usize = 4;
/// A depth that iterative deepening can always afford.
const SHALLOW: usize = 1_000;

impl Search<'_> {
    /// Ends the search at a halt, or hands the halt back if iterative deepening could still find a derivation.
    pub(super) fn halt_unless_alternative(&mut self, halt: Halt, dropped_choice_points: bool) -> Option<Halt> {
        let machine = &mut *self.machine;
        let is_users = matches!(halt, Halt::Stopped | Halt::Waiting);
        // A search inside the test of a category has tried iterative deepening already.
        let is_final = machine.matcher.has_halted_inside.take() || is_users || machine.iteration.is_some();
        let has_alternative = dropped_choice_points || halt == Halt::Unknown || machine.has_untried_alternative(&halt);
        let is_under_negation = machine.is_under_negation();
        machine.clear_stack();
        if has_alternative && !is_final {
            return Some(halt);
        }
        self.state = SearchState::Halted(match (self.first_halt.take(), halt) {
            (None, Halt::Cycle(judgment, inputs)) if is_under_negation => Halt::CycleUnderNegation(judgment, inputs),
            (Some(first), _) if !is_users && !matches!(first, Halt::Cycle(..)) => first,
            (_, halt) => halt,
        });
        None
    }

    pub(super) fn start_iterative_deepening(&mut self, halt: Halt) {
        let machine = &mut *self.machine;
        self.first_halt = Some(halt);
        machine.tables.keep_only_root();
        machine.forest.truncate(self.origin.forest);
        machine.raised_errors.clear();
        machine.furthest = machine.furthest.take().map(|_| FailedGoal::default());
        // Each iteration finds the answers of the last again, and recognises them by their results.
        self.leaves_out_trees = std::mem::take(&mut machine.wants_every_tree);
        machine.allow(machine.limits.work / DEEPENING_SHARE);
        self.start_iteration(FIRST_DEPTH);
    }

    fn start_iteration(&mut self, depth: usize) {
        self.machine.tables.reopen();
        self.machine.iteration = Some(Iteration { depth, ..Iteration::default() });
    }

    /// Starts the next iteration when the root's table has ended, or else decides how the search ends.
    pub(super) fn end_iteration(&mut self) {
        let tables = &self.machine.tables;
        let Some(iteration) = &mut self.machine.iteration else {
            self.state = SearchState::Exhausted;
            return;
        };
        if iteration.needs_another {
            let depth = iteration.depth.saturating_mul(2);
            return self.start_iteration(depth);
        }
        let has_none = |table: AnswerTableId| tables[table].found.is_empty();
        let cycle = iteration.cycles.drain(..).find(|cycle| has_none(ROOT_TABLE) && has_none(cycle.table));
        self.state = match (iteration.obstacle.take(), cycle) {
            (Some(obstacle), _) => SearchState::Halted(obstacle),
            (None, Some(cycle)) => SearchState::Halted(Halt::Cycle(cycle.judgment, cycle.inputs)),
            (None, None) if self.leaves_out_trees && !has_none(ROOT_TABLE) => {
                // A cycle gives infinitely many trees.
                let limit = self.first_halt.take().filter(|halt| !matches!(halt, Halt::Cycle(..)));
                SearchState::Halted(limit.unwrap_or(Halt::Choices))
            }
            (None, None) => SearchState::Exhausted,
        };
    }
}

impl Machine {
    /// Whether a halted search has left a rule or an answer untried that does not need the goals on the stack.
    fn has_untried_alternative(&self, halt: &Halt) -> bool {
        // Iterative deepening would meet the same limit on its way to the upper half of a deep stack.
        let is_spent = matches!(halt, Halt::Rules | Halt::Work | Halt::Memory);
        let reach = if is_spent { SHALLOW.max(self.depth() / 2) } else { usize::MAX };
        let has_answered = |table| !self.tables[table].found.is_empty();
        let mut awaited = self.frames.iter().take(reach).filter_map(|frame| self.awaited(frame));
        self.choice_points.iter().any(|choice| choice.depth < reach)
            || self.producers.iter().any(|producer| producer.depth < reach && has_answered(producer.table))
            || awaited.any(|premise| premise.has_alternative)
    }

    fn is_under_negation(&self) -> bool {
        self.frames.iter().filter_map(|frame| self.awaited(frame)).any(|premise| premise.negated)
    }
}
