//! The right-hand sides of a grammar that quotes its terminals, where bare brackets and `* + ?` are EBNF.

use super::build::{Element, Repetition};
use super::plain;
use super::scanner::Scanner;
use super::tokens::{CfgToken, CfgTokenKind, ends_alternative};
use crate::syntax::Span;
use crate::tools::bnf::grammar::CfgSymbol;

/// A terminal without quotes, by which a grammar turns out to be plain BNF.
pub struct Unquoted(pub Span);

impl Scanner<'_> {
    /// `has_commas` says that commas stand between symbols, as in ISO's EBNF.
    pub(super) fn quoted_symbols(&self, tokens: &[CfgToken], has_commas: bool) -> Result<Vec<Element>, Unquoted> {
        let mut symbols = Vec::new();
        for (at, token) in tokens.iter().enumerate() {
            let unquoted = || Unquoted(token.span.clone());
            match &token.kind {
                CfgTokenKind::Bar => symbols.push(Element::Bar),
                CfgTokenKind::Name(name) => symbols.push(Element::Piece(CfgSymbol::Nonterminal(*name))),
                CfgTokenKind::Quoted(text) => symbols.push(Element::terminal(text)),
                CfgTokenKind::Class(class) => symbols.push(Element::Class(class.clone())),
                CfgTokenKind::Dots => symbols.push(Element::terminal(self.text(&token.span))),
                CfgTokenKind::Listed(_) => return Err(unquoted()),
                CfgTokenKind::Word | CfgTokenKind::Sign(_)
                    if plain::is_empty_word(self.text(&token.span), tokens, at) => {}
                CfgTokenKind::Word => {
                    let names = self.nonterminals_of(self.text(&token.span), tokens, at).ok_or_else(unquoted)?;
                    symbols.extend(names.into_iter().map(|name| Element::Piece(CfgSymbol::Nonterminal(name))));
                }
                CfgTokenKind::Sign(',') if has_commas => {}
                CfgTokenKind::Sign(_) => symbols.push(operator(tokens, at).ok_or_else(unquoted)?),
            }
        }
        Ok(symbols)
    }

    /// The nonterminals that a word runs together, as `dn` and `TE'` do, or the one that it gives an index.
    fn nonterminals_of(&self, word: &str, tokens: &[CfgToken], at: usize) -> Option<Vec<usize>> {
        if let Some(name) = self.with_subscript(tokens, at) {
            return Some(vec![name]);
        }
        if let Some(names) = self.run_together(word) {
            return Some(names);
        }
        match self.split(word, false) {
            Some(pieces) => pieces.iter().map(CfgSymbol::nonterminal).collect(),
            None => self.names.indexed(word).filter(|_| !plain::is_alone(tokens, at)).map(|name| vec![name]),
        }
    }
}

/// The operator of EBNF that a sign is, if it stands where one could.
pub fn operator(tokens: &[CfgToken], at: usize) -> Option<Element> {
    let token = &tokens[at];
    let CfgTokenKind::Sign(sign) = token.kind else { return None };
    match sign {
        '(' | '[' | '{' if is_pointless_group(&tokens[at..]) => None,
        '(' | '[' | '{' => Some(Element::Open(sign, token.span.clone())),
        ')' | ']' | '}' => Some(Element::Close(sign, token.span.clone())),
        _ => Repetition::of_suffix(sign).filter(|_| is_suffix(tokens, at)).map(Element::Suffix),
    }
}

/// Whether the tokens start with brackets that would do nothing in EBNF, as `[]` and `(E)` would.
fn is_pointless_group(tokens: &[CfgToken]) -> bool {
    let kinds: Vec<_> = tokens.iter().take(4).map(|token| &token.kind).collect();
    match kinds[..] {
        [_, CfgTokenKind::Sign(')' | ']' | '}'), ..] => true,
        [CfgTokenKind::Sign('('), CfgTokenKind::Name(_), CfgTokenKind::Sign(')'), CfgTokenKind::Sign(sign)] => {
            Repetition::of_suffix(*sign).is_none() || !is_suffix(tokens, 3)
        }
        [CfgTokenKind::Sign('('), CfgTokenKind::Name(_), CfgTokenKind::Sign(')'), ..] => true,
        _ => false,
    }
}

/// A suffix touches what it repeats, or ends an alternative after a bracket. The `+` of `E + E` and of `E+E` is none.
fn is_suffix(tokens: &[CfgToken], at: usize) -> bool {
    let Some(before) = tokens[..at].last() else { return false };
    let token = &tokens[at];
    let after = tokens.get(at + 1);
    let is_word = |token: &CfgToken| matches!(token.kind, CfgTokenKind::Name(_) | CfgTokenKind::Word);
    if !before.touches(token) {
        return ends_alternative(tokens, at) && (before.is_closer() || matches!(before.kind, CfgTokenKind::Class(_)));
    }
    if is_word(before) {
        return !after.is_some_and(|after| token.touches(after) && is_word(after));
    }
    before.is_closer() || matches!(before.kind, CfgTokenKind::Quoted(_) | CfgTokenKind::Class(_))
}
