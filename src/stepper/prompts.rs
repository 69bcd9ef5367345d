//! What the keys do while a dialog is open, and what is done with the answer to a question.

use crossterm::event::{Event, KeyCode};

use super::app::App;
use super::dialog::{Dialog, Prompt, movement};
use super::field::Field;
use crate::engine::NodeId;
use crate::syntax::{Error, Result};
use crate::workspace::read_integer;

impl App {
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

    fn answer_question(&mut self, question: Prompt, mut field: Field, event: &Event) {
        let is_editor = question == Prompt::Term;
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

    fn submit(&mut self, question: &Prompt, field: &Field) -> Result<()> {
        let text = field.text().trim();
        match (question, &mut self.walk) {
            (Prompt::Term, _) => {
                let before = self.history.clone();
                self.remember(field);
                // A text that cannot be read is still in the editor.
                if let Err(error) = self.run_typed(field.text()) {
                    self.history = before;
                    return Err(error);
                }
                self.draft = None;
            }
            (Prompt::Step, Some(walk)) => {
                let number = text.replace([',', '_'], "").parse::<usize>();
                let index = number.map_err(|_| Error::new("a step is a number from 1 on"))?.saturating_sub(1);
                if walk.run.is_some() { walk.go(index) } else { walk.go_to_rule(NodeId::new(index)) }
            }
            (Prompt::Rule, Some(walk)) => {
                let selected = walk.selected_rule().map(|rule| walk.language().rules[rule].name.clone());
                self.sought = if text.is_empty() { selected } else { Some(text.into()) };
                self.find(true)?;
            }
            (Prompt::Number, Some(walk)) => {
                let number = read_integer(text);
                walk.supply(number.ok_or_else(|| Error::new("the program reads an integer, such as 6 or -7"))?);
                if self.quiz.is_some() {
                    self.pose();
                }
            }
            (Prompt::FileName(extent), _) => self.save(*extent, text, false)?,
            (Prompt::Overwrite(extent, name), _) if ["y", "yes"].contains(&text.to_lowercase().as_str()) => {
                self.save(*extent, name, true)?;
            }
            (Prompt::Overwrite(extent, name), _) => self.ask(Prompt::FileName(*extent), Field::suggesting(name)),
            (_, None) => {}
        }
        Ok(())
    }
}
