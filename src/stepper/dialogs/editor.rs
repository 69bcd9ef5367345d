//! What the editor opens on, and what it remembers.

use super::app::App;
use super::dialog::Prompt;
use super::field::Field;

impl App {
    /// The current term as it was written.
    pub fn written_term(&self) -> &str {
        let Some(program) = self.workspace.as_ref().map(|workspace| &workspace.program) else { return "" };
        &program.source.text[program.items[self.at.term].span.clone()]
    }

    /// Opens the editor on what was pasted, on the draft, or on the current term.
    pub fn open_editor(&mut self, pasted: Option<&str>) {
        let text = pasted.map(str::trim_end).or(self.draft.as_deref()).unwrap_or(self.written_term());
        self.ask(Prompt::Term, Field::with_history(text, &self.history));
    }

    /// Adds what was typed in the editor to the history, whether it ran or not.
    pub fn remember(&mut self, field: &Field) {
        for text in field.left_behind().iter().map(String::as_str).chain([field.text()]) {
            let is_known = text == self.written_term() || self.history.iter().any(|known| known == text);
            if !text.trim().is_empty() && !is_known {
                self.history.push(text.into());
            }
        }
    }
}
