//! The points at which a dialect takes part in reading.

use super::error::Mistakes;
use super::{Definitions, Error, Item, Reader, Result, Span, Word};

pub struct ReadingHooks {
    /// Changes the words of a text before they are parsed.
    pub rewrite: for<'a> fn(&Reader<'a>, Vec<Word<'a>>) -> Result<Vec<Word<'a>>>,
    /// A better error for words that cannot be parsed beyond some place.
    pub explain: fn(&Reader, &[Word], usize) -> Option<Error>,
    /// Sees the words of both operands of each form that has two, and may leave a note.
    pub review: fn(&Reader, &[Word], &[Word]),
    /// Why an item of a file is left out while the others run, if it is.
    pub refusal: fn(&Reader, Span) -> Option<Error>,
    /// Reads a whole file, where the usual items and definitions will not do.
    pub read_items: Option<ReadItems>,
    /// Likewise reads the `define` lines of a rule file.
    pub predefine: Option<Predefine>,
}

type ReadItems = fn(&Reader, &mut Definitions, &mut Mistakes) -> Result<Vec<Item>>;
type Predefine = fn(&Reader, &mut Definitions, &[Span]) -> Result<()>;

impl ReadingHooks {
    pub const NONE: ReadingHooks = ReadingHooks {
        rewrite: |_, words| Ok(words),
        explain: |_, _, _| None,
        review: |_, _, _| (),
        refusal: |_, _| None,
        read_items: None,
        predefine: None,
    };
}

impl Reader<'_> {
    pub(super) fn hooks(&self) -> &'static ReadingHooks {
        self.signature.hooks.reading.downcast_ref().unwrap_or(&ReadingHooks::NONE)
    }
}
