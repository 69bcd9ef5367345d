//! What is said of the work in words: `value after 2 steps: 0`, `is stuck`, `Resultado: 0`.

use super::phrases::PhraseReader;
use crate::syntax::lex::scan;
use crate::syntax::{JudgmentId, Printer, Result, SortId, Span};
use crate::teach::endings::{Medium, StatedEnding, is_filler};
use crate::teach::grade::work::Remark;
use crate::term::Term;

/// The words with which a remark may start after a term.
const VERBS: [&str; 8] = ["is", "has", "which", "gets", "es", "está", "que", "tiene"];
/// The most words and signs of a remark, without its terms.
const LONGEST: usize = 8;

pub struct TrailingRemark {
    pub before: Span,
    pub ending: StatedEnding,
    /// It is set apart, and so no part of the term.
    pub is_sure: bool,
}

pub fn at_end(phrases: &PhraseReader, span: Span, medium: Medium) -> Option<TrailingRemark> {
    let text = &phrases.text[span.clone()];
    let starts = text.rmatch_indices([' ', '\t']).map(|(at, _)| at + 1).filter(|&at| !text[at..].starts_with(' '));
    let starts: Vec<_> = starts.take(LONGEST).chain(text.strip_suffix('↛').map(str::len)).collect();
    starts.into_iter().rev().find_map(|start| {
        let phrase = &text[start..];
        let first = phrase.split(' ').next().unwrap_or_default();
        let is_apart = text[..start].ends_with("  ") || text[..start].ends_with(", ") || text[..start].ends_with('\t');
        let is_bracketed = ['(', '['].into_iter().any(|opener| scan::inside(phrase, 0..phrase.len(), opener).is_some());
        let is_sure = is_apart || is_bracketed || VERBS.contains(&first) || !phrase.contains(char::is_alphabetic);
        let is_term = phrases.is_known(phrase.trim_matches(['(', ')', '[', ']'])) || !scan::is_balanced(phrase);
        if is_term || (!is_sure && scan::is_word(first) && is_filler(first, medium)) {
            return None;
        }
        let may_end_line = |ending: &StatedEnding| {
            !matches!(ending, StatedEnding::Result | StatedEnding::Output | StatedEnding::Interrupted)
        };
        let ending = StatedEnding::read(phrase, medium).filter(may_end_line)?;
        Some(TrailingRemark { before: phrases.without_end(span.start..span.start + start, &[',']), ending, is_sure })
    })
}

/// A line that starts as a remark does.
pub struct RemarkStart {
    pub ending: StatedEnding,
    pub steps: Option<usize>,
    /// Where its terms start.
    pub rest: usize,
}

pub fn opening(phrases: &PhraseReader, span: Span) -> Option<RemarkStart> {
    let text = &phrases.text[span.clone()];
    let label = text.split(':').next().unwrap_or_default();
    let (phrase, steps) = match label.split_once(" after ") {
        Some((phrase, count)) => (phrase, Some(count.split(' ').next()?.replace(',', "").parse().ok()?)),
        None => (label, None),
    };
    let is_term = steps.is_none() && label.len() == text.len() && phrases.is_known(label);
    let is_judgment = scan::split_once(phrases.text, span.clone(), &["⊢"]).is_some();
    // `value : Nat` and `result := 1` start with a variable.
    let has_variable = label.ends_with(' ') || text[label.len()..].starts_with(":=") || is_judgment;
    match StatedEnding::read(phrase, Medium::File) {
        Some(ending)
            if !is_term && (!has_variable || matches!(ending, StatedEnding::Holds | StatedEnding::NoDerivation)) =>
        {
            Some(RemarkStart { ending, steps, rest: span.end.min(span.start + label.len() + 1) })
        }
        _ => sentence(phrases, span),
    }
}

/// `The result is 0`, `it has type Nat` or `NF = y`, with no colon before the term.
fn sentence(phrases: &PhraseReader, span: Span) -> Option<RemarkStart> {
    let text = &phrases.text[span.clone()];
    let starts = text.match_indices(' ').map(|(at, _)| at + 1).take(LONGEST);
    let mut openings = starts.filter_map(|start| {
        let phrase = text[..start].trim_end();
        let last = phrase.rsplit(' ').next().unwrap_or_default();
        let is_introduced =
            ["is", "es", "="].contains(&last) || (phrase.contains(' ') && ["type", "tipo"].contains(&last));
        let ending = StatedEnding::read(phrase.trim_end_matches('='), Medium::File)?;
        let is_name = phrases.is_known(phrase.split(' ').next().unwrap_or_default());
        let has_term = matches!(
            ending,
            StatedEnding::Result | StatedEnding::Value | StatedEnding::NormalForm | StatedEnding::Typed
        );
        (is_introduced && has_term && !is_name).then_some(RemarkStart { ending, steps: None, rest: span.start + start })
    });
    let is_read = |opening: &RemarkStart| {
        !phrases.looks_like_prose(opening.rest..span.end) && phrases.quietly().remark(opening, span.end, None).is_ok()
    };
    openings.find(is_read)
}

impl PhraseReader<'_> {
    /// Reads the terms of a remark on a judgment, which are those of its result.
    pub fn remark(&self, opening: &RemarkStart, end: usize, about: Option<JudgmentId>) -> Result<Remark> {
        let mut remark = Remark { ending: opening.ending, steps: opening.steps, terms: Vec::new(), claim: None };
        let span = scan::trim(self.text, opening.rest..end);
        match opening.ending {
            _ if span.is_empty() || self.text[span.clone()].ends_with('…') => {}
            StatedEnding::Holds | StatedEnding::NoDerivation => remark.claim = Some(self.claim(span)?),
            StatedEnding::Output => {
                let integer = |number: Span| match self.text[number.clone()].parse() {
                    Ok(integer) => Ok(Term::big_integer(integer)),
                    Err(_) => self.term(number, &[]),
                };
                let numbers = scan::split(self.text, span, ',', false).into_iter();
                remark.terms = numbers.map(integer).collect::<Result<_>>()?;
            }
            StatedEnding::Typed => {
                let types = Vec::from_iter(self.language().signature.types());
                remark.terms.push(self.term(self.without_end(span, &['.']), &types)?);
            }
            _ => {
                let unpunctuated = self.quietly().result(self.without_end(span.clone(), &['.']), about);
                remark.terms = unpunctuated.or_else(|_| self.result(span, about))?;
            }
        }
        Ok(remark)
    }

    /// A term, a state, `term in state`, or a whole configuration.
    fn result(&self, span: Span, about: Option<JudgmentId>) -> Result<Vec<Term>> {
        let language = self.language();
        let mut sorts: Vec<SortId> = Vec::new();
        if let Some(judgment) = about {
            let form = language.judgment(judgment);
            sorts.extend(language.result(judgment).into_iter().chain(form.outputs()).map(|slot| form.slots[slot]));
        }
        let is_in = |&at: &usize| self.text[at..].starts_with("in") && self.text[..at].ends_with(char::is_whitespace);
        if let Some(at) = scan::outside(self.text, span.clone(), false).filter(is_in).last()
            && let Ok(state) = self.quietly().term_in(at + "in".len()..span.end, language.signature.map_sorts())
            && let Ok(term) = self.quietly().term(span.start..at, &sorts)
        {
            return Ok(vec![term, state]);
        }
        // `{}` is a state, unless the language has terms that are written in braces of their own.
        let is_in_braces = |term: Term| Printer::new(&language.signature).string(&term).starts_with('{');
        if self.text[span.clone()].starts_with('{')
            && let Ok(state) = self.quietly().term_in(span.clone(), language.signature.map_sorts())
            && !self.quietly().term(span.clone(), &sorts).is_ok_and(is_in_braces)
        {
            return Ok(vec![state]);
        }
        self.term(span.clone(), &sorts).map(|term| vec![term]).or_else(|error| {
            let configuration = self.quietly().configuration(span).map_err(|_| error.clone())?;
            configuration.readings.first().and_then(|(_, written)| written.whole()).ok_or(error)
        })
    }
}
