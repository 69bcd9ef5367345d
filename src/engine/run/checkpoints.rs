//! The configurations that a run keeps. The steps between two of them are taken again when they are looked at.

use super::refocusing::RunPosition;
use crate::term::{Term, nodes_built};

pub struct Checkpoints {
    positions: Vec<RunPosition>,
    /// The work between two of them, which is what going back may cost.
    spacing: u64,
    /// The work at which the next is due.
    due: u64,
    /// An estimate of the nodes that only they keep alive.
    kept: u64,
    /// What `nodes_built` was at the last.
    built: u64,
}

const FIRST_SPACING: u64 = 10_000;
/// Work for each level around the focus, so that putting the term together is a small part of the run.
const LEVEL_SPACING: u64 = 8;
/// They are thinned out when they keep more nodes than this.
const KEPT: u64 = 500_000;

impl Checkpoints {
    pub fn from(start: RunPosition) -> Checkpoints {
        let spacing = FIRST_SPACING;
        Checkpoints { positions: vec![start], spacing, due: spacing, kept: 0, built: nodes_built() }
    }

    #[inline]
    pub fn is_due(&self, work: u64) -> bool {
        work >= self.due
    }

    /// Keeps the position after this much work, which had this many levels around its focus.
    #[cold]
    pub fn add(&mut self, position: RunPosition, work: u64, levels: usize) {
        self.due = work + self.spacing + LEVEL_SPACING * levels as u64;
        let size: usize = position.terms.iter().map(Term::size).sum();
        self.kept += (nodes_built() - self.built).min(size as u64);
        self.built = nodes_built();
        self.positions.push(position);
        if self.kept > KEPT {
            self.spacing *= 2;
            self.kept /= 2;
            self.positions = std::mem::take(&mut self.positions).into_iter().step_by(2).collect();
        }
    }

    /// The last one that is not after this step.
    pub fn last_by(&self, step: usize) -> &RunPosition {
        &self.positions[self.positions.partition_point(|position| position.step <= step) - 1]
    }
}
