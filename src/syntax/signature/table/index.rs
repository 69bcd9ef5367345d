//! What follows from the productions, once they are all there.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::production::{Kind, Makes, Origin, Production, ProductionId, Step};
use super::productions::Table;

impl Table {
    /// Works out what follows from the productions, once they are all there.
    pub fn index(&mut self) {
        let mut everything = self.no_kinds();
        everything.insert_range(..);
        let mut ends = FxHashMap::default();
        let mut corners = |table: &Table, step: Option<&Step>, is_last: bool| match step {
            Some(Step::Hole(wanted)) => {
                let end = if is_last { <[Step]>::last } else { <[Step]>::first };
                let known = ends.entry((*wanted, is_last));
                known.or_insert_with(|| table.corners(&table.wanted[*wanted].kinds, end)).clone()
            }
            Some(Step::Inner) => everything.clone(),
            _ => table.no_kinds(),
        };
        self.starting = vec![Vec::new(); self.vocabulary.len()];
        self.growing = vec![Vec::new(); self.kinds.len()];
        for id in 0..self.productions.len() {
            let steps = self.productions[id].steps.clone();
            let heads = corners(self, steps.first(), false);
            let tails = corners(self, steps.last(), true);
            let continues = match steps[..] {
                [Step::Hole(_) | Step::Inner, second, ..] => self.firsts(second, &corners(self, Some(&second), false)),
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
        self.undeclared =
            (0..self.productions.len()).filter(|&id| self.productions[id].origin != Origin::Declared).collect();
        self.look_through_units();
        self.two_faced = FixedBitSet::with_capacity(self.vocabulary.len());
        for production in self.productions.iter().filter(|production| production.level.is_some()) {
            let infixes = match production.steps[..] {
                [Step::Hole(_), _, Step::Hole(_)] => production.continues.ones(),
                _ => continue,
            };
            let is_prefix = |id: &usize| matches!(self.productions[*id].steps[..], [_, Step::Hole(_)]);
            self.two_faced.extend(infixes.filter(|&terminal| self.starting[terminal].iter().any(is_prefix)));
        }
    }

    fn file(&mut self, id: ProductionId) {
        let fitting: Vec<_> = match self.productions[id].steps.first() {
            None => return self.empty.push(id),
            Some(Step::Terminal(terminal)) => return self.starting[*terminal].push(id),
            Some(Step::Hole(wanted)) => self.wanted[*wanted].kinds.ones().collect(),
            Some(Step::Inner) => {
                let is_term = |kind: &Kind| matches!(kind, Kind::Root(_) | Kind::Metavariable(_) | Kind::Map(_));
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
                && matches!(other.steps.get(production.steps.len()), Some(Step::Terminal(_)))
        };
        if production.level.is_none()
            || production.steps.len() < 2
            || !matches!(production.steps.last(), Some(Step::Hole(_)))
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
