//! Earley's parser, which takes any context-free grammar.
//!
//! It departs from the usual in two ways. An item is completed only if the next byte may follow it, in place of Leo's
//! optimisation. And an item keeps at most two back pointers, and no whole parse forest: enough to show an ambiguity.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::follow::Follow;
use super::grammar::{CfgSymbol, ContextFreeGrammar};
use super::tree::{ParseTree, ParseTreeNode};
use crate::limits::{GRAMMAR_WORK, PARSE_TREE, grouped};
use crate::syntax::{Error, Result};

pub enum Parse {
    Member {
        is_ambiguous: bool,
        /// One tree, or two for an ambiguous word; those that pass the size limit are left out.
        trees: Vec<ParseTree>,
    },
    Outside {
        /// The bytes of the word, without its spaces, that some word of the language starts with.
        fits: usize,
        /// The terminals that could come next.
        expected: Vec<String>,
        /// What fits is itself a word of the language.
        could_end: bool,
    },
}

/// A production that has been read up to a dot.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct DottedProduction {
    production: usize,
    dot: usize,
    start: usize,
}

impl DottedProduction {
    fn advanced(self) -> DottedProduction {
        DottedProduction { dot: self.dot + 1, ..self }
    }
}

/// A nonterminal over a part of the word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Constituent {
    name: usize,
    start: usize,
    end: usize,
}

impl Constituent {
    /// The start symbol over the word up to an offset.
    fn whole(end: usize) -> Constituent {
        Constituent { name: 0, start: 0, end }
    }
}

/// The first way to reach an item uses only older items, so following first ways always ends.
struct EarleyItem {
    key: DottedProduction,
    end: usize,
    /// Its back pointers: the items with the dot one symbol earlier.
    ways: SmallVec<[usize; 2]>,
}

struct EarleyParser<'g> {
    grammar: &'g ContextFreeGrammar,
    /// For each nonterminal, its productions that derive some word.
    usable: Vec<Vec<usize>>,
    follow: Option<Follow>,
    word: &'g str,
}

/// An Earley set: what ends at one position. Each has tables of its own, since shared ones would outgrow the cache.
#[derive(Clone, Default)]
struct Column {
    items: Vec<usize>,
    /// For a nonterminal, the items that wait for it.
    waiting: FxHashMap<usize, SmallVec<[usize; 2]>>,
    /// For a constituent, up to two finished items.
    finished: FxHashMap<Constituent, SmallVec<[usize; 2]>>,
}

#[derive(Default)]
struct EarleyChart {
    items: Vec<EarleyItem>,
    columns: Vec<Column>,
    /// The items that could be reached again, all in the column that is being closed.
    index: FxHashMap<DottedProduction, usize>,
    /// The finished items that the next byte cannot follow. Only a report of what could have come needs them.
    deferred: Vec<usize>,
    work: usize,
}

impl ContextFreeGrammar {
    /// Parses a word without spaces.
    pub fn parse(&self, word: &str) -> Result<Parse> {
        let mut chart = EarleyChart { columns: vec![Column::default(); word.len() + 1], ..EarleyChart::default() };
        let mut parser =
            EarleyParser { grammar: self, usable: self.productive(), follow: Some(Follow::of(self)), word };
        chart.predict(&parser.usable[0], 0);
        chart.close(&parser, 0, 0)?;
        let mut fits = 0;
        for position in 1..=word.len() {
            if !chart.columns[position].items.is_empty() {
                fits = position;
                chart.index = FxHashMap::default();
                chart.close(&parser, position, 0)?;
            }
        }
        if chart.is_finished(Constituent::whole(word.len())) {
            let is_ambiguous = chart.is_ambiguous(self, word.len());
            let trees = |shows_helpers| -> Vec<_> {
                let tree = |is_second| chart.tree(self, word, is_second, shows_helpers);
                tree(false).into_iter().chain(is_ambiguous.then(|| tree(true)).flatten()).collect()
            };
            // Two trees may differ only inside the EBNF, as those of `'a'* 'a'*` do.
            let plain = trees(false);
            let look_alike = matches!(&plain[..], [first, second] if first == second);
            return Ok(Parse::Member { is_ambiguous, trees: if look_alike { trees(true) } else { plain } });
        }
        parser.follow = None;
        let done = chart.columns[fits].items.len();
        for item in std::mem::take(&mut chart.deferred) {
            if chart.items[item].end == fits {
                chart.process(&parser, item);
            }
        }
        chart.close(&parser, fits, done)?;
        let keys = chart.columns[fits].items.iter().map(|&item| chart.items[item].key);
        let next = keys.filter_map(|key| self.productions[key.production].body.get(key.dot));
        let terminals = next.filter(|piece| piece.nonterminal().is_none());
        let expected: BTreeSet<_> = terminals.map(|piece| self.text(piece).as_str().to_string()).collect();
        let could_end = chart.is_finished(Constituent::whole(fits));
        Ok(Parse::Outside { fits, expected: expected.into_iter().collect(), could_end })
    }

    /// For each nonterminal, its productions that derive some word.
    fn productive(&self) -> Vec<Vec<usize>> {
        let mut usable = vec![Vec::new(); self.nonterminals.len()];
        let derives = self.derivers(false);
        for (index, production) in self.productions.iter().enumerate() {
            if production.body.iter().filter_map(CfgSymbol::nonterminal).all(|name| derives[name]) {
                usable[production.head].push(index);
            }
        }
        usable
    }
}

impl EarleyChart {
    fn push(&mut self, key: DottedProduction, end: usize) -> usize {
        let item = self.items.len();
        self.items.push(EarleyItem { key, end, ways: SmallVec::new() });
        self.columns[end].items.push(item);
        // A new item costs memory too.
        self.work += 16;
        item
    }

    /// The item with this key in the column that is being closed, which is made if it is not there.
    fn find(&mut self, key: DottedProduction, end: usize) -> usize {
        self.work += 1;
        if let Some(&item) = self.index.get(&key) {
            return item;
        }
        let item = self.push(key, end);
        self.index.insert(key, item);
        item
    }

    fn is_finished(&self, constituent: Constituent) -> bool {
        self.columns[constituent.end].finished.contains_key(&constituent)
    }

    fn predict(&mut self, productions: &[usize], start: usize) {
        for &production in productions {
            self.find(DottedProduction { production, dot: 0, start }, start);
        }
    }

    /// Moves the dot of an item over a terminal. There is no other way to the item that this gives.
    fn scan(&mut self, item: usize, end: usize) {
        self.work += 1;
        let next = self.push(self.items[item].key.advanced(), end);
        self.items[next].ways.push(item);
    }

    /// Moves the dot of an item over a nonterminal.
    fn advance(&mut self, item: usize, end: usize) {
        let next = self.find(self.items[item].key.advanced(), end);
        let ways = &mut self.items[next].ways;
        if ways.len() < 2 {
            ways.push(item);
        }
    }

    /// Processes the items at a position from one of them on, and those that this adds.
    fn close(&mut self, parser: &EarleyParser, position: usize, mut next: usize) -> Result<()> {
        while let Some(&item) = self.columns[position].items.get(next) {
            self.process(parser, item);
            if self.work > GRAMMAR_WORK {
                let message = format!("gave up at the parsing limit of {} operations", grouped(GRAMMAR_WORK));
                return Err(Error::new(message).limit());
            }
            next += 1;
        }
        Ok(())
    }

    fn process(&mut self, parser: &EarleyParser, item: usize) {
        let EarleyParser { grammar, usable, follow, word } = parser;
        let EarleyItem { key: DottedProduction { production, dot, start }, end, .. } = self.items[item];
        let production = &grammar.productions[production];
        match production.body.get(dot) {
            Some(CfgSymbol::Terminal(text)) if word[end..].starts_with(text) => self.scan(item, end + text.len()),
            Some(CfgSymbol::Terminal(_)) => {}
            Some(CfgSymbol::Class(class)) => {
                if let Some(next) = word[end..].chars().next().filter(|&next| class.contains(next)) {
                    self.scan(item, end + next.len_utf8());
                }
            }
            Some(&CfgSymbol::Nonterminal(name)) => {
                self.columns[end].waiting.entry(name).or_default().push(item);
                self.predict(&usable[name], end);
                if self.is_finished(Constituent { name, start: end, end }) {
                    self.advance(item, end);
                }
            }
            None if follow.as_ref().is_some_and(|follow| !follow.allows(production.head, &word[end..])) => {
                self.deferred.push(item);
            }
            None => self.complete(item, Constituent { name: production.head, start, end }),
        }
    }

    /// The first item to finish a constituent advances those that wait for it.
    fn complete(&mut self, item: usize, constituent: Constituent) {
        let finished = self.columns[constituent.end].finished.entry(constituent).or_default();
        if finished.len() < 2 {
            finished.push(item);
        }
        if finished.len() == 1 {
            for waiting in self.columns[constituent.start].waiting.get(&constituent.name).cloned().unwrap_or_default() {
                self.advance(waiting, constituent.end);
            }
        }
    }

    /// The symbols under a constituent, from right to left. `choose` picks one of the ways wherever there is a choice.
    fn children<'g>(
        &self,
        grammar: &'g ContextFreeGrammar,
        constituent: Constituent,
        choose: &mut impl FnMut(&[usize]) -> usize,
    ) -> Vec<(&'g CfgSymbol, usize, usize)> {
        let mut item = &self.items[choose(&self.columns[constituent.end].finished[&constituent])];
        let mut children = Vec::new();
        while item.key.dot > 0 {
            let before = &self.items[choose(&item.ways)];
            children.push((&grammar.productions[item.key.production].body[before.key.dot], before.end, item.end));
            item = before;
        }
        children
    }

    /// Any other tree leaves the first one somewhere, so it is enough to look for a second way along that.
    fn is_ambiguous(&self, grammar: &ContextFreeGrammar, length: usize) -> bool {
        let mut pending = vec![Constituent::whole(length)];
        // Only an empty constituent can stand twice in the first tree.
        let mut empty = FxHashSet::default();
        let mut has_second = false;
        while let Some(constituent) = pending.pop() {
            let children = self.children(grammar, constituent, &mut |ways| {
                has_second |= ways.len() > 1;
                ways[0]
            });
            let named =
                |(piece, start, end): (&CfgSymbol, _, _)| Some(Constituent { name: piece.nonterminal()?, start, end });
            let constituents = children.into_iter().filter_map(named);
            pending.extend(constituents.filter(|&child| child.start < child.end || empty.insert(child)));
        }
        has_second
    }

    /// The first tree, or the second, which leaves it as early as it can. There is none past the size limit.
    /// The children of a helper that is not shown take its place.
    fn tree(
        &self,
        grammar: &ContextFreeGrammar,
        word: &str,
        is_second: bool,
        shows_helpers: bool,
    ) -> Option<ParseTree> {
        let mut nodes = Vec::new();
        let mut must_leave = is_second;
        let mut choose = |ways: &[usize]| match ways {
            [_, second] if std::mem::take(&mut must_leave) => *second,
            _ => ways[0],
        };
        let root = CfgSymbol::Nonterminal(0);
        let mut pending = vec![(0, (&root, 0, word.len()))];
        while let Some((mut depth, (piece, start, end))) = pending.pop() {
            if shows_helpers || !grammar.is_helper(piece) {
                let leaf = || CfgSymbol::Terminal(word[start..end].into());
                let piece = piece.nonterminal().map_or_else(leaf, CfgSymbol::Nonterminal);
                nodes.push(ParseTreeNode { depth, piece });
                depth += 1;
            }
            if nodes.len() > PARSE_TREE {
                return None;
            }
            if let Some(name) = piece.nonterminal() {
                let children = self.children(grammar, Constituent { name, start, end }, &mut choose);
                pending.extend(children.into_iter().map(|child| (depth, child)));
            }
        }
        Some(ParseTree::new(grammar, nodes))
    }
}
