//! Whether a definition names a cell. Unfolding such a one would make a new cell at each use.

use std::rc::Rc;

use crate::engine::{Goal, Limits, Run, Task};
use crate::rules::Language;
use crate::syntax::TermTest;
use crate::term::{Symbol, Term};

/// Tells whether the value of a term points into the store, in a language that has one.
pub fn points_to_cell(language: &Rc<Language>, limits: &Limits) -> Option<TermTest> {
    let (store, step) = language.signature.store().zip(language.small)?;
    let (language, limits) = (language.clone(), limits.aside());
    Some(Rc::new(move |term| {
        let Some(goal) = Goal::about(&language, step, term, &Term::empty_map()) else { return false };
        let task = Task { limits: limits.clone(), ..Task::of(&language, goal) };
        let ending = Run::new(task.clone()).finish();
        let has_cells = !store.cells.entries(&ending.last).is_empty();
        let is_location = |name: &Symbol| name.space() == store.cells.keys;
        // A run that was given up may yet end in any of its cells.
        has_cells
            && (!ending.outcome.is_answer() || task.subject(&ending.last).free_variables().iter().any(is_location))
    }))
}
