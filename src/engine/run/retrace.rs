//! The audit of a run. A focus derives only the top of a step, so each step is derived again from the root.

use super::refocusing::RunPosition;
use crate::engine::audit::aside;
use crate::engine::halt::{Halt, Limits};
use crate::engine::matching::unify::fits;
use crate::engine::search::machine::Machine;
use crate::engine::search::{Next, referee};
use crate::engine::task::Task;
use crate::term::Term;

/// Has the kernel check the step between two positions, and says how many rules it has.
pub fn retrace(task: &Task, before: &RunPosition, after: &RunPosition) -> Result<usize, Halt> {
    let Task { language, limits, goal, input, .. } = task;
    let mut machine = Machine::showing(language, Limits { watch: None, ..limits.clone() });
    machine.matcher.input = input.get(before.read).cloned();
    // A step may leave a guess open, and each search has its own names for those.
    let arrives = |machine: &Machine| {
        let found = task.judgment().after(&machine.matcher.terms);
        let is_same =
            |(found, taken): (&Term, &Term)| found == taken || fits(taken, &machine.matcher.unifier.resolve(found));
        found.iter().zip(&after.terms).all(is_same)
    };
    aside(|| match machine.first(goal.judgment, &before.terms) {
        Next::Found(proof) if arrives(&machine) => machine.checked(proof).map(|_| machine.forest.size(proof) as usize),
        Next::Found(_) | Next::Exhausted => Err(referee(language, limits).disagreement(goal.judgment, &before.terms)),
        Next::Halted(halt) => Err(halt),
    })
}
