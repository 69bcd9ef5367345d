//! Comparing terms up to the defaults of their states.
//!
//! Where a variable that was never set reads as 0, `{y = 1}` and `{x = 0, y = 1}` are one state.

use super::work::WrittenInputs;
use crate::rules::{Formula, Language, Premise, Primitive};
use crate::syntax::Claim;
use crate::term::{Symbol, Term, tag};

/// Whether the language has such states, and no rule can tell the two apart.
fn has_defaults(language: &Language) -> bool {
    fn tells_apart(formula: &Formula) -> bool {
        match formula {
            Formula::Apply(Primitive::InDomain(_) | Primitive::Binds | Primitive::New, _) => true,
            Formula::Apply(_, operands) => operands.iter().any(tells_apart),
            Formula::Term(_) => false,
        }
    }
    let mut maps = language.signature.sorts.iter().filter_map(|sort| sort.map.as_ref());
    let mut premises = language.rules.iter().filter(|rule| !rule.is_generated()).flat_map(|rule| &rule.premises);
    maps.any(|map| map.default.is_some())
        && !premises.any(|premise| matches!(premise, Premise::Condition(formula) if tells_apart(formula)))
}

/// The term with the default for each of these names that one of its states lacks.
fn filled(language: &Language, term: &Term, names: &[Symbol]) -> Term {
    term.rewrite(&mut |part| {
        let (_, sort) = language.signature.sort_of_map(part).filter(|_| part.tag() == tag::MAP)?;
        let Some(default) = &sort.default else { return Some(part.clone()) };
        let missing = names.iter().filter(|name| name.space() == sort.keys && part.get(**name).is_none());
        Some(missing.fold(part.clone(), |map, &name| map.with(name, default.clone())))
    })
}

pub fn are_equivalent(language: &Language, left: &Term, right: &Term) -> bool {
    if left == right || left.tag() != right.tag() {
        return left == right;
    }
    let has_state = left.tag() == tag::MAP || left.children().iter().any(|part| part.tag() == tag::MAP);
    has_state && has_defaults(language) && {
        let names = Vec::from_iter(Term::names_in(&[left.clone(), right.clone()]));
        filled(language, left, &names) == filled(language, right, &names)
    }
}

/// Whether a configuration is the one that is written.
pub fn is_written(language: &Language, written: &WrittenInputs, terms: &[Term]) -> bool {
    let is_equivalent = |(written, term): (&Option<Term>, &Term)| {
        written.as_ref().is_none_or(|given| are_equivalent(language, given, term))
    };
    written.terms.len() == terms.len() && written.terms.iter().zip(terms).all(is_equivalent)
}

/// The judgments with their states filled in, so that all have the same variables.
pub fn with_defaults(language: &Language, claims: &[Claim]) -> Option<Vec<Claim>> {
    if !has_defaults(language) {
        return None;
    }
    let terms: Vec<_> = claims.iter().flat_map(|claim| claim.terms.clone()).collect();
    let names = Vec::from_iter(Term::names_in(&terms));
    let full = |claim: &Claim| Claim {
        judgment: claim.judgment,
        terms: claim.terms.iter().map(|term| filled(language, term, &names)).collect(),
    };
    Some(claims.iter().map(full).collect())
}
