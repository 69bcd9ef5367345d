//! A language's productions, and what can be asked of them all together.

use std::cell::RefCell;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::context::Contexts;
use super::production::{HoleKinds, Makes, PhraseKind, PhraseKindId, Production, ProductionId, ProductionSymbol};
use super::vocabulary::{LEAF, TerminalId, Vocabulary};
use crate::syntax::SortId;
use crate::term::Symbol;

#[derive(Default)]
pub struct ParseTable {
    pub vocabulary: Vocabulary,
    pub kinds: Vec<PhraseKind>,
    pub kind_ids: FxHashMap<PhraseKind, PhraseKindId>,
    pub wanted: Vec<HoleKinds>,
    pub productions: Vec<Production>,
    /// For each terminal, the productions that start with it.
    pub starting: Vec<Vec<ProductionId>>,
    /// For each kind, the productions that start with a hole that it fits.
    pub growing: Vec<Vec<ProductionId>>,
    /// The productions that are no form of the language's own. A reader may have no use for some of them.
    pub undeclared: Vec<ProductionId>,
    /// The productions of no text at all.
    pub empty: Vec<ProductionId>,
    /// The production that reads each constructor as it prints, by its tag and that of any operator.
    pub printed: FxHashMap<(Symbol, Option<Symbol>), ProductionId>,
    /// The kinds of the links of sequences, which parentheses do not group.
    pub links: FixedBitSet,
    /// The terminals that are both an infix and a prefix operator, as `-` often is.
    pub two_faced: FixedBitSet,
    /// Some form has a bracket without its partner, so those of a text need not match.
    pub has_odd_brackets: bool,
    /// What fits the holes of some sorts, for those that have been asked about.
    pub by_sorts: RefCell<FxHashMap<Vec<SortId>, HoleKinds>>,
    pub(super) contexts: RefCell<Contexts>,
}

impl ParseTable {
    /// A table with no production yet.
    pub fn over(vocabulary: Vocabulary) -> ParseTable {
        ParseTable { vocabulary, ..ParseTable::default() }
    }

    pub fn kind(&self, kind: PhraseKind) -> Option<PhraseKindId> {
        self.kind_ids.get(&kind).copied()
    }

    pub fn no_kinds(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.kinds.len())
    }

    /// The production by which a term reads back, if it is a constructor's.
    pub fn production_of(&self, tag: Symbol, operator: Option<Symbol>) -> Option<&Production> {
        let production = self.printed.get(&(tag, operator)).or_else(|| self.printed.get(&(tag, None)))?;
        Some(&self.productions[*production])
    }

    /// The terminals with which a longer production goes on where this one ends.
    pub fn dangling<'t>(&'t self, production: &'t Production) -> impl Iterator<Item = TerminalId> + 't {
        production.longer.iter().filter_map(|&longer| match self.productions[longer].steps[production.steps.len()] {
            ProductionSymbol::Terminal(terminal) => Some(terminal),
            _ => None,
        })
    }

    /// Whether a production can make a node of one of these kinds.
    pub fn can_make(&self, production: &Production, kinds: &FixedBitSet) -> bool {
        let hole = match production.makes {
            Makes::Kind(kind) => return kinds.contains(kind),
            Makes::Like(hole) => {
                production.steps.iter().filter(|step| !matches!(step, ProductionSymbol::Terminal(_))).nth(hole)
            }
        };
        match hole {
            Some(ProductionSymbol::Hole(wanted)) => self.holds_terms(&self.wanted[*wanted].kinds, kinds),
            _ => true,
        }
    }

    /// Whether two sets have a kind in common, other than those that are in most sets.
    fn holds_terms(&self, left: &FixedBitSet, right: &FixedBitSet) -> bool {
        left.intersection(right).any(|kind| !matches!(self.kinds[kind], PhraseKind::Blank | PhraseKind::Defined))
    }

    /// These kinds, and those of the nodes that can stand at one end of theirs.
    pub fn corners(
        &self,
        kinds: &FixedBitSet,
        end: fn(&[ProductionSymbol]) -> Option<&ProductionSymbol>,
    ) -> FixedBitSet {
        let mut corners = kinds.clone();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for production in &self.productions {
                if let Some(ProductionSymbol::Hole(wanted)) = end(&production.steps)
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

    /// The terminals with which the text of a step can start, or all of them if it can be empty.
    pub fn firsts(&self, step: ProductionSymbol, corners: &FixedBitSet) -> FixedBitSet {
        let mut firsts = FixedBitSet::with_capacity(self.vocabulary.len());
        if let ProductionSymbol::Terminal(terminal) = step {
            firsts.insert(terminal);
            return firsts;
        }
        firsts.insert(LEAF);
        for production in self.productions.iter().filter(|production| self.can_make(production, corners)) {
            match production.steps.first() {
                None => firsts.insert_range(..),
                Some(ProductionSymbol::Terminal(terminal)) => firsts.insert(*terminal),
                Some(_) => {}
            }
        }
        firsts
    }
}
