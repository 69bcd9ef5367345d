//! One level of the zipper (Huet, "The zipper", 1997) that holds a run's term open around its focus.
//!
//! Unlike Huet's, a level keeps its whole node, and may span several constructors, as its rule does.

use std::rc::Rc;

use crate::rules::{RuleCounts, StableCongruence};
use crate::term::{Symbol, Term};

pub struct ZipperLevel {
    /// A term, and the rule that steps one of its subterms. That place is the hole, whatever it still holds.
    pub around: Term,
    pub rule: Rc<StableCongruence>,
    /// The root that the rule has accepted there.
    pub root: Symbol,
    /// The step from which the rule has stood above the focus.
    pub since: usize,
    pub outside: ContextMeasures,
}

/// The size and depth of the context: a level together with those above it.
#[derive(Clone, Copy, Default)]
pub struct ContextMeasures {
    pub size: usize,
    pub depth: usize,
    /// How far the hole is from the root.
    pub distance: usize,
}

impl ContextMeasures {
    /// These measures with all of a term but its subterm at `path`.
    #[inline(always)]
    pub fn and(mut self, mut term: &Term, path: &[usize]) -> ContextMeasures {
        for &step in path {
            self.distance += 1;
            self.size += 1;
            for (index, child) in term.children().iter().enumerate() {
                if index != step {
                    self.size += child.size();
                    self.depth = self.depth.max(self.distance + child.depth());
                }
            }
            term = term.stored_child(step);
        }
        self
    }
}

impl ZipperLevel {
    /// Adds the uses of its rule up to a step.
    #[inline(always)]
    pub fn count(&self, step: usize, counts: &mut RuleCounts) {
        if let Some(rule) = self.rule.id {
            counts[rule] += (step - self.since) as u64;
        }
    }

    #[inline(always)]
    pub fn filled(&self, subterm: &Term) -> Term {
        match self.rule.path[..] {
            [child] => self.around.with_child(child, subterm.clone(), None),
            _ => self.around.replaced(&self.rule.path, subterm.clone()),
        }
    }
}
