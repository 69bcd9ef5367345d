//! A reader: a source, the language that it is read in, and what its words are taken for.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::Error;
use super::findings::ReaderFindings;
use super::lex::scan::Span;
use super::lex::word::Word;
use super::signature::Signature;
use super::signature::form::SortId;
use super::signature::judgment::{JudgmentId, Purpose};
use super::source::Source;
use crate::limits::{TERM_DEPTH, TERM_SIZE, grouped};
use crate::term::Term;

/// What the words of a text are taken for.
#[derive(Clone, Copy)]
pub enum ReadingMode<'a> {
    /// A user's term, in which these names are defined.
    Input(&'a FxHashSet<String>),
    /// A rule, whose words are metavariables and terminals.
    Schema,
    /// An alternative of a production, where a metavariable may stand in a hole that it does not fit.
    Declaration,
}

/// Which names of types are unknowns, and which are base types.
#[derive(Clone, Copy, PartialEq)]
pub enum TypeNames {
    /// One letter, or the name of a Greek one, is an unknown.
    ByLength,
    /// The same, but a name with a capital is a base type, as in most of TAPL's checkers.
    CapitalsAreBase,
    /// The same, but a name with a capital is an unknown, as in those that infer types.
    CapitalsAreUnknown,
}

/// What may stand between the signs of a side condition.
#[derive(Clone, Copy, PartialEq)]
pub enum Operands {
    /// Most conditions have no more, and are read quickly so.
    OneWord,
    Terms,
    /// Error recovery: any words whose brackets match.
    Anything,
}

/// A question about a term that takes more than its syntax to answer.
pub type TermTest = Rc<dyn Fn(&Term) -> bool>;

/// Reads parts of one source.
#[derive(Clone)]
pub struct Reader<'a> {
    pub signature: &'a Signature,
    pub source: &'a Arc<Source>,
    /// The source's text with its comments blanked, so that spans hold in both.
    pub text: &'a str,
    pub reading: ReadingMode<'a>,
    /// Each letter is a variable of its own.
    pub letters: bool,
    pub type_names: TypeNames,
    /// A name may be defined again, and then has its latest meaning above.
    pub redefines: bool,
    /// Where definitions are meant to be evaluated once, this finds those whose value holds a cell.
    pub points_to_cell: Option<TermTest>,
    /// A `?` stands for a term that is wanted.
    pub has_blanks: bool,
    /// Where a number is wanted, `n + 1` is worked out.
    pub calculates: bool,
    /// The text is a side condition, with operands of this kind.
    pub operands: Option<Operands>,
    /// `ln` and `Mj` are metavariables with subscripts.
    pub has_dots: bool,
    /// Words that stand for these terms as they are, as in a tree's legend. A binder around one captures its variables.
    pub named: Option<&'a FxHashMap<String, Term>>,
    /// A context may name a variable twice, and the later binding shadows the earlier.
    pub shadows: bool,
    /// Its errors are not shown, so no time is spent on wording them.
    pub is_quiet: bool,
    pub findings: Rc<ReaderFindings>,
}

impl<'a> Reader<'a> {
    pub fn new(signature: &'a Signature, source: &'a Arc<Source>, text: &'a str, reading: ReadingMode<'a>) -> Self {
        Reader {
            signature,
            source,
            text,
            reading,
            letters: false,
            type_names: TypeNames::ByLength,
            redefines: false,
            points_to_cell: None,
            has_blanks: false,
            calculates: false,
            operands: None,
            has_dots: false,
            named: None,
            shadows: false,
            is_quiet: false,
            findings: Rc::default(),
        }
    }

    /// The same reader, for trying whether a text can be read.
    pub fn quietly(&self) -> Reader<'a> {
        Reader { is_quiet: true, ..self.clone() }
    }

    /// The same reader, for a trial of which nothing is kept.
    pub(super) fn for_trial(&self) -> Reader<'a> {
        Reader { findings: Rc::default(), ..self.clone() }
    }

    /// The judgments that can be written here. A rule cannot use those that are made from the grammar.
    pub(super) fn judgments(&self) -> impl Iterator<Item = JudgmentId> {
        let judgments = &self.signature.judgments;
        judgments.indices().filter(|&id| match judgments[id].purpose {
            Purpose::ClaimedRun | Purpose::Each => false,
            _ => self.is_input() || !judgments[id].is_generated(),
        })
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Error {
        Error::at(self.source, span, message)
    }

    pub(super) fn too_deep(&self, span: Span) -> Error {
        self.error(span, format!("this term passes the depth limit of {} levels", grouped(TERM_DEPTH))).limit()
    }

    pub fn too_large(&self, span: Span) -> Error {
        self.error(span, format!("unfolded, this passes the size limit of {} nodes", grouped(TERM_SIZE))).limit()
    }

    /// The sort of a word that is a metavariable here.
    pub fn metavariable(&self, word: &Word) -> Option<SortId> {
        if self.is_input() || word.span.is_empty() {
            return None;
        }
        self.sort_named(&self.source.word(word.span.clone())).or_else(|| self.sort_named(word.text))
    }

    pub(super) fn metavariable_term(&self, word: &Word) -> Term {
        let styled = self.source.word(word.span.clone());
        self.metavariable_named(if self.sort_named(&styled).is_some() { &styled } else { word.text })
    }

    /// The sort of a metavariable as this text writes it.
    pub fn sort_named(&self, word: &str) -> Option<SortId> {
        self.signature.sort_named(word).or_else(|| self.signature.sort_named(&self.subscripted(word)?))
    }

    pub fn metavariable_named(&self, word: &str) -> Term {
        Term::metavariable(self.subscripted(word).as_deref().unwrap_or(word))
    }

    fn subscripted(&self, word: &str) -> Option<String> {
        let may_be = self.has_dots && self.signature.sort_named(word).is_none() && !self.signature.has_terminal(word);
        may_be.then(|| self.signature.with_subscript(word)).flatten()
    }

    pub fn is_defined(&self, word: &str) -> bool {
        matches!(self.reading, ReadingMode::Input(defined) if defined.contains(word))
            || self.named.is_some_and(|named| named.contains_key(word))
    }

    /// Whether a word is spelt as the names of types are: with a capital, or in Greek.
    pub fn is_type_name(word: &str) -> bool {
        word.starts_with(|c: char| c.is_uppercase() || ('α'..='ω').contains(&c))
    }

    pub fn is_input(&self) -> bool {
        matches!(self.reading, ReadingMode::Input(_))
    }

    pub fn warn(&self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.findings.add(self.error(span, message).help(help).warning());
    }
}
