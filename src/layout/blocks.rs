//! A sheet cut into trees that fit the page. A subtree that does not fit is named D₁, D₂, … and set apart.

use super::{Page, Sheet};
use crate::engine::NodeId;
use crate::syntax::{Role, Text, subscript};

pub struct Block {
    pub name: Option<Text>,
    pub root: Cell,
}

/// A conclusion under its premises. Its columns count from the left edge of the whole.
#[derive(Default)]
pub struct Cell {
    pub node: Option<NodeId>,
    pub lines: Vec<Text>,
    pub label: Option<Text>,
    pub above: Vec<Cell>,
    /// The node of the block that this cell names.
    pub names: Option<NodeId>,
    pub(super) width: usize,
    pub(super) height: usize,
    /// Where the first premise starts.
    pub(super) indent: usize,
    /// The start and the width of the bar, and of the conclusion.
    pub(super) bar: (usize, usize),
    pub(super) text: (usize, usize),
    levels: usize,
}

pub const GAP: usize = 3;

impl Cell {
    pub(super) fn leaf(lines: Vec<Text>) -> Cell {
        Cell { lines, ..Cell::default() }.measured()
    }

    /// Centres the conclusion under the conclusions of its premises.
    pub(super) fn measured(mut self) -> Cell {
        let text = self.lines.iter().map(Text::width).max().unwrap_or(0);
        let above = self.above.iter().map(|cell| cell.width + GAP).sum::<usize>().saturating_sub(GAP);
        let start = self.above.first().map_or(0, |first| first.text.0);
        let core = self.above.last().map_or(0, |last| above - last.width + last.text.0 + last.text.1) - start;
        let (bar, overhang) = (text.max(core), text.saturating_sub(core) / 2);
        self.indent = overhang.saturating_sub(start);
        self.bar = (start + self.indent - overhang, bar);
        self.text = (self.bar.0 + (bar - text) / 2, text);
        let label = self.label.as_ref().map_or(0, |label| label.width() + 1);
        self.width = (self.indent + above).max(self.bar.0 + bar + label);
        let tallest = self.above.iter().map(|cell| cell.height).max().unwrap_or(0);
        self.height = self.lines.len() + usize::from(self.label.is_some()) + tallest;
        self.levels = 1 + self.above.iter().map(|cell| cell.levels).max().unwrap_or(0);
        self
    }

    fn rename(&mut self, name: &impl Fn(NodeId) -> Text) {
        if let Some(node) = self.names {
            self.lines = vec![name(node)];
        }
        self.above.iter_mut().for_each(|cell| cell.rename(name));
    }
}

pub fn block_name(number: usize, page: &Page) -> Text {
    page.spell(Text::new(format!("D{}", subscript(number)), Role::Abbreviation))
}

impl Sheet {
    /// The blocks, root first, none wider than the page nor higher than `levels` rules.
    pub fn blocks(&self, page: &Page, levels: usize) -> Vec<Block> {
        // How wide a name is depends on how many there are.
        let mut most = 9;
        let mut cut = self.cut(page, levels, most);
        while cut.len() > most {
            most = most * 10 + 9;
            cut = self.cut(page, levels, most);
        }
        cut.sort_by_key(|(_, cell)| cell.node);
        let named: Vec<_> = cut.iter().filter(|(is_named, _)| *is_named).map(|(_, cell)| cell.node).collect();
        let name = |node: NodeId| block_name(named.partition_point(|&other| other <= Some(node)), page);
        let blocks = cut.into_iter().map(|(is_named, mut root)| {
            root.rename(&name);
            Block { name: root.node.filter(|_| is_named).map(name), root }
        });
        blocks.collect()
    }

    fn cut(&self, page: &Page, levels: usize, most: usize) -> Vec<(bool, Cell)> {
        let (mut blocks, mut pending) = (Vec::new(), Vec::<(usize, Cell)>::new());
        for row in self.rows.iter().rev() {
            let notes = |first: bool| {
                row.notes.iter().filter(move |note| note.0 == first).map(|note| Cell::leaf(vec![note.1.clone()]))
            };
            let premises = std::iter::from_fn(|| pending.pop_if(|next| next.0 > row.depth)).map(|next| next.1);
            let hidden = row.hidden_note(page).map(|note| Cell::leaf(vec![note]));
            let above = notes(true).chain(premises).chain(hidden).chain(notes(false)).collect();
            let room = page.narrowed(row.label.as_ref().map_or(0, |label| label.width() + 1).min(page.width / 2));
            let mut cell = Cell {
                node: Some(row.node),
                lines: room.wrap(row.text.clone(), 2),
                label: row.label.clone(),
                above,
                ..Cell::default()
            }
            .measured();
            while cell.width > page.width || cell.levels > levels {
                let is_wide = cell.width > page.width;
                let trees = cell.above.iter_mut().filter(|premise| premise.node.is_some());
                if let Some(worst) = trees.max_by_key(|premise| if is_wide { premise.width } else { premise.levels }) {
                    let reference = Cell { names: worst.node, ..Cell::leaf(vec![block_name(most, page)]) };
                    blocks.push((true, std::mem::replace(worst, reference)));
                } else if let Some(note) = cell.above.iter().rposition(|note| note.names.is_none()) {
                    cell.above.remove(note);
                } else {
                    break;
                }
                cell = cell.measured();
            }
            if row.depth == 0 { blocks.push((false, cell)) } else { pending.push((row.depth, cell)) }
        }
        blocks
    }
}
