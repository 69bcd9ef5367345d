//! The furthest failure: the place where the last reading stops. The text is parsed again to see what fits there.

use crate::syntax::parse::chart::{Chart, Expected};
use crate::syntax::parse::parser::Parser;
use crate::syntax::table::ProductionSymbol::{Hole, Terminal};
use crate::syntax::table::{Production, ProductionId, ProductionOrigin, TerminalId};
use crate::syntax::{Error, Reader, Span, Word};

pub struct ParseFailure<'a> {
    pub reader: &'a Reader<'a>,
    pub chart: Chart<'a>,
    /// The place up to which the words can be read.
    pub place: usize,
    pub span: Span,
}

/// The things that an error lists.
const LISTED: usize = 12;

impl<'a> ParseFailure<'a> {
    pub fn of(parser: &'a Parser<'a>) -> ParseFailure<'a> {
        let mut first = parser.chart(None);
        first.readings(&parser.context, 0);
        let place = first.furthest;
        let mut chart = parser.chart(None);
        chart.failure_place = Some(place);
        chart.readings(&parser.context, 0);
        chart.failure_place = None;
        ParseFailure { reader: parser.reader, chart, place, span: parser.span.clone() }
    }

    /// The first word from a place on that was written, and its place.
    pub fn written_from(&self, place: usize) -> Option<(usize, &'a Word<'a>)> {
        self.chart.words.iter().enumerate().skip(place).find(|(_, word)| !word.span.is_empty())
    }

    /// The terminal or the word that cannot be read, unless the text ends there.
    pub fn found(&self) -> Option<(Span, String)> {
        let (place, word) = self.written_from(self.place)?;
        let terminals = self.chart.lattice.at(place).iter().filter(|lexeme| lexeme.terminal().is_some());
        let end = terminals.map(|lexeme| lexeme.end as usize).max().unwrap_or(0).max(place + 1);
        let last = &self.chart.words[end - 1];
        let span = word.span.start..last.span.end;
        Some((span.clone(), self.reader.source.written(span).into()))
    }

    pub fn production(&self, expected: &Expected) -> &'a Production {
        &self.chart.table.productions[expected.production]
    }

    /// What could have come, from the innermost form outwards, and declared forms before sugar.
    pub fn expected(&self) -> Vec<&Expected> {
        let is_begun = |expected: &&Expected| expected.start < self.place || expected.dot > 1;
        let mut expected: Vec<_> = self.chart.expected.iter().filter(is_begun).collect();
        expected.sort_by_key(|next| {
            (std::cmp::Reverse(next.start), self.production(next).origin != ProductionOrigin::Declared)
        });
        expected
    }

    /// Adds the terminals with which a form that has begun could go on, and the operators that could follow.
    pub fn with_choices(&self, error: Error) -> Error {
        let table = self.chart.table;
        // After a whole term, the sign of a judgment is seldom what was meant.
        let is_whole = self.chart.partial_holes.iter().any(|attempt| attempt.start == 0 && attempt.fits);
        let is_unlikely = |expected: &Expected| {
            is_whole && expected.dot == 1 && expected.start == 0 && self.production(expected).level.is_none()
        };
        let mut terminals = Vec::new();
        for expected in self.expected().into_iter().filter(|next| !is_unlikely(next)) {
            let production = self.production(expected);
            if matches!(production.origin, ProductionOrigin::Declared | ProductionOrigin::Parentheses) {
                terminals.extend(production.symbols[expected.dot].terminal());
            }
        }
        let is_declared = |id: &ProductionId| {
            table.productions[*id].origin == ProductionOrigin::Declared && table.productions[*id].level.is_some()
        };
        for production in self.chart.operators.iter().copied().filter(is_declared).map(|id| &table.productions[id]) {
            match production.symbols[..] {
                [_, Terminal(terminal), ..] => terminals.push(terminal),
                [_, Hole(_), _] => {
                    let is_operator =
                        |terminal: &TerminalId| table.by_first_terminal[*terminal].iter().any(is_declared);
                    terminals.extend(production.after_first_hole.iter().filter(is_operator));
                }
                _ => {}
            }
        }
        let mut choices: Vec<String> = Vec::new();
        for text in terminals.into_iter().map(|terminal| table.vocabulary.text(terminal)) {
            let choice = format!("`{text}`");
            if !text.is_empty() && !choices.contains(&choice) {
                choices.push(choice);
            }
        }
        match &choices[..choices.len().min(LISTED)] {
            [] => error,
            [only] => error.help(format!("{only} could come next")),
            [others @ .., last] => error.help(format!("{} or {last} could come next", others.join(", "))),
        }
    }
}
