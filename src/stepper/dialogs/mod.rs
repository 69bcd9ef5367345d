//! What takes the keys for a while: a text to read, a question to answer, a menu to pick from.

use crossterm::event::{Event, KeyCode, MouseEventKind};

use super::field::Field;
use crate::syntax::Error;

pub enum Dialog {
    Reading { reading: InfoText, first_line: usize },
    Question { question: Prompt, field: Field },
    Menu(OpenMenu),
}

pub enum InfoText {
    Help,
    Why,
    InFull,
    /// The keys of practice, the selected goal in full, and the rules on offer.
    PracticeHelp,
    Summary,
    Problem {
        title: &'static str,
        error: Error,
    },
}

#[derive(Clone, PartialEq)]
pub enum Prompt {
    Term,
    Step,
    Rule,
    Number,
    FileName(SaveScope),
    Overwrite(SaveScope, String),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Menu {
    Examples,
    Rules,
    Choices,
    Export,
}

/// A menu that is open.
#[derive(Clone, Copy)]
pub struct OpenMenu {
    pub menu: Menu,
    pub chosen: usize,
    /// The first line shown of what stands beside the chosen entry.
    pub scroll: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum SaveScope {
    Step,
    Trace,
    Graph,
}

impl SaveScope {
    /// Those that the menu offers. The graph is saved from its own view.
    pub const ALL: [SaveScope; 2] = [SaveScope::Step, SaveScope::Trace];

    pub fn title(self) -> &'static str {
        match self {
            SaveScope::Step => "this step",
            SaveScope::Trace => "the whole trace",
            SaveScope::Graph => "the graph",
        }
    }

    /// The name that is offered.
    pub fn file_name(self) -> &'static str {
        match self {
            SaveScope::Step => "step.tex",
            SaveScope::Trace => "trace.tex",
            SaveScope::Graph => "graph.tex",
        }
    }
}

impl Menu {
    pub fn title(self) -> &'static str {
        match self {
            Menu::Examples => "Examples",
            Menu::Rules => "Rules",
            Menu::Choices => "Derivations, and where each leads",
            Menu::Export => "Save",
        }
    }

    pub fn hints(self) -> &'static [&'static str] {
        match self {
            Menu::Examples => &["↑↓ select", "Enter open", "/ search", "e type a term", "? help", "q quit"],
            Menu::Rules => &["↑↓ select", "Space switch on or off", "Esc close"],
            Menu::Choices => &["↑↓ select", "Enter take it", "Esc close"],
            Menu::Export => &["↑↓ select", "Enter go on", "Esc close"],
        }
    }

    pub fn rows_of_an_entry(self) -> usize {
        if self == Menu::Choices { 2 } else { 1 }
    }
}

/// The rows that PageUp and PageDown move.
const PAGE: isize = 10;

/// How far a key or the wheel moves through a list.
pub fn movement(event: &Event) -> isize {
    match event {
        Event::Mouse(mouse) => {
            isize::from(mouse.kind == MouseEventKind::ScrollDown) - isize::from(mouse.kind == MouseEventKind::ScrollUp)
        }
        Event::Key(key) => match key.code {
            KeyCode::Up | KeyCode::Char('k') => -1,
            KeyCode::Down | KeyCode::Char('j') => 1,
            KeyCode::PageUp => -PAGE,
            KeyCode::PageDown => PAGE,
            KeyCode::Home => isize::MIN / 2,
            KeyCode::End => isize::MAX / 2,
            _ => 0,
        },
        _ => 0,
    }
}
