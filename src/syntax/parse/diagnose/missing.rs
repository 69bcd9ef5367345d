//! Mistakes in which a form does not go on as it must.

use super::failure::ParseFailure;
use crate::syntax::lex::scan;
use crate::syntax::parse::chart::Expected;
use crate::syntax::table::ProductionSymbol::{Hole, Inner, Terminal};
use crate::syntax::table::{Production, ProductionOrigin};
use crate::syntax::{Associativity, Error};

impl ParseFailure<'_> {
    pub fn missing_term(&self) -> Option<Error> {
        let table = self.chart.table;
        // A sugar counts only right after one of its terminals.
        let is_likely = |expected: &&Expected| {
            let production = self.production(expected);
            !matches!(production.origin, ProductionOrigin::Sugar { .. })
                || production.symbols[expected.dot - 1].terminal().is_some()
        };
        let mut likely = self.expected().into_iter().filter(is_likely);
        let wanted = likely.find_map(|expected| match self.production(expected).symbols[expected.dot] {
            Hole(wanted) => Some(table.wanted[wanted].sort),
            Inner => Some(None),
            Terminal(_) => None,
        });
        let attempted = self.chart.partial_holes.iter().filter(|attempt| attempt.start == self.place);
        let sort = wanted
            .or((self.place == 0).then_some(None))?
            .or(attempted.rev().find_map(|expected| expected.context.target.wanted.sort))?;
        let signature = self.reader.signature;
        (!signature.holds_operators(sort)).then(|| self.missing(&signature.sorts[sort].one()))
    }

    pub fn missing_terminal(&self) -> Option<Error> {
        let vocabulary = &self.chart.table.vocabulary;
        let is_keyword_form = |next: &&Expected| self.production(next).symbols[0].terminal().is_some() || next.dot > 1;
        let expected = self.expected().into_iter().find(is_keyword_form)?;
        let production = self.production(expected);
        let terminal = production.symbols[expected.dot].terminal()?;
        let text = vocabulary.text(terminal);
        if text.starts_with(scan::is_closer) && self.found().is_some() {
            return None;
        }
        let is_at_end = self.found().is_none_or(|(_, found)| found.starts_with(scan::is_closer));
        let error = match (production.symbols[0], self.written_from(expected.start)) {
            (Terminal(_), Some((_, first))) if is_at_end => {
                let opener = self.reader.source.written(first.span.clone());
                self.reader.error(first.span.clone(), format!("this `{opener}` has no `{text}`"))
            }
            _ => self.missing(&format!("`{text}`")),
        };
        Some(if production.shape.is_empty() { error } else { error.help(format!("write `{}`", production.shape)) })
    }

    /// The error for a place where `what` should stand.
    fn missing(&self, what: &str) -> Error {
        let reader = self.reader;
        let before = self.chart.words[..self.place].iter().rposition(|word| !word.span.is_empty());
        let mut after = String::new();
        let mut end = self.span.start;
        if let Some(last) = before {
            let reaches =
                |place: &usize| self.chart.lattice.at(*place).iter().any(|lexeme| lexeme.end as usize == last + 1);
            let first = (last.saturating_sub(3)..last).find(reaches).unwrap_or(last);
            end = self.chart.words[last].span.end;
            after = format!(" after `{}`", reader.source.written(self.chart.words[first].span.start..end));
        }
        match self.found().filter(|(span, _)| !reader.text[end.min(span.start)..span.start].contains('\n')) {
            Some((span, found)) => reader.error(span, format!("{what} is missing{after}; found `{found}`")),
            None => reader.error(end..end, format!("{what} is missing{after}")),
        }
    }

    pub fn unexpected(&self) -> Error {
        let reader = self.reader;
        let table = self.chart.table;
        let Some((span, found)) = self.found() else { return self.with_choices(self.missing("something")) };
        let spelled: Vec<_> =
            table.vocabulary.meanings(&reader.text[span.clone()]).map(|spelling| spelling.terminal).collect();
        let opener = table.productions.iter().filter(|_| scan::is_word(&found)).find_map(|production| {
            let first = production.symbols.first()?.terminal()?;
            production.terminals().skip(1).any(|other| spelled.contains(&other)).then(|| table.vocabulary.text(first))
        });
        if let Some(opener) = opener {
            return reader.error(span, format!("this `{found}` belongs to no `{opener}`"));
        }
        let is_unmarked = |production: &Production| {
            production.level.is_some_and(|level| level.associativity == Associativity::None)
                && spelled.iter().any(|&terminal| production.after_first_hole.contains(terminal))
        };
        let error =
            reader.error(span, format!("unexpected `{found}`: {} has no place for it here", reader.signature.language));
        let words = &self.chart.words[..self.place];
        if table.productions.iter().any(is_unmarked) && words.len() > 2 {
            return error
                .help(format!("`{found}` groups neither to the left nor to the right, so it needs parentheses"));
        }
        self.with_choices(error)
    }
}
