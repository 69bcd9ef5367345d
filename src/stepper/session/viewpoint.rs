//! How the user looks at one tree.

use crate::engine::{Derivation, NodeId, ROOT};
use crate::render::layout::View;

#[derive(Clone, Default, PartialEq)]
pub struct Viewpoint {
    pub view: View,
    /// While the tree is being built, how far that has come.
    pub moment: Option<usize>,
    pub selected: NodeId,
    /// The roots before each zoom.
    pub zooms: Vec<NodeId>,
    /// The first line shown. With none, the view is set around the selection.
    pub scroll: Option<usize>,
    /// The wheel has moved the view away from the selection.
    pub is_scrolled_away: bool,
}

impl Viewpoint {
    /// Selects a node, undoing the zooms and folds that hide it.
    pub fn reveal(&mut self, tree: &Derivation, node: NodeId) {
        while !self.view.contains(tree, node) && !self.zooms.is_empty() {
            self.zoom_out();
        }
        self.view.folded.retain(|&fold| !(fold + 1..tree.end(fold)).contains(&node));
        self.selected = node;
        self.is_scrolled_away = false;
    }

    pub fn toggle_fold(&mut self, tree: &Derivation) {
        if tree.premises(self.selected).next().is_some() && !self.view.folded.remove(&self.selected) {
            self.view.folded.insert(self.selected);
        }
    }

    pub fn scroll_by(&mut self, lines: isize) {
        self.scroll = self.scroll.map(|first| first.saturating_add_signed(lines));
        self.is_scrolled_away = true;
    }

    pub fn zoom_in(&mut self) {
        if self.selected != self.view.root {
            self.zooms.push(std::mem::replace(&mut self.view.root, self.selected));
        }
    }

    pub fn zoom_out(&mut self) {
        self.view.root = self.zooms.pop().unwrap_or(ROOT);
    }
}
