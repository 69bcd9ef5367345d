//! A premise as one term, so that the two ends of a premise with dots are compared as those of a sequence are.

use super::super::{Formula, Premise};
use crate::syntax::Claim;
use crate::term::{Term, tag};

impl Premise {
    /// Its terms in one, to compare it with another.
    pub(in crate::rules) fn as_term(&self) -> Term {
        fn terms(formula: &Formula) -> Term {
            match formula {
                Formula::Term(term) => term.clone(),
                Formula::Apply(_, operands) => Term::new(tag::TUPLE, operands.iter().map(terms).collect()),
            }
        }
        match self {
            Premise::Claim(claim) => Term::new(tag::TUPLE, claim.terms.iter().cloned().collect()),
            Premise::Condition(formula) => terms(formula),
            Premise::Each(first, _) => first.as_term(),
        }
    }

    /// The same premise with other terms, which are in one as `as_term` gives them.
    pub(super) fn with_terms(&self, terms: &Term) -> Premise {
        fn filled(formula: &Formula, terms: &Term) -> Formula {
            let Formula::Apply(primitive, operands) = formula else { return Formula::Term(terms.clone()) };
            let pairs = operands.iter().zip(terms.children());
            Formula::Apply(*primitive, pairs.map(|(operand, terms)| filled(operand, terms)).collect())
        }
        match self {
            Premise::Claim(claim) => Premise::Claim(Claim { judgment: claim.judgment, terms: terms.children().into() }),
            Premise::Condition(formula) => Premise::Condition(filled(formula, terms)),
            Premise::Each(..) => self.clone(),
        }
    }
}
