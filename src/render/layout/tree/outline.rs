//! A printed tree as an outline: one judgment a row, with its premises indented below it.

use std::collections::VecDeque;

use super::blocks::block_name;
use super::figure::{LEVELS, Spot, seen_width};
use super::pack::GAP;
use super::printed::{PrintedRow, RowProgress};
use crate::render::layout::{Figure, Page, PrintedTree, indented, subtree_ends};
use crate::syntax::{Role, Text};

/// The columns of one level.
const INDENT: usize = 2;

/// A subderivation that is set out on its own, because it would be indented too far. The first is the whole.
struct Section {
    number: usize,
    entries: Vec<OutlineRow>,
}

struct OutlineRow {
    row: usize,
    level: usize,
    /// The number of the section that derives it.
    reference: Option<usize>,
    /// It hangs from the row above at the same level, as the next link of a chain of single premises.
    is_chained: bool,
}

/// Divides the rows into sections. With `chains`, a run of single premises takes one level in all.
fn sections(rows: &[PrintedRow], page: &Page, chains: bool) -> Vec<Section> {
    let most_levels = (page.width / 6).clamp(2, LEVELS);
    let ends = subtree_ends(rows.iter().map(|row| row.depth));
    let is_only_premise = |row: usize| row > 0 && rows[row - 1].depth < rows[row].depth && ends[row - 1] == ends[row];
    let mut sections = Vec::new();
    let mut queue = VecDeque::new();
    queue.push_back(0..rows.len());
    while let Some(mut range) = queue.pop_front() {
        let first = range.start;
        let number = sections.len();
        let mut entries = Vec::new();
        // The level of each judgment from the section's root to the row before.
        let mut levels: Vec<usize> = Vec::new();
        while let Some(row) = range.next() {
            levels.truncate(rows[row].depth - rows[first].depth);
            let is_chained = chains && row > first + 1 && is_only_premise(row) && is_only_premise(row - 1);
            let level = levels.last().map_or(0, |level| level + usize::from(!is_chained));
            levels.push(level);
            let mut reference = None;
            if level >= most_levels && ends[row] > row + 1 {
                queue.push_back(row..ends[row]);
                reference = Some(number + queue.len());
                range.start = ends[row];
            }
            entries.push(OutlineRow { row, level, reference, is_chained });
        }
        sections.push(Section { number, entries });
    }
    sections
}

/// Whether the guide lines draw chains flat, which they do when indenting them would cost the judgments their room.
fn has_flat_chains(rows: &[PrintedRow], page: &Page) -> bool {
    let is_cramped = |row: &PrintedRow| row.text.width() + INDENT * row.depth + row.label_width() >= page.width;
    rows.iter().any(|row| row.depth > page.width / 7) || (rows.len() > 2 && rows.last().is_some_and(is_cramped))
}

/// The columns that guide lines and names leave for each row's judgment.
pub fn rooms(rows: &[PrintedRow], page: &Page) -> Vec<usize> {
    let mut rooms = vec![page.width; rows.len()];
    for entry in sections(rows, page, has_flat_chains(rows, page)).iter().flat_map(|section| &section.entries) {
        rooms[entry.row] = rooms[entry.row].min(room(&rows[entry.row], entry.level, page));
    }
    rooms
}

fn room(row: &PrintedRow, level: usize, page: &Page) -> usize {
    let rest = row.rest.as_ref().map_or(0, |rest| rest.width() + 1);
    page.width.saturating_sub(INDENT * level + row.label_width() + rest + 1).max(2)
}

impl Figure {
    /// The outline that `paso grade` reads.
    pub fn indented(tree: &PrintedTree, page: &Page) -> Figure {
        let mut figure = Figure::default();
        for section in sections(&tree.rows, page, false) {
            figure.head(&section, RowProgress::Applied, page);
            for OutlineRow { row, level, reference, .. } in section.entries {
                let row = &tree.rows[row];
                let room = page.narrowed(INDENT * level);
                let mut lines = room.wrap(row.text.clone(), 6);
                if let Some(name) = reference.map(|number| block_name(number, page)).or(row.label.clone()) {
                    let by = Text::new("by ", Role::Faint).then(&name);
                    match lines.last_mut().filter(|last| last.width() + GAP + by.width() <= room.width) {
                        Some(last) => last.append(&indented(GAP, &by)),
                        None => lines.push(indented(room.width.saturating_sub(by.width()).min(6), &by)),
                    }
                }
                figure.lines.extend(lines.iter().map(|line| indented(INDENT * level, line)));
            }
        }
        figure
    }

    /// The outline with guide lines, and the names of the rules in a column.
    pub fn guided(tree: &PrintedTree, page: &Page) -> Figure {
        let rows = &tree.rows;
        let sections = sections(rows, page, has_flat_chains(rows, page));
        let entries = || sections.iter().flat_map(|section| &section.entries);
        let longest = entries().map(|entry| INDENT * entry.level + rows[entry.row].text.width()).max().unwrap_or(0);
        let widest_label = rows.iter().map(PrintedRow::label_width).max().unwrap_or(0);
        let label_column = (longest + GAP).min((page.width + 1).saturating_sub(widest_label));
        let mut figure = Figure::default();
        for section in &sections {
            figure.head(section, rows[section.entries[0].row].stage, page);
            for (entry, guide) in section.entries.iter().zip(guides(&section.entries, rows)) {
                figure.add_row(&rows[entry.row], entry, page.spell(Text::new(guide, Role::Faint)), label_column, page);
            }
        }
        figure
    }

    fn head(&mut self, section: &Section, stage: RowProgress, page: &Page) {
        if section.number > 0 {
            let heading = block_name(section.number, page).and(":", Role::Plain);
            self.lines
                .extend([Text::default(), if stage == RowProgress::Unwritten { heading.hidden("") } else { heading }]);
        }
    }

    fn add_row(&mut self, row: &PrintedRow, entry: &OutlineRow, guide: Text, label_column: usize, page: &Page) {
        let lines = row.text.wrapped(room(row, entry.level, page), 2);
        if row.stage != RowProgress::Unwritten {
            let rows = self.lines.len()..self.lines.len() + lines.len();
            let columns = guide.width()..guide.width() + seen_width(&lines);
            self.spots.push(Spot { node: row.node, rows, columns, is_name: entry.reference.is_some() });
        }
        let below = guide.map(|text, role, mark| {
            (text.replace('├', "│").replace('+', "|").replace(['└', '↳', '>'], " "), role, mark)
        });
        let leads = [&guide].into_iter().chain(std::iter::repeat(&below));
        self.lines.extend(leads.zip(&lines).map(|(lead, line)| lead.clone().then(line)));
        let Some(line) = self.lines.last_mut() else { return };
        if let Some(rest) = &row.rest {
            line.append(&Text::plain(" ").then(rest));
        }
        let reference = entry.reference.map(|number| block_name(number, page));
        let Some(label) = reference.or(row.label.clone()) else { return };
        // Dots lead the eye across a wide gap.
        let gap = label_column.saturating_sub(line.width()).max(2);
        let dots = if gap > 2 * GAP { if page.ascii { "." } else { "·" } } else { " " };
        let tail = Text::new(format!(" {} ", dots.repeat(gap - 2)), Role::Faint).then(&label);
        line.append(&if row.stage == RowProgress::Applied { tail } else { tail.hidden("") });
        *line = page.clip(std::mem::take(line));
    }
}

/// The guide lines before each entry, which join only what is written.
fn guides(entries: &[OutlineRow], rows: &[PrintedRow]) -> Vec<String> {
    // For each level, whether a premise of the same conclusion is written further down.
    let mut goes_on: Vec<bool> = Vec::new();
    let mut guides = Vec::new();
    for entry in entries.iter().rev() {
        goes_on.resize(entry.level + 1, false);
        let is_written = rows[entry.row].stage != RowProgress::Unwritten;
        let strokes = (1..=entry.level).map(|level| match (level == entry.level && is_written, goes_on[level]) {
            (true, _) if entry.is_chained => "↳ ",
            (true, true) => "├ ",
            (true, false) => "└ ",
            (false, true) => "│ ",
            (false, false) => "  ",
        });
        guides.push(strokes.collect());
        goes_on[entry.level] |= is_written && !entry.is_chained;
    }
    guides.reverse();
    guides
}
