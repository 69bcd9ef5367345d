//! What the user has asked of the panes, and what the last screen had where.

use std::ops::Range;

use crate::engine::NodeId;
use crate::render::layout::Layout;
use crate::stepper::interface::{Cell, ColumnRange};
use crate::teach::practice::TypedLegend;

#[derive(Default)]
pub struct PaneState {
    /// Where one of these two is `None`, the room on the screen decides.
    pub layout: Option<Layout>,
    pub has_side_panes: Option<bool>,
    /// The syntax tree stands in place of the derivation.
    pub is_inspecting: bool,
    pub syntax_scroll: usize,
    /// The map of the screen that the user sees.
    pub last: ScreenMap,
}

/// What a screen has where, as the mouse and some keys need to know it.
#[derive(Default)]
pub struct ScreenMap {
    pub layout: Layout,
    pub has_side_panes: bool,
    pub tree_rows: Range<usize>,
    pub targets: Vec<(ColumnRange, Target)>,
    /// The short names in the tree, which an answer may use.
    pub legend: TypedLegend,
}

/// Something that can be clicked.
#[derive(Clone, Copy)]
pub enum Target {
    Node(NodeId),
    Step(usize),
    MenuEntry(usize),
    GraphNode(usize),
    GraphEdge(usize),
}

impl PaneState {
    /// Asks for the layout that is not on screen, and on a second press lets the room decide again.
    pub fn toggle_layout(&mut self) {
        let other = if self.last.layout == Layout::Tree { Layout::Outline } else { Layout::Tree };
        self.layout = self.layout.is_none().then_some(other);
    }

    pub fn toggle_side_panes(&mut self) {
        self.has_side_panes = self.has_side_panes.is_none().then_some(!self.last.has_side_panes);
    }

    pub fn scroll_syntax(&mut self, lines: isize) {
        self.syntax_scroll = self.syntax_scroll.saturating_add_signed(lines);
    }
}

impl ScreenMap {
    pub fn target_at(&self, cell: Cell) -> Option<Target> {
        let found = self.targets.iter().find(|(area, _)| area.row == cell.row && area.columns.contains(&cell.column));
        found.map(|&(_, target)| target)
    }
}
