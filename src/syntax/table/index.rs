//! What follows from the productions once they are all there: their corners, their lookahead, and indexes of them.

use oxc_index::index_vec;
use rustc_hash::FxHashMap;

use super::id_set::IdSet;
use super::production::ProductionSymbol::{Hole, Inner, Terminal};
use super::production::{Makes, PhraseKind, Production, ProductionId, ProductionOrigin, ProductionSymbol};
use super::productions::ParseTable;

impl ParseTable {
    pub fn index(&mut self) {
        let mut ends = FxHashMap::default();
        let mut corners = |table: &ParseTable, step: Option<&ProductionSymbol>, is_last: bool| match step {
            Some(Hole(wanted)) => {
                let end = if is_last { <[ProductionSymbol]>::last } else { <[ProductionSymbol]>::first };
                let known = ends.entry((*wanted, is_last));
                known.or_insert_with(|| table.corners(&table.wanted[*wanted].kinds, end)).clone()
            }
            Some(Inner) => IdSet::full(table.kinds.len()),
            _ => table.no_kinds(),
        };
        self.starting = index_vec![Vec::new(); self.vocabulary.len()];
        self.growing = index_vec![Vec::new(); self.kinds.len()];
        for id in self.productions.indices() {
            let steps = self.productions[id].steps.clone();
            let heads = corners(self, steps.first(), false);
            let tails = corners(self, steps.last(), true);
            let continues = match steps[..] {
                [Hole(_) | Inner, second, ..] => self.firsts(second, &corners(self, Some(&second), false)),
                _ => IdSet::of(self.vocabulary.len(), []),
            };
            let longer = self.longer_than(id);
            let production = &mut self.productions[id];
            production.heads = heads;
            production.tails = tails;
            production.continues = continues;
            production.longer = longer;
            self.index_by_first_symbol(id);
        }
        self.undeclared =
            self.productions_where(|production| production.origin != ProductionOrigin::Declared).collect();
        self.look_through_units();
        let is_infix = |production: &&Production| {
            production.level.is_some() && matches!(production.steps[..], [Hole(_), _, Hole(_)])
        };
        let is_prefix = |id: &ProductionId| matches!(self.productions[*id].steps[..], [_, Hole(_)]);
        let infixes = self.productions.iter().filter(is_infix).flat_map(|production| production.continues.iter());
        let both = infixes.filter(|&terminal| self.starting[terminal].iter().any(is_prefix));
        self.two_faced = IdSet::of(self.vocabulary.len(), both);
    }

    fn index_by_first_symbol(&mut self, id: ProductionId) {
        let is_term = |kind| matches!(kind, PhraseKind::Root(_) | PhraseKind::Metavariable(_) | PhraseKind::Map(_));
        let fitting = match self.productions[id].steps.first() {
            None => return self.empty.push(id),
            Some(Terminal(terminal)) => return self.starting[*terminal].push(id),
            Some(Hole(wanted)) => self.wanted[*wanted].kinds.clone(),
            Some(Inner) => self.kinds_where(is_term),
        };
        for kind in fitting.iter() {
            self.growing[kind].push(id);
        }
    }

    fn longer_than(&self, id: ProductionId) -> Vec<ProductionId> {
        let production = &self.productions[id];
        let goes_on = |other: &Production| {
            other.steps.starts_with(&production.steps)
                && matches!(other.steps.get(production.steps.len()), Some(Terminal(_)))
        };
        if production.level.is_none() || production.steps.len() < 2 || !matches!(production.steps.last(), Some(Hole(_)))
        {
            return Vec::new();
        }
        self.productions_where(goes_on).collect()
    }

    /// A production of one hole, such as a list of one element, is followed by whatever follows its own node.
    fn look_through_units(&mut self) {
        let units: Vec<_> = self.productions_where(|production| production.steps.len() == 1).collect();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &unit in &units {
                let Makes::Kind(kind) = self.productions[unit].makes else { continue };
                let mut continues = self.productions[unit].continues.clone();
                for &next in &self.growing[kind] {
                    continues.union_with(&self.productions[next].continues);
                }
                has_grown |= continues != self.productions[unit].continues;
                self.productions[unit].continues = continues;
            }
        }
    }
}
