//! Where a hole stands: what may fill it, and what may come after it.
//!
//! A reading is dropped as soon as the word after it cannot follow. So the last operand of `a; b; c; …` has one end
//! and not one for each `;`, which is what keeps reading linear.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::production::{HoleKinds, ProductionId};

/// What is being looked for.
pub struct ParseTarget {
    pub(super) id: usize,
    pub wanted: HoleKinds,
    /// The kinds of node with which what is wanted can start.
    pub corners: FixedBitSet,
    /// The productions that can make those, and are not too loose to stand here.
    pub productions: FixedBitSet,
}

pub struct ParseContext {
    pub id: usize,
    pub target: Rc<ParseTarget>,
    /// The terminals of the forms around it that may come next.
    pub(super) terminals: FixedBitSet,
    /// The productions whose first operand it may end.
    pub(super) operators: FixedBitSet,
    /// The terminals that may come next for either reason.
    pub lookahead: FixedBitSet,
}

#[derive(Default)]
pub struct Contexts {
    /// By what is wanted, and the production whose last operand it is.
    pub(super) targets: FxHashMap<(HoleKinds, Option<ProductionId>), Rc<ParseTarget>>,
    pub(super) all: FxHashMap<(usize, FixedBitSet, FixedBitSet), Rc<ParseContext>>,
    pub(super) inner: FxHashMap<HoleAt, Rc<ParseContext>>,
}

/// A hole of a production that stands in a context.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct HoleAt {
    pub context: usize,
    pub production: ProductionId,
    pub step: usize,
}
