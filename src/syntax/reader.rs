//! Reading parts of a source in a language: a term of some sort, a claim, or a configuration.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::parse::{Class, Kind, Origin, Sought, Standing, Word};
use super::{Claim, Error, Habits, JudgmentId, Offer, Result, Signature, SortId, Source, Span, scan};
use crate::limits::{NESTING, NOTES, SLIPS, TERM_DEPTH, TERM_SIZE, grouped};
use crate::term::{Term, tag};

/// What the words of a text are taken for.
#[derive(Clone, Copy)]
pub enum Reading<'a> {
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

/// What a reader notices beside the terms that it builds.
#[derive(Default)]
pub struct Findings {
    pub notes: RefCell<Vec<Error>>,
    /// There were more notes than are shown.
    has_more_notes: Cell<bool>,
    /// For how many free names the definitions have been searched, in case they are slips.
    pub(super) searches: Cell<usize>,
    /// A numeral above 0 was written in digits.
    pub digits: Cell<bool>,
    /// Some term was read with one letter a variable, though that was not asked for.
    pub letters: Cell<bool>,
    /// Abstract syntax was written.
    pub abstract_syntax: Cell<bool>,
    /// How the first substitution and the first changed map were written.
    pub habits: Cell<Habits>,
}

/// Reads parts of one source.
#[derive(Clone)]
pub struct Reader<'a> {
    pub signature: &'a Signature,
    pub source: &'a Arc<Source>,
    /// The source's text with its comments blanked, so that spans hold in both.
    pub text: &'a str,
    pub reading: Reading<'a>,
    /// Each letter is a variable of its own.
    pub letters: bool,
    pub type_names: TypeNames,
    /// A name may be defined again, and then has its latest meaning above.
    pub redefines: bool,
    /// A `?` stands for a term that is wanted.
    pub has_blanks: bool,
    /// Where a number is wanted, `n + 1` is worked out.
    pub calculates: bool,
    /// `ln` and `Mj` are metavariables with subscripts.
    pub has_dots: bool,
    /// Words that stand for these terms as they are, so that a binder around one captures. A tree's legend has such.
    pub named: Option<&'a FxHashMap<String, Term>>,
    /// A context may name a variable twice, and the later binding shadows the earlier.
    pub shadows: bool,
    /// Its errors are not shown, so no time is spent on wording them.
    pub is_quiet: bool,
    pub findings: Rc<Findings>,
}

impl Findings {
    /// Whether a further note would not be shown.
    pub(super) fn is_full(&self) -> bool {
        self.notes.borrow().len() >= NOTES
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

    pub(super) fn meet(&self, origin: Origin) {
        let habits = self.habits.get();
        match origin {
            Origin::Sugar { is_abstract: true } => self.abstract_syntax.set(true),
            Origin::Substitution(way) => {
                self.habits.set(Habits { substitution: habits.substitution.or(Some(way)), ..habits })
            }
            Origin::Update(way) => self.habits.set(Habits { update: habits.update.or(Some(way)), ..habits }),
            _ => {}
        }
    }
}

impl<'a> Reader<'a> {
    pub fn new(signature: &'a Signature, source: &'a Arc<Source>, text: &'a str, reading: Reading<'a>) -> Reader<'a> {
        Reader {
            signature,
            source,
            text,
            reading,
            letters: false,
            type_names: TypeNames::ByLength,
            redefines: false,
            has_blanks: false,
            calculates: false,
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
    pub(super) fn apart(&self) -> Reader<'a> {
        Reader { findings: Rc::default(), ..self.clone() }
    }

    pub fn term(&self, span: Span, sort: SortId) -> Result<Term> {
        self.term_in(span, vec![sort])
    }

    /// Reads a term in the first of these sorts in which it can be read.
    pub fn term_in(&self, span: Span, sorts: Vec<SortId>) -> Result<Term> {
        Ok(self.parse(span, &Sought { sorts, ..Sought::default() })?.swap_remove(0).term)
    }

    /// Reads a term that some judgment is about.
    pub fn subject(&self, span: Span) -> Result<Term> {
        self.term_in(span, self.signature.subjects())
    }

    /// Reads a term whose sort is not known.
    pub fn unsorted(&self, span: Span) -> Result<Term> {
        self.term_in(span, self.signature.subjects().into_iter().chain(0..self.signature.sorts.len()).collect())
    }

    /// The judgments that can be written here. A rule cannot use those that are made from the grammar.
    pub(super) fn judgments(&self) -> impl Iterator<Item = JudgmentId> {
        let judgments = &self.signature.judgments;
        (0..judgments.len()).filter(|&id| match judgments[id].purpose {
            super::Purpose::ClaimedRun | super::Purpose::Each => false,
            _ => self.is_input() || !judgments[id].is_generated(),
        })
    }

    /// Reads a claim in any form of judgment.
    pub fn claim(&self, span: Span) -> Result<Claim> {
        let sought = Sought { kinds: self.judgments().map(Kind::Judgment).collect(), ..Sought::default() };
        let parsed = self.parse(span.clone(), &sought).map_err(|error| match self.looks_like_claim(span.clone()) {
            true => error,
            false => self.no_judgment(span.clone()),
        })?;
        match &parsed[0].kind {
            Some(Kind::Judgment(judgment)) => {
                Ok(Claim { judgment: *judgment, terms: parsed[0].term.children().into() })
            }
            _ => Err(self.no_judgment(span)),
        }
    }

    /// Whether the text has every terminal of some judgment, or of a sugar for one.
    pub fn looks_like_claim(&self, span: Span) -> bool {
        let table = &self.signature.table;
        let Ok(words) = self.words(span) else { return true };
        let present = self.senses(&words).terminals(table);
        let wanted: Vec<_> = self.judgments().filter_map(|id| table.kind(Kind::Judgment(id))).collect();
        let mut own = table.productions.iter().filter(|production| wanted.iter().any(|&kind| production.is_of(kind)));
        own.any(|production| production.terminals().all(|terminal| present.contains(terminal)))
    }

    fn no_judgment(&self, span: Span) -> Error {
        let written = self.signature.judgments.iter().filter(|judgment| !judgment.is_generated());
        let forms: Vec<_> = written.map(|judgment| format!("`{}`", judgment.template(self.signature))).collect();
        let message = format!("unknown judgment: this has none of the forms of {}", self.signature.language);
        self.error(span, message).help(format!("they are {}; --lang chooses another language", forms.join(", ")))
    }

    /// Reads the inputs of a step, or its subject alone, as a run arrives at them. What is not written is `None`.
    pub fn configuration(&self, span: Span, judgment: JudgmentId) -> Result<Vec<Option<Term>>> {
        let form = &self.signature.judgments[judgment];
        let sorts = [form.subject].into_iter().chain(form.next.get(form.subject).copied()).map(|slot| form.slots[slot]);
        let sought = Sought { sorts: sorts.collect(), kinds: vec![Kind::Configuration(judgment)], is_start: false };
        let parsed = self.parse(span, &sought)?.swap_remove(0);
        if parsed.kind.is_some() {
            return Ok(parsed.term.children().iter().cloned().map(Some).collect());
        }
        Ok((0..form.inputs).map(|slot| (slot == form.subject).then(|| parsed.term.clone())).collect())
    }

    /// The labels of a step, if the text starts with its sign, and the offset after that.
    pub fn arrow(&self, span: Span, judgment: JudgmentId) -> Option<(Vec<Term>, usize)> {
        let sought = Sought { sorts: Vec::new(), kinds: vec![Kind::Arrow(judgment)], is_start: true };
        let reader = self.quietly();
        let parsed = reader.parse_words(&reader.plain_words(span.clone()).ok()?, span, &sought).ok()?.swap_remove(0);
        parsed.kind.map(|_| (parsed.term.children().into(), parsed.end))
    }

    /// Reads an alternative of a production of another language in this one's notation. That language's metavariables
    /// fit any hole, and so does each word that is unknown here, which is read as `?` with any arguments after it.
    pub fn borrowed(&self, span: Span, sorts: Vec<SortId>, is_metavariable: impl Fn(&str) -> bool) -> Result<Term> {
        self.check_brackets(span.clone())?;
        let mut words = Vec::new();
        let mut skipped = span.start;
        for mut word in self.words(span.clone())? {
            if word.span.start < skipped {
                continue;
            }
            if word.class == Class::Word && is_metavariable(word.text) {
                word.class = Class::Term(Term::metavariable(word.text));
            } else if word.class == Class::Word && !self.signature.has_terminal(word.text) && word.text != "_" {
                word.class = Class::Term(Term::metavariable("?"));
                let mut outside = scan::outside(self.text, word.span.end..span.end, false);
                if self.text[word.span.end..].starts_with('(') {
                    skipped = outside.nth(1).unwrap_or(span.end);
                }
            }
            words.push(word);
        }
        Ok(self.parse_words(&words, span, &Sought { sorts, ..Sought::default() })?.swap_remove(0).term)
    }

    /// Whether the span can be read at all in another notation.
    pub(super) fn reads_in(&self, signature: &Signature, span: Span) -> bool {
        let reader = Reader { signature, is_quiet: true, findings: Rc::default(), ..self.clone() };
        reader.unsorted(span.clone()).is_ok() || reader.claim(span).is_ok()
    }

    /// The error for the first of these words that is a terminal only with some flag. Symbols count if that is wanted.
    pub(super) fn needs_flag<'w>(
        &self,
        mut words: impl Iterator<Item = &'w Word<'w>>,
        with_symbols: bool,
    ) -> Option<Error> {
        words.find_map(|word| Some(self.offered(word.span.clone(), word.text, &*self.offer_for(word, with_symbols)?)))
    }

    /// Adds to such an error that the words need several extensions, if they do.
    pub(super) fn with_all_flags(&self, error: Error, words: &[Word]) -> Error {
        let mut seen = FxHashSet::default();
        let is_candidate = |word: &&Word| word.text.len() > 2 && seen.insert(word.text.to_string());
        let offers = words.iter().filter(is_candidate).take(SLIPS).filter_map(|word| self.offer_for(word, false));
        let mut extensions: Vec<String> = Vec::new();
        for offer in offers {
            let extension = offer.flag.strip_prefix("--with ").map(String::from);
            extensions.extend(extension.filter(|own| !extensions.contains(own)));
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
            Class::Word => self.is_defined(word.text) || self.metavariable(word).is_some(),
            Class::Symbol => !with_symbols || self.signature.table.vocabulary.spelled_by(word.text).is_some(),
            Class::Number => {
                [tag::INT, tag::ZERO].into_iter().any(|root| self.signature.sort_admitting(root).is_some())
            }
            _ => true,
        };
        if is_known || self.signature.has_terminal(word.text) {
            return None;
        }
        let stem = word.text.split_inclusive(['_', 'μ']).next().unwrap_or_default();
        let has_it = |offer: &Rc<Offer>| {
            let table = &offer.signature.table;
            let mut meanings = table.vocabulary.meanings(stem).filter(|own| own.standing == Standing::Own);
            match word.class {
                Class::Number => offer.signature.sort_admitting(tag::ZERO).is_some(),
                Class::Word => meanings.next().is_some(),
                // A `+` between terms is not that of sum types.
                _ => meanings.any(|own| !table.starting[own.terminal].is_empty()),
            }
        };
        offers(if word.class == Class::Word { stem } else { "" }).into_iter().find(has_it)
    }

    pub(super) fn offered(&self, span: Span, text: &str, offer: &Offer) -> Error {
        self.error(
            span,
            format!("`{text}` is not part of plain {}; it needs `{}`", self.signature.language, offer.flag),
        )
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Error {
        Error::at(self.source, span, message)
    }

    pub(super) fn too_deep(&self, span: Span) -> Error {
        self.error(span, format!("this term passes the depth limit of {} levels", grouped(TERM_DEPTH))).limit()
    }

    pub(super) fn too_large(&self, span: Span) -> Error {
        self.error(span, format!("unfolded, this passes the size limit of {} nodes", grouped(TERM_SIZE))).limit()
    }

    pub(super) fn check_brackets(&self, span: Span) -> Result<()> {
        if self.signature.table.has_odd_brackets {
            return Ok(());
        }
        let mut open: Vec<(Span, char)> = Vec::new();
        let mut quoted = 0;
        let has_quotes = self.signature.has_quotes();
        for (index, c) in self.text[span.clone()].char_indices() {
            let here = span.start + index..span.start + index + c.len_utf8();
            if here.start < quoted {
                continue;
            } else if has_quotes && let Some(length) = scan::quoted(self.text, here.start) {
                quoted = here.start + length;
            } else if open.len() > NESTING {
                let message = format!("brackets pass the nesting limit of {} levels", grouped(NESTING));
                return Err(self.error(here, message).limit());
            } else if scan::closer_of(c).is_some() {
                open.push((here, c));
            } else if scan::is_closer(c) {
                match open.pop() {
                    None => return Err(self.error(here, format!("this `{c}` closes nothing"))),
                    Some((_, opener)) if scan::closer_of(opener) == Some(c) => {}
                    Some((_, opener)) => return Err(self.error(here, format!("`{opener}` is closed by this `{c}`"))),
                }
            }
        }
        open.pop().map_or(Ok(()), |(at, opener)| Err(self.error(at, format!("this `{opener}` is never closed"))))
    }

    /// The sort of a word that is a metavariable here.
    pub(super) fn metavariable(&self, word: &Word) -> Option<SortId> {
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

    pub(super) fn is_defined(&self, word: &str) -> bool {
        matches!(self.reading, Reading::Input(defined) if defined.contains(word))
            || self.named.is_some_and(|named| named.contains_key(word))
    }

    /// Whether a word is spelt as the names of types are: with a capital, or in Greek.
    pub(super) fn is_type_name(word: &str) -> bool {
        word.starts_with(|c: char| c.is_uppercase() || ('α'..='ω').contains(&c))
    }

    pub(super) fn is_input(&self) -> bool {
        matches!(self.reading, Reading::Input(_))
    }

    pub(super) fn note(&self, note: Error) {
        let is_same = |other: &Error| other.offset() == note.offset() && other.message == note.message;
        if self.findings.notes.borrow().iter().any(is_same) {
            return;
        }
        if self.findings.is_full() {
            self.findings.has_more_notes.set(true);
        } else {
            self.findings.notes.borrow_mut().push(note);
        }
    }
}
