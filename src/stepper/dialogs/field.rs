//! Text that is being typed, on one line or on several.

use tui_input::{Input, InputRequest};

use crate::render::layout::Page;
use crate::stepper::interface::{Cell, Event, KeyCode, KeyPress, Modifiers};
use crate::syntax::{Error, Source, Text, width};

#[derive(Default)]
pub struct Field {
    input: Input,
    /// The text was offered, and typing replaces it.
    pub is_suggestion: bool,
    pub error: Option<Error>,
    /// How far the error or the feedback under the field is scrolled.
    pub scroll: usize,
    /// The texts that ↑ and ↓ lead to, each with the nearest last.
    earlier: Vec<String>,
    later: Vec<String>,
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

    /// The texts that ↓ leads back to. They may hold edits that were never submitted.
    pub fn later_texts(&self) -> &[String] {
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
    fn move_vertically(&mut self, is_down: bool) {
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
        match event {
            Event::Paste(text) => self.insert(text),
            Event::Key(key) => self.press(*key),
            _ => return,
        }
        self.is_suggestion = false;
    }

    /// The keys are those of a shell's line editor.
    fn press(&mut self, key: KeyPress) {
        use KeyCode::{Backspace, Char, Delete, Down, End, Enter, Home, Left, PageDown, PageUp, Right, Up};
        let request = match (key.code, key.modifiers) {
            (PageDown, _) => return self.scroll += 1,
            (PageUp, _) => return self.scroll = self.scroll.saturating_sub(1),
            (Enter, _) | (Char('j'), Modifiers::CTRL) => return self.insert("\n"),
            (Up | Down, _) => return self.move_vertically(key.code == Down),
            (Char(c), held) if held.allow_text() => return self.insert(&c.to_string()),
            (Left, Modifiers::NONE) | (Char('b'), Modifiers::CTRL) => InputRequest::GoToPrevChar,
            (Right, Modifiers::NONE) | (Char('f'), Modifiers::CTRL) => InputRequest::GoToNextChar,
            (Left, Modifiers::CTRL) => InputRequest::GoToPrevWord,
            (Right, Modifiers::CTRL) => InputRequest::GoToNextWord,
            (Home, Modifiers::NONE) | (Char('a'), Modifiers::CTRL) => InputRequest::GoToStart,
            (End, Modifiers::NONE) | (Char('e'), Modifiers::CTRL) => InputRequest::GoToEnd,
            (Backspace, Modifiers::NONE) | (Char('h'), Modifiers::CTRL) => InputRequest::DeletePrevChar,
            (Backspace, Modifiers::ALT) | (Char('w'), Modifiers::CTRL) => InputRequest::DeletePrevWord,
            (Delete, Modifiers::NONE) => InputRequest::DeleteNextChar,
            (Delete, Modifiers::CTRL) => InputRequest::DeleteNextWord,
            (Char('u'), Modifiers::CTRL) => InputRequest::DeleteLine,
            (Char('k'), Modifiers::CTRL) => InputRequest::DeleteTillEnd,
            (Char('y'), Modifiers::CTRL) => InputRequest::Yank,
            _ => return,
        };
        self.input.handle(request);
    }

    /// The text cut into lines, and where the cursor stands in them.
    pub fn lines(&self, page: &Page) -> (Vec<Text>, Cell) {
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
        (lines.into_iter().map(Text::plain).collect(), Cell { row, column })
    }
}

fn clean(text: &str) -> String {
    Source::new("", text).text.replace('\t', "    ")
}
