//! Parsing one text: which productions are tried, and which of the readings is taken.

use std::rc::Rc;

use super::build::TermBuilder;
use super::chart::{Chart, ChartNodeId, ParseLimit};
use super::lattice::TokenLattice;
use crate::limits::{READING, READING_A_WORD, grouped};
use crate::syntax::lex::scan;
use crate::syntax::reader::Operands;
use crate::syntax::table::{END, IdSet, ParseContext, PhraseKind, ProductionOrigin, TerminalId, UpdateNotation};
use crate::syntax::{Error, Reader, ReadingMode, Result, Signature, SortId, Span, Word, WordClass};
use crate::term::Term;

/// What a whole text may be read as: a term of some sorts, or a phrase of some other kinds.
#[derive(Clone, Default)]
pub struct StartSymbols {
    /// A term is read in the first of these in which it can be.
    pub sorts: Vec<SortId>,
    pub kinds: Vec<PhraseKind>,
    /// The text may go on after it.
    pub is_prefix: bool,
}

/// One thing that a text was read as.
pub struct Parsed {
    /// `None` for a term.
    pub kind: Option<PhraseKind>,
    pub term: Term,
    /// The offset in the source at which it ends.
    pub end: usize,
}

impl Parsed {
    /// The term itself, or those in the slots of a judgment.
    pub fn terms(&self) -> &[Term] {
        if self.kind.is_some() { self.term.children() } else { std::slice::from_ref(&self.term) }
    }
}

impl StartSymbols {
    pub fn term(sorts: Vec<SortId>) -> StartSymbols {
        StartSymbols { sorts, ..StartSymbols::default() }
    }

    /// A term whose sort is not known.
    pub fn any_term(signature: &Signature) -> StartSymbols {
        StartSymbols::term(signature.subjects().into_iter().chain(signature.sorts.indices()).collect())
    }

    pub fn claim(reader: &Reader) -> StartSymbols {
        StartSymbols { kinds: reader.judgments().map(PhraseKind::Judgment).collect(), ..StartSymbols::default() }
    }
}

pub struct Parser<'a> {
    pub reader: &'a Reader<'a>,
    pub words: &'a [Word<'a>],
    pub span: Span,
    /// That of the whole text.
    pub context: Rc<ParseContext>,
    starts: &'a StartSymbols,
    lattice: TokenLattice,
}

impl<'a> Reader<'a> {
    /// The words of a span, as its dialect rewrites them.
    pub fn words(&self, span: Span) -> Result<Vec<Word<'a>>> {
        let mut words = self.plain_words(span)?;
        if let Some(named) = self.named {
            for word in words.iter_mut().filter(|word| word.class == WordClass::Word) {
                if let Some(term) = named.get(word.text) {
                    word.class = WordClass::Term(term.clone());
                }
            }
        }
        (self.hooks().rewrite)(self, words)
    }

    /// The words of a span whose brackets match, and the span without the white space at its ends.
    pub(super) fn checked_words(&self, span: Span) -> Result<(Vec<Word<'a>>, Span)> {
        let span = scan::trim(self.text, span);
        self.check_brackets(span.clone())?;
        Ok((self.words(span.clone())?, span))
    }
}

impl<'a> Parser<'a> {
    pub fn new(reader: &'a Reader<'a>, words: &'a [Word<'a>], span: Span, starts: &'a StartSymbols) -> Parser<'a> {
        let table = &reader.signature.table;
        let mut wanted = table.hole_kinds(reader.signature, &starts.sorts);
        for kind in starts.kinds.iter().filter_map(|&kind| table.kind(kind)) {
            wanted.kinds.insert(kind);
        }
        let terminals = table.vocabulary.len();
        let after = if starts.is_prefix { IdSet::full(terminals) } else { IdSet::of(terminals, [END]) };
        Parser { reader, words, span, context: table.outermost(wanted, after), starts, lattice: reader.lattice(words) }
    }

    /// What the text reads as, which may be nothing: the other kinds first, the likeliest first, and then the term.
    pub fn parse(&self) -> Result<Vec<Parsed>> {
        let (chart, readings) = self.readings()?;
        self.built(&chart, readings)
    }

    /// The chart, and the readings in it of the whole text.
    pub fn readings(&self) -> Result<(Chart<'_>, Vec<ChartNodeId>)> {
        let mut chart = self.chart(Some(&self.lattice.terminals(&self.reader.signature.table)));
        let mut readings = chart.readings(&self.context, 0);
        if let Some(limit_reached) = chart.limit_reached {
            return Err(self.limit_reached(&chart, limit_reached));
        }
        let longest = readings.iter().map(|&id| chart.node(id).places().end).max();
        readings.retain(|&id| Some(chart.node(id).places().end) == longest);
        Ok((chart, readings))
    }

    /// An empty chart. A sugar is not tried unless all its terminals are among those that are `present`.
    pub fn chart(&self, present: Option<&IdSet<TerminalId>>) -> Chart<'_> {
        let table = &self.reader.signature.table;
        let substitutes = !self.reader.is_input() || self.reader.signature.has_binders();
        let has_terms = self.reader.operands != Some(Operands::OneWord);
        let mut enabled = IdSet::of(table.productions.len(), []);
        enabled.set_range(.., has_terms);
        for &id in &table.undeclared {
            let production = &table.productions[id];
            let is_enabled = match production.origin {
                ProductionOrigin::Condition(_) | ProductionOrigin::Operand => true,
                _ if !has_terms => false,
                ProductionOrigin::Sugar { .. } => {
                    present.is_none_or(|present| production.terminals().all(|terminal| present.contains(terminal)))
                }
                ProductionOrigin::Substitution(_) => substitutes,
                ProductionOrigin::InRules => !self.reader.is_input(),
                ProductionOrigin::Update(UpdateNotation::Slash | UpdateNotation::Prefix) => !self.reader.is_input(),
                ProductionOrigin::Dots => self.reader.has_dots,
                ProductionOrigin::Arithmetic => self.reader.calculates,
                ProductionOrigin::Question => self.reader.has_blanks,
                _ => true,
            };
            enabled.set(id.index(), is_enabled);
        }
        let mut chart = Chart::new(table, self.words, &self.lattice, enabled);
        chart.minus_is_operator = self.reader.signature.hooks.minus_is_operator;
        chart
    }

    fn built(&self, chart: &Chart, mut readings: Vec<ChartNodeId>) -> Result<Vec<Parsed>> {
        let table = chart.table;
        let starts = self.starts;
        let mut builder = TermBuilder::new(self.reader, chart);
        let order = |id: ChartNodeId| starts.kinds.iter().position(|&kind| kind == chart.kind_of(id));
        readings.sort_by_key(|&id| (chart.node(id).cost, order(id)));
        if let (ReadingMode::Declaration, Some(&best)) = (self.reader.reading, readings.first()) {
            // Every hole takes every metavariable there, so the sorts say nothing.
            readings.retain(|&id| chart.node(id).cost == chart.node(best).cost);
        }
        let (others, terms): (Vec<_>, Vec<_>) = readings.into_iter().partition(|&id| order(id).is_some());
        let mut parsed = Vec::new();
        for id in others {
            let kind = chart.kind_of(id);
            parsed.push(Parsed { kind: Some(kind), term: builder.term(id)?, end: chart.span(id).end });
            if matches!(kind, PhraseKind::Judgment(_)) {
                return Ok(parsed);
            }
        }
        for &sort in starts.sorts.iter().filter(|_| !terms.is_empty()) {
            let fitting = table.hole_kinds(self.reader.signature, &[sort]).kinds;
            let mut of_sort: Vec<_> =
                terms.iter().copied().filter(|&id| fitting.contains(chart.node(id).kind)).collect();
            let Some(&first) = of_sort.first() else { continue };
            of_sort.retain(|&id| chart.node(id).cost == chart.node(first).cost);
            parsed.push(Parsed { kind: None, term: builder.only_term(&of_sort)?, end: chart.span(first).end });
            break;
        }
        Ok(parsed)
    }

    /// The error at a limit. A text that takes long most often has many readings, and then the smallest is shown.
    fn limit_reached(&self, chart: &Chart, limit_reached: ParseLimit) -> Error {
        let span = self.span.clone();
        if limit_reached == ParseLimit::Depth {
            return self.reader.too_deep(span);
        }
        let tied = chart.nodes.indices().filter(|&id| chart.node(id).alternative.is_some());
        let smallest = tied.min_by_key(|&id| chart.node(id).places().len());
        if let Some(Err(ambiguity)) = smallest.map(|id| TermBuilder::new(self.reader, chart).term(id)) {
            return ambiguity;
        }
        let limit = grouped(READING + READING_A_WORD * chart.words.len());
        let message = format!("reading this passes the limit of {limit} operations for a text of its length");
        let help = "the grammar lets it be divided in too many ways: add parentheses, or levels to the rule file";
        self.reader.error(span, message).help(help).limit()
    }
}
