//! Copying a screen into ratatui's buffer.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};

use crate::render::export::{FontEffect, style};
use crate::stepper::interface::{ColumnRange, Screen};
use crate::syntax::width;

pub fn paint(screen: &Screen, buffer: &mut Buffer, has_color: bool) {
    let area = buffer.area;
    for (row, line) in (0..area.height).zip(&screen.lines) {
        let mut column = 0;
        for (text, role, mark) in line.runs() {
            let (hue, effects) = style(role, mark);
            let fg = hue.filter(|_| has_color).map(|hue| Color::Indexed(hue as u8));
            let look = Style { fg, add_modifier: effects.iter().map(modifier).collect(), ..Style::new() };
            if column < usize::from(area.width) {
                buffer.set_string(column as u16, row, text, look);
            }
            column += width(text);
        }
    }
    for ColumnRange { row, columns } in screen.selected.iter().filter(|range| range.row < usize::from(area.height)) {
        for column in columns.clone().take_while(|&column| column < usize::from(area.width)) {
            // The terminal's own two colours, swapped, are its strongest contrast on any theme.
            let cell = &mut buffer[(column as u16, *row as u16)];
            cell.fg = Color::Reset;
            cell.modifier.remove(Modifier::DIM);
            cell.modifier.insert(Modifier::REVERSED | Modifier::BOLD);
        }
    }
}

fn modifier(effect: &FontEffect) -> Modifier {
    match effect {
        FontEffect::Bold => Modifier::BOLD,
        FontEffect::Dim => Modifier::DIM,
        FontEffect::Italic => Modifier::ITALIC,
        FontEffect::Underlined => Modifier::UNDERLINED,
        FontEffect::Reversed => Modifier::REVERSED,
    }
}
