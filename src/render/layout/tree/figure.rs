//! Trees set in lines of text.

use std::ops::Range;

use super::blocks::Flattened;
use super::pack::pack;
use super::printed::RowProgress;
use crate::engine::NodeId;
use crate::render::layout::{Block, Page, PrintedTree};
use crate::syntax::{Role, Text};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Layout {
    #[default]
    Tree,
    Outline,
}

#[derive(Clone, Default)]
pub struct Figure {
    /// They hold what is still hidden, so they have their finished size.
    pub lines: Vec<Text>,
    pub spots: Vec<Spot>,
}

/// Where a judgment stands, or the name of the block that it concludes.
#[derive(Clone)]
pub struct Spot {
    pub node: NodeId,
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    pub is_name: bool,
}

/// The most rules stacked in one block, and the most levels of an outline.
pub const LEVELS: usize = 40;

impl Figure {
    /// The tree as `trace` prints it, with its legend.
    pub fn printed(tree: &PrintedTree, layout: Layout, page: &Page) -> Figure {
        let mut figure = match layout {
            Layout::Tree => Figure::of_trees(tree, page),
            Layout::Outline => Figure::indented(tree, page),
        };
        if !tree.legend.is_empty() {
            figure.lines.push(Text::default());
        }
        figure.lines.extend(tree.legend.equations().flat_map(|equation| page.wrap(equation, 4)));
        figure
    }

    /// The tree as the stepper shows it, without its legend.
    pub fn on_screen(tree: &PrintedTree, layout: Layout, page: &Page) -> Figure {
        match layout {
            Layout::Tree => Figure::of_trees(tree, page),
            Layout::Outline => Figure::guided(tree, page),
        }
    }

    /// The tree in blocks, or as an outline when single rules side by side are too wide for the page.
    fn of_trees(tree: &PrintedTree, page: &Page) -> Figure {
        let figure = Figure::of_blocks(&tree.blocks(page, LEVELS), page);
        if figure.width() <= page.width { figure } else { Figure::guided(tree, page) }
    }

    pub fn of_blocks(blocks: &[Block], page: &Page) -> Figure {
        let mut figure = Figure::default();
        for block in blocks {
            if !figure.lines.is_empty() {
                figure.lines.push(Text::default());
            }
            figure.paint(block, page);
        }
        figure
    }

    /// Adds a block, with its name before its lowest bar. In pre-order each row is painted from left to right.
    fn paint(&mut self, block: &Block, page: &Page) {
        let lead = block.name.as_ref().map(|name| {
            let sign = Text::plain(" = ");
            name.clone().then(&if block.root.stage == RowProgress::Unwritten { sign.hidden("") } else { sign })
        });
        let lead = lead.unwrap_or_default();
        let Flattened { subtrees, shapes } = block.root.flattened();
        let packing = pack(&shapes, page.width.saturating_sub(lead.width()));
        let left = lead.width().saturating_sub(packing.bars[0].start);

        // All judgments of one depth start in one row, under one row of bars.
        let deepest = shapes.iter().map(|shape| shape.depth).max().unwrap_or(0);
        let mut tops = vec![0; deepest + 1];
        for depth in (0..=deepest).rev() {
            let level =
                || subtrees.iter().zip(&shapes).filter(|(_, shape)| shape.depth == depth).map(|(subtree, _)| subtree);
            tops[depth] = self.lines.len() + usize::from(level().any(|subtree| subtree.label.is_some()));
            let height = level().map(|subtree| subtree.lines.len()).max().unwrap_or(0);
            self.lines.resize(tops[depth] + height, Text::default());
        }
        if lead.width() > 0 {
            self.put(tops[0] - 1, left + packing.bars[0].start - lead.width(), &lead);
        }
        for (index, (subtree, shape)) in subtrees.into_iter().zip(&shapes).enumerate() {
            let top = tops[shape.depth];
            let column = left + packing.columns[index];
            for (row, line) in (top..).zip(&subtree.lines) {
                self.put(row, column, line);
            }
            if let Some(node) = subtree.node.or(subtree.names).filter(|_| subtree.stage != RowProgress::Unwritten) {
                let rows = top..top + subtree.lines.len();
                let columns = column..column + seen_width(&subtree.lines);
                self.spots.push(Spot { node, rows, columns, is_name: subtree.node.is_none() });
            }
            if let Some(label) = &subtree.label {
                let bar = Text::new(if page.ascii { "-" } else { "─" }.repeat(packing.bars[index].len()), Role::Faint);
                let bar = if subtree.stage == RowProgress::Applied { bar } else { bar.hidden("") };
                let line = if label.width() > 0 { bar.and(" ", Role::Plain).then(label) } else { bar };
                self.put(top - 1, left + packing.bars[index].start, &line);
            }
        }
    }

    fn put(&mut self, row: usize, column: usize, text: &Text) {
        self.lines[row].pad(column);
        self.lines[row].append(text);
    }

    pub fn width(&self) -> usize {
        self.lines.iter().map(Text::width).max().unwrap_or(0)
    }

    pub fn spot(&self, node: NodeId) -> Option<&Spot> {
        self.spots.iter().find(|spot| spot.node == node && !spot.is_name)
    }
}

/// The width of some lines without the room that they keep at their ends.
pub fn seen_width(lines: &[Text]) -> usize {
    lines.iter().map(|line| crate::syntax::width(line.clone().seen(false).as_str().trim_end())).max().unwrap_or(0)
}
