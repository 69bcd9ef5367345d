//! The one parser. It reads terms, rules and answers in any language, by that language's table of forms.
//!
//! ```text
//! signature ─tabulate─▶ table ─┐
//!                              ├─▶ chart ─build─▶ term, or an ambiguity
//! text ─pest─▶ words ─▶ senses ┘     └─ no reading ─▶ mistake
//! ```

mod ambiguity;
mod build;
mod chart;
mod common;
mod context;
mod mistake;
mod table;
mod tabulate;
mod vocabulary;
mod words;

use fixedbitset::FixedBitSet;

pub use common::SUBSTITUTIONS;
pub use table::{Kind, Origin, Production, Table};
pub use vocabulary::Standing;
pub use words::{Class, Word};

use super::{Error, Reader, Reading, Result, SortId, Span, scan};
use crate::limits::{READING, READING_A_WORD, grouped};
use crate::term::Term;
use build::Builder;
use chart::{Chart, Excess, NodeId};
use vocabulary::END;
use words::Senses;

/// What a text may be read as: a term of some sorts, or one of some other kinds.
#[derive(Clone, Default)]
pub struct Sought {
    /// A term is read in the first of these in which it can be.
    pub sorts: Vec<SortId>,
    pub kinds: Vec<Kind>,
    /// The text may go on after it.
    pub is_start: bool,
}

/// One thing that a text was read as.
pub struct Parsed {
    /// `None` for a term.
    pub kind: Option<Kind>,
    pub term: Term,
    /// The offset in the source at which it ends.
    pub end: usize,
}

impl<'a> Reader<'a> {
    /// What the text reads as, never nothing: the other kinds first, the likeliest first, and then the term.
    pub(super) fn parse(&self, span: Span, sought: &Sought) -> Result<Vec<Parsed>> {
        let span = scan::trim(self.text, span);
        self.check_brackets(span.clone())?;
        self.parse_words(&self.words(span.clone())?, span, sought)
    }

    pub(super) fn parse_words(&self, words: &[Word], span: Span, sought: &Sought) -> Result<Vec<Parsed>> {
        let table = &self.signature.table;
        let senses = self.senses(words);
        let mut wanted = table.wanting(self.signature, &sought.sorts);
        wanted.kinds.extend(sought.kinds.iter().filter_map(|&kind| table.kind(kind)));
        let mut after = FixedBitSet::with_capacity(table.vocabulary.len());
        after.insert_range(if sought.is_start { 0..after.len() } else { END..END + 1 });
        let context = table.outermost(wanted, after);

        let mut chart = self.chart(words, &senses, Some(&senses.terminals(table)));
        let mut readings = chart.readings(&context, 0);
        if let Some(excess) = chart.excess {
            return Err(self.excess(&chart, excess, span));
        }
        let longest = readings.iter().map(|&id| chart.node(id).places().end).max();
        readings.retain(|&id| Some(chart.node(id).places().end) == longest);
        let parsed = self.built(&chart, readings, sought)?;
        if !parsed.is_empty() {
            return Ok(parsed);
        } else if self.is_quiet {
            return Err(self.error(span, "this cannot be read"));
        }
        drop(chart);
        Err(mistake::diagnose(self, span, &context, || self.chart(words, &senses, None)))
    }

    /// An empty chart. A sugar is not tried unless all its terminals are among those that are `present`.
    fn chart<'c>(&'c self, words: &'c [Word], senses: &'c Senses, present: Option<&FixedBitSet>) -> Chart<'c> {
        let table = &self.signature.table;
        let substitutes = !self.is_input() || self.signature.has_binders();
        let mut enabled = FixedBitSet::with_capacity(table.productions.len());
        for (id, production) in table.productions.iter().enumerate() {
            let is_enabled = match production.origin {
                Origin::Sugar { .. } => {
                    present.is_none_or(|present| production.terminals().all(|own| present.contains(own)))
                }
                Origin::Substitution(_) => substitutes,
                Origin::InRules | Origin::Update(2 | 3) => !self.is_input(),
                Origin::Dots => self.has_dots,
                Origin::Arithmetic => self.calculates,
                Origin::Question => self.has_blanks,
                _ => true,
            };
            enabled.set(id, is_enabled);
        }
        let mut chart = Chart::new(table, words, senses, enabled);
        chart.minus_is_operator = self.signature.courtesies.minus_is_operator;
        chart
    }

    fn built(&self, chart: &Chart, mut readings: Vec<NodeId>, sought: &Sought) -> Result<Vec<Parsed>> {
        let table = chart.table;
        let mut builder = Builder::new(self, chart);
        let order = |id: NodeId| sought.kinds.iter().position(|&kind| kind == table.kinds[chart.node(id).kind()]);
        readings.sort_by_key(|&id| (chart.node(id).cost, order(id)));
        if let (Reading::Declaration, Some(&best)) = (self.reading, readings.first()) {
            // Every hole takes every metavariable there, so the sorts say nothing.
            readings.retain(|&id| chart.node(id).cost == chart.node(best).cost);
        }
        let (others, terms): (Vec<_>, Vec<_>) = readings.into_iter().partition(|&id| order(id).is_some());
        let mut parsed = Vec::new();
        for id in others {
            let kind = table.kinds[chart.node(id).kind()];
            parsed.push(Parsed { kind: Some(kind), term: builder.term(id)?, end: builder.span(id).end });
            if matches!(kind, Kind::Judgment(_)) {
                return Ok(parsed);
            }
        }
        for &sort in sought.sorts.iter().filter(|_| !terms.is_empty()) {
            let fitting = table.wanting(self.signature, &[sort]).kinds;
            let mut own: Vec<_> = terms.iter().copied().filter(|&id| fitting.contains(chart.node(id).kind())).collect();
            let Some(&first) = own.first() else { continue };
            own.retain(|&id| chart.node(id).cost == chart.node(first).cost);
            parsed.push(Parsed { kind: None, term: builder.only_term(&own)?, end: builder.span(first).end });
            break;
        }
        Ok(parsed)
    }

    /// The error at a limit. A text that takes long most often has many readings, and then the smallest is shown.
    fn excess(&self, chart: &Chart, excess: Excess, span: Span) -> Error {
        if excess == Excess::Depth {
            return self.too_deep(span);
        }
        let tied = (0..chart.nodes.len() as NodeId).filter(|&id| chart.node(id).rival.is_some());
        let smallest = tied.min_by_key(|&id| chart.node(id).places().len());
        if let Some(Err(ambiguity)) = smallest.map(|id| Builder::new(self, chart).term(id)) {
            return ambiguity;
        }
        let limit = grouped(READING + READING_A_WORD * chart.words.len());
        let error =
            self.error(span, format!("reading this passes the limit of {limit} operations for a text of its length"));
        error
            .help("the grammar lets it be divided in too many ways: add parentheses, or levels to the rule file")
            .limit()
    }
}
