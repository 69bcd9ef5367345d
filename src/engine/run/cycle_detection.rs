//! How a run notices that it has come back to a configuration.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::refocusing::{Focus, RunPosition};
use crate::term::Term;

pub struct Repeats {
    /// The first steps by their hashes, to find a short loop as soon as it closes.
    recent: FxHashMap<u64, usize>,
    /// No step from this one on is hashed.
    recent_until: usize,
    /// The levels that have been closed around a focus to hash its whole term.
    levels_hashed: usize,
    /// An earlier position, renewed at doubling distances, to find any other loop (Brent's method).
    landmark: RunPosition,
    /// The subterm that was in focus there.
    subterm: Term,
}

/// The steps in which a loop is seen at once, unless they lie under more levels than this in all.
const RECENT_STEPS: usize = 4_096;
const RECENT_LEVELS: usize = 200_000;
/// Below more levels than this, the whole term is put together only when the focus has come back too, as it soon does.
const FEW_LEVELS: usize = 32;

impl Repeats {
    pub fn from(focus: &Focus) -> Repeats {
        let start = focus.position();
        Repeats {
            recent: FxHashMap::from_iter([(FxBuildHasher.hash_one(&start.terms), start.step)]),
            recent_until: start.step + RECENT_STEPS,
            levels_hashed: 0,
            landmark: start,
            subterm: focus.subterm().clone(),
        }
    }

    /// Starts again after a step that has read a number, since the next number may be another.
    pub fn forget(&mut self, now: &Focus) {
        self.recent.clear();
        self.set_landmark(now);
    }

    fn set_landmark(&mut self, now: &Focus) {
        self.landmark = now.position();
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

    /// The step of the landmark, if its configuration is the same.
    #[inline]
    pub fn at_landmark(&mut self, now: &Focus) -> Option<usize> {
        let may_be_back = now.levels() <= FEW_LEVELS || *now.subterm() == self.subterm;
        if now.step > self.landmark.step && may_be_back && now.is(&self.landmark.terms) {
            return Some(self.landmark.step);
        }
        if now.step.is_power_of_two() {
            self.set_landmark(now);
        }
        None
    }
}
