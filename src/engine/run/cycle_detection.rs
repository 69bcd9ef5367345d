//! Detects that a run has come back to a configuration, by Brent's cycle detection (Brent, 1980).
//!
//! That algorithm keeps one earlier position, the tortoise, so it notices a cycle late. The first steps are therefore
//! hashed as well, and a short loop is reported at the step where it closes.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::refocusing::{Focus, RunPosition};
use crate::term::Term;

pub struct CycleDetector {
    /// The first steps, by the hashes of their configurations.
    recent: FxHashMap<u64, usize>,
    /// No step from this one on is hashed.
    recent_until: usize,
    /// The levels that have been closed around a focus to hash its whole term.
    levels_hashed: usize,
    /// The position at the last step that was a power of two.
    tortoise: RunPosition,
    /// The subterm that was in focus there.
    subterm: Term,
}

/// The steps in which a loop is seen at once, unless they lie under more levels than this in all.
const RECENT_STEPS: usize = 4_096;
const RECENT_LEVELS: usize = 200_000;
/// Below more levels than this, the whole term is put together only when the focus has come back too, as it soon does.
const FEW_LEVELS: usize = 32;

impl CycleDetector {
    pub fn from(focus: &Focus) -> CycleDetector {
        let start = focus.position();
        CycleDetector {
            recent: FxHashMap::from_iter([(FxBuildHasher.hash_one(&start.terms), start.step)]),
            recent_until: start.step + RECENT_STEPS,
            levels_hashed: 0,
            tortoise: start,
            subterm: focus.subterm().clone(),
        }
    }

    /// Starts again after a step that has read a number, since the next number may be another.
    pub fn forget(&mut self, now: &Focus) {
        self.recent.clear();
        self.move_tortoise(now);
    }

    fn move_tortoise(&mut self, now: &Focus) {
        self.tortoise = now.position();
        self.subterm = now.subterm().clone();
    }

    /// An earlier step whose configuration is likely to be the same.
    #[inline]
    pub fn with_same_hash(&mut self, now: &Focus) -> Option<usize> {
        if now.step >= self.recent_until || self.levels_hashed > RECENT_LEVELS {
            return None;
        }
        self.levels_hashed += now.levels();
        self.recent.insert(FxBuildHasher.hash_one(now.position().terms), now.step)
    }

    /// The step of the tortoise, if its configuration is the same.
    #[inline]
    pub fn meets_tortoise(&mut self, now: &Focus) -> Option<usize> {
        let may_be_back = now.levels() <= FEW_LEVELS || *now.subterm() == self.subterm;
        if now.step > self.tortoise.step && may_be_back && now.is(&self.tortoise.terms) {
            return Some(self.tortoise.step);
        }
        if now.step.is_power_of_two() {
            self.move_tortoise(now);
        }
        None
    }
}
