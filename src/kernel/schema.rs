//! A rule as its file states it, or a clause of a function, which is a rule whose premises are all conditions.

use std::borrow::Cow;

use super::verdict::Statement;
use crate::rules::{Clause, Formula, Language, Premise, Primitive, Rule};
use crate::syntax::Claim;
use crate::term::{Term, tag};

#[derive(Clone)]
pub struct Schema<'r> {
    pub inputs: Cow<'r, [Term]>,
    /// The input that the judgment is about. It is matched first, since it says most.
    pub subject: usize,
    pub premises: Cow<'r, [Premise]>,
    pub outputs: Vec<Formula>,
}

impl<'r> Schema<'r> {
    pub fn of_rule(language: &Language, rule: &'r Rule) -> Schema<'r> {
        let form = language.judgment(rule.conclusion.judgment);
        let (inputs, outputs) = rule.conclusion.terms.split_at(form.inputs);
        let outputs = outputs.iter().cloned().map(Formula::Term).collect();
        Schema { inputs: inputs.into(), subject: form.subject, premises: (&rule.premises).into(), outputs }
    }

    pub fn of_clause(clause: &'r Clause) -> Schema<'r> {
        let premises = clause.conditions.iter().cloned().map(Premise::Condition).collect();
        Schema { inputs: clause.call.children()[1..].into(), subject: 0, premises, outputs: vec![clause.value.clone()] }
    }
}

/// The terms that a rule is matched with.
#[derive(Clone, Copy)]
pub struct NodeTerms<'t> {
    pub inputs: &'t [Term],
    /// `None` where the result is not known yet.
    pub outputs: Option<&'t [Term]>,
    pub premises: &'t [Statement<'t>],
}

impl NodeTerms<'_> {
    pub fn terms(&self) -> Vec<Term> {
        let premises = self.premises.iter().flat_map(|premise| premise.terms);
        premises.chain(self.inputs).chain(self.outputs.unwrap_or_default()).cloned().collect()
    }
}

/// The numbers of so many slots, starting with that of the subject.
pub fn subject_first(subject: usize, slots: usize) -> impl DoubleEndedIterator<Item = usize> {
    (subject < slots).then_some(subject).into_iter().chain((0..slots).filter(move |&slot| slot != subject))
}

/// Whether a pattern has to be worked out, and cannot be taken apart.
pub fn is_computed(pattern: &Term) -> bool {
    (pattern.tag().is_computed() && pattern.tag() != tag::PLUG) || matches!(pattern.tag(), tag::UPDATE | tag::EXTEND)
}

pub fn metavariables(pattern: &Term) -> impl Iterator<Item = &Term> {
    pattern.subterms().filter(|part| part.tag() == tag::META)
}

impl Formula {
    pub(super) fn terms(&self) -> Vec<&Term> {
        match self {
            Formula::Term(term) => vec![term],
            // The `v` of `t ∈ v` names a category, and stands for no term.
            Formula::Apply(Primitive::In(..), operands) => operands[0].terms(),
            Formula::Apply(_, operands) => operands.iter().flat_map(Formula::terms).collect(),
        }
    }

    pub(super) fn map(&self, change: &dyn Fn(&Term) -> Term) -> Formula {
        match self {
            Formula::Term(term) => Formula::Term(change(term)),
            Formula::Apply(primitive, operands) => {
                Formula::Apply(*primitive, operands.iter().map(|operand| operand.map(change)).collect())
            }
        }
    }
}

impl Premise {
    /// Of a premise with dots, those of the last.
    pub(super) fn terms(&self) -> Vec<&Term> {
        match self {
            Premise::Claim(claim) => claim.terms.iter().collect(),
            Premise::Condition(formula) => formula.terms(),
            Premise::Each(_, last) => last.terms(),
        }
    }

    /// One with dots stays as it is.
    pub(super) fn map(&self, change: &dyn Fn(&Term) -> Term) -> Premise {
        match self {
            Premise::Claim(claim) => {
                Premise::Claim(Claim { terms: claim.terms.iter().map(change).collect(), ..*claim })
            }
            Premise::Condition(formula) => Premise::Condition(formula.map(change)),
            Premise::Each(..) => self.clone(),
        }
    }
}
