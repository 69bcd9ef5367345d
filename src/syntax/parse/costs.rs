//! What makes one reading of some words cost more than another.

use super::chart::{ActiveEdge, Chart, ChartNodeId};
use crate::syntax::lex::word::WordClass;
use crate::syntax::table::ProductionSymbol::{Hole, Inner, Terminal};
use crate::syntax::table::{Production, ProductionOrigin, ProductionSymbol};

impl Chart<'_> {
    /// A metavariable costs more in a hole that takes only some of its terms.
    pub(super) fn looseness(&self, symbol: ProductionSymbol, child: ChartNodeId) -> u32 {
        u32::from(matches!(symbol, Hole(wanted) if self.table.wanted[wanted].loose.contains(self.node(child).kind)))
    }

    /// What speaks against a reading: `-1` is a number, `a - b` is no application, and `f [x ↦ v]e` does not substitute in `f`.
    pub(super) fn unlikeliness(&self, production: &Production, edge: &ActiveEdge) -> u32 {
        let touch =
            |place: usize| place > 0 && place < self.words.len() && self.words[place - 1].touches(&self.words[place]);
        let is_unlikely = match (production.origin, &production.symbols[..]) {
            // `(a, b)` is more likely a tuple than a list in parentheses.
            (ProductionOrigin::Parentheses, _) => {
                self.production_of(edge.children[0]).is_some_and(|inner| inner.shape == "…, …")
            }
            (ProductionOrigin::Substitution(_), [Inner, ..]) => {
                !touch(self.node(edge.children[0]).places().end) && touch(edge.end)
            }
            (_, [Terminal(_), Hole(_)]) => {
                let is_signed = self.words[edge.start].text == "-" && touch(edge.start + 1);
                !self.minus_is_operator && is_signed && self.words[edge.start + 1].class == WordClass::Number
            }
            (_, [.., Hole(_), Hole(_)]) => {
                let start = edge.children.last().map_or(edge.end, |&last| self.node(last).places().start);
                self.lattice.starts_one_of(start, &self.table.prefix_and_infix)
            }
            _ => false,
        };
        2 * u32::from(is_unlikely)
    }
}
