//! What a built-in language does for its users that no table of forms can: small passes over the words of a text.

mod checkers;
mod copl;
pub mod haskell;
mod imp;
mod indentation;
mod lambda;
mod lisp;
mod tapl;

pub use checkers::{Declaration, annotations, cell_in_definition, cut_by_semicolon};
pub use imp::uses_lis;
pub use lambda::spells_lambda;

use super::dialect::Dialect;
use super::lex::word::Word;
use super::{DialectHooks, Error, Reader, Result, Span};

impl DialectHooks {
    /// One for each built-in notation.
    pub const ALL: [DialectHooks; 7] = [
        DialectHooks { name: "arith", ..DialectHooks::NONE },
        haskell::COURTESIES,
        lisp::COURTESIES,
        imp::COURTESIES,
        lambda::COURTESIES,
        tapl::COURTESIES,
        copl::COURTESIES,
    ];
}

/// Changes the words of a text before they are read.
pub fn rewrite<'a>(reader: &Reader<'a>, words: Vec<Word<'a>>) -> Result<Vec<Word<'a>>> {
    match reader.signature.hooks.dialect {
        Dialect::Plain => Ok(words),
        Dialect::Copl => copl::check_patterns(reader, words),
        Dialect::Haskell => haskell::rewrite(reader, words),
        Dialect::Imperative => imp::rewrite(reader, words),
        Dialect::Lisp => lisp::rewrite(reader, words),
        Dialect::Typed => tapl::rewrite(reader, words),
        Dialect::Untyped => lambda::rewrite(reader, words),
    }
}

/// A better error for words that cannot be read beyond some place.
pub fn explain(reader: &Reader, words: &[Word], place: usize) -> Option<Error> {
    match reader.signature.hooks.dialect {
        Dialect::Imperative => imp::explain(reader, words, place),
        Dialect::Lisp => lisp::explain(reader, words, place),
        Dialect::Untyped => lambda::annotation_without_types(reader, words, place),
        _ => None,
    }
}

/// Looks at the two operands of a form that has been read, and may leave a note.
pub fn review(reader: &Reader, first: &[Word], second: &[Word]) {
    if let Dialect::Imperative = reader.signature.hooks.dialect {
        indentation::warn_of_body(reader, first, second);
    }
}

/// Why an item of a file is left out while the others run, if it is.
pub fn refused(reader: &Reader, span: Span) -> Option<Error> {
    match reader.signature.hooks.dialect {
        Dialect::Typed => tapl::refusal(reader, span),
        _ => None,
    }
}
