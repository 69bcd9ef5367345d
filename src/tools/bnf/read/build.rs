//! From symbols to productions. Each class, group, option and repetition becomes a helper nonterminal.

use std::iter::Peekable;
use std::sync::Arc;
use std::vec::IntoIter;

use rustc_hash::FxHashSet;

use super::tokens::CfgToken;
use crate::limits::GRAMMAR_NESTING;
use crate::syntax::lex::scan;
use crate::syntax::{Error, Result, Role, Source, Span, Text};
use crate::tools::bnf::class::CharacterClass;
use crate::tools::bnf::grammar::{CfgProduction, CfgSymbol, ContextFreeGrammar, Nonterminal, spelled};

/// The right-hand side of a definition.
pub struct RightHandSide {
    pub tokens: Vec<CfgToken>,
    pub symbols: Vec<Element>,
}

pub enum Element {
    /// An empty terminal stands for the empty word.
    Piece(CfgSymbol),
    Class(CharacterClass),
    Bar,
    Open(char, Span),
    Close(char, Span),
    Suffix(Repetition),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Repetition {
    Once,
    AtMostOnce,
    Any,
    AtLeastOnce,
}

type Elements = Peekable<IntoIter<Element>>;

impl Element {
    pub fn terminal(text: &str) -> Element {
        Element::Piece(CfgSymbol::Terminal(spelled(text)))
    }
}

impl Repetition {
    pub fn of_suffix(sign: char) -> Option<Repetition> {
        match sign {
            '?' => Some(Repetition::AtMostOnce),
            '*' => Some(Repetition::Any),
            '+' | '⁺' => Some(Repetition::AtLeastOnce),
            _ => None,
        }
    }

    fn of_bracket(opener: char) -> Repetition {
        match opener {
            '[' => Repetition::AtMostOnce,
            '{' => Repetition::Any,
            _ => Repetition::Once,
        }
    }

    fn suffix(self) -> &'static str {
        match self {
            Repetition::Once => "",
            Repetition::AtMostOnce => "?",
            Repetition::Any => "*",
            Repetition::AtLeastOnce => "+",
        }
    }
}

struct CfgBuilder<'s> {
    source: &'s Arc<Source>,
    grammar: ContextFreeGrammar,
    known: FxHashSet<CfgProduction>,
}

/// The grammar of these names, and of these right-hand sides for each.
pub fn grammar(source: &Arc<Source>, names: &[&str], sides: Vec<(usize, Vec<Element>)>) -> Result<ContextFreeGrammar> {
    let named = |name| Nonterminal { text: Text::new(name, Role::Abbreviation), is_helper: false };
    let mut symbols = sides.iter().flat_map(|(_, symbols)| symbols);
    let grammar = ContextFreeGrammar {
        nonterminals: names.iter().map(named).collect(),
        productions: Vec::new(),
        is_extended: symbols.any(|symbol| !matches!(symbol, Element::Piece(_) | Element::Bar)),
        remarks: Vec::new(),
    };
    let mut builder = CfgBuilder { source, grammar, known: FxHashSet::default() };
    for (head, symbols) in sides {
        let mut symbols = symbols.into_iter().peekable();
        for body in builder.alternatives(&mut symbols, 0)? {
            builder.add(head, body);
        }
        if let Some(Element::Close(closer, span)) = symbols.next() {
            return Err(builder.stray(closer, span, "closes nothing"));
        }
    }
    Ok(builder.grammar)
}

impl CfgBuilder<'_> {
    fn add(&mut self, head: usize, body: Vec<CfgSymbol>) {
        let production = CfgProduction { head, body };
        if self.known.insert(production.clone()) {
            self.grammar.productions.push(production);
        }
    }

    /// The alternatives up to the end or to a closing bracket, inside `depth` brackets.
    fn alternatives(&mut self, symbols: &mut Elements, depth: usize) -> Result<Vec<Vec<CfgSymbol>>> {
        let mut alternatives = Vec::new();
        let mut body = Vec::new();
        while let Some(symbol) = symbols.next_if(|symbol| !matches!(symbol, Element::Close(..))) {
            match symbol {
                Element::Bar => alternatives.push(std::mem::take(&mut body)),
                Element::Piece(CfgSymbol::Terminal(text)) if text.is_empty() => {}
                Element::Piece(piece) => body.push(self.with_suffix(piece, symbols)),
                Element::Class(class) => {
                    let text = Text::new(&class.text, Role::Keyword);
                    let helper = self.helper(text, vec![vec![CfgSymbol::Class(class)]], Repetition::Once);
                    body.push(self.with_suffix(helper, symbols));
                }
                Element::Open(opener, span) => body.push(self.bracketed(opener, span, symbols, depth)?),
                // A suffix that is left over follows the empty word, which it leaves as it is.
                Element::Suffix(_) | Element::Close(..) => {}
            }
        }
        alternatives.push(body);
        Ok(alternatives)
    }

    fn with_suffix(&mut self, piece: CfgSymbol, symbols: &mut Elements) -> CfgSymbol {
        let Some(times) = suffix(symbols) else { return piece };
        let text = self.grammar.written(&piece).and(times.suffix(), Role::Plain);
        self.helper(text, vec![vec![piece]], times)
    }

    fn bracketed(&mut self, opener: char, span: Span, symbols: &mut Elements, depth: usize) -> Result<CfgSymbol> {
        if depth == GRAMMAR_NESTING {
            let message = format!("the brackets pass the limit of {GRAMMAR_NESTING} levels");
            return Err(Error::at(self.source, span, message).limit());
        }
        let alternatives = self.alternatives(symbols, depth + 1)?;
        let closer = match symbols.next() {
            Some(Element::Close(closer, _)) if scan::closer_of(opener) == Some(closer) => closer,
            Some(Element::Close(closer, span)) => {
                return Err(self.stray(closer, span, &format!("does not close `{opener}`")));
            }
            _ => return Err(self.stray(opener, span, "is never closed")),
        };
        let inside = self.grammar.alternatives(alternatives.iter());
        // In `{x}+` and `[x]*` the suffix says how often, and the brackets only group.
        let (times, text) = match suffix(symbols) {
            Some(times) => (times, Text::plain("(").then(&inside).and(format!("){}", times.suffix()), Role::Plain)),
            None => {
                let text = Text::plain(opener.to_string()).then(&inside).and(closer.to_string(), Role::Plain);
                (Repetition::of_bracket(opener), text)
            }
        };
        Ok(self.helper(text, alternatives, times))
    }

    /// A new nonterminal for some of these alternatives in a row. Earley's parser is quickest on left recursion.
    fn helper(&mut self, text: Text, alternatives: Vec<Vec<CfgSymbol>>, times: Repetition) -> CfgSymbol {
        let head = self.grammar.nonterminals.len();
        self.grammar.nonterminals.push(Nonterminal { text, is_helper: true });
        if matches!(times, Repetition::AtMostOnce | Repetition::Any) {
            self.add(head, Vec::new());
        }
        for body in alternatives {
            if matches!(times, Repetition::Any | Repetition::AtLeastOnce) {
                self.add(head, [&[CfgSymbol::Nonterminal(head)], &body[..]].concat());
            }
            if times != Repetition::Any {
                self.add(head, body);
            }
        }
        CfgSymbol::Nonterminal(head)
    }

    fn stray(&self, bracket: char, span: Span, fault: &str) -> Error {
        Error::at(self.source, span, format!("this `{bracket}` {fault}"))
            .help(format!("the other terminals are quoted, so write '{bracket}' if it is one"))
    }
}

fn suffix(symbols: &mut Elements) -> Option<Repetition> {
    match symbols.next_if(|symbol| matches!(symbol, Element::Suffix(_)))? {
        Element::Suffix(times) => Some(times),
        _ => None,
    }
}
