//! Trees that are drawn with bars. What stands under a bar is its conclusion, and what stands over it are its premises.

use std::ops::Range;

use crate::rules::Language;
use crate::syntax::lex::scan;
use crate::syntax::{Source, Span, width};
use crate::teach::grade::read::citation::{is_part_name, names_a_rule};

/// A judgment, a side condition or the name of a part.
#[derive(Clone, Default)]
pub struct DrawnCell {
    /// Its text, which may be wrapped over several rows. A bar with nothing under it has none.
    pub pieces: Vec<Span>,
    pub bar: Option<Span>,
    pub label: Option<Span>,
    /// The `D1` of `D1 = ─────`.
    pub name: Option<Span>,
    /// The cell of its conclusion, which comes later in the list.
    pub below: Option<usize>,
    /// Its first column.
    pub column: usize,
}

/// A run of text in a row.
#[derive(Clone)]
struct DrawnPiece {
    span: Span,
    columns: Range<usize>,
    is_bar: bool,
}

const STROKES: [char; 6] = ['-', '─', '━', '—', '_', '='];
/// Fewer dashes than this are no bar.
const SHORTEST_BAR: usize = 3;
/// How far the second line of a judgment may be indented beyond the end of a short first one.
const OVERHANG: usize = 6;
const TAB: usize = 4;
/// No judgment starts with one of these, so a piece that does is the rest of one.
const SIGNS: [&str; 6] = [": ", "→", "->", "⇓", "⇒", "=>"];

/// The columns that a piece of a line takes, as it was typed.
pub fn columns(source: &Source, span: Span) -> usize {
    let written = source.written(span);
    written.split('\t').map(|piece| width(piece) + TAB).sum::<usize>() - TAB
}

/// The length of the bar with which a text starts.
fn bar_length(text: &str) -> Option<usize> {
    let rest = text.trim_start_matches(STROKES);
    let bar = &text[..text.len() - rest.len()];
    let is_long = bar.chars().count() >= SHORTEST_BAR || bar.starts_with('─');
    (is_long && !rest.starts_with('>')).then_some(bar.len())
}

/// The bars of a row, and the runs of text that two spaces set apart.
fn pieces(source: &Source, row: &Span) -> Vec<DrawnPiece> {
    let mut pieces = Vec::new();
    let mut end = row.start;
    let mut column = 0;
    loop {
        let rest = scan::trim(&source.text, end..row.end);
        let text = &source.text[rest.clone()];
        if text.is_empty() {
            return pieces;
        }
        let bar = bar_length(text);
        let ends_piece = |&(at, space): &(usize, &str)| {
            space == "\t" || text[at + 1..].starts_with([' ', '\t']) || bar_length(&text[at + 1..]).is_some()
        };
        let length = bar.or_else(|| text.match_indices([' ', '\t']).find(ends_piece).map(|(at, _)| at));
        let span = rest.start..rest.start + length.unwrap_or(text.len());
        let first = column + columns(source, end..span.start);
        column = first + columns(source, span.clone());
        end = span.end;
        pieces.push(DrawnPiece { span, columns: first..column, is_bar: bar.is_some() });
    }
}

/// The rows of a paragraph that are a drawing. A row of dashes is a comment, unless some bar names a rule.
pub fn rows(source: &Source, language: &Language, uncommented: &str, rows: &[Span]) -> Option<Range<usize>> {
    let text = |index: usize| source.text[rows[index].clone()].trim();
    let is_written = |index: usize| rows.get(index).is_some_and(|row| !uncommented[row.clone()].trim().is_empty());
    let has_bar = |&index: &usize| {
        text(index).contains(STROKES)
            && !text(index).contains(['├', '└', '╰'])
            && pieces(source, &rows[index]).iter().any(|piece| piece.is_bar)
    };
    let is_labelled = |&index: &usize| {
        let pieces = pieces(source, &rows[index]);
        let mut labels = pieces.iter().filter(|piece| !piece.is_bar).map(|piece| &source.text[piece.span.clone()]);
        let is_label = |label: &str| names_a_rule(language, label) || text(index).contains('─');
        is_written(index + 1) && labels.any(is_label)
    };
    let barred: Vec<_> = (0..rows.len()).filter(has_bar).collect();
    if !barred.iter().any(is_labelled) {
        return None;
    }
    let indent = |index: usize| columns(source, rows[index].start..scan::trim(&source.text, rows[index].clone()).start);
    let is_over_bar =
        |index: usize| is_written(index) && !text(index).ends_with(':') && !text(index).starts_with(['-', '→']);
    let mut first = barred[0];
    while first > 0 && is_over_bar(first - 1) && (first == barred[0] || indent(first - 1) <= indent(first)) {
        first -= 1;
    }
    let conclusion = barred.iter().rfind(|&&index| is_written(index + 1))? + 1;
    let is_wrapped = |&index: &usize| indent(index) > indent(conclusion) && !text(index).starts_with("where ");
    Some(first..conclusion + 1 + (conclusion + 1..rows.len()).take_while(is_wrapped).count())
}

/// The cells of a drawing, row by row.
pub fn cells(source: &Source, rows: &[Span]) -> Vec<DrawnCell> {
    let mut grid = Grid { source, cells: Vec::new(), extents: Vec::new(), unattached: Vec::new() };
    for (row, span) in rows.iter().enumerate() {
        let (bars, texts) = bars_and_texts(source, pieces(source, span));
        for piece in texts {
            grid.add_text(piece, row);
        }
        grid.add_bars(bars, row);
    }
    grid.cells
}

/// A bar with what is written beside it.
struct Bar {
    piece: DrawnPiece,
    label: Option<Span>,
    name: Option<Span>,
}

fn bars_and_texts(source: &Source, pieces: Vec<DrawnPiece>) -> (Vec<Bar>, Vec<DrawnPiece>) {
    let name_in = |piece: &DrawnPiece| {
        let name = source.text[piece.span.clone()].strip_suffix(['=', ':'])?.trim_end();
        is_part_name(name).then_some(piece.span.start..piece.span.start + name.len())
    };
    let are_labels_left =
        matches!(&pieces[..], [first, .., last] if !first.is_bar && name_in(first).is_none() && last.is_bar);
    let mut bars: Vec<Bar> = Vec::new();
    let mut texts: Vec<DrawnPiece> = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        let is_before_bar = pieces.get(index + 1).is_some_and(|next| next.is_bar);
        let is_aside = source.text[piece.span.clone()].starts_with(['(', '[']) && index + 1 == pieces.len();
        match bars.last_mut() {
            _ if piece.is_bar => {
                let name = texts.last().and_then(name_in);
                let before = texts.pop_if(|_| name.is_some() || are_labels_left);
                let label = before.filter(|_| name.is_none()).map(|before| before.span);
                bars.push(Bar { piece: piece.clone(), label, name });
            }
            _ if are_labels_left || (is_before_bar && name_in(piece).is_some()) => texts.push(piece.clone()),
            Some(bar) if pieces[index - 1].is_bar => bar.label = Some(piece.span.clone()),
            Some(Bar { label: Some(label), .. }) if is_aside => label.end = piece.span.end,
            _ => texts.push(piece.clone()),
        }
    }
    (bars, texts)
}

struct CellExtent {
    /// The columns of its bar, until it has a text, and from then on those of its text.
    columns: Range<usize>,
    bar: Range<usize>,
    first_row: usize,
    last_row: usize,
}

struct Grid<'a> {
    source: &'a Source,
    cells: Vec<DrawnCell>,
    extents: Vec<CellExtent>,
    /// The cells that no bar has come under yet.
    unattached: Vec<usize>,
}

fn overlap(left: &Range<usize>, right: &Range<usize>) -> usize {
    left.end.min(right.end).saturating_sub(left.start.max(right.start))
}

impl Grid<'_> {
    fn add_cell(&mut self, cell: DrawnCell, extent: CellExtent) {
        self.unattached.push(self.cells.len());
        self.cells.push(cell);
        self.extents.push(extent);
    }

    fn add_text(&mut self, piece: DrawnPiece, row: usize) {
        let Some(index) = self.under_bar(&piece, row).or_else(|| self.continued(&piece, row)) else {
            let cell = DrawnCell { pieces: vec![piece.span], column: piece.columns.start, ..DrawnCell::default() };
            let extent = CellExtent { columns: piece.columns, bar: 0..0, first_row: row, last_row: row };
            return self.add_cell(cell, extent);
        };
        let cell = &mut self.cells[index];
        let extent = &mut self.extents[index];
        if cell.pieces.is_empty() {
            cell.column = piece.columns.start;
            extent.columns = piece.columns.clone();
        }
        extent.columns.end = extent.columns.end.max(piece.columns.end);
        match cell.pieces.last_mut() {
            Some(last) if extent.last_row == row => last.end = piece.span.end,
            _ => cell.pieces.push(piece.span),
        }
        extent.last_row = row;
    }

    /// The cell whose bar is right above the piece.
    fn under_bar(&self, piece: &DrawnPiece, row: usize) -> Option<usize> {
        let above = self.unattached.iter().copied().filter(|&index| self.extents[index].first_row == row);
        let above: Vec<_> = above.filter(|&index| self.cells[index].bar.is_some()).collect();
        let covered = |index: usize| overlap(&self.extents[index].bar, &piece.columns);
        // A conclusion may be wider than a bar that was drawn by hand, and have wide spaces of its own.
        let starts_with_sign = SIGNS.iter().any(|sign| self.source.text[piece.span.clone()].starts_with(sign));
        let is_before = |last: &Span| self.source.text[last.end..piece.span.start].trim().is_empty();
        let is_its_rest = |index: usize| starts_with_sign && self.cells[index].pieces.last().is_some_and(is_before);
        let best = above.into_iter().max_by_key(|&index| (covered(index), is_its_rest(index)));
        best.filter(|&index| covered(index) > 0 || is_its_rest(index))
    }

    /// The cell whose wrapped text the piece continues, with an indent.
    fn continued(&self, piece: &DrawnPiece, row: usize) -> Option<usize> {
        let is_continued = |&index: &usize| {
            let CellExtent { columns, last_row, .. } = &self.extents[index];
            let room = columns.start + 1..columns.end.max(columns.start + OVERHANG + 1);
            last_row + 1 == row && !self.cells[index].pieces.is_empty() && room.contains(&piece.columns.start)
        };
        self.unattached.iter().copied().filter(is_continued).max_by_key(|&index| self.extents[index].columns.start)
    }

    fn add_bars(&mut self, bars: Vec<Bar>, row: usize) {
        let first = self.cells.len();
        for index in std::mem::take(&mut self.unattached) {
            let extent = &self.extents[index];
            let covered = |bar: usize| overlap(&bars[bar].piece.columns, &extent.columns);
            let under = (0..bars.len()).max_by_key(|&bar| covered(bar));
            match under.filter(|&bar| covered(bar) > 0 && extent.last_row < row) {
                Some(bar) => self.cells[index].below = Some(first + bar),
                None => self.unattached.push(index),
            }
        }
        for Bar { piece: DrawnPiece { span, columns, .. }, label, name } in bars {
            let cell = DrawnCell { bar: Some(span), label, name, column: columns.start, ..DrawnCell::default() };
            self.add_cell(
                cell,
                CellExtent { columns: columns.clone(), bar: columns, first_row: row + 1, last_row: row },
            );
        }
    }
}
