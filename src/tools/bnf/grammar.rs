//! A context-free grammar as data, and how it is printed.

use super::class::CharacterClass;
use crate::render::layout::joined;
use crate::syntax::{Error, Mark, Role, Text};

pub struct ContextFreeGrammar {
    /// The first is the start.
    pub(super) nonterminals: Vec<Nonterminal>,
    pub(super) productions: Vec<CfgProduction>,
    /// It uses EBNF, so its terminals are printed in quotes.
    pub(super) is_extended: bool,
    pub(super) remarks: Vec<CfgRemark>,
}

pub(super) struct Nonterminal {
    pub text: Text,
    /// It stands for a piece of EBNF, such as `{',' arg}`, which is also its text.
    pub is_helper: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct CfgProduction {
    pub head: usize,
    pub body: Vec<CfgSymbol>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum CfgSymbol {
    Nonterminal(usize),
    /// Never empty, and without spaces.
    Terminal(String),
    Class(CharacterClass),
}

/// How something was read that could have been meant otherwise.
pub(super) struct CfgRemark {
    pub note: Error,
    /// The terminals that may not be meant as such. The remark is then made only if a word without them is rejected.
    pub doubted: Option<String>,
}

impl CfgSymbol {
    pub(super) fn nonterminal(&self) -> Option<usize> {
        if let CfgSymbol::Nonterminal(name) = self { Some(*name) } else { None }
    }
}

impl ContextFreeGrammar {
    pub(super) fn text(&self, piece: &CfgSymbol) -> Text {
        let mut text = Text::default();
        self.write(piece, Mark::None, &mut text);
        text
    }

    pub(super) fn write(&self, piece: &CfgSymbol, mark: Mark, text: &mut Text) {
        match piece {
            CfgSymbol::Nonterminal(name) => {
                for (run, role, _) in self.nonterminals[*name].text.runs() {
                    text.push(run, role, mark);
                }
            }
            CfgSymbol::Terminal(word) => text.push(word, Role::Keyword, mark),
            CfgSymbol::Class(class) => text.push(&class.text, Role::Keyword, mark),
        }
    }

    /// Whether some symbol has several letters, so that symbols cannot be run together.
    pub(super) fn has_words(&self) -> bool {
        let is_word = |piece: &CfgSymbol| {
            let is_named = !self.is_helper(piece) && !matches!(piece, CfgSymbol::Class(_));
            is_named && self.text(piece).as_str().chars().filter(|c| c.is_alphabetic()).count() > 1
        };
        self.productions.iter().flat_map(|production| &production.body).any(is_word)
    }

    pub(super) fn is_helper(&self, piece: &CfgSymbol) -> bool {
        piece.nonterminal().is_some_and(|name| self.nonterminals[name].is_helper)
    }

    /// A piece as a production shows it.
    pub(super) fn written(&self, piece: &CfgSymbol) -> Text {
        match piece {
            CfgSymbol::Terminal(word) if self.is_extended => {
                let quote = if word.contains('\'') { '"' } else { '\'' };
                Text::new(format!("{quote}{word}{quote}"), Role::Keyword)
            }
            _ => self.text(piece),
        }
    }

    pub(super) fn alternatives<'b>(&self, bodies: impl Iterator<Item = &'b Vec<CfgSymbol>>) -> Text {
        let symbols = |body: &Vec<_>| joined(body.iter().map(|piece| self.written(piece)), " ");
        joined(bodies.map(|body| if body.is_empty() { Text::plain("ε") } else { symbols(body) }), " | ")
    }

    /// For each nonterminal, whether it derives some word, or with `only_empty` whether it derives the empty word.
    pub(super) fn derivers(&self, only_empty: bool) -> Vec<bool> {
        let mut derives = vec![false; self.nonterminals.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for CfgProduction { head, body } in &self.productions {
                if !derives[*head]
                    && body.iter().all(|piece| piece.nonterminal().map_or(!only_empty, |name| derives[name]))
                {
                    derives[*head] = true;
                    has_changed = true;
                }
            }
        }
        derives
    }

    /// The productions as they were read, with a space between symbols.
    pub fn lines(&self) -> Vec<Text> {
        let mut bodies = vec![Vec::new(); self.nonterminals.len()];
        for production in &self.productions {
            bodies[production.head].push(&production.body);
        }
        let named = self.nonterminals.iter().zip(bodies).filter(|(head, _)| !head.is_helper);
        let line = |(head, bodies): (&Nonterminal, Vec<_>)| {
            head.text.clone().and(" → ", Role::Plain).then(&self.alternatives(bodies.into_iter()))
        };
        named.map(line).collect()
    }
}

/// A terminal or a word in the one spelling in which they are compared.
pub fn spelled(text: &str) -> String {
    text.replace('×', "*").split_whitespace().collect()
}
