//! What makes one reading of some words cost more than another.

use super::chart::{ActiveEdge, Chart, ChartNodeId};
use super::lattice::WORD;
use crate::syntax::lex::scan;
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
        if matches!(production.origin, ProductionOrigin::Condition(_) | ProductionOrigin::Operand) {
            return self.cost_in_condition(production, edge);
        }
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

    /// Each word of a side condition costs [`WORD`], and each sign of its forms takes that off again. So `n1 + n2` is a
    /// calculation, though the language may have such a term. Of two relations the first wins, as in `b = e1 < e2`.
    fn cost_in_condition(&self, production: &Production, edge: &ActiveEdge) -> u32 {
        let words = edge.end - edge.start;
        if production.origin == ProductionOrigin::Operand {
            return (WORD * if words == 0 { 4 } else { words }) as u32;
        }
        let mut parts = edge.children.iter().map(|&part| self.node(part).places());
        let signs = words - parts.clone().map(|part| part.len()).sum::<usize>();
        let first = parts.next().filter(|first| first.start == edge.start && !first.is_empty());
        let lateness = match first {
            None => 0,
            Some(first) if production.level.is_none() => 4 * first.len(),
            // `[a] + b` is no calculation.
            Some(first) if self.words[first.end - 1].text.ends_with(|c| scan::is_word_char(c) || ")⌋".contains(c)) => {
                0
            }
            Some(_) => 4 * WORD,
        };
        (WORD * (signs - production.terminals().count()) + lateness) as u32
    }
}
