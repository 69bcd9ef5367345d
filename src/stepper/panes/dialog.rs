//! The pane of a dialog.

use super::frame::{FRAME, more_by};
use super::texts::error_lines;
use crate::render::layout::Page;
use crate::stepper::app::App;
use crate::stepper::dialog::{Dialog, Menu, OpenMenu, Prompt};
use crate::stepper::field::Field;
use crate::stepper::save::endings;
use crate::stepper::screen::{ColumnRange, Cursor, Screen, follow, more};
use crate::syntax::{Role, Text};

/// The width of the list of rules, beside which the chosen one is typeset.
const LIST_WIDTH: usize = 22;

fn title(question: &Prompt, has_steps: bool) -> String {
    match question {
        Prompt::Term => "Type or paste a term".into(),
        Prompt::Step => if has_steps { "Go to step" } else { "Go to rule number" }.into(),
        Prompt::Rule => "Run to the rule (the selected one, if none is named)".into(),
        Prompt::Number => "The program reads a number".into(),
        Prompt::FileName(extent) => format!("Save as ({})", endings(*extent)),
        Prompt::Overwrite(_, name) => format!("Type y to replace {name}, which exists"),
    }
}

/// A pane with a field, and some lines under it that PageDown scrolls.
struct FieldPane<'a> {
    title: String,
    field: &'a mut Field,
    below: Vec<Text>,
}

impl FieldPane<'_> {
    fn add_to(self, screen: &mut Screen, page: &Page, height: usize) {
        let typed = self.field.lines(&page.narrowed(FRAME));
        let all = typed.lines.len();
        let shown = all.min(height.saturating_sub(self.below.len()).max(height.div_ceil(3)));
        let first = follow(0, &(typed.row..typed.row + 1), shown, all);
        let rest = height - shown;
        self.field.scroll = self.field.scroll.min(self.below.len().saturating_sub(rest));
        let remarks = [more_by("PgUp PgDn", self.field.scroll, rest, self.below.len()), more(first, shown, all)];
        let remark = remarks.into_iter().find(|remark| remark.width() > 0).unwrap_or_default();
        screen.rule(page, screen.corners(), Text::new(self.title, Role::Heading), remark);
        let row = screen.lines.len() + typed.row - first;
        screen.cursor = Some(Cursor { row, column: FRAME / 2 + typed.column });
        if self.field.is_suggestion {
            screen.selected.push(ColumnRange { row, columns: FRAME / 2..FRAME / 2 + typed.column });
        }
        let gap = (rest > self.below.len() + 1).then(Text::default);
        let below = gap.into_iter().chain(self.below.into_iter().skip(self.field.scroll));
        screen.framed(page, typed.lines.into_iter().skip(first).take(shown).chain(below), height);
    }
}

impl App {
    pub(super) fn dialog_pane(&mut self, screen: &mut Screen, page: &Page, height: usize) {
        let inner = page.narrowed(FRAME);
        let Some(mut dialog) = self.dialog.take() else { return };
        match &mut dialog {
            Dialog::Reading { reading, first_line } => {
                let (title, lines) = self.text(reading, &inner);
                screen.scrolled(page, Text::new(title, Role::Heading), lines, first_line, height);
            }
            Dialog::Question { question, field } => {
                let title = title(question, self.walk.as_ref().is_some_and(|walk| walk.run.is_some()));
                let below = field.error.iter().flat_map(|error| error_lines(error, &inner)).collect();
                FieldPane { title, field, below }.add_to(screen, page, height);
            }
            Dialog::Menu(list) => self.menu_pane(screen, page, list, height),
        }
        self.dialog = Some(dialog);
    }

    fn menu_pane(&mut self, screen: &mut Screen, page: &Page, list: &mut OpenMenu, height: usize) {
        let inner = page.narrowed(FRAME);
        let has_details = list.menu == Menu::Rules && inner.width >= 2 * LIST_WIDTH;
        let column = Page { width: if has_details { LIST_WIDTH } else { inner.width }, ..inner.clone() };
        let all = self.menu_length(list.menu);
        let shown = height / list.menu.rows_of_an_entry();
        let first = list.chosen.saturating_sub(shown / 2).min(all.saturating_sub(shown));
        screen.rule(page, screen.corners(), self.menu_title(list.menu), more(first, shown, all));
        let mut lines = Vec::new();
        for (entry, texts) in (first..).zip(self.menu_entries(list.menu, first..all.min(first + shown), &column)) {
            for text in texts {
                let row = screen.lines.len() + lines.len();
                let columns = 1..column.width + FRAME - 1;
                if entry == list.chosen {
                    screen.selected.push(ColumnRange { row, columns: columns.clone() });
                }
                self.shown.entries.add(row, columns, entry);
                lines.push(column.clip(text));
            }
        }
        lines.resize(height, Text::default());
        if has_details {
            let details = self.rule_details(list.chosen, &inner.narrowed(LIST_WIDTH + 2));
            for (line, detail) in lines.iter_mut().zip(scrolled(details, &mut list.scroll, height)) {
                line.pad(LIST_WIDTH + 2);
                line.append(&detail);
            }
        }
        screen.framed(page, lines, height);
    }
}

/// Some lines from `first` on, under which the last row says how many more there are.
fn scrolled(lines: Vec<Text>, first: &mut usize, height: usize) -> Vec<Text> {
    if lines.len() <= height {
        return lines;
    }
    let shown = height.saturating_sub(1);
    *first = (*first).min(lines.len() - shown);
    let remark = more_by("←→", *first, shown, lines.len());
    lines.into_iter().skip(*first).take(shown).chain([remark]).collect()
}
