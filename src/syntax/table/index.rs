//! What follows from the productions once they are all there: their corners, their lookahead, and indexes of them.

use oxc_index::index_vec;
use rustc_hash::FxHashMap;

use super::id_set::IdSet;
use super::production::ProductionSymbol::{Hole, Inner, Terminal};
use super::production::{PhraseKind, Production, ProductionId, ProductionOrigin, ProductionSymbol, ResultKind};
use super::productions::ParseTable;

impl ParseTable {
    pub fn index(&mut self) {
        let mut ends = FxHashMap::default();
        let mut corners = |table: &ParseTable, symbol: Option<&ProductionSymbol>, is_last: bool| match symbol {
            Some(Hole(wanted)) => {
                let end = if is_last { <[ProductionSymbol]>::last } else { <[ProductionSymbol]>::first };
                let known = ends.entry((*wanted, is_last));
                known.or_insert_with(|| table.corners(&table.wanted[*wanted].kinds, end)).clone()
            }
            Some(Inner) => IdSet::full(table.kinds.len()),
            _ => table.no_kinds(),
        };
        self.by_first_terminal = index_vec![Vec::new(); self.vocabulary.len()];
        self.by_left_corner = index_vec![Vec::new(); self.kinds.len()];
        for id in self.productions.indices() {
            let symbols = self.productions[id].symbols.clone();
            let left_corners = corners(self, symbols.first(), false);
            let right_corners = corners(self, symbols.last(), true);
            let after_first_hole = match symbols[..] {
                [Hole(_) | Inner, second, ..] => self.firsts(second, &corners(self, Some(&second), false)),
                _ => IdSet::of(self.vocabulary.len(), []),
            };
            let longer = self.longer_than(id);
            let production = &mut self.productions[id];
            production.left_corners = left_corners;
            production.right_corners = right_corners;
            production.after_first_hole = after_first_hole;
            production.longer = longer;
            self.index_by_first_symbol(id);
        }
        self.undeclared =
            self.productions_where(|production| production.origin != ProductionOrigin::Declared).collect();
        self.look_through_units();
        let is_infix = |production: &&Production| {
            production.level.is_some() && matches!(production.symbols[..], [Hole(_), _, Hole(_)])
        };
        let is_prefix = |id: &ProductionId| matches!(self.productions[*id].symbols[..], [_, Hole(_)]);
        let infixes =
            self.productions.iter().filter(is_infix).flat_map(|production| production.after_first_hole.iter());
        let both = infixes.filter(|&terminal| self.by_first_terminal[terminal].iter().any(is_prefix));
        self.prefix_and_infix = IdSet::of(self.vocabulary.len(), both);
    }

    fn index_by_first_symbol(&mut self, id: ProductionId) {
        let is_term = |kind| matches!(kind, PhraseKind::Root(_) | PhraseKind::Metavariable(_) | PhraseKind::Map(_));
        let fitting = match self.productions[id].symbols.first() {
            None => return self.empty.push(id),
            Some(Terminal(terminal)) => return self.by_first_terminal[*terminal].push(id),
            Some(Hole(wanted)) => self.wanted[*wanted].kinds.clone(),
            Some(Inner) => self.kinds_where(is_term),
        };
        for kind in fitting.iter() {
            self.by_left_corner[kind].push(id);
        }
    }

    fn longer_than(&self, id: ProductionId) -> Vec<ProductionId> {
        let production = &self.productions[id];
        let goes_on = |other: &Production| {
            other.symbols.starts_with(&production.symbols)
                && matches!(other.symbols.get(production.symbols.len()), Some(Terminal(_)))
        };
        if production.level.is_none()
            || production.symbols.len() < 2
            || !matches!(production.symbols.last(), Some(Hole(_)))
        {
            return Vec::new();
        }
        self.productions_where(goes_on).collect()
    }

    /// A production of one hole, such as a list of one element, is followed by whatever follows its own node.
    fn look_through_units(&mut self) {
        let units: Vec<_> = self.productions_where(|production| production.symbols.len() == 1).collect();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &unit in &units {
                let ResultKind::Kind(kind) = self.productions[unit].makes else { continue };
                let mut after_first_hole = self.productions[unit].after_first_hole.clone();
                for &next in &self.by_left_corner[kind] {
                    after_first_hole.union_with(&self.productions[next].after_first_hole);
                }
                has_grown |= after_first_hole != self.productions[unit].after_first_hole;
                self.productions[unit].after_first_hole = after_first_hole;
            }
        }
    }
}
