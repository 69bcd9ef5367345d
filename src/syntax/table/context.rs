//! Where a hole stands: what may fill it, and what may come after it.
//!
//! A reading is dropped as soon as the word after it cannot follow. So the last operand of `a; b; c; …` has one end
//! and not one for each `;`, which is what keeps reading linear.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::id_set::IdSet;
use super::production::{HoleKinds, PhraseKindId, ProductionId};
use super::vocabulary::TerminalId;

oxc_index::define_index_type! { pub struct TargetId = u32; }
oxc_index::define_index_type! { pub struct ContextId = u32; }

/// The top-down prediction for a hole.
pub struct ParseTarget {
    pub(super) id: TargetId,
    pub wanted: HoleKinds,
    /// The left corners of what is wanted: the kinds of phrase with which it can start.
    pub corners: IdSet<PhraseKindId>,
    /// The productions that can make those, and bind tightly enough to stand here.
    pub productions: IdSet<ProductionId>,
}

/// A prediction with its lookahead.
pub struct ParseContext {
    pub id: ContextId,
    pub target: Rc<ParseTarget>,
    /// The terminals of the forms around it that may come next.
    pub(super) terminals: IdSet<TerminalId>,
    /// The productions whose first operand it may end.
    pub(super) operators: IdSet<ProductionId>,
    /// The terminals that may come next for either reason.
    pub lookahead: IdSet<TerminalId>,
}

/// Those that have been met so far. Like the states of a lazily built automaton, they serve every later text.
#[derive(Default)]
pub struct Contexts {
    /// By what is wanted, and the production whose last operand it is.
    pub(super) targets: FxHashMap<(HoleKinds, Option<ProductionId>), Rc<ParseTarget>>,
    pub(super) all: FxHashMap<(TargetId, IdSet<TerminalId>, IdSet<ProductionId>), Rc<ParseContext>>,
    /// By the context of a production, the production, and the position of the hole in it.
    pub(super) inner: FxHashMap<(ContextId, ProductionId, usize), Rc<ParseContext>>,
}
