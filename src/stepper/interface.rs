//! All that passes between a stepper and its back end, such as the terminal.
//!
//! The back end gives each `Event` to `Interactive::handle`, carries out the `Request` that comes back, and then asks
//! for the `Screen`. A resize needs no event, since the size is given each time. A long search calls the `watch` in
//! the `Limits` of the stepper's settings, through which a back end can show progress and stop it.

// In a build with no back end, nothing makes an event or reads a request.
#![cfg_attr(not(feature = "terminal"), allow(dead_code))]

use std::ops::Range;
use std::sync::Arc;

use crate::syntax::{Result, Source, Text};

pub trait Interactive {
    fn handle(&mut self, event: &Event) -> Option<Request>;
    fn screen(&mut self, columns: usize, rows: usize) -> Screen;
    /// Helps a back end that must guess whether some keys were typed or pasted.
    fn input_mode(&self) -> InputMode {
        InputMode::Commands
    }
    /// The lines to leave behind once the screen is closed, such as the terms that were typed.
    fn exit_text(&mut self) -> Vec<String> {
        Vec::new()
    }
}

pub enum Event {
    Key(KeyPress),
    Paste(String),
    /// A press of the left button.
    Click(Cell),
    Wheel(Direction, Cell),
    /// The time of the last `Request::SetTimer` has passed.
    Timer,
    /// One of the program's files or rule files has changed. These are all of them, under the names that they had.
    FilesChanged(Result<Vec<Arc<Source>>>),
    /// The answer to `Request::Save`, which comes before any other event.
    Saved(SaveOutcome),
}

pub enum Request {
    Save { name: String, bytes: Vec<u8>, may_overwrite: bool },
    SetTimer { milliseconds: u64 },
    Quit,
}

pub enum SaveOutcome {
    Written,
    AlreadyExists,
    Failed(String),
}

#[derive(Clone, Copy, PartialEq)]
pub struct KeyPress {
    pub code: KeyCode,
    pub modifiers: Modifiers,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum KeyCode {
    Char(char),
    Enter,
    Esc,
    Tab,
    /// Shift-Tab.
    BackTab,
    Backspace,
    Delete,
    Left,
    Right,
    Up,
    Down,
    Home,
    End,
    PageUp,
    PageDown,
    F(u8),
    Other,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Modifiers {
    pub ctrl: bool,
    pub alt: bool,
    pub shift: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Left,
    Right,
    Up,
    Down,
}

/// What a typed character would be.
pub enum InputMode {
    Commands,
    /// Part of a one-line answer.
    Prompt,
    Editor,
}

/// A line of text for each row. `style` in `render/export/formats/text.rs` says how its roles and marks look.
#[derive(Clone, Default)]
pub struct Screen {
    pub lines: Vec<Text>,
    pub selected: Vec<ColumnRange>,
    pub cursor: Option<Cell>,
}

/// A position on the screen, counted from 0.
#[derive(Clone, Copy)]
pub struct Cell {
    pub row: usize,
    pub column: usize,
}

/// Some columns of one row.
#[derive(Clone)]
pub struct ColumnRange {
    pub row: usize,
    pub columns: Range<usize>,
}

impl Event {
    pub fn key_code(&self) -> Option<KeyCode> {
        if let Event::Key(key) = self { Some(key.code) } else { None }
    }
}

impl From<KeyCode> for KeyPress {
    fn from(code: KeyCode) -> KeyPress {
        KeyPress { code, modifiers: Modifiers::NONE }
    }
}

impl Modifiers {
    pub const NONE: Modifiers = Modifiers { ctrl: false, alt: false, shift: false };
    pub const CTRL: Modifiers = Modifiers { ctrl: true, ..Modifiers::NONE };
    pub const ALT: Modifiers = Modifiers { alt: true, ..Modifiers::NONE };

    /// Whether a character that comes with these is text. AltGr arrives on Windows as Ctrl and Alt together.
    pub fn allow_text(self) -> bool {
        self.ctrl == self.alt
    }
}
