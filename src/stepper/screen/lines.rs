//! Placing lines of text beside each other, and scrolling them.

use std::ops::Range;

use crate::render::layout::Page;
use crate::syntax::{Role, Text};

pub fn widest(lines: &[Text]) -> usize {
    lines.iter().map(Text::width).max().unwrap_or(0)
}

/// The lines with a margin that centres them as one block.
pub fn centred(lines: &[Text], page: &Page) -> Vec<Text> {
    let margin = Text::plain(" ".repeat(page.width.saturating_sub(widest(lines)) / 2));
    lines.iter().map(|line| margin.clone().then(line)).collect()
}

/// Two blocks of lines, of which the right one starts at `column`.
pub fn side_by_side(mut left: Vec<Text>, column: usize, right: &[Text]) -> Vec<Text> {
    left.resize(left.len().max(right.len()), Text::default());
    for (line, part) in left.iter_mut().zip(right) {
        line.pad(column);
        line.append(part);
    }
    left
}

/// Items with a gap between them, in as many lines as they need.
pub fn flowed(items: impl Iterator<Item = Text>, gap: usize, width: usize) -> Vec<Text> {
    let mut lines: Vec<Text> = Vec::new();
    for item in items {
        match lines.last_mut().filter(|line| line.width() + gap + item.width() <= width) {
            Some(line) => line.append(&Text::plain(" ".repeat(gap)).then(&item)),
            None => lines.push(item),
        }
    }
    lines
}

/// The first of `shown` rows out of `all` that keeps some rows in view, moving from `first` as little as it can.
pub fn scroll_to_show(first: usize, rows: &Range<usize>, shown: usize, all: usize) -> usize {
    first.max(rows.end.saturating_sub(shown)).min(rows.start).min(all.saturating_sub(shown))
}

/// Says how many lines are out of sight.
pub fn scroll_marker(first: usize, shown: usize, all: usize) -> Text {
    let sides = [("▴", first), ("▾", all.saturating_sub(first + shown))].into_iter().filter(|&(_, lines)| lines > 0);
    Text::new(sides.map(|(sign, lines)| format!("{sign} {lines} more")).collect::<Vec<_>>().join("  "), Role::Blank)
}

/// Says how many lines are out of sight, and which keys bring them in.
pub fn scroll_hint(keys: &str, first: usize, shown: usize, all: usize) -> Text {
    if all > shown { scroll_marker(first, shown, all).and(format!(": {keys}"), Role::Blank) } else { Text::default() }
}

/// Says where to find what a pane has cut.
pub fn cut_remark(is_cut: bool) -> Text {
    Text::new(if is_cut { "v shows all" } else { "" }, Role::Blank)
}
