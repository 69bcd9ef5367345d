//! What the kernel is given, and what it counts while it checks a node.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use oxc_index::IndexVec;

use super::verdict::Limit;
use crate::rules::Language;
use crate::syntax::SortId;
use crate::term::Term;

/// What the caller has said of a configuration. No derivation shows `t ↛`, so the kernel has to ask.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Assumption {
    pub before: Vec<Term>,
    pub has_step: bool,
}

/// Says whether a configuration has a step, if it can tell.
pub type Oracle = Box<dyn Fn(&[Term]) -> Option<bool>>;

/// The limits for one node.
pub struct Bounds {
    pub work: u64,
    pub size: usize,
    pub bits: u64,
}

/// The categories of 0, 1, 2, …, as far as they have been worked out. A numeral may be far too large to walk.
#[derive(Default)]
pub struct NumeralCategories {
    pub rows: Vec<IndexVec<SortId, bool>>,
    /// The rows repeat for ever from this one on.
    pub repeats_from: Option<usize>,
}

/// What a constraint or a built term costs, in the operations of the work limit.
const CONSTRAINT_WORK: u64 = 4;

pub struct Kernel {
    pub(super) language: Rc<Language>,
    pub(super) bounds: Bounds,
    oracle: Oracle,
    pub(super) assumed: RefCell<Vec<Assumption>>,
    pub(super) numerals: RefCell<NumeralCategories>,
    /// Counts of the work on this node, of the calls that are under way, and of the binders that have been opened.
    pub(super) work: Cell<u64>,
    pub(super) calls: Cell<usize>,
    pub(super) binders: Cell<u64>,
}

impl Kernel {
    pub fn new(language: &Rc<Language>, bounds: Bounds, oracle: Oracle) -> Kernel {
        let (assumed, numerals, work, calls, binders) = Default::default();
        Kernel { language: language.clone(), bounds, oracle, assumed, numerals, work, calls, binders }
    }

    pub(super) fn spend(&self) -> Result<(), Limit> {
        self.work.set(self.work.get() + CONSTRAINT_WORK);
        if self.work.get() > self.bounds.work { Err(Limit::Work) } else { Ok(()) }
    }

    pub(super) fn has_step(&self, before: Vec<Term>) -> Result<bool, Limit> {
        let has_step = (self.oracle)(&before).ok_or(Limit::Caller)?;
        self.assumed.borrow_mut().push(Assumption { before, has_step });
        Ok(has_step)
    }
}
