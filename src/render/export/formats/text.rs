//! Text for a terminal, in its own palette. Each mark has a weight or a line too, so that colour is never needed.

use crossterm::style::{Attribute, Color, ContentStyle, Stylize};

use crate::syntax::{Mark, Role, Text};

/// How a run of text looks. Yellow, white and black are avoided, since one or another theme hides them.
pub fn style(role: Role, mark: Mark) -> ContentStyle {
    let plain = ContentStyle::new();
    match (mark, role) {
        (Mark::Redex, _) => plain.with(Color::DarkRed).underlined().bold(),
        (Mark::Contractum, _) => plain.with(Color::DarkGreen).underlined().bold(),
        (Mark::Binder, _) => plain.with(Color::DarkMagenta).underlined().bold().attribute(Attribute::Reverse),
        (Mark::Argument, _) => plain.with(Color::DarkBlue).underlined().italic(),
        (Mark::Fault, _) => plain.with(Color::DarkRed).underlined().bold(),
        (Mark::Latest, _) => plain.bold(),
        (_, Role::Plain | Role::Keyword | Role::Variable) => plain,
        (_, Role::Metavariable) => plain.italic(),
        (_, Role::Abbreviation) => plain.with(Color::DarkMagenta),
        (_, Role::Blank) => plain.with(Color::DarkMagenta).bold(),
        (_, Role::Rule) => plain.with(Color::DarkCyan).bold(),
        (_, Role::Faint) => plain.dim(),
        (_, Role::Heading) => plain.bold(),
        (_, Role::Good) => plain.with(Color::DarkGreen).bold(),
        (_, Role::Bad) => plain.with(Color::DarkRed).bold(),
    }
}

pub fn paint(line: &Text, color: bool) -> String {
    if !color {
        return line.as_str().trim_end().into();
    }
    line.runs().map(|(text, role, mark)| style(role, mark).apply(text).to_string()).collect()
}
