//! What a built-in language does for its users that no table of forms can: small passes over the words of a text.

mod copl;
mod haskell;
mod imp;
mod indentation;
mod lambda;
mod lisp;
mod tapl;

pub use imp::uses_lis;

use super::error::Mistakes;
use super::parse::Word;
use super::{Definitions, Error, Item, Printer, Reader, Result, Span, Text};
use crate::term::Term;

/// Changes the words of a text before they are read.
type Rewrite = for<'a> fn(&Reader<'a>, Vec<Word<'a>>) -> Result<Vec<Word<'a>>>;

/// Adds the definitions of a file, and gives its items.
type ReadFile = fn(&Reader, &mut Definitions, &mut Mistakes) -> Result<Vec<Item>>;
/// Adds the `define` lines of a rule file.
type ReadEquations = fn(&Reader, &mut Definitions, &[Span]) -> Result<()>;
/// Takes the terms of a judgment, and the slot of one.
type Consumed = fn(&[Term], usize) -> Option<Text>;
/// Sentences on a circle, given the inputs of each goal in it. With none, a later goal is taken for its start.
type WhyEndless = fn(&Printer, &[&[Term]]) -> Option<Vec<String>>;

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
    /// Why an item of a file is left out while the others run, if it is.
    pub(super) refusal: fn(&Reader, Span) -> Option<Error>,
    /// What is wrong with a term that fits the grammar, if something is.
    pub flaw: fn(&Term) -> Option<String>,
    /// The number that a term encodes, where numerals are not constructors.
    pub encoded_number: fn(&Term) -> Option<u64>,
    /// Where a file is no list of abbreviations and terms.
    pub(super) read_file: Option<ReadFile>,
    pub read_equations: Option<ReadEquations>,
    /// The text of a term that is written as one word, though the rules see its parts.
    pub literal: fn(&Term) -> Option<Text>,
    /// The text of one of a judgment's terms, with a mark on the part of it that the judgment uses up.
    pub consumed: Option<Consumed>,
    /// Whether the derivation of a judgment with these terms starts folded.
    pub is_detail: fn(&[Term]) -> bool,
    pub why_endless: Option<WhyEndless>,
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
    /// `--`, `{- -}`, and `# ` at the start of a line.
    Haskell,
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
        refusal: |_, _| None,
        flaw: |_| None,
        encoded_number: |_| None,
        read_file: None,
        read_equations: None,
        literal: |_| None,
        consumed: None,
        is_detail: |_| false,
        why_endless: None,
    };

    /// One for each built-in notation.
    pub const ALL: [Courtesies; 7] = [
        Courtesies { name: "arith", ..Courtesies::NONE },
        haskell::COURTESIES,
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
