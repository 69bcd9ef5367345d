//! What the engine is asked to derive.

use std::rc::Rc;

use super::halt::Limits;
use super::search::membership;
use crate::rules::Language;
use crate::syntax::{Claim, JudgmentId, Purpose, SortId};
use crate::term::{Term, tag};

#[derive(Clone)]
pub struct Goal {
    pub judgment: JudgmentId,
    pub inputs: Vec<Term>,
    /// The outputs that the user wrote, with `?` for any part that is wanted. Empty when all are wanted.
    pub expected: Vec<Term>,
    /// Nothing is wanted but whether it holds.
    pub is_claim: bool,
}

impl Goal {
    pub fn new(judgment: JudgmentId, inputs: Vec<Term>) -> Goal {
        Goal { judgment, inputs, expected: Vec::new(), is_claim: false }
    }

    /// The goal that the user wrote, with or without its outputs.
    pub fn written(language: &Language, claim: &Claim) -> Goal {
        let form = language.judgment(claim.judgment);
        let (inputs, outputs) = claim.terms.split_at(form.inputs);
        let has_blank = outputs.iter().flat_map(Term::subterms).any(|part| part.tag() == tag::BLANK);
        let is_open = has_blank && outputs.iter().all(|output| matches!(output.tag(), tag::BLANK | tag::SILENT));
        Goal {
            judgment: claim.judgment,
            inputs: inputs.into(),
            expected: if is_open { Vec::new() } else { outputs.into() },
            is_claim: !has_blank && claim.terms.len() == form.slots.len(),
        }
    }

    /// The goal about a term, in this state. `None` means that the judgment needs more than that.
    pub fn about(language: &Language, judgment: JudgmentId, term: &Term, state: &Term) -> Option<Goal> {
        let form = language.judgment(judgment);
        let inputs = language.signature.inputs_about(judgment, term, state)?;
        Some(Goal { is_claim: form.outputs().is_empty() && !form.is_generated(), ..Goal::new(judgment, inputs) })
    }

    /// The goal `M[N/x] = ?`.
    pub fn substitution(language: &Language, body: &Term, argument: &Term, variable: &Term) -> Option<Goal> {
        let judgment =
            language.signature.judgment_for(Purpose::Substitution).filter(|_| variable.tag() == tag::NAME)?;
        Some(Goal::new(judgment, [body, argument, variable].map(Term::clone).into()))
    }

    /// The inputs, and then the outputs as far as they were written.
    pub fn terms(&self) -> Vec<Term> {
        [&self.inputs[..], &self.expected].concat()
    }

    /// A part of an input that is not in the category of its place. The parser looks at roots, and a category may look deeper.
    pub fn misfit(&self, language: &Rc<Language>) -> Option<(Term, SortId)> {
        let signature = &language.signature;
        let is_deep = |sort: SortId| language.categories[sort].memo.is_some();
        let mut places: Vec<_> =
            self.inputs.iter().cloned().zip(language.judgment(self.judgment).slots.iter().copied()).collect();
        let mut all_arguments = signature.constructors.iter().flat_map(|constructor| &constructor.arguments);
        let has_deep_holes = all_arguments.any(|argument| is_deep(argument.sort));
        for term in self.inputs.iter().filter(|_| has_deep_holes).flat_map(Term::subterms) {
            let Some(constructor) = signature.constructor(term.tag()) else { continue };
            for (index, argument) in constructor.arguments.iter().enumerate().filter(|(_, it)| is_deep(it.sort)) {
                let part = term.child(index).and_then(|child| child.at(&argument.inside()));
                places.extend(part.map(|part| (part, argument.sort)));
            }
        }
        let membership = membership(language, &Limits::default().aside());
        let is_outside = |term: &Term, sort| !term.has_unknown() && membership.is_in(term, sort) == Ok(false);
        places.into_iter().rfind(|(term, sort)| is_deep(*sort) && is_outside(term, *sort))
    }
}
