//! The screen put together from its panes.

use super::frame::PROMPT;
use crate::render::layout::Page;
use crate::stepper::app::App;
use crate::stepper::dialog::{Dialog, InfoText, Menu, Prompt};
use crate::stepper::heights::{Room, titled};
use crate::stepper::screen::{Screen, is_too_small};
use crate::stepper::shown::Shown;
use crate::syntax::{Printer, Text};

impl App {
    pub fn compose(&mut self, columns: usize, rows: usize) -> Screen {
        let printer = self.walk.as_ref().map_or_else(Printer::default, |walk| walk.printer.clone());
        let page = Page { printer, width: columns, ascii: self.options.ascii };
        self.shown = Shown { drawing_scroll: self.shown.drawing_scroll, layout: self.shown.layout, ..Shown::default() };
        if is_too_small(columns, rows) {
            return Screen::too_small(&page);
        }
        let mut screen = Screen::default();
        let header = self.header();
        screen.ends(&page, header.title, header.notes);
        // The rows between the header and the frame's last line.
        let body = rows - 3;
        match &self.dialog {
            None if self.quiz.is_none() => {
                self.main_panes(&mut screen, &page, Room { rows: body, side: self.has_side_panes })
            }
            None => self.quiz_panes(&mut screen, &page, body),
            Some(Dialog::Question { question, .. }) if *question != Prompt::Term => {
                self.main_panes(&mut screen, &page, Room { rows: body - titled(PROMPT), side: Some(false) });
                self.dialog_pane(&mut screen, &page, PROMPT);
            }
            Some(dialog) => {
                if is_about_the_term(dialog) && body > 3 * PROMPT {
                    self.term_above_dialog(&mut screen, &page, body / 4);
                }
                let height = body - screen.lines.len();
                self.dialog_pane(&mut screen, &page, height);
            }
        }
        if screen.lines.len() < rows - 1 {
            screen.rule(&page, ["└", "┘"], Text::default(), Text::default());
        }
        screen.lines.push(page.clip(self.footer(&page)));
        if let Some(message) = &self.message {
            let lines = page.narrowed(1).wrap(message.clone(), 0);
            screen.cover_foot(page.narrowed(1).at_most(lines, rows - 1));
        }
        screen
    }

    fn main_panes(&mut self, screen: &mut Screen, page: &Page, room: Room) {
        if self.graph.is_some() {
            self.graph_panes(screen, page, room.rows);
        } else if self.quiz.is_some() {
            self.practised_panes(screen, page, room);
        } else {
            self.step_panes(screen, page, room);
        }
    }
}

fn is_about_the_term(dialog: &Dialog) -> bool {
    match dialog {
        Dialog::Reading { reading, .. } => matches!(reading, InfoText::Why | InfoText::Problem { .. }),
        Dialog::Menu(list) => matches!(list.menu, Menu::Rules | Menu::Export),
        Dialog::Question { .. } => false,
    }
}
