//! The pane of a prompt: its field, and under it what was wrong with the last answer.

use super::texts::error_lines;
use crate::stepper::dialogs::Prompt;
use crate::stepper::dialogs::field::Field;
use crate::stepper::interface::{Cell, ColumnRange};
use crate::stepper::screen::builder::{FRAME, ScreenBuilder};
use crate::stepper::screen::lines::{scroll_hint, scroll_marker, scroll_to_show};
use crate::stepper::session::navigator::Navigator;
use crate::syntax::{Role, Text};

pub fn draw(
    screen: &mut ScreenBuilder,
    prompt: &Prompt,
    field: &mut Field,
    navigator: Option<&Navigator>,
    height: usize,
) {
    let title = match prompt {
        Prompt::Term => "Type or paste a term".into(),
        Prompt::Step if navigator.is_some_and(|navigator| navigator.run.is_some()) => "Go to step".into(),
        Prompt::Step => "Go to rule number".into(),
        Prompt::Rule => "Run to the rule (the selected one, if none is named)".into(),
        Prompt::Number => "The program reads a number".into(),
        Prompt::FileName(scope) => format!("Save as ({})", scope.endings()),
        Prompt::Overwrite(_, name) => format!("Type y to replace {name}, which exists"),
    };
    let error: Vec<_> = field.error.iter().flat_map(|error| error_lines(error, &screen.inner())).collect();
    let (typed, cursor) = field.lines(&screen.inner());
    let shown = typed.len().min(height.saturating_sub(error.len()).max(height.div_ceil(3)));
    let first = scroll_to_show(0, &(cursor.row..cursor.row + 1), shown, typed.len());
    let rest = height - shown;
    field.scroll = field.scroll.min(error.len().saturating_sub(rest));
    let remarks = [scroll_hint("PgUp PgDn", field.scroll, rest, error.len()), scroll_marker(first, shown, typed.len())];
    let remark = remarks.into_iter().find(|remark| remark.width() > 0).unwrap_or_default();
    screen.title(Text::new(title, Role::Heading), remark);
    let (row, column) = (screen.lines.len() + cursor.row - first, FRAME / 2 + cursor.column);
    screen.cursor = Some(Cell { row, column });
    if field.is_suggestion {
        screen.selected.push(ColumnRange { row, columns: FRAME / 2..column });
    }
    let gap = (rest > error.len() + 1).then(Text::default);
    let below = gap.into_iter().chain(error.into_iter().skip(field.scroll));
    screen.body(typed.into_iter().skip(first).take(shown).chain(below), height);
}
