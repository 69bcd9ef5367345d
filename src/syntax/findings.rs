//! What a reader notices beside the terms that it builds.

use std::cell::{Cell, RefCell};

use super::error::Error;
use super::signature::NotationChoices;
use super::table::ProductionOrigin;
use crate::limits::NOTES;

#[derive(Default)]
pub struct ReaderFindings {
    pub notes: RefCell<Vec<Error>>,
    /// There were more notes than are shown.
    has_more_notes: Cell<bool>,
    /// How many free names have been compared with the defined ones, in search of a typo.
    pub(super) searches: Cell<usize>,
    /// A numeral above 0 was written in digits.
    pub digits: Cell<bool>,
    /// Some term was read with one letter a variable, though that was not asked for.
    pub letters: Cell<bool>,
    /// Abstract syntax was written.
    pub abstract_syntax: Cell<bool>,
    /// How the first substitution and the first changed map were written.
    pub notation: Cell<NotationChoices>,
}

impl ReaderFindings {
    /// Adds a note, unless it is there already or would not be shown.
    pub(super) fn add(&self, note: Error) {
        let mut notes = self.notes.borrow_mut();
        if notes.iter().any(|other| other.offset() == note.offset() && other.message == note.message) {
            return;
        }
        if notes.len() >= NOTES {
            self.has_more_notes.set(true);
        } else {
            notes.push(note);
        }
    }

    /// The notes in the order of the text.
    pub(super) fn sorted_notes(&self) -> Vec<Error> {
        let mut notes = self.notes.take();
        notes.sort_by_key(Error::offset);
        if self.has_more_notes.get() {
            notes.push(Error::new(format!("there are more notes than these {NOTES}")).note());
        }
        notes
    }

    pub(super) fn note_use(&self, origin: ProductionOrigin) {
        let notation = self.notation.get();
        match origin {
            ProductionOrigin::Sugar { is_abstract: true } => self.abstract_syntax.set(true),
            ProductionOrigin::Substitution(way) => {
                self.notation.set(NotationChoices { substitution: notation.substitution.or(Some(way)), ..notation })
            }
            ProductionOrigin::Update(way) => {
                self.notation.set(NotationChoices { update: notation.update.or(Some(way)), ..notation })
            }
            _ => {}
        }
    }
}
