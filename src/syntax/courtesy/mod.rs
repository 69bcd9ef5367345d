//! What a built-in language does for its users that no table of forms can: small passes over the words of a text.

mod copl;
mod imp;
mod lambda;
mod lisp;

pub use imp::uses_lis;

use super::parse::Word;
use super::{Error, Reader, Result};
use crate::term::Term;

/// Changes the words of a text before they are read.
type Rewrite = for<'a> fn(&Reader<'a>, Vec<Word<'a>>) -> Result<Vec<Word<'a>>>;

#[derive(Clone, Copy)]
pub struct Courtesies {
    pub name: &'static str,
    pub comments: Comments,
    /// A file is one term, not a list of items.
    pub whole_file: bool,
    /// `-1` is an operator before a number, where there is such an operator.
    pub minus_is_operator: bool,
    /// In format 1, a map is a typing context.
    pub maps_are_contexts: bool,
    /// In format 1, `name(a, b)` may be written `(name a b)`.
    pub calls_are_lists: bool,
    /// Where types have variables such as `'a`, an unknown prints as one.
    pub signs_unknowns: bool,
    pub(super) rewrite: Rewrite,
    /// A better error for words that cannot be read beyond some place.
    pub(super) explain: fn(&Reader, &[Word], usize) -> Option<Error>,
    /// Looks at the two operands of a form that has been read, and may leave a note.
    pub(super) review: fn(&Reader, &[Word], &[Word]),
    /// The number that a term encodes, where numerals are not constructors.
    pub encoded_number: fn(&Term) -> Option<u64>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Comments {
    /// `#`, `--`, `//` and `/* */`.
    Usual,
    /// As usual, but `--` only at the start of a line.
    DashesStartLine,
    /// `;` and `# `.
    Lisp,
    /// `#`, `//` and `(* *)`.
    Ml,
}

impl Courtesies {
    const NONE: Courtesies = Courtesies {
        name: "",
        comments: Comments::Usual,
        whole_file: false,
        minus_is_operator: false,
        maps_are_contexts: false,
        calls_are_lists: false,
        signs_unknowns: false,
        rewrite: |_, words| Ok(words),
        explain: |_, _, _| None,
        review: |_, _, _| {},
        encoded_number: |_| None,
    };

    /// One for each built-in notation.
    pub const ALL: [Courtesies; 6] = [
        Courtesies { name: "arith", ..Courtesies::NONE },
        lisp::COURTESIES,
        imp::COURTESIES,
        lambda::UNTYPED,
        lambda::TYPED,
        copl::COURTESIES,
    ];
}

impl Default for Courtesies {
    fn default() -> Courtesies {
        Courtesies::NONE
    }
}
