//! Text that is being typed.

use crossterm::event::{Event, KeyCode, KeyModifiers};
use tui_input::backend::crossterm::to_input_request;
use tui_input::{Input, InputRequest};

use crate::render::layout::Page;
use crate::syntax::{Error, Source, Text, width};

#[derive(Default)]
pub struct Field {
    input: Input,
    /// The text was offered, and typing replaces it.
    pub is_suggestion: bool,
    /// What was wrong with the text, and the first line shown of what stands under it.
    pub error: Option<Error>,
    pub scroll: usize,
    /// The texts that ↑ and ↓ lead to, each with the nearest last.
    earlier: Vec<String>,
    later: Vec<String>,
}

/// The text cut into lines, with the place of the cursor.
pub struct Lines {
    pub lines: Vec<Text>,
    pub row: usize,
    pub column: usize,
}

impl Field {
    pub fn new(text: &str) -> Field {
        Field { input: Input::new(clean(text)), ..Field::default() }
    }

    pub fn suggesting(text: &str) -> Field {
        Field { is_suggestion: true, ..Field::new(text) }
    }

    /// A field in which ↑ goes back through these texts.
    pub fn with_history(text: &str, history: &[String]) -> Field {
        Field { earlier: history.iter().filter(|&earlier| earlier != text).cloned().collect(), ..Field::new(text) }
    }

    pub fn text(&self) -> &str {
        self.input.value()
    }

    /// Puts another text in the place of this one, and keeps the history.
    pub fn replace(&mut self, text: &str) {
        self.input = Input::new(clean(text));
    }

    /// The texts that were left behind by ↑.
    pub fn left_behind(&self) -> &[String] {
        &self.later
    }

    fn insert(&mut self, text: &str) {
        if self.is_suggestion {
            self.input.reset();
        }
        let text = clean(text);
        let cursor = self.input.cursor();
        let (before, after) = self.text().split_at(self.offset());
        self.input = Input::new(format!("{before}{text}{after}")).with_cursor(cursor + text.chars().count());
    }

    fn offset(&self) -> usize {
        self.text().char_indices().nth(self.input.cursor()).map_or(self.text().len(), |(offset, _)| offset)
    }

    /// Moves the cursor to the same column of the line above or below, and past the last one to the next text.
    fn climb(&mut self, is_down: bool) {
        let before = &self.text()[..self.offset()];
        let line = before.matches('\n').count();
        let column = before.chars().rev().take_while(|&c| c != '\n').count();
        let lengths: Vec<_> = self.text().split('\n').map(|line| line.chars().count()).collect();
        let target = if is_down { Some(line + 1).filter(|&line| line < lengths.len()) } else { line.checked_sub(1) };
        if let Some(line) = target {
            let start = lengths[..line].iter().sum::<usize>() + line;
            self.input.handle(InputRequest::SetCursor(start + column.min(lengths[line])));
            return;
        }
        let (from, to) =
            if is_down { (&mut self.later, &mut self.earlier) } else { (&mut self.earlier, &mut self.later) };
        if let Some(text) = from.pop() {
            to.push(self.input.value().into());
            self.input = Input::new(text);
            self.error = None;
        }
    }

    pub fn edit(&mut self, event: &Event) {
        let key = event.as_key_event().map(|key| (key.code, key.modifiers));
        match (event, key) {
            (Event::Paste(text), _) => self.insert(text),
            (_, None) => return,
            (_, Some((KeyCode::PageDown, _))) => self.scroll += 1,
            (_, Some((KeyCode::PageUp, _))) => self.scroll = self.scroll.saturating_sub(1),
            (_, Some((KeyCode::Enter, _) | (KeyCode::Char('j'), KeyModifiers::CONTROL))) => self.insert("\n"),
            (_, Some((code @ (KeyCode::Up | KeyCode::Down), _))) => self.climb(code == KeyCode::Down),
            // AltGr arrives on Windows as Ctrl and Alt together.
            (_, Some((KeyCode::Char(c), held)))
                if held.contains(KeyModifiers::CONTROL) == held.contains(KeyModifiers::ALT) =>
            {
                self.insert(&c.to_string())
            }
            _ => {
                if let Some(request) = to_input_request(event) {
                    self.input.handle(request);
                }
            }
        }
        self.is_suggestion = false;
    }

    pub fn lines(&self, page: &Page) -> Lines {
        let mut lines = vec![String::new()];
        let mut cursor = None;
        let mut column = 0;
        for (index, c) in self.text().chars().enumerate() {
            let shown = page.spell(Text::plain(c.to_string()));
            if c != '\n' && column + shown.width() >= page.width {
                lines.push(String::new());
                column = 0;
            }
            if index == self.input.cursor() {
                cursor = Some((lines.len() - 1, column));
            }
            match lines.last_mut().filter(|_| c != '\n') {
                Some(line) => line.push_str(shown.as_str()),
                None => lines.push(String::new()),
            }
            column = if c == '\n' { 0 } else { column + width(shown.as_str()) };
        }
        let (row, column) = cursor.unwrap_or((lines.len() - 1, column));
        Lines { lines: lines.into_iter().map(Text::plain).collect(), row, column }
    }
}

fn clean(text: &str) -> String {
    Source::new("", text).text.replace('\t', "    ")
}
