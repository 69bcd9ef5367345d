//! Which part of the stepper each event goes to.

use std::time::{Duration, Instant};

use crossterm::event::Event;

use super::app::App;
use super::dialog::{Dialog, InfoText, Prompt};
use super::keymap::{self, Action};
use super::screen::{InputMode, Interactive, Screen};
use crate::syntax::Text;

const PLAY_INTERVAL: Duration = Duration::from_millis(800);

impl Interactive for App {
    fn handle(&mut self, event: &Event) {
        match event {
            Event::Resize(..) | Event::FocusGained | Event::FocusLost => return,
            Event::Key(_) | Event::Paste(_) => self.message = None,
            Event::Mouse(_) => {}
        }
        match event {
            _ if matches!(self.dialog, Some(Dialog::Reading { reading: InfoText::Summary, .. })) => {
                self.answer_summary(event)
            }
            _ if self.dialog.is_some() => self.answer_dialog(event),
            _ if self.quiz.is_some() => self.answer_quiz(event),
            Event::Key(_) | Event::Mouse(_) if self.graph.is_some() => {
                if let Some(action) = self.answer_graph(event) {
                    self.act(action);
                }
            }
            Event::Key(key) => {
                if let Some(action) = keymap::action(*key) {
                    self.act(action);
                }
            }
            Event::Mouse(mouse) => self.point(*mouse),
            Event::Paste(text) => self.open_editor(Some(text)),
            _ => {}
        }
        if self.walk.is_none() && self.dialog.is_none() {
            self.open_examples();
        }
        self.renew_graph();
    }

    fn focus(&self) -> InputMode {
        match (&self.dialog, &self.quiz) {
            (Some(Dialog::Question { question: Prompt::Term, .. }), _) => InputMode::Editor,
            (Some(Dialog::Question { .. }), _) => InputMode::Prompt,
            (Some(Dialog::Menu(_)), _) if self.example_search.is_some() => InputMode::Prompt,
            (None, Some(_)) => InputMode::Prompt,
            _ => InputMode::Commands,
        }
    }

    fn tick(&mut self) -> bool {
        let is_due = self.dialog.is_none() && self.playing.is_some_and(|last| last.elapsed() >= PLAY_INTERVAL);
        if is_due {
            self.act(Action::Forward);
            self.playing = self.walk.as_ref().filter(|walk| walk.ending().is_none()).map(|_| Instant::now());
        }
        let is_reloaded = self.reload();
        self.renew_graph();
        is_reloaded || is_due
    }

    fn screen(&mut self, columns: usize, rows: usize) -> Screen {
        self.compose(columns, rows)
    }

    fn is_done(&self) -> bool {
        self.is_done
    }

    fn farewell(&mut self) -> Vec<String> {
        if let Some(Dialog::Question { question: Prompt::Term, field }) = self.dialog.take() {
            self.remember(&field);
        }
        let heading = (!self.history.is_empty()).then(|| "# typed in paso".to_string());
        let terms = self.history.iter().map(|text| Text::plain(text).spelled(self.options.ascii).as_str().into());
        let summary = self.summary().into_iter().filter(|_| self.round.is_worth_a_summary());
        let summary = summary.map(|line| line.spelled(self.options.ascii).as_str().into());
        heading.into_iter().chain(terms).chain(summary).collect()
    }
}
