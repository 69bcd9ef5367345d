//! What a dialect may change about a notation. The dialects themselves are in `crate::dialects`.

use std::any::Any;

use super::lex::scan;
use super::text::Text;
use crate::term::Term;

#[derive(Clone, Copy)]
pub struct DialectHooks {
    /// As a `courtesies` line writes it.
    pub name: &'static str,
    /// A `ReadingHooks`. Those take a reader, which depends on the signature that holds this, so the type is erased here.
    pub reading: &'static dyn Any,
    /// The sign with which a text starts a comment, if it does. The flag says that the text starts its line.
    pub comment_opener: fn(&str, bool) -> Option<&'static str>,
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
    /// Definitions are equations, which may be recursive, and not abbreviations.
    pub has_equations: bool,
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

/// Takes the terms of a judgment, and the slot of one.
type Consumed = fn(&[Term], usize) -> Option<Text>;

/// Explains a cycle of goals, given the inputs of each. After `None`, it is asked again with the cycle starting later.
type WhyEndless = fn(&dyn Quote, &[&[Term]]) -> Option<Vec<String>>;

/// Writes a term for a sentence.
pub trait Quote {
    fn quote(&self, term: &Term) -> String;
}

impl DialectHooks {
    pub const NONE: DialectHooks = DialectHooks {
        name: "",
        reading: &(),
        comment_opener: |text, _| usual_comment_opener(text),
        whole_file: false,
        minus_is_operator: false,
        maps_are_contexts: false,
        calls_are_lists: false,
        signs_unknowns: false,
        has_equations: false,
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

/// `#`, `//`, `/*` or `--`, but not `#t` or `-->`.
pub fn usual_comment_opener(text: &str) -> Option<&'static str> {
    ["#", "//", "/*", "--"].into_iter().find(|opener| text.starts_with(opener)).filter(|&opener| match opener {
        "#" => !matches!(scan::tokens(&text[1..]).next(), Some((0, "t" | "f" | "true" | "false"))),
        _ => !text.starts_with("-->"),
    })
}
