//! Text for a terminal, in its own palette. Each mark has a weight or a line too, so that colour is never needed.

use crate::syntax::{Mark, Role, Text};

/// By their numbers in a terminal's palette. Yellow, white and black are avoided, since some theme hides each.
#[derive(Clone, Copy)]
pub enum Hue {
    Red = 1,
    Green = 2,
    Blue = 4,
    Magenta = 5,
    Cyan = 6,
}

/// By their numbers in an escape sequence.
#[derive(Clone, Copy)]
pub enum FontEffect {
    Bold = 1,
    Dim = 2,
    Italic = 3,
    Underlined = 4,
    Reversed = 7,
}

/// How a run of text looks.
pub fn style(role: Role, mark: Mark) -> (Option<Hue>, &'static [FontEffect]) {
    use FontEffect::{Bold, Dim, Italic, Reversed, Underlined};
    match (mark, role) {
        (Mark::Redex | Mark::Fault, _) => (Some(Hue::Red), &[Bold, Underlined]),
        (Mark::Contractum, _) => (Some(Hue::Green), &[Bold, Underlined]),
        (Mark::Binder, _) => (Some(Hue::Magenta), &[Bold, Underlined, Reversed]),
        (Mark::Argument, _) => (Some(Hue::Blue), &[Italic, Underlined]),
        (Mark::Latest, _) | (_, Role::Heading) => (None, &[Bold]),
        (_, Role::Plain | Role::Keyword | Role::Variable) => (None, &[]),
        (_, Role::Metavariable) => (None, &[Italic]),
        (_, Role::Abbreviation) => (Some(Hue::Magenta), &[]),
        (_, Role::Blank) => (Some(Hue::Magenta), &[Bold]),
        (_, Role::Rule) => (Some(Hue::Cyan), &[Bold]),
        (_, Role::Faint) => (None, &[Dim]),
        (_, Role::Good) => (Some(Hue::Green), &[Bold]),
        (_, Role::Bad) => (Some(Hue::Red), &[Bold]),
    }
}

pub fn paint(line: &Text, color: bool) -> String {
    if !color {
        return line.as_str().trim_end().into();
    }
    let painted = line.runs().map(|(text, role, mark)| {
        let (hue, effects) = style(role, mark);
        let color = hue.map(|hue| format!("\x1b[38;5;{}m", hue as u8));
        let reset = if !effects.is_empty() { "\x1b[0m" } else { hue.map_or("", |_| "\x1b[39m") };
        let effects = effects.iter().map(|&effect| format!("\x1b[{}m", effect as u8));
        color.into_iter().chain(effects).collect::<String>() + text + reset
    });
    painted.collect()
}
