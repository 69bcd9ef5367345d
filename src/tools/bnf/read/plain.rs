//! The right-hand sides of plain BNF, where whatever is no nonterminal is a terminal.

use super::build::{Element, Repetition};
use super::scanner::Scanner;
use super::tokens::{CfgToken, CfgTokenKind, ends_alternative};
use crate::tools::bnf::grammar::{CfgSymbol, spelled};

/// Short words of programming languages, which stay whole even if each of their letters is a nonterminal.
const KEYWORDS: &str = "and bool case def div do else end fi fix fn for fst fun id if in int let mod nat new nil not \
                        num od of or rec ref set snd then to true val var";

impl Scanner<'_> {
    pub(super) fn plain_symbols(&self, tokens: &[CfgToken]) -> Vec<Element> {
        let mut symbols = Vec::new();
        for (at, token) in tokens.iter().enumerate() {
            let text = self.text(&token.span);
            match &token.kind {
                CfgTokenKind::Bar => symbols.push(Element::Bar),
                CfgTokenKind::Name(name) => symbols.push(Element::Piece(CfgSymbol::Nonterminal(*name))),
                CfgTokenKind::Quoted(text) | CfgTokenKind::Listed(text) => symbols.push(Element::terminal(text)),
                CfgTokenKind::Class(class) => symbols.push(Element::Class(class.clone())),
                _ if is_empty_word(text, tokens, at) && !touches_bare(tokens, at) => {}
                CfgTokenKind::Word => symbols.extend(self.word(tokens, at).into_iter().map(Element::Piece)),
                CfgTokenKind::Sign(_) | CfgTokenKind::Dots => match (repeats_class(tokens, at), symbols.last_mut()) {
                    (Some(times), _) => symbols.push(Element::Suffix(times)),
                    // Signs that touch are one terminal, as `:=` is.
                    (None, Some(Element::Piece(CfgSymbol::Terminal(signs)))) if follows_sign(tokens, at) => {
                        signs.push_str(&spelled(text));
                    }
                    (None, _) => symbols.push(Element::terminal(text)),
                },
            }
        }
        symbols
    }

    pub(super) fn word(&self, tokens: &[CfgToken], at: usize) -> Vec<CfgSymbol> {
        let word = self.text(&tokens[at].span);
        if let Some(name) = self.with_subscript(tokens, at) {
            return vec![CfgSymbol::Nonterminal(name)];
        }
        if let Some(pieces) = self.split(word, self.is_compact) {
            return pieces;
        }
        match self.run_together(word) {
            Some(names) if is_alone(tokens, at) && names.len() == word.chars().count() => {
                names.into_iter().map(CfgSymbol::Nonterminal).collect()
            }
            _ => vec![CfgSymbol::Terminal(word.into())],
        }
    }

    /// The symbols of a word. `aSb` is three of them, but `THEN` is none unless each capital is a nonterminal.
    pub(super) fn split(&self, word: &str, is_compact: bool) -> Option<Vec<CfgSymbol>> {
        let mut pieces = Vec::new();
        let mut rest = word;
        while let Some(letter) = rest.chars().next() {
            match self.names.starting(rest) {
                Some((name, length)) if is_compact || letter.is_uppercase() => {
                    pieces.push(CfgSymbol::Nonterminal(name));
                    rest = &rest[length..];
                }
                _ if !is_compact && letter.is_uppercase() => return None,
                _ => {
                    pieces.push(CfgSymbol::Terminal(letter.into()));
                    rest = &rest[letter.len_utf8()..];
                }
            }
        }
        pieces.iter().any(|piece| piece.nonterminal().is_some()).then_some(pieces)
    }

    /// The nonterminals of a word such as `dn`.
    pub(super) fn run_together(&self, word: &str) -> Option<Vec<usize>> {
        self.names.spelling(word).filter(|_| !KEYWORDS.split(' ').any(|keyword| keyword == word))
    }

    /// The nonterminal of `e₁` in `e₁ + e₂`. As a whole alternative, `x₁` is a terminal.
    pub(super) fn with_subscript(&self, tokens: &[CfgToken], at: usize) -> Option<usize> {
        let span = &tokens[at].span;
        let has_subscript = self.source.written(span.clone()).ends_with(|c| ('₀'..='₉').contains(&c));
        self.names.indexed(self.text(span)).filter(|_| has_subscript && !is_alone(tokens, at))
    }
}

/// Whether a token spells the empty word. Before anything else, `λ` starts an abstraction.
pub fn is_empty_word(text: &str, tokens: &[CfgToken], at: usize) -> bool {
    match text {
        "ε" | "ϵ" | "ɛ" | "epsilon" | "eps" => true,
        "λ" => ends_alternative(tokens, at),
        _ => false,
    }
}

/// Whether a token is a whole alternative.
pub fn is_alone(tokens: &[CfgToken], at: usize) -> bool {
    [tokens[..at].last(), tokens.get(at + 1)].into_iter().flatten().all(CfgToken::is_bar)
}

fn touches_bare(tokens: &[CfgToken], at: usize) -> bool {
    let token = &tokens[at];
    tokens[..at].last().is_some_and(|before| before.is_bare() && before.touches(token))
        || tokens.get(at + 1).is_some_and(|after| after.is_bare() && token.touches(after))
}

fn follows_sign(tokens: &[CfgToken], at: usize) -> bool {
    let is_sign = |token: &CfgToken| matches!(token.kind, CfgTokenKind::Sign(_) | CfgTokenKind::Dots);
    tokens[..at].last().is_some_and(|before| is_sign(before) && before.touches(&tokens[at]))
}

/// The one piece of EBNF that plain grammars have is a suffix that touches a class, as in `[0-9]+`.
pub fn repeats_class(tokens: &[CfgToken], at: usize) -> Option<Repetition> {
    let CfgTokenKind::Sign(sign) = tokens[at].kind else { return None };
    let before = tokens[..at].last()?;
    let is_suffix = matches!(before.kind, CfgTokenKind::Class(_)) && before.touches(&tokens[at]);
    Repetition::of_suffix(sign).filter(|_| is_suffix)
}
