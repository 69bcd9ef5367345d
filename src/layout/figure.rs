//! A sheet set in lines of text, as a tree or as an outline.

use std::collections::VecDeque;
use std::ops::Range;

use super::blocks::{GAP, block_name};
use super::{Block, Cell, Page, Sheet};
use crate::engine::NodeId;
use crate::syntax::{Role, Text};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Layout {
    #[default]
    Tree,
    Outline,
}

#[derive(Default)]
pub struct Figure {
    pub lines: Vec<Text>,
    pub spots: Vec<Spot>,
    /// Each name of the legend, with its first line.
    pub legend: Vec<(String, usize)>,
}

/// Where a judgment stands, or the name of the block that it concludes.
pub struct Spot {
    pub node: NodeId,
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    pub is_name: bool,
}

/// The most rules stacked in one block, and the most levels of an outline.
const LEVELS: usize = 40;

impl Figure {
    pub fn of(sheet: &Sheet, layout: Layout, page: &Page) -> Figure {
        let mut figure = match layout {
            Layout::Tree => Figure::of_blocks(&sheet.blocks(page, LEVELS), page),
            Layout::Outline => Figure::outline(sheet, page),
        };
        figure.lines.extend((!sheet.legend.is_empty()).then(Text::default));
        for (name, text) in &sheet.legend {
            figure.legend.push((page.spell(Text::plain(name)).as_str().into(), figure.lines.len()));
            figure.lines.extend(page.wrap(Text::new(name, Role::Abbreviation).and(" = ", Role::Plain).then(text), 4));
        }
        figure
    }

    pub fn of_blocks(blocks: &[Block], page: &Page) -> Figure {
        let mut figure = Figure::default();
        for Block { name, root } in blocks {
            figure.lines.extend((!figure.lines.is_empty()).then(Text::default));
            // A name stands before its block's conclusion where there is room, and else above the block.
            let lead = name.as_ref().map(|name| name.clone().and(" = ", Role::Plain));
            let indent = lead.as_ref().map_or(0, |lead| lead.width().saturating_sub(root.bar.0.min(root.text.0)));
            let is_beside = root.width + indent <= page.width;
            figure.lines.extend(lead.clone().filter(|_| !is_beside));
            let bottom = figure.lines.len() + root.height;
            figure.lines.resize(bottom, Text::default());
            if let Some(lead) = lead.filter(|_| is_beside) {
                figure.lines[bottom - root.lines.len()] = lead;
            }
            figure.paint(root, if is_beside { indent } else { 0 }, bottom, page);
        }
        figure
    }

    /// Cells are painted from left to right, so each line only grows.
    fn paint(&mut self, cell: &Cell, left: usize, bottom: usize, page: &Page) {
        let top = bottom - cell.lines.len();
        for (row, line) in (top..).zip(&cell.lines) {
            self.put(row, left + cell.text.0, line);
        }
        let columns = left + cell.text.0..left + cell.text.0 + cell.text.1;
        self.spots.extend(cell.node.or(cell.names).map(|node| Spot {
            node,
            rows: top..bottom,
            columns,
            is_name: cell.node.is_none(),
        }));
        if let Some(label) = &cell.label {
            let bar = Text::new(if page.ascii { "-" } else { "─" }.repeat(cell.bar.1), Role::Faint);
            self.put(
                top - 1,
                left + cell.bar.0,
                &if label.width() > 0 { bar.and(" ", Role::Plain).then(label) } else { bar },
            );
        }
        let mut column = left + cell.indent;
        for premise in &cell.above {
            self.paint(premise, column, top - usize::from(cell.label.is_some()), page);
            column += premise.width + GAP;
        }
    }

    fn put(&mut self, row: usize, column: usize, text: &Text) {
        self.lines[row].pad(column);
        self.lines[row].append(text);
    }

    /// One judgment a line. A subtree that would be indented too far is named, and set out below.
    fn outline(sheet: &Sheet, page: &Page) -> Figure {
        let (mut figure, rows, levels) = (Figure::default(), &sheet.rows, (page.width / 6).clamp(2, LEVELS));
        let mut ends: Vec<_> = (1..=rows.len()).collect();
        for index in (0..rows.len()).rev() {
            while rows.get(ends[index]).is_some_and(|next| next.depth > rows[index].depth) {
                ends[index] = ends[ends[index]];
            }
        }
        let (mut queue, mut named) = (VecDeque::from([(None::<Text>, 0..rows.len())]), 0);
        while let Some((name, mut range)) = queue.pop_front() {
            figure.lines.extend(name.into_iter().flat_map(|name| [Text::default(), name.and(":", Role::Plain)]));
            let base = rows.get(range.start).map_or(0, |row| row.depth);
            while let Some(index) = range.next() {
                let (row, level) = (&rows[index], rows[index].depth - base);
                let is_name = level >= levels && ends[index] > index + 1;
                let mut by = row.label.clone();
                if is_name {
                    named += 1;
                    by = Some(block_name(named, page));
                    queue.push_back((by.clone(), index..ends[index]));
                    range.start = ends[index];
                }
                let mut by = by.map(|by| Text::new("by ", Role::Faint).then(&by)).unwrap_or_default();
                row.hidden_note(page).iter().for_each(|note| by.append(&Text::plain("  ").then(note)));
                let (room, top) = (page.narrowed(2 * level), figure.lines.len());
                let mut lines = room.wrap(row.text.clone(), 6);
                let columns = 2 * level..2 * level + lines.iter().map(Text::width).max().unwrap_or(0);
                figure.spots.push(Spot { node: row.node, rows: top..top + lines.len(), columns, is_name });
                match lines.last_mut().filter(|last| last.width() + GAP + by.width() <= room.width) {
                    _ if by.width() == 0 => {}
                    Some(last) => last.append(&Text::plain("   ").then(&by)),
                    None => lines.push(Text::plain(" ".repeat(room.width.saturating_sub(by.width()).min(6))).then(&by)),
                }
                figure.lines.extend(lines.iter().map(|line| Text::plain("  ".repeat(level)).then(line)));
            }
        }
        figure
    }

    pub fn width(&self) -> usize {
        self.lines.iter().map(Text::width).max().unwrap_or(0)
    }

    pub fn spot(&self, node: NodeId) -> Option<&Spot> {
        self.spots.iter().find(|spot| spot.node == node && !spot.is_name)
    }
}
