//! Reading a term or a judgment at some place of a file of answers, with the names that hold there.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::legend::{self, Abbreviation, WrittenLegend};
use crate::limits::{TERM_SIZE, deep};
use crate::rules::Language;
use crate::syntax::{
    Claim, Definitions, Error, JudgmentId, Printer, Reader, ReadingMode, Result, SortId, Source, Span, Style, ascii,
};
use crate::teach::grade::work::{WrittenConfiguration, WrittenInputs, has_blank};
use crate::term::{Term, tag};

/// A file of answers, with the definitions and the legend that hold in it.
pub struct AnswerContext<'a> {
    language: &'a Language,
    source: &'a Arc<Source>,
    text: &'a str,
    names: FxHashSet<String>,
    definitions: RefCell<Definitions>,
    legend: WrittenLegend,
    /// A numeral has been read in digits.
    digits: Cell<bool>,
}

/// Reads pieces of such a file. The other files of `read` add methods for arrows, citations, remarks and statements.
#[derive(Clone, Copy)]
pub struct PhraseReader<'a> {
    file: &'a AnswerContext<'a>,
    /// The text of the file, or one that has only a part of it, at the same offsets.
    pub text: &'a str,
    letters: bool,
    is_quiet: bool,
}

impl<'a> AnswerContext<'a> {
    pub fn new(
        language: &'a Language,
        source: &'a Arc<Source>,
        text: &'a str,
        definitions: Definitions,
        legend: WrittenLegend,
    ) -> AnswerContext<'a> {
        let names = definitions.names.clone();
        AnswerContext {
            language,
            source,
            text,
            names,
            definitions: definitions.into(),
            legend,
            digits: Cell::new(false),
        }
    }

    pub fn phrases(&'a self, letters: bool) -> PhraseReader<'a> {
        PhraseReader { file: self, text: self.text, letters, is_quiet: false }
    }

    /// A printer that writes as the file does.
    pub fn printer(&self) -> Printer {
        let style = Style { folded: true, digits: self.digits.get(), ..Style::default() };
        self.language.printer(style, &Rc::new(self.definitions.borrow().clone()))
    }
}

impl<'a> PhraseReader<'a> {
    pub fn language(&self) -> &'a Language {
        self.file.language
    }

    /// The same reader without detailed errors, which is faster for trying whether a text can be read.
    pub fn quietly(&self) -> PhraseReader<'a> {
        PhraseReader { is_quiet: true, ..*self }
    }

    pub fn with_letters(&self, letters: bool) -> PhraseReader<'a> {
        PhraseReader { letters, ..*self }
    }

    pub fn with_text(self, text: &'a str) -> PhraseReader<'a> {
        PhraseReader { text, ..self }
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Error {
        Error::at(self.file.source, span, message)
    }

    pub fn is_defined(&self, word: &str) -> bool {
        self.file.names.contains(word) || self.file.legend.has(word)
    }

    /// Whether the word means something in a term.
    pub fn is_known(&self, word: &str) -> bool {
        self.is_defined(word) || self.language().signature.has_terminal(word)
    }

    pub fn step_judgments(&self) -> impl Iterator<Item = JudgmentId> + use<'a> {
        let judgments = &self.language().signature.judgments;
        judgments.indices().filter(|&judgment| judgments[judgment].is_step())
    }

    /// Reads with the names of the legend, or else with their readings in other sorts: one at a time, then all.
    pub fn with_reader<T>(&self, span: &Span, read: impl Fn(&Reader) -> Result<T>) -> Result<T> {
        let usual = self.named_in(span)?;
        let error = match self.read_with(&usual, &read) {
            Ok(found) => return Ok(found),
            Err(error) => error,
        };
        let mut ways = Vec::new();
        let mut all_changed = usual.clone();
        for entry in usual.keys().filter_map(|name| self.file.legend.find(name, span.start)) {
            for other in self.other_meanings(entry) {
                let mut named = usual.clone();
                named.insert(entry.name.clone(), other.clone());
                all_changed.insert(entry.name.clone(), other.clone());
                ways.push(named);
            }
        }
        ways.extend((ways.len() > 1).then_some(all_changed));
        ways.iter().find_map(|named| self.quietly().read_with(named, &read).ok()).ok_or(error)
    }

    fn plain_reader(&self) -> Reader<'a> {
        let AnswerContext { language, source, names, .. } = self.file;
        Reader::new(&language.signature, source, self.text, ReadingMode::Input(names))
    }

    fn read_with<T>(&self, named: &FxHashMap<String, Term>, read: impl Fn(&Reader) -> Result<T>) -> Result<T> {
        let digits = &self.file.digits;
        let mut reader = self.plain_reader();
        reader.named = Some(named).filter(|named| !named.is_empty());
        reader.letters = self.letters;
        reader.is_quiet = self.is_quiet;
        reader.shadows = true;
        let found = read(&reader)?;
        digits.set(digits.get() || reader.findings.digits.get());
        Ok(found)
    }

    /// The term with its definitions unfolded and its substitutions carried out.
    pub fn unfolded(&self, term: &Term, span: &Span) -> Result<Term> {
        Ok(self.expanded(term, span)?.substituted())
    }

    /// The same, but a substitution at its root stays.
    fn expanded(&self, term: &Term, span: &Span) -> Result<Term> {
        let reader = self.plain_reader();
        if term.size() > TERM_SIZE {
            return Err(reader.too_large(span.clone()));
        }
        self.file.definitions.borrow_mut().unfold(&reader, term, span)
    }

    pub fn term_in(&self, span: Span, sorts: Vec<SortId>) -> Result<Term> {
        let term = self.with_reader(&span, |reader| reader.term_in(span.clone(), sorts.clone()))?;
        self.unfolded(&term, &span)
    }

    /// Reads a term in one of the likely sorts, or else in any.
    pub fn term(&self, span: Span, likely: &[SortId]) -> Result<Term> {
        let term = self.with_reader(&span, |reader| {
            reader.quietly().term_in(span.clone(), likely.into()).or_else(|_| reader.unsorted(span.clone()))
        })?;
        self.unfolded(&term, &span)
    }

    /// Reads a judgment, whose outputs may be `?`.
    pub fn claim(&self, span: Span) -> Result<Claim> {
        let mut claim = self.with_reader(&span, |reader| {
            let open = Reader { has_blanks: true, ..reader.clone() };
            if self.text[span.clone()].contains('?') {
                reader.quietly().claim(span.clone()).or_else(|_| open.claim(span.clone()))
            } else {
                reader.claim(span.clone())
            }
        })?;
        let inputs = &claim.terms[..self.language().judgment(claim.judgment).inputs];
        if self.text[span.clone()].contains('?') && inputs.iter().any(has_blank) {
            return Err(self.error(span, "`?` stands for an output of a judgment, but this is an input"));
        }
        for term in &mut claim.terms {
            *term = self.unfolded(term, &span)?;
        }
        Ok(claim)
    }

    pub fn looks_like_claim(&self, span: Span) -> bool {
        self.with_reader(&span, |reader| Ok(reader.looks_like_claim(span.clone()))).unwrap_or(true)
    }

    /// Reads a term of a sequence.
    pub fn configuration(&self, span: Span) -> Result<WrittenConfiguration> {
        let mut found =
            WrittenConfiguration { place: span.clone(), readings: Vec::new(), term: None, unsubstituted: None };
        let mut first_error = None;
        for judgment in self.step_judgments() {
            let mut terms = match self.with_reader(&span, |reader| reader.configuration(span.clone(), judgment)) {
                Ok(terms) => terms,
                Err(error) => {
                    first_error.get_or_insert(error);
                    continue;
                }
            };
            for term in terms.iter_mut().flatten() {
                if term.subterms().take(TERM_SIZE).any(|part| part.tag() == tag::SUBST) {
                    found.unsubstituted = Some(self.expanded(term, &span)?);
                }
                *term = self.unfolded(term, &span)?;
            }
            if let [term] = terms.iter().flatten().collect::<Vec<_>>()[..] {
                found.term.get_or_insert(term.clone());
            }
            found.readings.push((judgment, WrittenInputs { terms }));
        }
        if found.readings.is_empty() {
            let term = self.with_reader(&span, |reader| reader.subject(span.clone()));
            found.term = Some(self.unfolded(&term.map_err(|error| first_error.unwrap_or(error))?, &span)?);
        }
        Ok(found)
    }

    /// The labels of a step, if the text starts with its sign, and the offset after that.
    pub fn sign_of(&self, judgment: JudgmentId, span: Span) -> Option<(Vec<Term>, usize)> {
        /// Bytes that hold any sign with its labels.
        const SIGN_BYTES: usize = 200;
        let end = (span.start..=span.end.min(span.start + SIGN_BYTES)).rfind(|&at| self.text.is_char_boundary(at))?;
        self.with_reader(&(span.start..end), |reader| Ok(reader.arrow(span.start..end, judgment))).ok()?
    }

    /// Whether a text that reads in this way shows that each letter is meant as a variable.
    pub fn shows_letters(&self, span: &Span, read: impl Fn(&Reader) -> Result<Vec<Term>>) -> bool {
        let chooses_letters = |reader: &Reader| {
            reader.words_or_letters(&self.file.definitions.borrow(), span.clone(), &read, Vec::as_slice)?;
            Ok(reader.findings.letters.get())
        };
        self.quietly().with_reader(span, chooses_letters).unwrap_or(false)
    }

    /// Reads the whole legend, so that a mistake in it is reported at its own place.
    pub fn read_legend(&self) -> Result<()> {
        self.file.legend.entries.iter().try_for_each(|entry| self.meaning(entry).map(drop))
    }

    fn named_in(&self, span: &Span) -> Result<FxHashMap<String, Term>> {
        let mut named = FxHashMap::default();
        // A `Γ` that is never defined stands for any context, and so for the empty one.
        let signature = &self.language().signature;
        for sort in signature.sorts.iter().filter(|sort| sort.map.as_ref().is_some_and(|map| map.is_context)) {
            let is_bare =
                |stem: &&String| !stem.is_ascii() && !self.is_defined(stem) && self.text[span.clone()].contains(*stem);
            named.extend(sort.stems.iter().filter(is_bare).map(|stem| (stem.clone(), Term::empty_map())));
        }
        let legend = &self.file.legend;
        for word in legend::words(&self.text[span.clone()]).filter(|_| !legend.entries.is_empty()) {
            if let Some(entry) = legend.find(word, span.start).filter(|_| !named.contains_key(word)) {
                named.insert(word.into(), deep(|| self.meaning(entry))?);
            }
        }
        Ok(named)
    }

    fn other_meanings(&self, entry: &'a Abbreviation) -> &'a [Term] {
        let Some(usual) = entry.term.get().filter(|usual| usual.tag() != tag::MAP) else { return &[] };
        entry.others.get_or_init(|| {
            let phrases = self.file.phrases(self.letters).quietly();
            let mut others = Vec::new();
            for sort in self.language().signature.sorts.indices() {
                let term = deep(|| phrases.term_in(entry.body.clone(), vec![sort])).ok();
                others.extend(term.filter(|term| term != usual && !others.contains(term)));
            }
            others
        })
    }

    fn meaning(&self, entry: &Abbreviation) -> Result<Term> {
        if let Some(term) = entry.term.get() {
            return Ok(term.clone());
        } else if entry.is_being_read.replace(true) {
            let error = self.error(entry.body.clone(), format!("the definition of `{}` needs itself", entry.name));
            return Err(error.help("a definition is an abbreviation, so it cannot mention itself"));
        }
        // `{x = 1}` may be a state, a record or a block. It is a term if it has a capital for its name, as `A` is.
        let signature = &self.language().signature;
        let stem = entry.name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
        let is_capital = stem.len() == 1 && stem != "S" && stem.starts_with(char::is_uppercase);
        let has_stem = |sort: SortId| signature.sorts[sort].stems.iter().any(|declared| ascii(declared) == ascii(stem));
        let likely: Vec<_> = signature.map_sorts().into_iter().filter(|&sort| !is_capital || has_stem(sort)).collect();
        let term = self.file.phrases(self.letters).term(entry.body.clone(), &likely)?;
        Ok(entry.term.get_or_init(|| term).clone())
    }
}
