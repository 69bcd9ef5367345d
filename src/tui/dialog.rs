//! What takes the keys for a while: a text to read, a question to answer, a menu to pick from.

use crossterm::event::{Event, KeyCode, MouseEventKind};

use super::app::App;
use super::field::Field;
use super::menus::List;
use super::save::Extent;
use crate::syntax::{Error, Result};
use crate::workspace::read_integer;

pub enum Dialog {
    Reading { reading: Reading, first_line: usize },
    Question { question: Question, field: Field },
    Menu(List),
}

pub enum Reading {
    Help,
    Why,
    InFull,
    /// The keys of practice, the selected goal in full, and the rules on offer.
    PracticeHelp,
    Summary,
    Problem {
        title: &'static str,
        error: Error,
    },
}

#[derive(Clone, PartialEq)]
pub enum Question {
    Term,
    Step,
    Rule,
    Number,
    FileName(Extent),
    Overwrite(Extent, String),
}

/// The rows that PageUp and PageDown move.
const PAGE: isize = 10;

/// How far a key or the wheel moves through a list.
pub fn movement(event: &Event) -> isize {
    match event {
        Event::Mouse(mouse) => {
            isize::from(mouse.kind == MouseEventKind::ScrollDown) - isize::from(mouse.kind == MouseEventKind::ScrollUp)
        }
        Event::Key(key) => match key.code {
            KeyCode::Up | KeyCode::Char('k') => -1,
            KeyCode::Down | KeyCode::Char('j') => 1,
            KeyCode::PageUp => -PAGE,
            KeyCode::PageDown => PAGE,
            KeyCode::Home => isize::MIN / 2,
            KeyCode::End => isize::MAX / 2,
            _ => 0,
        },
        _ => 0,
    }
}

impl App {
    pub fn read(&mut self, reading: Reading) {
        self.dialog = Some(Dialog::Reading { reading, first_line: 0 });
    }

    pub fn ask(&mut self, question: Question, field: Field) {
        self.dialog = Some(Dialog::Question { question, field });
    }

    /// The current term as it was written.
    fn written_term(&self) -> &str {
        let Some(program) = self.workspace.as_ref().map(|workspace| &workspace.program) else { return "" };
        &program.source.text[program.items[self.at.term].span.clone()]
    }

    /// Opens the editor on what was pasted, on the draft, or on the current term.
    pub fn open_editor(&mut self, pasted: Option<&str>) {
        let text = pasted.map(str::trim_end).or(self.draft.as_deref()).unwrap_or(self.written_term());
        self.ask(Question::Term, Field::with_history(text, &self.history));
    }

    /// Adds what was typed in the editor to the history, whether it ran or not.
    pub fn remember(&mut self, field: &Field) {
        for text in field.left_behind().iter().map(String::as_str).chain([field.text()]) {
            if !text.trim().is_empty() && text != self.written_term() && !self.history.iter().any(|known| known == text)
            {
                self.history.push(text.into());
            }
        }
    }

    pub fn answer_dialog(&mut self, event: &Event) {
        match self.dialog.take() {
            Some(Dialog::Question { question, field }) => self.answer_question(question, field, event),
            Some(Dialog::Menu(list)) if self.example_search.is_some() => self.answer_menu(list, event),
            Some(_) if matches!(event, Event::Paste(_)) => self.open_editor(event.as_paste_event()),
            Some(Dialog::Menu(list)) => self.answer_menu(list, event),
            // Any key that does not scroll closes it.
            Some(Dialog::Reading { .. }) if event.is_key() && movement(event) == 0 => {}
            Some(Dialog::Reading { reading, first_line }) => {
                self.dialog =
                    Some(Dialog::Reading { reading, first_line: first_line.saturating_add_signed(movement(event)) });
            }
            None => {}
        }
    }

    fn answer_question(&mut self, question: Question, mut field: Field, event: &Event) {
        let is_editor = question == Question::Term;
        match event.as_key_event().map(|key| (key.code, key.modifiers)) {
            Some((KeyCode::Esc, _)) if is_editor => {
                self.remember(&field);
                self.draft = Some(field.text().to_string()).filter(|text| text != self.written_term());
            }
            Some((KeyCode::Esc, _)) => {}
            Some((KeyCode::Enter, held)) if held.is_empty() || !is_editor => {
                if let Err(error) = self.submit(&question, &field) {
                    field.error = Some(error);
                    field.scroll = 0;
                    self.ask(question, field);
                }
            }
            _ => {
                field.edit(event);
                self.ask(question, field);
            }
        }
    }

    fn submit(&mut self, question: &Question, field: &Field) -> Result<()> {
        let text = field.text().trim();
        match (question, &mut self.walk) {
            (Question::Term, _) => {
                let before = self.history.clone();
                self.remember(field);
                // A text that cannot be read is still in the editor.
                self.run_typed(field.text()).inspect_err(|_| self.history = before)?;
                self.draft = None;
            }
            (Question::Step, Some(walk)) => {
                let number = text.replace([',', '_'], "").parse::<usize>();
                let index = number.map_err(|_| Error::new("a step is a number from 1 on"))?.saturating_sub(1);
                if walk.run.is_some() { walk.go(index) } else { walk.go_to_rule(index) }
            }
            (Question::Rule, Some(walk)) => {
                let node = walk.place.selected;
                let selected =
                    walk.board().filter(|board| board.has_rule(node)).and_then(|board| board.tree.rule(node));
                let selected = selected.map(|rule| walk.language().rules[rule].name.clone());
                self.sought = if text.is_empty() { selected } else { Some(text.into()) };
                self.find(true)?;
            }
            (Question::Number, Some(walk)) => {
                walk.supply(
                    read_integer(text).ok_or_else(|| Error::new("the program reads an integer, such as 6 or -7"))?,
                );
                if self.quiz.is_some() {
                    self.pose();
                }
            }
            (Question::FileName(extent), _) => self.save(*extent, text, false)?,
            (Question::Overwrite(extent, name), _) if ["y", "yes"].contains(&text.to_lowercase().as_str()) => {
                self.save(*extent, name, true)?;
            }
            (Question::Overwrite(extent, name), _) => self.ask(Question::FileName(*extent), Field::suggesting(name)),
            (_, None) => {}
        }
        Ok(())
    }
}
