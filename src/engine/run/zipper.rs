//! One of the terms around a run's focus.

use std::rc::Rc;

use crate::rules::{RuleCounts, Transparent};
use crate::term::{Symbol, Term};

pub struct FocusLevel {
    /// A term, and the rule that steps one of its subterms. That place is the hole, whatever it still holds.
    pub around: Term,
    pub rule: Rc<Transparent>,
    /// The root that the rule has accepted there.
    pub root: Symbol,
    /// The step from which the rule has stood above the focus.
    pub since: usize,
    pub outside: Outside,
}

/// The measures of a level together with those above it.
#[derive(Clone, Copy, Default)]
pub struct Outside {
    pub size: usize,
    pub depth: usize,
    /// How far the hole is from the root.
    pub distance: usize,
}

impl Outside {
    /// These measures with all of a term but its subterm at `path`.
    #[inline(always)]
    pub fn and(mut self, mut term: &Term, path: &[usize]) -> Outside {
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

impl FocusLevel {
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
