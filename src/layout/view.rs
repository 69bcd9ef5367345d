//! Which part of a derivation is shown.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::engine::{Derivation, NodeId};

#[derive(Clone, Default, PartialEq)]
pub struct View {
    pub root: NodeId,
    pub folded: BTreeSet<NodeId>,
    /// Only the page of the tree that holds this node.
    pub focus: Option<NodeId>,
}

/// Nodes on one page of a large tree.
const PAGE: usize = 120;

impl View {
    pub fn contains(&self, derivation: &Derivation, node: NodeId) -> bool {
        (self.root..derivation.end(self.root)).contains(&node)
    }

    /// The next node in pre-order that no fold hides.
    pub fn after(&self, derivation: &Derivation, node: NodeId) -> NodeId {
        if self.folded.contains(&node) { derivation.end(node) } else { node + 1 }
    }

    /// The node itself, or the outermost fold that hides it.
    pub fn visible(&self, derivation: &Derivation, node: NodeId) -> NodeId {
        let mut folds = self.folded.range(self.root..node.max(self.root)).copied();
        folds.find(|&fold| derivation.end(fold) > node).unwrap_or(node)
    }

    /// The nodes that the page covers.
    pub fn span(&self, derivation: &Derivation) -> Range<NodeId> {
        let whole = self.root..derivation.end(self.root);
        match self.focus.filter(|_| self.unfolded(derivation, whole.clone()).nth(PAGE).is_some()) {
            Some(focus) => {
                let start = whole.start + focus.saturating_sub(whole.start) / PAGE * PAGE;
                start..whole.end.min(start + PAGE)
            }
            None => whole,
        }
    }

    /// The nodes of the page, in pre-order.
    pub fn nodes(&self, derivation: &Derivation) -> Vec<NodeId> {
        self.unfolded(derivation, self.span(derivation)).collect()
    }

    fn unfolded(&self, derivation: &Derivation, span: Range<NodeId>) -> impl Iterator<Item = NodeId> {
        let next = move |&node: &NodeId| Some(self.after(derivation, node)).filter(|&next| next < span.end);
        std::iter::successors(Some(self.visible(derivation, span.start)), next)
    }
}
