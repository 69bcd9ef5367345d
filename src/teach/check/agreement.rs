//! The agreement of big steps and small steps.

use super::trial::{PropertyVerdict, Trial, TrialResult, fails, holds_unless};
use crate::engine::{Ending, Halt, Outcome, Solution, Wanted, solutions_as};
use crate::syntax::Purpose;
use crate::term::Term;

impl Trial {
    /// Each value that small steps reach is a result of big steps, and each such result is reached.
    pub(super) fn agreement(&self, term: &Term, start: Vec<Term>) -> TrialResult {
        let Some(task) = self.task(Purpose::Evaluation, term) else { return Ok(PropertyVerdict::Vacuous) };
        let graph = self.explore(start);
        let big = solutions_as(&task, Wanted::Results, false);
        // A goal that needs itself has no result.
        let big_halt = big.halt.filter(|halt| !matches!(halt, Halt::Cycle(..)));
        let ends = graph.normal_forms();
        let outcomes = ends.iter().map(|&node| self.outcome(graph.terms(node))).collect::<Result<Vec<_>, _>>()?;
        let is_same = |end: usize, solution: &Solution| {
            outcomes[end] == solution.ending.outcome
                && self.result(&solution.ending).is_some_and(|result| graph.terms(ends[end]).contains(result))
        };
        // An error that the big-step rules do not have is no disagreement.
        let is_stray =
            |&end: &usize| outcomes[end] == Outcome::Value && !big.found.iter().any(|solution| is_same(end, solution));
        let is_missed = |solution: &Solution| !(0..ends.len()).any(|end| is_same(end, solution));
        let stray = (0..ends.len()).find(is_stray).filter(|_| big_halt.is_none());
        let missed = big.found.iter().position(is_missed).filter(|_| graph.halt.is_none());
        if stray.is_none() && missed.is_none() {
            return holds_unless(big_halt.or(graph.halt));
        }
        let end = ends.get(stray.unwrap_or(0)).copied();
        let shown = missed.unwrap_or(0);
        let given = big.found.get(shown).and_then(|solution| self.result(&solution.ending));
        let reached = end.map_or("never end".into(), |node| format!("reach {}", self.quote(graph.terms(node))));
        let given = given.map_or("no result".into(), |result| self.printer.quote(result));
        let why = match stray {
            _ if ends.len() <= 1 && big.found.len() <= 1 => {
                format!("its small steps {reached}, but big steps give {given}")
            }
            Some(_) => format!("its small steps can {reached}, but no big step gives that"),
            None => format!("big steps can give {given}, but no small steps reach that"),
        };
        let mut trees = end.map(|node| self.steps(&graph, &graph.way_to(node))).unwrap_or_default();
        let with_trees = solutions_as(&task, Wanted::Results, true).found;
        trees.extend(with_trees.into_iter().nth(shown).and_then(|solution| solution.derivation));
        fails(why, trees)
    }

    /// What big steps give. A command's result is its state, but an environment that no step changes is no result.
    fn result<'e>(&self, ending: &'e Ending) -> Option<&'e Term> {
        let form = self.language.judgment(self.small);
        let changes_state = form.outputs().any(|slot| self.language.signature.sorts[form.slots[slot]].map.is_some());
        let is_carried = (0..form.inputs).any(|slot| form.next.get(slot) == Some(&slot)) && !changes_state;
        ending.state.as_ref().filter(|_| !is_carried).or(ending.result.as_ref())
    }
}
