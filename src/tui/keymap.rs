//! The one table of keys. It feeds the dispatch, the footer, the help and `docs/stepper.md`.

use crossterm::event::KeyCode::{
    self, BackTab, Backspace, Char, Down, End, Enter, Esc, F, Home, Left, PageDown, PageUp, Right, Tab, Up,
};
use crossterm::event::{KeyEvent, KeyModifiers};

use crate::syntax::{Role, Text};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Forward,
    Back,
    First,
    Last,
    GoTo,
    Find,
    NextUse,
    PreviousUse,
    Play,
    SelectUp,
    SelectDown,
    Conclusion,
    Across,
    Fold,
    ZoomIn,
    Leave,
    InFull,
    Outline,
    Panes,
    Build,
    Why,
    Choose,
    Substitution,
    Inspect,
    Practice,
    Edit,
    NextTerm,
    PreviousTerm,
    Examples,
    Mode,
    Strategy,
    Rules,
    Unfold,
    Digits,
    Abstract,
    Export,
    Help,
    Quit,
}

pub struct Binding {
    pub action: Action,
    pub keys: &'static [KeyCode],
    pub help: &'static str,
    /// Its word in the footer, and how early it is kept when the footer is short.
    footer: Option<(&'static str, u8)>,
}

const fn key(action: Action, keys: &'static [KeyCode], help: &'static str) -> Binding {
    Binding { action, keys, help, footer: None }
}

const fn shown(action: Action, keys: &'static [KeyCode], help: &'static str, word: &'static str, rank: u8) -> Binding {
    Binding { action, keys, help, footer: Some((word, rank)) }
}

#[rustfmt::skip]
pub const KEYS: &[Binding] = &[
    shown(Action::Forward, &[Right, Char('l'), Char(' '), PageDown], "one step, or one more rule of the tree", "←→ step", 2),
    key(Action::Back, &[Left, Char('h'), PageUp], "back"),
    key(Action::First, &[Home], "to the start"),
    key(Action::Last, &[End], "to the end, or the whole tree"),
    key(Action::GoTo, &[Char('g')], "go to a step by its number"),
    key(Action::Find, &[Char('f')], "run to a use of a rule"),
    key(Action::NextUse, &[Char('n')], "its next use"),
    key(Action::PreviousUse, &[Char('N')], "its previous use"),
    key(Action::Play, &[Char('.')], "play and pause"),
    shown(Action::SelectUp, &[Up, Char('k')], "select the judgment above", "↑↓ select", 3),
    key(Action::SelectDown, &[Down, Char('j')], "select the judgment below"),
    key(Action::Conclusion, &[Char('u')], "select the conclusion of this premise"),
    key(Action::Across, &[Char('a')], "select the next premise across"),
    key(Action::Fold, &[Enter], "fold or unfold the selected subtree"),
    key(Action::ZoomIn, &[Char('z')], "zoom into the selected subtree"),
    key(Action::Leave, &[Char('Z'), Esc, Backspace], "zoom out, or leave a view"),
    key(Action::InFull, &[Char('v')], "the selected judgment and its rule in full"),
    key(Action::Outline, &[Char('o')], "tree or outline"),
    key(Action::Panes, &[Char('t')], "hide or show the side panes"),
    shown(Action::Build, &[Char('b')], "build this tree a rule at a time, or show it whole", "b build", 5),
    shown(Action::Why, &[Char('w')], "why each rule does or does not apply", "w why", 8),
    key(Action::Choose, &[Char('c')], "choose among the derivations of this step"),
    key(Action::Substitution, &[Char('B')], "work the substitution of a β-step case by case"),
    key(Action::Inspect, &[Char('i')], "syntax tree, size and variables"),
    shown(Action::Practice, &[Char('p')], "practise: derive the next step yourself", "p practise", 9),
    shown(Action::Edit, &[Char('e')], "edit the term, or type or paste a new one", "e edit", 4),
    key(Action::NextTerm, &[Tab], "next term"),
    key(Action::PreviousTerm, &[BackTab], "previous term"),
    key(Action::Examples, &[Char('E')], "examples"),
    shown(Action::Mode, &[Char('m')], "next mode", "m mode", 6),
    key(Action::Strategy, &[Char('s')], "next strategy, from the current term"),
    shown(Action::Rules, &[Char('r')], "rules and extensions, to switch on and off", "r rules", 7),
    key(Action::Unfold, &[Char('d')], "unfold or fold definitions"),
    key(Action::Digits, &[Char('0')], "numerals as digits, or written out"),
    key(Action::Abstract, &[Char('A')], "abstract or concrete syntax"),
    shown(Action::Export, &[Char('x')], "save this step or the whole trace", "x save", 10),
    shown(Action::Help, &[Char('?'), F(1)], "these keys", "? help", 0),
    shown(Action::Quit, &[Char('q')], "quit, as Ctrl-C does", "q quit", 1),
];

pub fn action(key: KeyEvent) -> Option<Action> {
    let is_plain = !key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT);
    KEYS.iter().find(|binding| is_plain && binding.keys.contains(&key.code)).map(|binding| binding.action)
}

impl Binding {
    pub fn names(&self) -> Vec<String> {
        let name = |key: &KeyCode| match key {
            Left => "←".into(),
            Right => "→".into(),
            Up => "↑".into(),
            Down => "↓".into(),
            BackTab => "Shift-Tab".into(),
            Char(' ') => "Space".into(),
            Char(letter) => letter.to_string(),
            F(number) => format!("F{number}"),
            other => format!("{other:?}"),
        };
        self.keys.iter().map(name).collect()
    }
}

/// Keys and what they do, written as `key what  key what`.
pub fn hints(hints: &str) -> Text {
    let pairs = hints.split("  ").map(|hint| hint.split_once(' ').unwrap_or((hint, "")));
    pairs.enumerate().fold(Text::default(), |text, (index, (key, word))| {
        text.and(if index == 0 { " " } else { "  " }, Role::Plain)
            .and(key, Role::Heading)
            .and(format!(" {word}"), Role::Plain)
    })
}

/// The most useful keys that fit.
pub fn footer(columns: usize, ascii: bool) -> Text {
    let up_to = |rank: u8| {
        KEYS.iter()
            .filter_map(|binding| binding.footer.filter(|own| own.1 <= rank))
            .map(|own| own.0)
            .collect::<Vec<_>>()
    };
    (0..=10)
        .rev()
        .map(|rank| hints(&up_to(rank).join("  ")).spelled(ascii))
        .find(|text| text.width() <= columns)
        .unwrap_or_default()
}
