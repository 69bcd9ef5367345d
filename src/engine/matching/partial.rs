//! Whether a term is in a category, as far as its unknowns let that be told. `None` means that it hangs on them.

use super::membership::Membership;
use super::unify::Unifier;
use crate::engine::halt::Halt;
use crate::limits::deep;
use crate::rules::{RootTest, Shape};
use crate::syntax::SortId;
use crate::term::{Term, tag};

type PartialAnswer = Result<Option<bool>, Halt>;

impl Membership {
    #[inline]
    pub fn is_in_so_far(&self, unifier: &Unifier, term: &Term, sort: SortId) -> PartialAnswer {
        if !term.has_unknown() {
            return self.is_in(term, sort).map(Some);
        }
        self.fits_so_far(unifier, term, &Shape::In(sort), &mut Vec::new())
    }

    /// `entered` are the categories that this same term is being tested for already.
    fn fits_so_far(&self, unifier: &Unifier, term: &Term, shape: &Shape, entered: &mut Vec<SortId>) -> PartialAnswer {
        let term = &unifier.head(term);
        let open = unifier.is_rigid.then_some(false);
        match shape {
            _ if !term.has_unknown() => self.fits(term, shape).map(Some),
            Shape::Any => Ok(Some(true)),
            Shape::In(sort) => {
                let category = &self.language.categories[*sort];
                match category.verdict(term.tag()) {
                    _ if term.tag() == tag::UNKNOWN && category.takes_any_unknown => Ok(Some(true)),
                    _ if term.tag() == tag::UNKNOWN && !unifier.is_rigid => Ok(None),
                    RootTest::Depends if !entered.contains(sort) => {
                        entered.push(*sort);
                        let fits = |shape| deep(|| self.fits_so_far(unifier, term, shape, entered));
                        first_that_is(true, category.shapes.iter().map(fits))
                    }
                    verdict => Ok(Some(verdict == RootTest::Yes)),
                }
            }
            _ if term.tag() == tag::UNKNOWN => Ok(open),
            Shape::Equal(other) => match unifier.resolve(term) {
                term if term.has_unknown() && term.tag() == other.tag() => Ok(open),
                term => Ok(Some(term == *other)),
            },
            Shape::Normal(inner) => match (self.fits_so_far(unifier, term, inner, entered)?, unifier.resolve(term)) {
                // No step looks at a type, but one may look at a guess.
                (Some(true), term) if term.has_unknown() && !self.language.signature.guessed.is_empty() => Ok(open),
                (Some(true), term) => Ok(Some(!self.has_step(&term)?)),
                (answer, _) => Ok(answer),
            },
            Shape::Node(root, shapes) if term.tag() == *root && term.children().len() >= shapes.len() => {
                let fits = |(child, shape)| deep(|| self.fits_so_far(unifier, child, shape, &mut Vec::new()));
                first_that_is(false, term.children().iter().zip(shapes).map(fits))
            }
            Shape::Node(..) => Ok(Some(false)),
        }
    }
}

/// The `or` of some answers if `decisive` is true, and their `and` if it is false, in Kleene's logic of three values.
fn first_that_is(decisive: bool, answers: impl Iterator<Item = PartialAnswer>) -> PartialAnswer {
    let mut all = Some(!decisive);
    for answer in answers {
        match answer? {
            Some(answer) if answer == decisive => return Ok(Some(decisive)),
            Some(_) => {}
            None => all = None,
        }
    }
    Ok(all)
}
