//! Building a screen from the top down, as panes inside one frame.

use std::ops::Range;

use super::lines::scroll_marker;
use super::pane_state::{ScreenMap, Target};
use crate::render::layout::Page;
use crate::stepper::interface::{Cell, ColumnRange, Screen};
use crate::syntax::{Role, Text};

/// The columns of the frame and its margins.
pub const FRAME: usize = 4;
/// The smallest screen that has room for the panes.
const FEWEST_COLUMNS: usize = 24;
const FEWEST_ROWS: usize = 9;

pub struct ScreenBuilder {
    /// As wide as the screen.
    pub page: Page,
    pub lines: Vec<Text>,
    pub selected: Vec<ColumnRange>,
    pub cursor: Option<Cell>,
    pub map: ScreenMap,
}

impl ScreenBuilder {
    /// `None` where there is no room for the panes.
    pub fn new(page: &Page, rows: usize) -> Option<ScreenBuilder> {
        let (page, map) = (page.clone(), ScreenMap::default());
        let has_room = page.width >= FEWEST_COLUMNS && rows >= FEWEST_ROWS;
        has_room.then_some(ScreenBuilder { page, lines: Vec::new(), selected: Vec::new(), cursor: None, map })
    }

    pub fn finish(self) -> (Screen, ScreenMap) {
        (Screen { lines: self.lines, selected: self.selected, cursor: self.cursor }, self.map)
    }

    /// The page inside the frame.
    pub fn inner(&self) -> Page {
        self.page.narrowed(FRAME)
    }

    /// A line with text at both ends, of which the left gives way.
    pub fn header(&mut self, left: Text, right: Text) {
        let right = self.page.clip(right);
        let mut line =
            Page { width: self.page.width.saturating_sub(right.width() + 1), ..self.page.clone() }.clip(left);
        line.pad(self.page.width - right.width());
        self.lines.push(line.then(&right));
    }

    /// The border above a pane.
    pub fn title(&mut self, title: Text, remark: Text) {
        let corners = if self.lines.len() > 1 { ["├", "┤"] } else { ["┌", "┐"] };
        self.lines.push(border(&self.page, corners, title, remark));
    }

    /// The lines of a pane, filled up to `height`.
    pub fn body(&mut self, lines: impl IntoIterator<Item = Text>, height: usize) {
        let edge = self.page.spell(Text::new("│", Role::Faint));
        let lines = lines.into_iter().chain(std::iter::repeat(Text::default())).take(height);
        self.lines.extend(lines.map(|line| framed(&self.page, line).then(&edge)));
    }

    /// A pane that shows some of its lines, from `first` on as far as they go, and says how many more there are.
    pub fn scrolled(&mut self, title: Text, lines: Vec<Text>, first: &mut usize, height: usize) {
        *first = (*first).min(lines.len().saturating_sub(height));
        self.title(title, scroll_marker(*first, height, lines.len()));
        self.body(lines.into_iter().skip(*first), height);
    }

    /// The border under the last pane.
    pub fn close(&mut self, title: Text, remark: Text) {
        self.lines.push(border(&self.page, ["└", "┘"], title, remark));
    }

    /// Notes where something can be clicked, and highlights it if it is selected.
    pub fn target(&mut self, target: Target, row: usize, columns: Range<usize>, is_selected: bool) {
        let area = ColumnRange { row, columns };
        self.selected.extend(is_selected.then(|| area.clone()));
        self.map.targets.push((area, target));
    }

    /// Puts a message in the place of the last lines.
    pub fn cover_foot(&mut self, message: &Text) {
        let page = self.page.narrowed(1);
        let lines = page.at_most(page.wrap(message.clone(), 0), self.lines.len() - 1);
        let kept = self.lines.len() - lines.len();
        self.lines.truncate(kept);
        self.lines.extend(lines.iter().map(|line| Text::plain(" ").then(line)));
        self.selected.retain(|area| area.row < kept);
    }
}

pub fn too_small(page: &Page) -> Screen {
    Screen { lines: page.wrap(Text::plain("Enlarge the window, or press q"), 0), ..Screen::default() }
}

/// A horizontal line of the frame, with a title at its left and a remark at its right.
pub fn border(page: &Page, corners: [&str; 2], title: Text, remark: Text) -> Text {
    let spaced = |text: Text, room: &Page| {
        if text.width() > 0 { Text::plain(" ").then(&room.clip(text)).and(" ", Role::Plain) } else { text }
    };
    let remark = if remark.width() + 14 > page.width { Text::default() } else { spaced(remark, &page.narrowed(4)) };
    let title = spaced(title, &page.narrowed(remark.width() + 4));
    let fill = "─".repeat(page.width.saturating_sub(title.width() + remark.width() + corners.concat().chars().count()));
    page.spell(
        Text::new(corners[0], Role::Faint)
            .then(&title)
            .and(fill, Role::Faint)
            .then(&remark)
            .and(corners[1], Role::Faint),
    )
}

/// The left edge of the frame and a line, up to where the right edge goes.
pub fn framed(page: &Page, line: Text) -> Text {
    let mut text = page.spell(Text::new("│ ", Role::Faint)).then(&page.narrowed(3).clip(line.seen(page.ascii)));
    text.pad(page.width - 1);
    text
}
