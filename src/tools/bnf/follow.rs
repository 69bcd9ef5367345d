//! FOLLOW sets, over bytes. With this one byte of lookahead, Earley's parser takes linear time on right recursion.

use fixedbitset::FixedBitSet;

use super::grammar::{CfgSymbol, ContextFreeGrammar};

/// For each nonterminal, the bytes that may follow it. A set may hold too many, but never too few.
pub struct Follow(Vec<FixedBitSet>);

/// Stands for the end of the word among the bytes.
const END: usize = 256;

impl Follow {
    pub fn of(grammar: &ContextFreeGrammar) -> Follow {
        let is_nullable = grammar.derivers(true);
        let can_vanish = |piece: &CfgSymbol| piece.nonterminal().is_some_and(|name| is_nullable[name]);

        let mut first = LookaheadSets::new(grammar);
        for production in &grammar.productions {
            for piece in &production.body {
                match piece.nonterminal() {
                    Some(name) => first.includers[name].push(production.head),
                    None => first.bytes[production.head].union_with(&first_bytes(piece)),
                }
                if !can_vanish(piece) {
                    break;
                }
            }
        }
        let first = first.closed();

        let mut follow = LookaheadSets::new(grammar);
        follow.bytes[0].insert(END);
        for production in &grammar.productions {
            let mut after = no_bytes();
            let mut can_be_last = true;
            for piece in production.body.iter().rev() {
                if let Some(name) = piece.nonterminal() {
                    follow.bytes[name].union_with(&after);
                    if can_be_last {
                        follow.includers[production.head].push(name);
                    }
                }
                if !can_vanish(piece) {
                    after.clear();
                    can_be_last = false;
                }
                match piece.nonterminal() {
                    Some(name) => after.union_with(&first[name]),
                    None => after.union_with(&first_bytes(piece)),
                }
            }
        }
        Follow(follow.closed())
    }

    /// Whether the rest of a word may come after a nonterminal.
    pub fn allows(&self, name: usize, rest: &str) -> bool {
        self.0[name].contains(rest.bytes().next().map_or(END, usize::from))
    }
}

/// A set for each nonterminal, with the nonterminals whose sets include it.
struct LookaheadSets {
    bytes: Vec<FixedBitSet>,
    includers: Vec<Vec<usize>>,
}

impl LookaheadSets {
    fn new(grammar: &ContextFreeGrammar) -> LookaheadSets {
        let count = grammar.nonterminals.len();
        LookaheadSets { bytes: vec![no_bytes(); count], includers: vec![Vec::new(); count] }
    }

    fn closed(mut self) -> Vec<FixedBitSet> {
        let mut changed: Vec<_> = (0..self.bytes.len()).collect();
        while let Some(name) = changed.pop() {
            let bytes = self.bytes[name].clone();
            for &includer in &self.includers[name] {
                if !bytes.is_subset(&self.bytes[includer]) {
                    self.bytes[includer].union_with(&bytes);
                    changed.push(includer);
                }
            }
        }
        self.bytes
    }
}

fn no_bytes() -> FixedBitSet {
    FixedBitSet::with_capacity(END + 1)
}

/// The bytes that a terminal or a class may start with. Beyond ASCII, a class is taken to have them all.
fn first_bytes(piece: &CfgSymbol) -> FixedBitSet {
    let mut bytes = no_bytes();
    match piece {
        CfgSymbol::Terminal(text) => bytes.extend(text.bytes().next().map(usize::from)),
        CfgSymbol::Class(class) => {
            let starts = (0..=u8::MAX).filter(|&byte| !byte.is_ascii() || class.contains(char::from(byte)));
            bytes.extend(starts.map(usize::from));
        }
        CfgSymbol::Nonterminal(_) => {}
    }
    bytes
}
