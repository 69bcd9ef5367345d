//! A screenful of text, and painting it into ratatui's buffer.

use std::ops::Range;

use crossterm::event::Event;
use ratatui::backend::FromCrossterm;
use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};

use crate::render::export::style;
use crate::render::layout::Page;
use crate::syntax::{Role, Text, width};

/// What the event loop drives.
pub trait Interactive {
    fn handle(&mut self, event: &Event);
    fn focus(&self) -> InputMode {
        InputMode::Commands
    }
    /// Lets time pass, and says whether that changed anything.
    fn tick(&mut self) -> bool {
        false
    }
    fn screen(&mut self, columns: usize, rows: usize) -> Screen;
    fn is_done(&self) -> bool;
    /// The lines to leave in the scrollback.
    fn farewell(&mut self) -> Vec<String> {
        Vec::new()
    }
}

/// What a typed character would be.
pub enum InputMode {
    Commands,
    /// Part of a one-line answer.
    Prompt,
    Editor,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Screen {
    pub lines: Vec<Text>,
    pub selected: Vec<ColumnRange>,
    pub cursor: Option<Cursor>,
}

/// Some columns of one row.
#[derive(Clone, Debug, PartialEq)]
pub struct ColumnRange {
    pub row: usize,
    pub columns: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cursor {
    pub row: usize,
    pub column: usize,
}

/// The smallest screen that has room for the panes.
const FEWEST_COLUMNS: usize = 24;
const FEWEST_ROWS: usize = 9;

pub fn is_too_small(columns: usize, rows: usize) -> bool {
    columns < FEWEST_COLUMNS || rows < FEWEST_ROWS
}

impl Screen {
    pub fn too_small(page: &Page) -> Screen {
        Screen { lines: page.wrap(Text::plain("Enlarge the window, or press q"), 0), ..Screen::default() }
    }

    /// A line with text at both ends, of which the left gives way.
    pub fn ends(&mut self, page: &Page, left: Text, right: Text) {
        let right = page.clip(right);
        let mut line = Page { width: page.width.saturating_sub(right.width() + 1), ..page.clone() }.clip(left);
        line.pad(page.width - right.width());
        self.lines.push(line.then(&right));
    }

    /// A line of the frame, with a title at its left and a remark at its right.
    pub fn rule(&mut self, page: &Page, corners: [&str; 2], title: Text, remark: Text) {
        self.lines.push(rule(page, corners, title, remark));
    }

    /// The corners for the next pane's title.
    pub fn corners(&self) -> [&'static str; 2] {
        if self.lines.len() > 1 { ["├", "┤"] } else { ["┌", "┐"] }
    }

    /// A pane that shows some of its lines, from `first` on as far as they go, and says how many more there are.
    pub fn scrolled(&mut self, page: &Page, title: Text, lines: Vec<Text>, first: &mut usize, height: usize) {
        *first = (*first).min(lines.len().saturating_sub(height));
        self.rule(page, self.corners(), title, more(*first, height, lines.len()));
        self.framed(page, lines.into_iter().skip(*first), height);
    }

    /// Lines inside the frame, filled up to `height`.
    pub fn framed(&mut self, page: &Page, lines: impl IntoIterator<Item = Text>, height: usize) {
        let lines = lines.into_iter().chain(std::iter::repeat(Text::default())).take(height);
        self.lines.extend(lines.map(|line| framed(page, line).then(&page.spell(Text::new("│", Role::Faint)))));
    }

    /// Puts these lines in the place of the last ones.
    pub fn cover_foot(&mut self, lines: Vec<Text>) {
        let kept = self.lines.len() - lines.len();
        self.lines.truncate(kept);
        self.lines.extend(lines.iter().map(|line| Text::plain(" ").then(line)));
        self.selected.retain(|stretch| stretch.row < kept);
    }

    pub fn paint(&self, buffer: &mut Buffer, has_color: bool) {
        let area = buffer.area;
        for (row, line) in (0..area.height).zip(&self.lines) {
            let mut column = 0;
            for (text, role, mark) in line.runs() {
                let mut look = style(role, mark);
                look.foreground_color = look.foreground_color.filter(|_| has_color);
                if column < usize::from(area.width) {
                    buffer.set_string(column as u16, row, text, Style::from_crossterm(look));
                }
                column += width(text);
            }
        }
        for ColumnRange { row, columns } in
            self.selected.iter().filter(|stretch| stretch.row < usize::from(area.height))
        {
            for column in columns.clone().take_while(|&column| column < usize::from(area.width)) {
                // The terminal's own two colours, swapped, are its strongest contrast on any theme.
                let cell = &mut buffer[(column as u16, *row as u16)];
                cell.fg = Color::Reset;
                cell.modifier.remove(Modifier::DIM);
                cell.modifier.insert(Modifier::REVERSED | Modifier::BOLD);
            }
        }
    }
}

pub fn rule(page: &Page, corners: [&str; 2], title: Text, remark: Text) -> Text {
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

/// Says how much is off screen.
pub fn more(first: usize, shown: usize, all: usize) -> Text {
    let sides = [("▴", first), ("▾", all.saturating_sub(first + shown))].into_iter().filter(|&(_, lines)| lines > 0);
    Text::new(sides.map(|(sign, lines)| format!("{sign} {lines} more")).collect::<Vec<_>>().join("  "), Role::Blank)
}

/// The lines with a margin that centres them as one block.
pub fn centred(lines: &[Text], page: &Page) -> Vec<Text> {
    let margin =
        Text::plain(" ".repeat(page.width.saturating_sub(lines.iter().map(Text::width).max().unwrap_or(0)) / 2));
    lines.iter().map(|line| margin.clone().then(line)).collect()
}

/// The first of `shown` rows out of `all` that keeps some rows in view, moving from `first` as little as it can.
pub fn follow(first: usize, rows: &Range<usize>, shown: usize, all: usize) -> usize {
    first.max(rows.end.saturating_sub(shown)).min(rows.start).min(all.saturating_sub(shown))
}
