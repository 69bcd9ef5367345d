//! What the engine is asked to derive.

use crate::rules::Language;
use crate::syntax::JudgmentId;
use crate::term::Term;

/// A judgment whose outputs are wanted.
#[derive(Clone)]
pub struct Goal {
    pub judgment: JudgmentId,
    pub inputs: Vec<Term>,
    /// The outputs that the user wrote, if any.
    pub expected: Vec<Term>,
}

impl Goal {
    /// The goal about a term, with `map` for its state or context.
    pub fn about(language: &Language, judgment: JudgmentId, term: &Term, map: &Term) -> Goal {
        Goal { judgment, inputs: language.judgment(judgment).inputs_about(term, map), expected: Vec::new() }
    }

    /// The goal `M[N/x] = ?`.
    pub fn substitution(language: &Language, body: &Term, argument: &Term, variable: &Term) -> Option<Goal> {
        let inputs = [body, argument, variable].map(Term::clone).into();
        Some(Goal { judgment: language.signature.judgment_named("substitution")?, inputs, expected: Vec::new() })
    }
}
