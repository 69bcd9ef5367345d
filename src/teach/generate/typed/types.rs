//! Making up types, and telling which of them may have terms.

use super::{NAMES, TYPE_NAMES, TypedGenerator, TypingContext, occurs_once};
use crate::engine::{Limits, holds};
use crate::syntax::{Claim, Constructor, SortId};
use crate::teach::generate::generator::constants;
use crate::teach::generate::random::WyRand;
use crate::term::{Children, Term, tag};

const TRIES_OF_A_SUBTYPE: usize = 4;

impl TypedGenerator {
    /// A type of at most this depth. Those of the variables in scope come often, so that variables get used.
    pub(super) fn any_type(&self, rng: &mut WyRand, context: &TypingContext, depth: usize) -> Option<Term> {
        if !context.is_empty() && rng.below(3) == 0 {
            return rng.pick(context).map(|(_, assumed)| assumed.clone());
        }
        let is_compound = depth > 0 && rng.below(3) == 0;
        let signature = &self.language.signature;
        let is_of_types = |former: &&Constructor| {
            former.arguments.iter().all(|argument| match argument.binders {
                0 => argument.sort == self.types || signature.sorts[argument.sort].sequence.is_some(),
                binders => binders == 1 && Some(argument.space) == signature.type_variables(),
            })
        };
        let formers = signature.constructors_of(self.types).filter(is_of_types);
        let (constants, compounds): (Vec<_>, Vec<_>) = formers.partition(|former| former.arguments.is_empty());
        let former = rng.pick(if is_compound && !compounds.is_empty() { compounds } else { constants })?;
        if self.bottom.as_ref().is_some_and(|bottom| bottom.tag() == former.tag) && rng.below(8) > 0 {
            return self.any_type(rng, context, depth);
        }
        let parts = former.arguments.iter().map(|argument| {
            if argument.binders > 0 {
                let variable = signature.name_in(argument.space, rng.pick(TYPE_NAMES)?);
                let inside = [&context[..], &[(variable.clone(), variable.clone())]].concat();
                let body = self.any_type(rng, &inside, depth)?;
                let body = if occurs_once(&variable, &body) { self.any_type(rng, context, depth - 1)? } else { body };
                Some(Term::scope(variable, body))
            } else if argument.sort == self.types {
                self.any_type(rng, context, depth - 1)
            } else {
                self.any_sequence(rng, argument.sort, context, depth - 1)
            }
        });
        Some(Term::new(former.tag, parts.collect::<Option<Children>>()?))
    }

    /// The fields of a type such as `{x:Nat, y:Bool}`.
    fn any_sequence(&self, rng: &mut WyRand, sort: SortId, context: &TypingContext, depth: usize) -> Option<Term> {
        let signature = &self.language.signature;
        let link = signature.constructors_of(sort).find(|constructor| !constructor.arguments.is_empty())?;
        let mut labels = NAMES.to_vec();
        rng.shuffle(&mut labels);
        let mut elements = Vec::new();
        for label in &labels[..rng.within(1..=2)] {
            let parts = link.arguments.iter().map(|argument| match signature.sorts[argument.sort].names() {
                Some(space) if argument.is_field => Some(Term::field(signature.name_in(space, label))),
                _ if argument.sort == sort => Some(Term::constant(tag::EMPTY)),
                _ => self.any_type(rng, context, depth),
            });
            elements.push(Term::new(link.tag, parts.collect::<Option<Children>>()?));
        }
        Some(Term::sequence(&elements))
    }

    /// Where a limit is met, a type is passed over, which only makes the terms less varied.
    pub(super) fn is_known_subtype(&self, smaller: &Term, larger: &Term) -> bool {
        let Some(judgment) = self.subtyping else { return false };
        let claim = Claim { judgment, terms: vec![smaller.clone(), larger.clone()] };
        holds(&self.language, &claim, &Limits::default()).unwrap_or(false)
    }

    /// A type below this one, made by changing a part of it, or else itself.
    pub(super) fn any_subtype(&self, rng: &mut WyRand, context: &TypingContext, supertype: &Term) -> Term {
        let is_type = |part: &&Term| self.language.signature.sorts[self.types].admits(part.tag());
        for _ in 0..TRIES_OF_A_SUBTYPE {
            let parts: Vec<_> = supertype.subterms().filter(is_type).collect();
            let place = rng.pick(parts).and_then(|part| supertype.path_to(part));
            let Some((place, part)) = place.zip(self.any_type(rng, context, 1)) else { break };
            if part.subterms().filter(is_type).any(|inner| !self.may_have_terms(context, inner)) {
                continue;
            }
            let other = supertype.replaced(&place, part);
            if other != *supertype && self.is_known_subtype(&other, supertype) {
                return other;
            }
        }
        supertype.clone()
    }

    /// Only a variable leads to a type such as `Bot` or `X`, which no rule builds.
    pub(super) fn may_have_terms(&self, context: &TypingContext, wanted: &Term) -> bool {
        let is_empty = wanted.is_variable() || self.empty_types.contains(wanted);
        !is_empty || context.iter().any(|(_, assumed)| assumed.subterms().any(|part| part == wanted))
    }

    /// The constant types that no rule without premises gives, where there are subtypes.
    pub(super) fn find_empty_types(&self) -> Vec<Term> {
        let axioms = self.rules.iter().flatten().filter(|typing| typing.rule.premises.is_empty());
        let given: Vec<_> = axioms.map(|typing| &typing.rule.conclusion.terms[self.result]).collect();
        let constants = constants(&self.language.signature, self.types);
        constants.filter(|constant| self.subtyping.is_some() && !given.contains(&constant)).collect()
    }
}
