//! A language's productions, and what can be asked of them all together.

use std::cell::RefCell;

use oxc_index::IndexVec;
use rustc_hash::FxHashMap;

use super::context::Contexts;
use super::id_set::IdSet;
use super::production::ProductionSymbol::{Hole, Terminal};
use super::production::{
    HoleKinds, HoleKindsId, PhraseKind, PhraseKindId, Production, ProductionId, ProductionSymbol, ResultKind,
};
use super::vocabulary::{LEAF, TerminalId, Vocabulary};
use crate::syntax::SortId;
use crate::term::Symbol;

#[derive(Default)]
pub struct ParseTable {
    pub vocabulary: Vocabulary,
    pub kinds: IndexVec<PhraseKindId, PhraseKind>,
    pub kind_ids: FxHashMap<PhraseKind, PhraseKindId>,
    pub wanted: IndexVec<HoleKindsId, HoleKinds>,
    pub productions: IndexVec<ProductionId, Production>,
    /// For each terminal, the productions that start with it.
    pub by_first_terminal: IndexVec<TerminalId, Vec<ProductionId>>,
    /// For each kind, the productions that start with a hole that it fits, in ascending order.
    pub by_left_corner: IndexVec<PhraseKindId, Vec<ProductionId>>,
    /// The productions that are no form of the language's own. A reader may have no use for some of them.
    pub undeclared: Vec<ProductionId>,
    /// The productions of no text at all.
    pub empty: Vec<ProductionId>,
    /// The production that reads each constructor as it prints, by its tag and that of any operator.
    pub printed: FxHashMap<(Symbol, Option<Symbol>), ProductionId>,
    /// The kinds of the links of sequences, which parentheses do not group.
    pub links: IdSet<PhraseKindId>,
    /// The terminals that are both an infix and a prefix operator, as `-` often is.
    pub prefix_and_infix: IdSet<TerminalId>,
    /// Some form has a bracket without its partner, so those of a text need not match.
    pub has_unmatched_brackets: bool,
    /// What fits the holes of some sorts, for those that have been asked about.
    pub by_sorts: RefCell<FxHashMap<Vec<SortId>, HoleKinds>>,
    pub(super) contexts: RefCell<Contexts>,
}

impl ParseTable {
    pub fn kind(&self, kind: PhraseKind) -> Option<PhraseKindId> {
        self.kind_ids.get(&kind).copied()
    }

    pub fn no_kinds(&self) -> IdSet<PhraseKindId> {
        IdSet::of(self.kinds.len(), [])
    }

    pub fn kinds_where(&self, keep: impl Fn(PhraseKind) -> bool) -> IdSet<PhraseKindId> {
        IdSet::of(self.kinds.len(), self.kinds.indices().filter(|&id| keep(self.kinds[id])))
    }

    pub fn productions_where<'t>(
        &'t self,
        keep: impl Fn(&'t Production) -> bool,
    ) -> impl Iterator<Item = ProductionId> {
        self.productions.indices().filter(move |&id| keep(&self.productions[id]))
    }

    /// The production by which a term reads back, if it is a constructor's.
    pub fn production_of(&self, tag: Symbol, operator: Option<Symbol>) -> Option<&Production> {
        let production = self.printed.get(&(tag, operator)).or_else(|| self.printed.get(&(tag, None)))?;
        Some(&self.productions[*production])
    }

    /// The terminals with which a longer production goes on where this one ends.
    pub fn dangling<'t>(&'t self, production: &'t Production) -> impl Iterator<Item = TerminalId> + 't {
        production
            .longer
            .iter()
            .filter_map(|&longer| self.productions[longer].symbols[production.symbols.len()].terminal())
    }

    /// Whether a production can make a node of one of these kinds.
    pub fn can_make(&self, production: &Production, kinds: &IdSet<PhraseKindId>) -> bool {
        let hole = match production.makes {
            ResultKind::Kind(kind) => return kinds.contains(kind),
            ResultKind::Like(hole) => production.symbols.iter().filter(|symbol| symbol.terminal().is_none()).nth(hole),
        };
        let Some(&Hole(wanted)) = hole else { return true };
        // These two fit almost every hole, so they say nothing.
        let is_surely_latex = |kind: usize| !matches!(self.kinds.raw[kind], PhraseKind::Blank | PhraseKind::Defined);
        self.wanted[wanted].kinds.intersection(kinds).any(is_surely_latex)
    }

    /// The left or the right corners of these kinds: themselves, and whatever can stand at that end of them.
    pub fn corners(
        &self,
        kinds: &IdSet<PhraseKindId>,
        end: fn(&[ProductionSymbol]) -> Option<&ProductionSymbol>,
    ) -> IdSet<PhraseKindId> {
        let mut corners = kinds.clone();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for production in &self.productions {
                if let Some(Hole(wanted)) = end(&production.symbols)
                    && !self.wanted[*wanted].kinds.is_subset(&corners)
                    && self.can_make(production, &corners)
                {
                    corners.union_with(&self.wanted[*wanted].kinds);
                    has_grown = true;
                }
            }
        }
        corners
    }

    /// The FIRST set of a symbol with these left corners. It has every terminal if the symbol can be empty.
    pub fn firsts(&self, symbol: ProductionSymbol, corners: &IdSet<PhraseKindId>) -> IdSet<TerminalId> {
        if let Terminal(terminal) = symbol {
            return IdSet::of(self.vocabulary.len(), [terminal]);
        }
        let mut firsts = IdSet::of(self.vocabulary.len(), [LEAF]);
        for production in self.productions.iter().filter(|production| self.can_make(production, corners)) {
            match production.symbols.first() {
                None => firsts.insert_range(..),
                Some(Terminal(terminal)) => firsts.insert(*terminal),
                Some(_) => {}
            }
        }
        firsts
    }
}
