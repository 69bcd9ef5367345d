//! Reading a grammar as notes print it.
//!
//! In `E -> ( E ) | E * E` the signs are terminals, and in `e -> t ('+' t)*` they are EBNF. So a grammar is first read
//! as one that quotes its terminals, and at the first terminal without quotes it is read again as plain BNF.

mod build;
mod lines;
mod names;
mod plain;
mod quoted;
mod ranges;
mod remarks;
mod scanner;
mod tokens;

use std::sync::Arc;

use build::RightHandSide;
use lines::CfgDefinition;
use names::NonterminalNames;
use quoted::Unquoted;
use scanner::Scanner;
use tokens::{CfgToken, CfgTokenKind, Quoting};

use super::grammar::{ContextFreeGrammar, spelled};
use crate::syntax::{Result, Source};

type QuotedSides = std::result::Result<Vec<RightHandSide>, Unquoted>;

impl ContextFreeGrammar {
    /// A word as the parser takes it.
    pub fn word(text: &str) -> String {
        let word = spelled(&Source::new("", text).verbatim().text);
        if matches!(word.as_str(), "ε" | "ϵ" | "ɛ") { String::new() } else { word }
    }

    /// A `$` or a backslash is a terminal, unless the text is a grammar only as LaTeX.
    pub fn read(source: &Arc<Source>) -> Result<ContextFreeGrammar> {
        ContextFreeGrammar::read_text(&source.verbatim())
            .or_else(|error| ContextFreeGrammar::read_text(source).map_err(|_| error))
    }

    fn read_text(source: &Arc<Source>) -> Result<ContextFreeGrammar> {
        let definitions = lines::definitions(source)?;
        let mut names = NonterminalNames::default();
        let heads: Vec<_> = definitions.iter().map(|definition| names.define(definition)).collect();
        let mut scanner = Scanner { source, names, written_out: 0, is_compact: false };
        let (sides, unquoted) = match scanner.quoted_sides(&definitions)? {
            Ok(sides) => (sides, None),
            Err(unquoted) => (scanner.plain_sides(&definitions)?, Some(unquoted)),
        };
        let remarks = scanner.remarks(&sides, unquoted.as_ref());
        let sides = heads.into_iter().zip(sides.into_iter().map(|side| side.symbols)).collect();
        Ok(ContextFreeGrammar { remarks, ..build::grammar(source, &scanner.names.all, sides)? })
    }
}

impl Scanner<'_> {
    fn quoted_sides(&mut self, definitions: &[CfgDefinition]) -> Result<QuotedSides> {
        let mut all = self.all_tokens(definitions, Quoting::Quoted)?;
        let has_commas = drop_stops(&mut all) || !definitions[0].has_bnf_arrow;
        let mut sides = Vec::new();
        for tokens in all {
            let tokens = self.with_ranges(&tokens)?;
            match self.quoted_symbols(&tokens, has_commas) {
                Ok(symbols) => sides.push(RightHandSide { tokens, symbols }),
                Err(unquoted) => return Ok(Err(unquoted)),
            }
        }
        // `S -> [S]S | ε` has no other terminals, and so does not quote them.
        let mut tokens = sides.iter().flat_map(|side| &side.tokens);
        let quotes_one = tokens.clone().any(|token| match &token.kind {
            CfgTokenKind::Quoted(text) => !text.is_empty(),
            CfgTokenKind::Class(class) => !class.ranges.is_empty(),
            _ => false,
        });
        let is_sign = |token: &&CfgToken| matches!(token.kind, CfgTokenKind::Sign(_) | CfgTokenKind::Class(_));
        match tokens.find(is_sign) {
            Some(sign) if !quotes_one => Ok(Err(Unquoted(sign.span.clone()))),
            _ => Ok(Ok(sides)),
        }
    }

    fn plain_sides(&mut self, definitions: &[CfgDefinition]) -> Result<Vec<RightHandSide>> {
        self.written_out = 0;
        let mut all = self.all_tokens(definitions, Quoting::Plain)?;
        if !definitions[0].has_bnf_arrow {
            drop_stops(&mut all);
        }
        let all: Vec<_> = all.iter().map(|tokens| self.with_ranges(tokens)).collect::<Result<_>>()?;
        self.is_compact = self.names.are_letters() && all.iter().all(|tokens| has_no_gaps(tokens));
        Ok(all.into_iter().map(|tokens| RightHandSide { symbols: self.plain_symbols(&tokens), tokens }).collect())
    }

    fn all_tokens(&self, definitions: &[CfgDefinition], style: Quoting) -> Result<Vec<Vec<CfgToken>>> {
        definitions.iter().map(|definition| self.tokens(definition, style)).collect()
    }
}

/// Drops the `;` or `.` that ends each definition, if each has the same one, and says whether they had.
fn drop_stops(all: &mut [Vec<CfgToken>]) -> bool {
    let Some(stop) = all[0].last().filter(|last| last.is_stop()).map(|last| last.kind.clone()) else { return false };
    let has_stops = all.iter().all(|tokens| tokens.last().is_some_and(|last| last.kind == stop));
    if has_stops {
        for tokens in all {
            tokens.pop();
        }
    }
    has_stops
}

/// Whether each alternative is one run of text, or one quoted terminal.
fn has_no_gaps(tokens: &[CfgToken]) -> bool {
    tokens.windows(2).all(|pair| {
        pair.iter().any(CfgToken::is_bar) || (pair.iter().all(CfgToken::is_bare) && pair[0].touches(&pair[1]))
    })
}
