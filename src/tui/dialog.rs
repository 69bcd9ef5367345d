//! What takes the keys for a while: a text to read, a question to answer, a menu to pick from.

use crossterm::event::{Event, KeyCode, KeyModifiers, MouseEventKind};
use tui_input::backend::crossterm::to_input_request;
use tui_input::{Input, InputRequest};

use super::app::App;
use super::keymap::{self, Action};
use super::menus::Menu;
use super::save::Extent;
use crate::layout::Page;
use crate::syntax::{Error, Result, Source, Text, width};
use crate::workspace::read_integer;

pub enum Dialog {
    /// With the first line shown.
    Reading(Reading, usize),
    Question(Question, Field),
    /// With the chosen row.
    Menu(Menu, usize),
}

pub enum Reading {
    Help,
    Why,
    InFull,
    /// A title, and an error.
    Problem(&'static str, Error),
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

/// Text that is being typed, and what was wrong with it.
#[derive(Default)]
pub struct Field {
    input: Input,
    pub error: Option<Error>,
}

/// How far a key or the wheel moves through a list, where a page is `page` rows.
pub fn movement(event: &Event, page: isize) -> isize {
    match event {
        Event::Mouse(mouse) => {
            isize::from(mouse.kind == MouseEventKind::ScrollDown) - isize::from(mouse.kind == MouseEventKind::ScrollUp)
        }
        Event::Key(key) => match key.code {
            KeyCode::Up | KeyCode::Char('k') => -1,
            KeyCode::Down | KeyCode::Char('j') => 1,
            KeyCode::PageUp => -page,
            KeyCode::PageDown => page,
            KeyCode::Home => isize::MIN / 2,
            KeyCode::End => isize::MAX / 2,
            _ => 0,
        },
        _ => 0,
    }
}

impl Field {
    pub fn new(text: &str) -> Field {
        Field { input: Input::new(clean(text)), error: None }
    }

    pub fn text(&self) -> &str {
        self.input.value()
    }

    fn insert(&mut self, text: &str) {
        let (text, cursor) = (clean(text), self.input.cursor());
        let (before, after) = self.text().split_at(self.offset());
        self.input = Input::new(format!("{before}{text}{after}")).with_cursor(cursor + text.chars().count());
    }

    fn offset(&self) -> usize {
        self.text().char_indices().nth(self.input.cursor()).map_or(self.text().len(), |found| found.0)
    }

    /// Moves the cursor to the same column of the line above or below.
    fn climb(&mut self, is_down: bool) {
        let before = &self.text()[..self.offset()];
        let (line, column) = (before.matches('\n').count(), before.chars().rev().take_while(|&c| c != '\n').count());
        let lengths: Vec<_> = self.text().split('\n').map(|line| line.chars().count()).collect();
        let line = if is_down { (line + 1).min(lengths.len() - 1) } else { line.saturating_sub(1) };
        self.input
            .handle(InputRequest::SetCursor(lengths[..line].iter().sum::<usize>() + line + column.min(lengths[line])));
    }

    pub fn edit(&mut self, event: &Event) {
        let key = event.as_key_event().map(|key| (key.code, key.modifiers));
        match (event, key) {
            (Event::Paste(text), _) => self.insert(text),
            (_, Some((KeyCode::Enter, _) | (KeyCode::Char('j'), KeyModifiers::CONTROL))) => self.insert("\n"),
            (_, Some((code @ (KeyCode::Up | KeyCode::Down), _))) => self.climb(code == KeyCode::Down),
            // AltGr arrives on Windows as Ctrl and Alt together.
            (_, Some((KeyCode::Char(c), held)))
                if held.contains(KeyModifiers::CONTROL) == held.contains(KeyModifiers::ALT) =>
            {
                self.insert(&c.to_string())
            }
            _ => drop(to_input_request(event).and_then(|request| self.input.handle(request))),
        }
    }

    /// The text cut into lines, with the line and the column of the cursor.
    pub fn lines(&self, page: &Page) -> (Vec<Text>, (usize, usize)) {
        let (mut lines, mut cursor, mut column) = (vec![String::new()], None, 0);
        for (index, c) in self.text().chars().enumerate() {
            let shown = page.spell(Text::plain(c.to_string()));
            if c != '\n' && column + shown.width() >= page.width {
                lines.push(String::new());
                column = 0;
            }
            cursor = cursor.or((index == self.input.cursor()).then_some((lines.len() - 1, column)));
            match lines.last_mut().filter(|_| c != '\n') {
                Some(line) => line.push_str(shown.as_str()),
                None => lines.push(String::new()),
            }
            column = if c == '\n' { 0 } else { column + width(shown.as_str()) };
        }
        let cursor = cursor.unwrap_or((lines.len() - 1, column));
        (lines.into_iter().map(Text::plain).collect(), cursor)
    }
}

fn clean(text: &str) -> String {
    Source::new("", text).text.replace('\t', "    ")
}

impl App {
    pub fn read(&mut self, reading: Reading) {
        self.dialog = Some(Dialog::Reading(reading, 0));
    }

    pub fn ask(&mut self, question: Question, start: &str) {
        self.dialog = Some(Dialog::Question(question, Field::new(start)));
    }

    /// Opens the editor on what was pasted, on the draft, or on the current term.
    pub fn open_editor(&mut self, pasted: Option<&str>) {
        let written = self
            .workspace
            .as_ref()
            .map(|workspace| &workspace.program.source.text[workspace.program.items[self.at.1].span.clone()]);
        let text = pasted.map(str::trim_end).or(self.draft.as_deref()).or(written).unwrap_or_default().to_string();
        self.ask(Question::Term, &text);
    }

    pub fn answer_dialog(&mut self, event: &Event) {
        let key = event.as_key_event();
        match self.dialog.take() {
            Some(Dialog::Menu(menu, row)) => self.answer_menu(menu, row, event),
            Some(Dialog::Reading(reading, first)) => match (movement(event, 10), key.map(keymap::action)) {
                (0, Some(Some(Action::Forward))) if matches!(reading, Reading::Help) => {
                    self.dialog = Some(Dialog::Reading(reading, first + 10))
                }
                (0, Some(_)) => {}
                (rows, _) => self.dialog = Some(Dialog::Reading(reading, first.saturating_add_signed(rows))),
            },
            Some(Dialog::Question(question, mut field)) => match key.map(|key| (key.code, key.modifiers)) {
                Some((KeyCode::Esc, _)) if question == Question::Term => self.draft = Some(field.text().into()),
                Some((KeyCode::Esc, _)) => {}
                Some((KeyCode::Enter, held)) if held.is_empty() || question != Question::Term => {
                    field.error = self.submit(&question, field.text()).err();
                    if field.error.is_some() {
                        self.dialog = Some(Dialog::Question(question, field));
                    }
                }
                _ => {
                    field.edit(event);
                    self.dialog = Some(Dialog::Question(question, field));
                }
            },
            None => {}
        }
    }

    fn submit(&mut self, question: &Question, text: &str) -> Result<()> {
        match (question, &mut self.walk) {
            (Question::Term, _) => {
                self.run_typed(text)?;
                self.draft = None;
            }
            (Question::Step, Some(walk)) => {
                let number = text
                    .trim()
                    .replace([',', '_'], "")
                    .parse::<usize>()
                    .map_err(|_| Error::new("a step is a number from 1 on"))?;
                if walk.task.has_steps() {
                    walk.go(number.saturating_sub(1))
                } else {
                    walk.go_to_rule(number.saturating_sub(1))
                }
            }
            (Question::Rule, walk) => {
                let selected = walk
                    .as_ref()
                    .and_then(|walk| Some(&walk.task.language.rules[walk.tree()?.rule(walk.place.selected)?].name));
                self.sought = Some(text.trim().to_string()).filter(|name| !name.is_empty()).or(selected.cloned());
                self.find(true)?;
            }
            (Question::Number, Some(walk)) => walk
                .supply(read_integer(text).ok_or_else(|| Error::new("the program reads an integer, such as 6 or -7"))?),
            (Question::FileName(extent), _) => self.save(*extent, text.trim(), false)?,
            (Question::Overwrite(extent, name), _) if ["y", "yes"].contains(&text.trim().to_lowercase().as_str()) => {
                self.save(*extent, name, true)?
            }
            (Question::Overwrite(extent, name), _) => self.ask(Question::FileName(*extent), name),
            (_, None) => {}
        }
        Ok(())
    }
}
