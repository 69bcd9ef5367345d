//! Refocusing into an evaluation context: finds the child of a term in which every step must happen.
//!
//! Decomposition need not be unique, so roots alone must show that the term is no redex, and that no other child holds
//! one.

use std::rc::Rc;

use crate::engine::matching::membership::Membership;
use crate::engine::search::lookahead::Lookahead;
use crate::rules::{RootTest, Shape, StableCongruence, StableContext};
use crate::term::Term;

/// No larger term is searched through to show that it has no redex.
const SEARCHED_SIZE: usize = 64;

pub struct ContextDescent<'f> {
    pub membership: &'f Membership,
    pub context: &'f StableContext,
}

/// An alternative of the contexts that a term may have the shape of.
struct ContextAlternative<'f> {
    children: &'f [Shape],
    congruence: Option<&'f Rc<StableCongruence>>,
}

impl ContextAlternative<'_> {
    /// The child that is the next context, unless that lies deeper or is of another category.
    fn child(&self) -> Option<usize> {
        Some(self.congruence?.path[0])
    }
}

impl<'f> ContextDescent<'f> {
    /// The congruence into the one child that has all the steps of a term, for as long as that child keeps its root.
    pub fn only_descent(&self, term: &Term) -> Option<&'f Rc<StableCongruence>> {
        let is_dead_end = |alternative: &ContextAlternative| {
            alternative.child().is_some_and(|child| self.has_no_redex(term.stored_child(child)))
        };
        let mut open = self.alternatives(term).filter(|alternative| !is_dead_end(alternative));
        let alternative = open.next()?;
        let inner = alternative.child()?;
        let mut siblings =
            term.children().iter().zip(alternative.children).enumerate().filter(|(index, _)| *index != inner);
        // If a limit keeps that from being told, the search from here will meet it too.
        let fits = siblings.all(|(_, (child, shape))| self.membership.fits(child, shape) == Ok(true));
        alternative.congruence.filter(|_| fits && open.next().is_none() && !self.may_be_redex(term, Some(inner)))
    }

    /// The alternatives that the roots of a term and of its children do not rule out.
    fn alternatives(&self, term: &Term) -> impl Iterator<Item = ContextAlternative<'f>> {
        let language = &self.membership.language;
        let may_fit = |(child, shape): (&Term, &Shape)| match shape {
            Shape::In(sort) if !shape.has_hole(&language.signature) => {
                language.categories[*sort].verdict(child.tag()) != RootTest::No
            }
            _ => true,
        };
        let shapes = language.categories[self.context.sort].shapes.iter().zip(&self.context.congruences);
        shapes.filter_map(move |(shape, congruence)| {
            let Shape::Node(root, children) = shape else { return None };
            let has_root = *root == term.tag() && children.len() == term.children().len();
            let may_be = has_root && term.children().iter().zip(children).all(may_fit);
            may_be.then_some(ContextAlternative { children, congruence: congruence.as_ref() })
        })
    }

    /// Whether every rule is sure to fail at each hole of a term.
    fn has_no_redex(&self, term: &Term) -> bool {
        if self.may_be_redex(term, None) {
            return false;
        } else if term.as_numeral().is_some_and(|number| number > 0) {
            // The numerals inside it have its root, but for the last.
            return !self.may_be_redex(&Term::numeral(0), None);
        }
        let Some(entered) = self.alternatives(term).map(|alternative| alternative.child()).collect::<Option<Vec<_>>>()
        else {
            return false;
        };
        let mut children = term.children().iter().enumerate().filter(|(index, _)| entered.contains(index));
        children.all(|(_, child)| term.size() <= SEARCHED_SIZE && self.has_no_redex(child))
    }

    fn may_be_redex(&self, term: &Term, changing: Option<usize>) -> bool {
        let language = &self.membership.language;
        let lookahead = Lookahead { language, term, changing };
        // The first instruction of each rule is the split.
        self.context.rules.iter().any(|&rule| lookahead.may_hold(language.plans.alone[rule] + 1, self.context.slot))
    }
}
