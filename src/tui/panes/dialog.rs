//! The pane of a dialog, and that of a practice question.

use crate::layout::Page;
use crate::study::practice;
use crate::syntax::{Role, Text};
use crate::tui::app::App;
use crate::tui::dialog::{Dialog, Field, Question};
use crate::tui::menus::Menu;
use crate::tui::screen::{Screen, follow, more};
use crate::tui::texts::error_lines;

/// The width of the list of rules, beside which the chosen one is typeset.
const LIST_WIDTH: usize = 22;

pub fn hints(dialog: &Dialog) -> &'static str {
    match dialog {
        Dialog::Reading(..) => "↑↓ scroll  Esc close",
        Dialog::Question(Question::Term, _) => "Enter run  Ctrl-J new line  Ctrl-U clear  Esc keep for later",
        Dialog::Question(..) => "Enter go on  Esc cancel",
        Dialog::Menu(menu, _) => menu.words().1,
    }
}

fn title(question: &Question, has_steps: bool) -> String {
    match question {
        Question::Term => "Type or paste a term".into(),
        Question::Step => if has_steps { "Go to step" } else { "Go to rule number" }.into(),
        Question::Rule => "Run to the rule (the selected one, if none is named)".into(),
        Question::Number => "The program reads a number".into(),
        Question::FileName(_) => "Save as (.tex, .typ, .md, .json or .txt)".into(),
        Question::Overwrite(_, name) => format!("{name} exists. Type y to replace it"),
    }
}

/// Adds a field with some lines under it, keeping the cursor in view.
fn field(screen: &mut Screen, page: &Page, field: &Field, mut below: Vec<Text>, height: usize) {
    let (lines, (row, column)) = field.lines(&page.narrowed(4));
    below.truncate(height - lines.len().min(height.div_ceil(3)));
    let shown = lines.len().min(height - below.len());
    let first = follow(0, &(row..row + 1), shown, lines.len());
    screen.cursor = Some((screen.lines.len() + row - first, 2 + column));
    screen.framed(page, lines.into_iter().skip(first).take(shown).chain(below), height);
}

impl App {
    pub(super) fn dialog_pane(&mut self, screen: &mut Screen, page: &Page, height: usize) {
        let (inner, corners) = (page.narrowed(4), if screen.lines.len() > 1 { ["├", "┤"] } else { ["┌", "┐"] });
        let Some(mut dialog) = self.dialog.take() else { return };
        match &mut dialog {
            Dialog::Reading(reading, first) => {
                let (title, lines) = self.text(reading, &inner);
                *first = (*first).min(lines.len().saturating_sub(height));
                screen.rule(page, corners, Text::new(title, Role::Heading), more(*first, height, lines.len()));
                screen.framed(page, lines.into_iter().skip(*first), height);
            }
            Dialog::Question(question, typed) => {
                let has_steps = self.walk.as_ref().is_some_and(|walk| walk.task.has_steps());
                screen.rule(page, corners, Text::new(title(question, has_steps), Role::Heading), Text::default());
                let error = typed.error.iter().flat_map(|error| error_lines(error, &inner));
                field(screen, page, typed, (height > 3).then(Text::default).into_iter().chain(error).collect(), height);
            }
            Dialog::Menu(menu, chosen) => {
                self.targets.menu = self.menu_pane(screen, page, corners, (*menu, *chosen), height)
            }
        }
        self.dialog = Some(dialog);
    }

    /// Gives the row on screen of each entry that is shown.
    fn menu_pane(
        &self,
        screen: &mut Screen,
        page: &Page,
        corners: [&str; 2],
        (menu, chosen): (Menu, usize),
        height: usize,
    ) -> Vec<(usize, usize)> {
        let inner = page.narrowed(4);
        let (all, row) = self.menu_rows(menu, &inner);
        let first = chosen.saturating_sub(height / 2).min(all.saturating_sub(height));
        screen.rule(page, corners, Text::new(menu.words().0, Role::Heading), more(first, height, all));
        let has_details = menu == Menu::Rules && inner.width >= 2 * LIST_WIDTH;
        let list = Page { width: if has_details { LIST_WIDTH } else { inner.width }, ..inner.clone() };
        let details = if has_details { self.rule_details(chosen, &inner.narrowed(LIST_WIDTH + 2)) } else { Vec::new() };
        screen.selected.extend((chosen < all).then(|| (screen.lines.len() + chosen - first, 1..list.width + 3)));
        let targets = (screen.lines.len()..).zip(first..all.min(first + height)).collect();
        let lines = (0..height).map(|line| {
            let mut text = if first + line < all { list.clip(row(first + line)) } else { Text::default() };
            details.get(line).inspect(|_| text.pad(LIST_WIDTH + 2)).into_iter().fold(text, Text::then)
        });
        screen.framed(page, lines, height);
        targets
    }

    pub(super) fn quiz_pane(&self, screen: &mut Screen, page: &Page, height: usize) {
        let Some(quiz) = &self.quiz else { return };
        let score = Text::plain(format!("{} of {}", quiz.practice.score.right, quiz.practice.score.asked));
        screen.rule(page, ["├", "┤"], Text::new(quiz.words().0, Role::Heading), score);
        let feedback = page.narrowed(4).wrap(quiz.feedback.clone(), 2);
        match quiz.practice.question {
            Some(practice::Question::Rule(_) | practice::Question::Result(_)) => {
                field(screen, page, &quiz.field, feedback, height)
            }
            _ => screen.framed(page, feedback, height),
        }
    }
}
