//! Reading parts of a source: a term of some sort, a claim, or a configuration.

use super::diagnose::diagnose;
use super::parser::{Parsed, Parser, StartSymbols};
use crate::syntax::lex::scan;
use crate::syntax::table::PhraseKind;
use crate::syntax::{Claim, Error, JudgmentId, Reader, Result, SortId, Span, Word, WordClass};
use crate::term::Term;

impl Reader<'_> {
    pub fn term(&self, span: Span, sort: SortId) -> Result<Term> {
        self.term_in(span, vec![sort])
    }

    /// Reads a term in the first of these sorts in which it can be read.
    pub fn term_in(&self, span: Span, sorts: Vec<SortId>) -> Result<Term> {
        Ok(self.parse(span, &StartSymbols::term(sorts))?.swap_remove(0).term)
    }

    /// Reads a term that some judgment is about.
    pub fn subject(&self, span: Span) -> Result<Term> {
        self.term_in(span, self.signature.subjects())
    }

    /// Reads a term whose sort is not known.
    pub fn unsorted(&self, span: Span) -> Result<Term> {
        Ok(self.parse(span, &StartSymbols::any_term(self.signature))?.swap_remove(0).term)
    }

    /// Reads a claim in any form of judgment.
    pub fn claim(&self, span: Span) -> Result<Claim> {
        let parsed = match self.parse(span.clone(), &StartSymbols::claim(self)) {
            Ok(parsed) => parsed,
            Err(error) if self.looks_like_claim(span.clone()) => return Err(error),
            Err(_) => return Err(self.no_judgment(span)),
        };
        let Some(PhraseKind::Judgment(judgment)) = parsed[0].kind else { return Err(self.no_judgment(span)) };
        Ok(Claim { judgment, terms: parsed[0].terms().into() })
    }

    /// Whether the text has every terminal of some judgment, or of a sugar for one.
    pub fn looks_like_claim(&self, span: Span) -> bool {
        let table = &self.signature.table;
        let Ok(words) = self.words(span) else { return true };
        let present = self.lattice(&words).terminals(table);
        let wanted: Vec<_> = self.judgments().filter_map(|id| table.kind(PhraseKind::Judgment(id))).collect();
        let mut candidates =
            table.productions.iter().filter(|production| wanted.iter().any(|&kind| production.is_of(kind)));
        candidates.any(|production| production.terminals().all(|terminal| present.contains(terminal)))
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
        let starts =
            StartSymbols { sorts: sorts.collect(), kinds: vec![PhraseKind::Configuration(judgment)], is_prefix: false };
        let parsed = self.parse(span, &starts)?.swap_remove(0);
        if parsed.kind.is_some() {
            return Ok(parsed.term.children().iter().cloned().map(Some).collect());
        }
        Ok((0..form.inputs).map(|slot| (slot == form.subject).then(|| parsed.term.clone())).collect())
    }

    /// The labels of a step, if the text starts with its sign, and the offset after that.
    pub fn arrow(&self, span: Span, judgment: JudgmentId) -> Option<(Vec<Term>, usize)> {
        let starts = StartSymbols { sorts: Vec::new(), kinds: vec![PhraseKind::Arrow(judgment)], is_prefix: true };
        let reader = self.quietly();
        let parsed = reader.parse_words(&reader.plain_words(span.clone()).ok()?, span, &starts).ok()?.swap_remove(0);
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
            if word.class == WordClass::Word && is_metavariable(word.text) {
                word.class = WordClass::Term(Term::metavariable(word.text));
            } else if word.class == WordClass::Word && !self.signature.has_terminal(word.text) && word.text != "_" {
                word.class = WordClass::Term(Term::metavariable("?"));
                let mut outside = scan::outside(self.text, word.span.end..span.end, false);
                if self.text[word.span.end..].starts_with('(') {
                    skipped = outside.nth(1).unwrap_or(span.end);
                }
            }
            words.push(word);
        }
        Ok(self.parse_words(&words, span, &StartSymbols::term(sorts))?.swap_remove(0).term)
    }

    /// What the text is: a judgment, the inputs of some, or a term.
    pub fn readings(&self, span: Span) -> Result<Vec<Parsed>> {
        let kinds = self.judgments().map(PhraseKind::Judgment).chain(self.judgments().map(PhraseKind::Configuration));
        let starts = StartSymbols { sorts: self.signature.subjects(), kinds: kinds.collect(), is_prefix: false };
        Reader { has_blanks: true, ..self.clone() }.parse(span, &starts)
    }

    /// What the text reads as, never nothing.
    fn parse(&self, span: Span, starts: &StartSymbols) -> Result<Vec<Parsed>> {
        let (words, span) = self.checked_words(span)?;
        self.parse_words(&words, span, starts)
    }

    fn parse_words(&self, words: &[Word], span: Span, starts: &StartSymbols) -> Result<Vec<Parsed>> {
        let parser = Parser::new(self, words, span, starts);
        let parsed = parser.parse()?;
        if !parsed.is_empty() {
            Ok(parsed)
        } else if self.is_quiet {
            Err(self.error(parser.span, "this cannot be read"))
        } else {
            Err(diagnose(&parser))
        }
    }
}
