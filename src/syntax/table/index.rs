//! What follows from the productions, once they are all there.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::production::{Makes, PhraseKind, Production, ProductionId, ProductionOrigin, ProductionSymbol};
use super::productions::ParseTable;

impl ParseTable {
    /// Works out what follows from the productions, once they are all there.
    pub fn index(&mut self) {
        let mut everything = self.no_kinds();
        everything.insert_range(..);
        let mut ends = FxHashMap::default();
        let mut corners = |table: &ParseTable, step: Option<&ProductionSymbol>, is_last: bool| match step {
            Some(ProductionSymbol::Hole(wanted)) => {
                let end = if is_last { <[ProductionSymbol]>::last } else { <[ProductionSymbol]>::first };
                let known = ends.entry((*wanted, is_last));
                known.or_insert_with(|| table.corners(&table.wanted[*wanted].kinds, end)).clone()
            }
            Some(ProductionSymbol::Inner) => everything.clone(),
            _ => table.no_kinds(),
        };
        self.starting = vec![Vec::new(); self.vocabulary.len()];
        self.growing = vec![Vec::new(); self.kinds.len()];
        for id in 0..self.productions.len() {
            let steps = self.productions[id].steps.clone();
            let heads = corners(self, steps.first(), false);
            let tails = corners(self, steps.last(), true);
            let continues = match steps[..] {
                [ProductionSymbol::Hole(_) | ProductionSymbol::Inner, second, ..] => {
                    self.firsts(second, &corners(self, Some(&second), false))
                }
                _ => FixedBitSet::with_capacity(self.vocabulary.len()),
            };
            let longer = self.longer_than(id);
            let production = &mut self.productions[id];
            production.heads = heads;
            production.tails = tails;
            production.continues = continues;
            production.longer = longer;
            self.file(id);
        }
        self.undeclared = (0..self.productions.len())
            .filter(|&id| self.productions[id].origin != ProductionOrigin::Declared)
            .collect();
        self.look_through_units();
        self.two_faced = FixedBitSet::with_capacity(self.vocabulary.len());
        for production in self.productions.iter().filter(|production| production.level.is_some()) {
            let infixes = match production.steps[..] {
                [ProductionSymbol::Hole(_), _, ProductionSymbol::Hole(_)] => production.continues.ones(),
                _ => continue,
            };
            let is_prefix = |id: &usize| matches!(self.productions[*id].steps[..], [_, ProductionSymbol::Hole(_)]);
            self.two_faced.extend(infixes.filter(|&terminal| self.starting[terminal].iter().any(is_prefix)));
        }
    }

    fn file(&mut self, id: ProductionId) {
        let fitting: Vec<_> = match self.productions[id].steps.first() {
            None => return self.empty.push(id),
            Some(ProductionSymbol::Terminal(terminal)) => return self.starting[*terminal].push(id),
            Some(ProductionSymbol::Hole(wanted)) => self.wanted[*wanted].kinds.ones().collect(),
            Some(ProductionSymbol::Inner) => {
                let is_term = |kind: &PhraseKind| {
                    matches!(kind, PhraseKind::Root(_) | PhraseKind::Metavariable(_) | PhraseKind::Map(_))
                };
                (0..self.kinds.len()).filter(|&kind| is_term(&self.kinds[kind])).collect()
            }
        };
        for kind in fitting {
            self.growing[kind].push(id);
        }
    }

    fn longer_than(&self, id: ProductionId) -> Vec<ProductionId> {
        let production = &self.productions[id];
        let goes_on = |other: &Production| {
            other.steps.starts_with(&production.steps)
                && matches!(other.steps.get(production.steps.len()), Some(ProductionSymbol::Terminal(_)))
        };
        if production.level.is_none()
            || production.steps.len() < 2
            || !matches!(production.steps.last(), Some(ProductionSymbol::Hole(_)))
        {
            return Vec::new();
        }
        (0..self.productions.len()).filter(|&other| goes_on(&self.productions[other])).collect()
    }

    /// A production of one hole, such as a list of one element, is followed by whatever follows its own node.
    fn look_through_units(&mut self) {
        let units: Vec<_> = (0..self.productions.len()).filter(|&id| self.productions[id].steps.len() == 1).collect();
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
