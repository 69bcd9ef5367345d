//! The properties of small steps alone. A term may have several steps, and a property speaks of them all.

use super::trial::{PropertyVerdict, Trial, TrialResult, fails, holds_unless};
use crate::engine::graph::Graph;
use crate::engine::membership;
use crate::term::Term;

impl Trial {
    pub(super) fn determinism(&self, start: &[Term]) -> TrialResult {
        let next = self.next(start);
        let [one, other, ..] = &next.found[..] else { return holds_unless(next.halt) };
        let why = format!("it steps to both {} and {}", self.quote(one), self.quote(other));
        fails(why, [self.step(start, one), self.step(start, other)].concat())
    }

    pub(super) fn value_is_normal(&self, start: &[Term]) -> TrialResult {
        if !membership(&self.language, &self.limits).is_value(self.subject(start))? {
            return Ok(PropertyVerdict::Holds);
        }
        let next = self.next(start);
        let Some(after) = next.found.first() else { return holds_unless(next.halt) };
        fails(format!("it is a value, but it steps to {}", self.quote(after)), self.step(start, after))
    }

    pub(super) fn unique_normal_form(&self, graph: &Graph) -> TrialResult {
        let [one, other, ..] = graph.normal_forms()[..] else { return holds_unless(graph.halt.clone()) };
        let why = format!("it reaches both {} and {}", self.quote(graph.terms(one)), self.quote(graph.terms(other)));
        fails(why, [self.steps(graph, &graph.way_to(one)), self.steps(graph, &graph.way_to(other))].concat())
    }

    pub(super) fn termination(&self, graph: &Graph) -> TrialResult {
        let Some(way) = graph.way_round() else { return holds_unless(graph.halt.clone()) };
        let why = format!("it runs forever: {} comes back", self.quote(graph.terms(way[way.len() - 1])));
        fails(why, self.steps(graph, &way))
    }

    pub(super) fn normal_form_is_value(&self, start: &[Term]) -> TrialResult {
        if self.is_stuck(start)? {
            return fails("it takes no step, and it is not a value".into(), Vec::new());
        }
        Ok(PropertyVerdict::Holds)
    }
}
