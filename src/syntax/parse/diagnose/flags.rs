//! The flag that a word needs to be part of the language.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::limits::TYPOS;
use crate::syntax::table::TerminalStatus;
use crate::syntax::{Error, Offer, Reader, Span, Word, WordClass};
use crate::term::tag;

impl Reader<'_> {
    /// The error for the first of these words that is a terminal only with some flag.
    pub fn needs_flag<'w>(&self, mut words: impl Iterator<Item = &'w Word<'w>>, with_symbols: bool) -> Option<Error> {
        words.find_map(|word| {
            Some(self.flag_needed(word.span.clone(), word.text, &*self.offer_for(word, with_symbols)?))
        })
    }

    /// Adds to such an error that the words need several extensions, if they do.
    pub fn with_all_flags(&self, error: Error, words: &[Word]) -> Error {
        let mut seen = FxHashSet::default();
        let is_candidate = |word: &&Word| word.text.len() > 2 && seen.insert(word.text.to_string());
        let offers = words.iter().filter(is_candidate).take(TYPOS).filter_map(|word| self.offer_for(word, false));
        let mut extensions: Vec<String> = Vec::new();
        for offer in offers {
            let extension = offer.flag.strip_prefix("--with ").map(String::from);
            extensions.extend(extension.filter(|longer| !extensions.contains(longer)));
        }
        if extensions.len() > 1 {
            error.help(format!("all its words need `--with {}`", extensions.join(",")))
        } else {
            error
        }
    }

    /// The flag with which a word is a terminal, if it is none without.
    fn offer_for(&self, word: &Word, with_symbols: bool) -> Option<Rc<Offer>> {
        let offers = self.signature.offers.as_ref()?;
        let is_known = match word.class {
            WordClass::Word => self.is_defined(word.text) || self.metavariable(word).is_some(),
            WordClass::Symbol => !with_symbols || self.signature.table.vocabulary.spelled_by(word.text).is_some(),
            WordClass::Number => self.signature.has_numbers(),
            _ => true,
        };
        if is_known || self.signature.has_terminal(word.text) {
            return None;
        }
        let stem = word.text.split_inclusive(['_', 'μ']).next().unwrap_or_default();
        let has_it = |offer: &Rc<Offer>| {
            let table = &offer.signature.table;
            let mut meanings =
                table.vocabulary.meanings(stem).filter(|spelling| spelling.status == TerminalStatus::Own);
            match word.class {
                WordClass::Number => offer.signature.has_root(tag::ZERO),
                WordClass::Word => meanings.next().is_some(),
                // A `+` between terms is not that of sum types.
                _ => meanings.any(|spelling| !table.by_first_terminal[spelling.terminal].is_empty()),
            }
        };
        offers(if word.class == WordClass::Word { stem } else { "" }).into_iter().find(has_it)
    }

    pub fn flag_needed(&self, span: Span, text: &str, offer: &Offer) -> Error {
        let message = format!("`{text}` is not part of plain {}; it needs `{}`", self.signature.language, offer.flag);
        self.error(span, message).naming_remedy()
    }
}
