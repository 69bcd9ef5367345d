//! What the last screen had where, for the mouse and for the keys that switch it.

use std::ops::Range;

use crate::render::layout::Layout;
use crate::teach::practice::TypedLegend;

#[derive(Default)]
pub struct Shown {
    pub layout: Layout,
    pub has_side_panes: bool,
    /// The rows of the tree's pane.
    pub tree: Range<usize>,
    pub nodes: Targets,
    pub steps: Targets,
    pub entries: Targets,
    /// The edges of the graph, whose nodes are among `nodes`.
    pub edges: Targets,
    pub drawing_scroll: usize,
    /// The short names in the tree, which an answer may use.
    pub legend: TypedLegend,
}

/// Places that can be clicked, each standing for a node, a step or an entry of a menu.
#[derive(Default)]
pub struct Targets(Vec<ClickTarget>);

struct ClickTarget {
    row: usize,
    columns: Range<usize>,
    number: usize,
}

impl Targets {
    pub fn add(&mut self, row: usize, columns: Range<usize>, number: usize) {
        self.0.push(ClickTarget { row, columns, number });
    }

    pub fn at(&self, row: usize, column: usize) -> Option<usize> {
        self.0.iter().find(|target| target.row == row && target.columns.contains(&column)).map(|target| target.number)
    }
}
