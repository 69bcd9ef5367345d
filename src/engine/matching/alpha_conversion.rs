//! α-conversion: gives the binders of a term the names that a rule needs. `rules/compile/capture.rs` says which.

use super::matcher::Matcher;
use crate::rules::{Avoid, AvoidedNames, Name};
use crate::term::{Renaming, Term, tag};

impl Matcher {
    /// A scope, or a term that binds a sequence of names, with other binders.
    pub fn renamed(&self, base: usize, term: &Term, name: &Name) -> Option<Term> {
        let Some((binder, body)) = term.as_scope() else { return self.with_renamed_sequence(base, term, name) };
        let new = match name {
            Name::As(place) => Some(self.fetch(base, *place).clone()).filter(|new| !term.has_free(new))?,
            Name::ClearOf(avoids) => self.name_clear_of(base, binder, avoids, &[term]),
        };
        if new == *binder {
            return Some(term.clone());
        }
        let mut renamings = self.renamings.borrow_mut();
        renamings.push(Renaming { from: binder.name()?, to: new.name()? });
        Some(Term::scope(new.clone(), body.substitute(binder, &new, &mut renamings)))
    }

    /// A scope on the way to a hole. The rule may never take that hole, so the renaming is not noted.
    pub fn scope_clear_of(&self, base: usize, scope: &Term, avoids: &[Avoid]) -> Term {
        let Some((binder, body)) = scope.as_scope() else { return scope.clone() };
        match self.name_clear_of(base, binder, avoids, &[scope]) {
            same if same == *binder => scope.clone(),
            new => Term::scope(new.clone(), body.substitute(binder, &new, &mut Vec::new())),
        }
    }

    /// `None` if the new names would capture.
    fn with_renamed_sequence(&self, base: usize, term: &Term, name: &Name) -> Option<Term> {
        let constructor = self.language.signature.constructor(term.tag())?;
        let spread = constructor.spread.as_ref()?;
        let mut written = constructor.written(term);
        let (elements, _) = written.children()[spread.sequence].elements();
        let old: Vec<_> = elements.iter().map(|element| element.at(&spread.name)).collect::<Option<_>>()?;
        let new = match name {
            Name::As(place) => Some(self.fetch(base, *place).rows()).filter(|new| new.len() == old.len())?,
            Name::ClearOf(avoids) => {
                let mut new = Vec::new();
                for (index, binder) in old.iter().enumerate() {
                    let others: Vec<_> = old.iter().chain(&new).chain([term]).collect();
                    // Another sequence may have to take these names, so no two are the same.
                    let name = if old[index + 1..].contains(binder) { binder.primed(&others) } else { binder.clone() };
                    new.push(self.name_clear_of(base, &name, avoids, &others));
                }
                new
            }
        };
        if new == old {
            return Some(term.clone());
        }
        for &scope in &spread.scopes {
            written = written.replaced(&[scope], written.children()[scope].substitute_all(&old, &new, &mut Vec::new()));
        }
        let named: Vec<_> =
            elements.iter().zip(new).map(|(element, name)| element.replaced(&spread.name, name)).collect();
        Some(constructor.bound(&written.replaced(&[spread.sequence], Term::sequence(&named)))).filter(|new| new == term)
    }

    /// The binder's own name, unless that is to be avoided. Another is free in none of the `others`.
    fn name_clear_of(&self, base: usize, binder: &Term, avoids: &[Avoid], others: &[&Term]) -> Term {
        let mut name = binder.clone();
        while avoids.iter().any(|avoid| self.has_name(self.fetch(base, avoid.place), avoid.names, &name)) {
            name = name.primed(others);
        }
        name
    }

    fn has_name(&self, term: &Term, names: AvoidedNames, name: &Term) -> bool {
        match names {
            AvoidedNames::Free => term.has_free(name),
            AvoidedNames::Listed => {
                let is_key = name.name().is_some_and(|key| term.get(key).is_some());
                let is_field = |part: &Term| part.tag() == tag::FIELD && part.children()[0] == *name;
                term.has_free(name) || is_key || self.elements(term).any(|element| element.subterms().any(is_field))
            }
            AvoidedNames::Bound => term.binders_of_hole().contains(&name),
        }
    }
}
