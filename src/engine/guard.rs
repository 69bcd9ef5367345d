//! What ends a search that would not end by itself: its limits, a goal that comes back, and the user.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::machine::Machine;
use super::outcome::Halt;
use crate::limits::{MEMORY, RULES, STEPS, WORK};
use crate::rules::Action;
use crate::term::nodes_built;

/// Is told how far a long search has come, and says whether to go on.
pub type Watch = Rc<dyn Fn(usize, &str) -> bool>;

#[derive(Clone)]
pub struct Limits {
    pub steps: usize,
    pub rules: usize,
    pub work: u64,
    pub watch: Option<Watch>,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: STEPS, rules: RULES, work: WORK, watch: None }
    }
}

/// Work between two looks at the limits.
const INTERVAL: u64 = 1 << 12;
/// The depth at which the stack is first searched for a goal that came back.
pub const FIRST_SCAN: usize = 1 << 12;
/// Rules that fail are no part of the tree, so the search may pass the limit on rules by this much.
const SLACK: usize = 1_000;

impl Machine {
    /// Looks at the limits, and now and then for a goal that stands above itself.
    #[cold]
    #[inline(never)]
    pub(super) fn is_within_limits(&mut self) -> bool {
        self.next_look = self.goals + INTERVAL;
        self.inspect().map_err(|halt| self.matcher.halt.set(Some(halt))).is_ok()
    }

    fn inspect(&mut self) -> Result<(), Halt> {
        let (made, most) = (
            self.forest.proofs.len() + self.frames.len() + self.spine.depth(),
            self.limits.rules.saturating_add(SLACK),
        );
        // Some proofs are of rules that then failed, so the true count is taken only when it could be too high.
        let live = (made > most.max(self.due.1)).then(|| {
            self.frames.iter().map(|frame| 1 + frame.premises.size as usize).sum::<usize>() + self.spine.depth()
        });
        self.due.1 = live.map_or(self.due.1, |live| made + most.saturating_sub(live).max(most / 64));
        let room = MEMORY.max(self.limits.rules as u64);
        let halt = match &self.limits.watch {
            _ if live > Some(most) => Some(Halt::Rules),
            _ if self.work() > self.limits.work => Some(Halt::Work),
            _ if nodes_built() - self.built.1 > room || made as u64 / 3 > room => Some(Halt::Memory),
            Some(watch) if made > FIRST_SCAN && !watch(made, "rules") => Some(Halt::Stopped),
            _ => None,
        };
        if self.frames.len() > self.due.0 || (halt.is_some() && self.frames.len() < 2 * FIRST_SCAN) {
            self.due.0 *= 4;
            self.find_circle()?;
        }
        halt.map_or(Ok(()), Err)
    }

    /// An endless stack ends by going round in a circle, so its last goal is then among the others.
    fn find_circle(&self) -> Result<(), Halt> {
        let mut goals = self.frames.windows(2).rev().filter_map(|pair| {
            match &self.matcher.language.plans.program[pair[0].at as usize].action {
                Action::Derive(ask) => {
                    Some((ask.judgment, &self.matcher.terms[pair[1].base as usize..][..ask.inputs.len()]))
                }
                _ => None,
            }
        });
        // The last few may be a side branch, such as the guard of a loop.
        let mut recent = FxHashSet::default();
        let found = goals.find(|goal| recent.contains(goal) || (recent.len() < FIRST_SCAN && !recent.insert(*goal)));
        found.map_or(Ok(()), |(judgment, inputs)| Err(Halt::Circle(judgment, inputs.into())))
    }
}
