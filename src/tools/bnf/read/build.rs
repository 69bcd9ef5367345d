//! From symbols to productions. Each class, group, option and repetition becomes a helper nonterminal.

use std::iter::Peekable;
use std::sync::Arc;
use std::vec::IntoIter;

use rustc_hash::FxHashSet;

use crate::limits::GRAMMAR_NESTING;
use crate::syntax::lex::scan;
use crate::syntax::{Error, Result, Role, Source, Span, Text};
use crate::tools::bnf::class::Class;
use crate::tools::bnf::{Grammar, Nonterminal, Piece, Production};

pub enum Element {
    /// An empty terminal stands for the empty word.
    Piece(Piece),
    Class(Class),
    Bar,
    Open(char, Span),
    Close(char, Span),
    Suffix(Times),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Times {
    Once,
    AtMostOnce,
    Any,
    AtLeastOnce,
}

type Elements = Peekable<IntoIter<Element>>;

impl Element {
    pub fn terminal(text: &str) -> Element {
        Element::Piece(Piece::Terminal(super::spelled(text)))
    }
}

impl Times {
    pub fn of_suffix(sign: char) -> Option<Times> {
        match sign {
            '?' => Some(Times::AtMostOnce),
            '*' => Some(Times::Any),
            '+' | '⁺' => Some(Times::AtLeastOnce),
            _ => None,
        }
    }

    fn of_bracket(opener: char) -> Times {
        match opener {
            '[' => Times::AtMostOnce,
            '{' => Times::Any,
            _ => Times::Once,
        }
    }

    fn suffix(self) -> &'static str {
        match self {
            Times::Once => "",
            Times::AtMostOnce => "?",
            Times::Any => "*",
            Times::AtLeastOnce => "+",
        }
    }
}

struct Builder<'s> {
    source: &'s Arc<Source>,
    grammar: Grammar,
    known: FxHashSet<Production>,
}

/// The grammar of these names, and of these right-hand sides for each.
pub fn grammar(source: &Arc<Source>, names: &[&str], sides: Vec<(usize, Vec<Element>)>) -> Result<Grammar> {
    let named = |name| Nonterminal { text: Text::new(name, Role::Abbreviation), is_helper: false };
    let mut symbols = sides.iter().flat_map(|(_, symbols)| symbols);
    let grammar = Grammar {
        nonterminals: names.iter().map(named).collect(),
        productions: Vec::new(),
        is_extended: symbols.any(|symbol| !matches!(symbol, Element::Piece(_) | Element::Bar)),
        remarks: Vec::new(),
    };
    let mut builder = Builder { source, grammar, known: FxHashSet::default() };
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

impl Builder<'_> {
    fn add(&mut self, head: usize, body: Vec<Piece>) {
        let production = Production { head, body };
        if self.known.insert(production.clone()) {
            self.grammar.productions.push(production);
        }
    }

    /// The alternatives up to the end or to a closing bracket, inside `depth` brackets.
    fn alternatives(&mut self, symbols: &mut Elements, depth: usize) -> Result<Vec<Vec<Piece>>> {
        let mut alternatives = Vec::new();
        let mut body = Vec::new();
        while let Some(symbol) = symbols.next_if(|symbol| !matches!(symbol, Element::Close(..))) {
            match symbol {
                Element::Bar => alternatives.push(std::mem::take(&mut body)),
                Element::Piece(Piece::Terminal(text)) if text.is_empty() => {}
                Element::Piece(piece) => body.push(self.with_suffix(piece, symbols)),
                Element::Class(class) => {
                    let text = Text::new(&class.text, Role::Keyword);
                    let helper = self.helper(text, vec![vec![Piece::Class(class)]], Times::Once);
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

    fn with_suffix(&mut self, piece: Piece, symbols: &mut Elements) -> Piece {
        let Some(times) = suffix(symbols) else { return piece };
        let text = self.grammar.written(&piece).and(times.suffix(), Role::Plain);
        self.helper(text, vec![vec![piece]], times)
    }

    fn bracketed(&mut self, opener: char, span: Span, symbols: &mut Elements, depth: usize) -> Result<Piece> {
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
                (Times::of_bracket(opener), text)
            }
        };
        Ok(self.helper(text, alternatives, times))
    }

    /// A new nonterminal for some of these alternatives in a row. Earley's parser is quickest on left recursion.
    fn helper(&mut self, text: Text, alternatives: Vec<Vec<Piece>>, times: Times) -> Piece {
        let head = self.grammar.nonterminals.len();
        self.grammar.nonterminals.push(Nonterminal { text, is_helper: true });
        if matches!(times, Times::AtMostOnce | Times::Any) {
            self.add(head, Vec::new());
        }
        for body in alternatives {
            if matches!(times, Times::Any | Times::AtLeastOnce) {
                self.add(head, [&[Piece::Nonterminal(head)], &body[..]].concat());
            }
            if times != Times::Any {
                self.add(head, body);
            }
        }
        Piece::Nonterminal(head)
    }

    fn stray(&self, bracket: char, span: Span, fault: &str) -> Error {
        Error::at(self.source, span, format!("this `{bracket}` {fault}"))
            .help(format!("the other terminals are quoted, so write '{bracket}' if it is one"))
    }
}

fn suffix(symbols: &mut Elements) -> Option<Times> {
    match symbols.next_if(|symbol| matches!(symbol, Element::Suffix(_)))? {
        Element::Suffix(times) => Some(times),
        _ => None,
    }
}
