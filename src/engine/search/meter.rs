//! Ends a search that would not end by itself: at a limit, at a cycle on the stack, or at the user's request.

use rustc_hash::FxHashSet;

use super::machine::Machine;
use crate::engine::halt::Halt;
use crate::term::nodes_built;

/// The work between two checks of the limits.
const INTERVAL: u64 = 1 << 12;
/// The depth at which the stack is first checked for a cycle.
const FIRST_CYCLE_CHECK: usize = 1 << 12;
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
        self.meter.next_cycle_check = FIRST_CYCLE_CHECK;
        self.meter.next_rule_count = 0;
    }

    /// Counts the work of one goal, and says whether the search may go on.
    #[inline(always)]
    pub fn spend(&mut self) -> bool {
        self.meter.count_goals(1);
        self.meter.goals < self.meter.next_limit_check || self.is_within_limits()
    }

    #[cold]
    #[inline(never)]
    fn is_within_limits(&mut self) -> bool {
        self.meter.next_limit_check = self.meter.goals + INTERVAL.min(self.meter.allowance / 4);
        self.forest.make_room();
        let mut halt = self.limit_passed();
        let is_due =
            self.depth() > self.meter.next_cycle_check || (halt.is_some() && self.depth() < 2 * FIRST_CYCLE_CHECK);
        if is_due && self.iteration.is_none() {
            self.meter.next_cycle_check = self.meter.next_cycle_check.saturating_mul(4);
            halt = self.find_cycle().or(halt);
        }
        let is_within = halt.is_none();
        self.matcher.halt.set(halt);
        is_within
    }

    fn limit_passed(&mut self) -> Option<Halt> {
        let made = self.forest.len() + self.depth() + self.spine.depth();
        let work = self.work() - self.meter.work;
        let memory = nodes_built() - self.meter.built + self.tables.weight;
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

    /// `made` includes proofs that were discarded, so the live ones are counted only when it passes the limit.
    fn has_too_many_rules(&mut self, made: usize) -> bool {
        let most = self.limits.rules.saturating_add(SLACK);
        if made <= most.max(self.meter.next_rule_count) {
            return false;
        }
        let live = self.frames.iter().map(|frame| 1 + frame.premises.size as usize).sum::<usize>() + self.spine.depth();
        self.meter.next_rule_count = made + most.saturating_sub(live).max(most / 64);
        live > most
    }

    /// Whether the next check for a cycle can do without the current goal. It needs those near the top of the stack.
    #[inline(always)]
    pub fn is_far_from_cycle_check(&self) -> bool {
        self.depth() >= 2 * FIRST_CYCLE_CHECK && self.depth() + FIRST_CYCLE_CHECK < self.meter.next_cycle_check
    }

    /// Looks for one of the topmost goals further down the stack.
    fn find_cycle(&self) -> Option<Halt> {
        // The very last may be outside the cycle, as the guard of a loop is, so many are tried.
        let mut recent = FxHashSet::default();
        for pair in self.frames.windows(2).rev() {
            let Some(premise) = self.awaited(&pair[0]) else { continue };
            let inputs = &self.matcher.terms[pair[1].base as usize..][..premise.inputs.len()];
            if inputs[premise.subject].is(&self.dropped_term) {
                continue;
            } else if recent.contains(&(premise.judgment, inputs)) {
                return Some(Halt::Cycle(premise.judgment, inputs.into()));
            } else if recent.len() < FIRST_CYCLE_CHECK {
                recent.insert((premise.judgment, inputs));
            }
        }
        None
    }
}
