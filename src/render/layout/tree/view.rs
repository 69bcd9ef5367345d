//! Which part of a derivation is shown.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::engine::{Derivation, NodeId};
use crate::syntax::Printer;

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
    /// The whole tree. While definitions are folded, so are the finished subtrees that the language holds to be detail.
    pub fn usual(derivation: &Derivation, printer: &Printer) -> View {
        let signature = &printer.signature;
        let is_detail = |&node: &NodeId| {
            let terms = derivation.terms(node);
            (signature.hooks.is_detail)(terms)
                && terms.len() == signature.judgments[derivation.judgment(node)].slots.len()
        };
        let nodes = derivation.nodes().skip(1).take_while(|_| printer.style.folded);
        View { folded: nodes.filter(is_detail).collect(), ..View::default() }
    }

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
                let start = whole.start + (focus.max(whole.start) - whole.start).index() / PAGE * PAGE;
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
