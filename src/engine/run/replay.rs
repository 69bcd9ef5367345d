//! One step of a run, as it is shown.

use std::rc::Rc;

use crate::engine::derivation::Derivation;
use crate::rules::Language;
use crate::term::Term;

pub struct Step {
    /// The language whose rules the derivation uses.
    pub language: Rc<Language>,
    pub derivation: Derivation,
    pub before: Vec<Term>,
    pub after: Vec<Term>,
    /// `n?`, `n!`, or what else the step is labelled with.
    pub label: Option<Term>,
}
