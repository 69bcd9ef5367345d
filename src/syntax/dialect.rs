//! What a `courtesies` line sets. The passes that it names are in `courtesy/`.

use super::text::Text;
use crate::term::Term;

#[derive(Clone, Copy)]
pub struct DialectHooks {
    pub name: &'static str,
    pub dialect: Dialect,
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
    /// Where definitions are equations, which may use each other in a circle, and no abbreviations.
    pub read_equations: Option<Equations>,
    /// What is wrong with a term that fits the grammar, if something is.
    pub flaw: fn(&Term) -> Option<String>,
    /// The number that a term encodes, where numerals are not constructors.
    pub encoded_number: fn(&Term) -> Option<u64>,
    /// The text of a term that is written as one word, though the rules see its parts.
    pub literal: fn(&Term) -> Option<Text>,
    /// The text of one of a judgment's terms, with a mark on the part of it that the judgment uses up.
    pub consumed: Option<Consumed>,
    /// Whether the derivation of a judgment with these terms starts folded.
    pub is_detail: fn(&[Term]) -> bool,
    pub why_endless: Option<WhyEndless>,
}

/// Whose passes go over the words of a text.
#[derive(Clone, Copy)]
pub enum Dialect {
    Plain,
    Copl,
    Haskell,
    Imperative,
    Lisp,
    Typed,
    Untyped,
}

/// How equations are written.
#[derive(Clone, Copy)]
pub enum Equations {
    Haskell,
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

/// Takes the terms of a judgment, and the slot of one.
type Consumed = fn(&[Term], usize) -> Option<Text>;

/// Sentences on a circle, given the inputs of each goal in it. With none, a later goal is taken for its start.
type WhyEndless = fn(&dyn Quote, &[&[Term]]) -> Option<Vec<String>>;

/// Writes a term for a sentence.
pub trait Quote {
    fn quote(&self, term: &Term) -> String;
}

impl DialectHooks {
    pub(super) const NONE: DialectHooks = DialectHooks {
        name: "",
        dialect: Dialect::Plain,
        comments: Comments::Usual,
        whole_file: false,
        minus_is_operator: false,
        maps_are_contexts: false,
        calls_are_lists: false,
        signs_unknowns: false,
        read_equations: None,
        flaw: |_| None,
        encoded_number: |_| None,
        literal: |_| None,
        consumed: None,
        is_detail: |_| false,
        why_endless: None,
    };
}

impl Default for DialectHooks {
    fn default() -> DialectHooks {
        DialectHooks::NONE
    }
}
