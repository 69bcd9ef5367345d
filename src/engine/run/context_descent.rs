//! The levels of an evaluation context that a run can leave behind, because every step must happen below them.

use std::rc::Rc;

use crate::engine::matching::membership::Membership;
use crate::engine::search::lookahead::Sieve;
use crate::rules::{RootTest, Shape, Splitting, Transparent};
use crate::term::Term;

/// No larger term is searched through to show that it has no redex.
const SEARCHED_SIZE: usize = 64;

pub struct Frames<'f> {
    pub membership: &'f Membership,
    pub splitting: &'f Splitting,
}

/// An alternative of the contexts that a term may have the shape of.
struct ContextFrame<'f> {
    children: &'f [Shape],
    way_in: Option<&'f Rc<Transparent>>,
}

impl ContextFrame<'_> {
    /// The child that is the next context, unless that lies deeper or is of another category.
    fn child(&self) -> Option<usize> {
        Some(self.way_in?.path[0])
    }
}

impl<'f> Frames<'f> {
    /// The way into the one child that has all the steps of a term, for as long as that child keeps its root.
    pub fn only_way(&self, term: &Term) -> Option<&'f Rc<Transparent>> {
        let is_dead_end =
            |frame: &ContextFrame| frame.child().is_some_and(|child| self.has_no_redex(term.stored_child(child)));
        let mut open = self.frames(term).filter(|frame| !is_dead_end(frame));
        let frame = open.next()?;
        let inner = frame.child()?;
        let mut siblings = term.children().iter().zip(frame.children).enumerate().filter(|(index, _)| *index != inner);
        // If a limit keeps that from being told, the search from here will meet it too.
        let fits = siblings.all(|(_, (child, shape))| self.membership.fits(child, shape) == Ok(true));
        frame.way_in.filter(|_| fits && open.next().is_none() && !self.may_be_redex(term, Some(inner)))
    }

    /// The alternatives that the roots of a term and of its children do not rule out.
    fn frames(&self, term: &Term) -> impl Iterator<Item = ContextFrame<'f>> {
        let language = &self.membership.language;
        let may_fit = |(child, shape): (&Term, &Shape)| match shape {
            Shape::In(sort) if !shape.has_hole(&language.signature) => {
                language.categories[*sort].verdict(child.tag()) != RootTest::No
            }
            _ => true,
        };
        let shapes = language.categories[self.splitting.sort].shapes.iter().zip(&self.splitting.ways_in);
        shapes.filter_map(move |(shape, way_in)| {
            let Shape::Node(root, children) = shape else { return None };
            let has_root = *root == term.tag() && children.len() == term.children().len();
            let may_be = has_root && term.children().iter().zip(children).all(may_fit);
            may_be.then_some(ContextFrame { children, way_in: way_in.as_ref() })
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
        let Some(entered) = self.frames(term).map(|frame| frame.child()).collect::<Option<Vec<_>>>() else {
            return false;
        };
        let mut children = term.children().iter().enumerate().filter(|(index, _)| entered.contains(index));
        children.all(|(_, child)| term.size() <= SEARCHED_SIZE && self.has_no_redex(child))
    }

    fn may_be_redex(&self, term: &Term, changing: Option<usize>) -> bool {
        let language = &self.membership.language;
        let sieve = Sieve { language, term, changing };
        // The first instruction of each rule is the split.
        self.splitting.rules.iter().any(|&rule| sieve.may_hold(language.plans.alone[rule] + 1, self.splitting.slot))
    }
}
