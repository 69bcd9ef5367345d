//! What ends a search that would not end by itself: its limits, a goal that comes back, and the user.

use rustc_hash::FxHashSet;

use super::machine::Machine;
use crate::engine::halt::Halt;
use crate::term::nodes_built;

/// Work between two looks at the limits.
const INTERVAL: u64 = 1 << 12;
/// The depth at which the stack is first searched for a goal that came back.
const FIRST_SCAN: usize = 1 << 12;
/// A depth that passes can always afford.
const SHALLOW: usize = 1_000;
/// Rules that fail are no part of the tree, so the search may pass the limit on rules by this much.
const SLACK: usize = 1_000;
/// The watch is told of a search once it has done this much work.
const NOTICEABLE: u64 = 1 << 15;

impl Machine {
    /// Starts to measure a search that may do this much work.
    #[inline]
    pub fn allow(&mut self, work: u64) {
        self.meter.built = nodes_built();
        self.meter.work = self.work();
        self.meter.allowance = work;
        self.meter.next_scan = FIRST_SCAN;
        self.meter.next_count = 0;
    }

    /// Counts the work of one goal, and says whether the search may go on.
    #[inline(always)]
    pub fn spend(&mut self) -> bool {
        self.meter.count_goals(1);
        self.meter.goals < self.meter.next_look || self.is_within_limits()
    }

    #[cold]
    #[inline(never)]
    fn is_within_limits(&mut self) -> bool {
        self.meter.next_look = self.meter.goals + INTERVAL.min(self.meter.allowance / 4);
        self.forest.make_room();
        let mut halt = self.limit_passed();
        let is_due = self.depth() > self.meter.next_scan || (halt.is_some() && self.depth() < 2 * FIRST_SCAN);
        if is_due && self.pass.is_none() {
            self.meter.next_scan = self.meter.next_scan.saturating_mul(4);
            halt = self.find_circle().or(halt);
        }
        let is_within = halt.is_none();
        self.matcher.halt.set(halt);
        is_within
    }

    fn limit_passed(&mut self) -> Option<Halt> {
        let made = self.forest.len() + self.depth() + self.spine.depth();
        let work = self.work() - self.meter.work;
        let memory = nodes_built() - self.meter.built + self.lists.weight;
        if self.has_too_many_rules(made) {
            Some(Halt::Rules)
        } else if work > self.meter.allowance {
            Some(Halt::Work)
        } else if memory.max(made as u64 / 3) > self.limits.memory() {
            Some(Halt::Memory)
        } else if work > NOTICEABLE && self.limits.watch.as_ref().is_some_and(|watch| !watch(made, "rules")) {
            Some(Halt::Stopped)
        } else {
            None
        }
    }

    /// Some of the proofs that were made are of rules that then failed, so the true count is taken only when it could
    /// be too high.
    fn has_too_many_rules(&mut self, made: usize) -> bool {
        let most = self.limits.rules.saturating_add(SLACK);
        if made <= most.max(self.meter.next_count) {
            return false;
        }
        let live = self.frames.iter().map(|frame| 1 + frame.premises.size as usize).sum::<usize>() + self.spine.depth();
        self.meter.next_count = made + most.saturating_sub(live).max(most / 64);
        live > most
    }

    /// Whether the next search for a circle can do without the current goal. It needs all those near the top of the stack.
    #[inline(always)]
    pub fn is_far_from_scan(&self) -> bool {
        self.depth() >= 2 * FIRST_SCAN && self.depth() + FIRST_SCAN < self.meter.next_scan
    }

    /// An endless stack ends by going round in a circle, so its last goal is then among the others.
    fn find_circle(&self) -> Option<Halt> {
        // The last few may be a side branch, such as the guard of a loop.
        let mut recent = FxHashSet::default();
        for pair in self.frames.windows(2).rev() {
            let Some(ask) = self.awaited(&pair[0]) else { continue };
            let inputs = &self.matcher.terms[pair[1].base as usize..][..ask.inputs.len()];
            if inputs[ask.subject].is(&self.gone) {
                continue;
            } else if recent.contains(&(ask.judgment, inputs)) {
                return Some(Halt::Circle(ask.judgment, inputs.into()));
            } else if recent.len() < FIRST_SCAN {
                recent.insert((ask.judgment, inputs));
            }
        }
        None
    }

    /// Whether a search that was halted had left anything untried that does not need the goals on the stack.
    pub fn has_way_round(&self, halt: &Halt) -> bool {
        // Passes would run out of room too, on their way to the upper half of a deep stack.
        let is_spent = matches!(halt, Halt::Rules | Halt::Work | Halt::Memory);
        let reach = if is_spent { SHALLOW.max(self.depth() / 2) } else { usize::MAX };
        let has_answered = |list| !self.lists[list].found.is_empty();
        let mut awaited = self.frames.iter().take(reach).filter_map(|frame| self.awaited(frame));
        self.choices.iter().any(|choice| choice.depth < reach)
            || self.producers.iter().any(|producer| producer.depth < reach && has_answered(producer.list))
            || awaited.any(|ask| ask.has_way_round)
    }

    pub fn is_under_negation(&self) -> bool {
        self.frames.iter().filter_map(|frame| self.awaited(frame)).any(|ask| ask.negated)
    }
}
