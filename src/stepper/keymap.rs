//! The one table of keys. It feeds the dispatch and the help, and a test holds `docs/reference/stepper.md` to it.
//!
//! To add a key, add an `Action` and a row of `GROUPS`. The compiler then asks for its arm in `actions.rs`.

use super::interface::KeyCode::{
    self, BackTab, Backspace, Char, Down, End, Enter, Esc, F, Home, Left, PageDown, PageUp, Right, Tab, Up,
};
use super::interface::{Direction, Event, KeyPress};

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
    Sibling,
    Fold,
    ZoomIn,
    Leave,
    InFull,
    Outline,
    Panes,
    Build,
    Why,
    Choose,
    Graph,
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
    Save,
    Help,
    Quit,
}

/// The keys for one task.
pub struct Group {
    pub title: &'static str,
    pub bindings: &'static [KeyBinding],
}

/// A line of the help: one key, or a few that belong together.
pub struct KeyBinding {
    pub keys: &'static [(KeyCode, Action)],
    pub help: &'static str,
}

const fn keys(keys: &'static [(KeyCode, Action)], help: &'static str) -> KeyBinding {
    KeyBinding { keys, help }
}

#[rustfmt::skip]
pub const GROUPS: &[Group] = &[
    Group { title: "Move through the run", bindings: &[
        keys(&[(Left, Action::Back), (Right, Action::Forward)], "back, and one step on"),
        keys(&[(Home, Action::First), (End, Action::Last)], "to the start, to the end"),
        keys(&[(Char('g'), Action::GoTo)], "go to a step by number"),
        keys(&[(Char('f'), Action::Find), (Char('n'), Action::NextUse), (Char('N'), Action::PreviousUse)], "find a rule: next, previous"),
        keys(&[(Char('.'), Action::Play)], "play and pause"),
        keys(&[(Char('G'), Action::Graph)], "graph of every path"),
    ] },
    Group { title: "Read the tree", bindings: &[
        keys(&[(Up, Action::SelectUp), (Down, Action::SelectDown)], "select a judgment"),
        keys(&[(Char('u'), Action::Conclusion), (Char('a'), Action::Sibling)], "conclusion, premise across"),
        keys(&[(Enter, Action::Fold)], "fold or unfold its subtree"),
        keys(&[(Char('z'), Action::ZoomIn), (Esc, Action::Leave)], "zoom into it, and out"),
        keys(&[(Char('v'), Action::InFull)], "everything in full"),
        keys(&[(Char('o'), Action::Outline)], "tree or outline"),
        keys(&[(Char('t'), Action::Panes)], "card and trace, on or off"),
    ] },
    Group { title: "Change the notation", bindings: &[
        keys(&[(Char('d'), Action::Unfold)], "unfold or fold definitions"),
        keys(&[(Char('0'), Action::Digits), (Char('A'), Action::Abstract)], "digits; abstract syntax"),
    ] },
    Group { title: "Teach and learn", bindings: &[
        keys(&[(Char('b'), Action::Build)], "build a rule at a time"),
        keys(&[(Char('p'), Action::Practice)], "practise: derive it yourself"),
        keys(&[(Char('w'), Action::Why)], "why a rule applies or not"),
        keys(&[(Char('B'), Action::Substitution)], "work out a substitution"),
        keys(&[(Char('i'), Action::Inspect)], "syntax tree and variables"),
    ] },
    Group { title: "Change the semantics", bindings: &[
        keys(&[(Char('m'), Action::Mode)], "next mode, such as typing"),
        keys(&[(Char('s'), Action::Strategy)], "next strategy, from here on"),
        keys(&[(Char('c'), Action::Choose)], "choose among derivations"),
        keys(&[(Char('r'), Action::Rules)], "switch rules and extensions"),
    ] },
    Group { title: "Terms and files", bindings: &[
        keys(&[(Char('e'), Action::Edit)], "edit, or type a new term"),
        keys(&[(Tab, Action::NextTerm)], "next term"),
        keys(&[(BackTab, Action::PreviousTerm)], "previous term"),
        keys(&[(Char('E'), Action::Examples)], "examples"),
        keys(&[(Char('x'), Action::Save)], "save the step or the trace"),
        keys(&[(Char('?'), Action::Help), (Char('q'), Action::Quit)], "these keys, and quit"),
    ] },
];

/// Other keys for the same actions, such as those of a presenter's clicker and of vi.
pub const SYNONYMS: &[(KeyCode, KeyCode)] = &[
    (Char(' '), Right),
    (PageDown, Right),
    (Char('l'), Right),
    (PageUp, Left),
    (Char('h'), Left),
    (Char('k'), Up),
    (Char('j'), Down),
    (Char('Z'), Esc),
    (Backspace, Esc),
    (F(1), Char('?')),
];

pub fn bindings() -> impl Iterator<Item = &'static KeyBinding> {
    GROUPS.iter().flat_map(|group| group.bindings)
}

pub fn action(key: KeyPress) -> Option<Action> {
    if key.modifiers.ctrl || key.modifiers.alt {
        return None;
    }
    let code = SYNONYMS.iter().find(|(synonym, _)| *synonym == key.code).map_or(key.code, |&(_, code)| code);
    bindings().flat_map(|binding| binding.keys).find(|(bound, _)| *bound == code).map(|&(_, action)| action)
}

/// The lines that one notch of the wheel scrolls a tree or a graph.
pub const WHEEL_LINES: usize = 3;
/// The lines that PageUp and PageDown scroll.
const PAGE_LINES: isize = 10;

/// How far a key or the wheel moves through a list or a text.
pub fn scroll_distance(event: &Event) -> isize {
    match (event, event.key_code()) {
        (Event::Wheel(Direction::Up, _), _) | (_, Some(Up | Char('k'))) => -1,
        (Event::Wheel(Direction::Down, _), _) | (_, Some(Down | Char('j'))) => 1,
        (_, Some(PageUp)) => -PAGE_LINES,
        (_, Some(PageDown)) => PAGE_LINES,
        (_, Some(Home)) => isize::MIN / 2,
        (_, Some(End)) => isize::MAX / 2,
        _ => 0,
    }
}

pub fn name(key: KeyCode) -> String {
    match key {
        Left => "←".into(),
        Right => "→".into(),
        Up => "↑".into(),
        Down => "↓".into(),
        BackTab => "Shift-Tab".into(),
        Char(' ') => "Space".into(),
        Char(letter) => letter.to_string(),
        F(number) => format!("F{number}"),
        other => format!("{other:?}"),
    }
}

impl KeyBinding {
    pub fn names(&self) -> Vec<String> {
        self.keys.iter().map(|&(key, _)| name(key)).collect()
    }
}
