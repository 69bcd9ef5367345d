//! What makes one reading of some words cost more than another.

use super::chart::{Chart, NodeId, Partial};
use crate::syntax::lex::word::Class;
use crate::syntax::signature::table::{Origin, Production, Step};

impl Chart<'_> {
    pub(super) fn looseness(&self, step: Step, child: NodeId) -> u32 {
        u32::from(
            matches!(step, Step::Hole(wanted) if self.table.wanted[wanted].loose.contains(self.node(child).kind())),
        )
    }

    /// What speaks against a reading: `-1` is a number, `a - b` is no application, and `f [x ↦ v]e` does not substitute in `f`.
    pub(super) fn unlikeliness(&self, production: &Production, partial: &Partial) -> u32 {
        let touch =
            |place: usize| place > 0 && place < self.words.len() && self.words[place - 1].touches(&self.words[place]);
        let is_unlikely = match (production.origin, &production.steps[..]) {
            // `(a, b)` is sooner a tuple than a list in parentheses.
            (Origin::Group, _) => self.production_of(partial.children[0]).is_some_and(|inner| inner.shape == "…, …"),
            (Origin::Substitution(_), [Step::Inner, ..]) => {
                !touch(self.node(partial.children[0]).places().end) && touch(partial.end)
            }
            (_, [Step::Terminal(_), Step::Hole(_)]) => {
                let is_signed = self.words[partial.start].text == "-" && touch(partial.start + 1);
                !self.minus_is_operator && is_signed && self.words[partial.start + 1].class == Class::Number
            }
            (_, [.., Step::Hole(_), Step::Hole(_)]) => {
                let start = partial.children.last().map_or(partial.end, |&last| self.node(last).places().start);
                self.senses.starts_one_of(start, &self.table.two_faced)
            }
            _ => false,
        };
        2 * u32::from(is_unlikely)
    }
}
