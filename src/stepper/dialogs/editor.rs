//! What the editor of terms opens on, and what it remembers.

use super::field::Field;
use crate::stepper::session::Session;
use crate::syntax::Result;

#[derive(Default)]
pub struct Editor {
    /// What was typed and not yet run.
    draft: Option<String>,
    /// All that was typed, the latest last.
    pub history: Vec<String>,
}

impl Editor {
    /// A field with what was pasted, or else the draft, or else the current term.
    pub fn open(&self, pasted: Option<&str>, session: &Session) -> Field {
        let text = pasted.map(str::trim_end).or(self.draft.as_deref()).unwrap_or(session.written_term());
        Field::with_history(text, &self.history)
    }

    /// Keeps the text for the next time that the editor opens.
    pub fn close(&mut self, field: &Field, session: &Session) {
        self.remember(field, session.written_term());
        self.draft = Some(field.text().to_string()).filter(|text| text != session.written_term());
    }

    pub fn submit(&mut self, field: &Field, session: &mut Session) -> Result<()> {
        let old_term = session.written_term().to_string();
        session.add_typed(field.text())?;
        self.remember(field, &old_term);
        self.draft = None;
        Ok(())
    }

    fn remember(&mut self, field: &Field, current_term: &str) {
        for text in field.later_texts().iter().map(String::as_str).chain([field.text()]) {
            if !text.trim().is_empty() && text != current_term && !self.history.iter().any(|known| known == text) {
                self.history.push(text.into());
            }
        }
    }
}
