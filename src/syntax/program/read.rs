//! A file of definitions and terms.

use std::rc::Rc;
use std::sync::Arc;

use super::entries::DEFINING_SIGNS;
use super::item::Item;
use super::{groups, remarks};
use crate::syntax::error::Mistakes;
use crate::syntax::{Definitions, Error, Reader, ReadingMode, Result, Signature, Source, without_comments};

#[derive(Clone)]
pub struct Program {
    pub source: Arc<Source>,
    pub items: Vec<Item>,
    pub definitions: Rc<Definitions>,
    /// Remarks and warnings about how the text was read.
    pub notes: Vec<Error>,
    /// Some term showed that each letter is a variable.
    pub has_letters: bool,
    /// Why each item that is left out cannot be run, in the order of the file.
    pub refused: Vec<Error>,
}

impl Program {
    /// Reads a file in which the `inherited` definitions hold, with the reader that `adjust` sets up.
    ///
    /// An item with a mistake is left out, and so is each that needs it.
    pub fn read(
        source: &Arc<Source>,
        signature: &Signature,
        inherited: &Definitions,
        adjust: impl Fn(&mut Reader),
    ) -> Result<Program> {
        let source = &source.for_notation(signature);
        let text = without_comments(source, signature)?;
        let mut plain = Reader::new(signature, source, &text, ReadingMode::Input(&inherited.names));
        adjust(&mut plain);
        remarks::unknown_commands(&plain);
        let mut definitions = inherited.clone();
        let mut mistakes = Mistakes::default();
        let items = match plain.hooks().read_items {
            Some(read_items) => read_items(&plain, &mut definitions, &mut mistakes)?,
            None => groups::read_items(&plain, &mut definitions, &mut mistakes),
        };
        Ok(Program {
            source: source.clone(),
            items,
            definitions: Rc::new(definitions),
            notes: plain.findings.sorted_notes(),
            has_letters: plain.findings.letters.get(),
            refused: mistakes.sorted(),
        })
    }

    /// The program, unless an item of it is left out.
    pub fn whole(self) -> Result<Program> {
        let Some((first, others)) = self.refused.split_first() else { return Ok(self) };
        // A warning may name the cause.
        let warnings = self.notes.iter().filter(|note| note.is_warning());
        Err(first.clone().before(others.iter().chain(warnings).cloned().collect()))
    }

    /// The program, unless it has nothing to run.
    pub fn with_terms(self) -> Result<Program> {
        if !self.items.is_empty() {
            return Ok(self);
        }
        let source = self.whole()?.source;
        let mut error = Error::new(format!("{} holds no term", source.name));
        if source.text.contains('=') || source.text.contains(DEFINING_SIGNS) {
            error = error.help("add a line that uses the definitions, or give one after -e");
        }
        Err(error)
    }

    /// What matters most about how it was read, on one line.
    pub fn remark(&self) -> Option<String> {
        let mistake = self.refused.first().map(|mistake| format!("left out: {}", mistake.placed_summary()));
        mistake.or_else(|| self.notes.first().map(Error::summary))
    }
}
