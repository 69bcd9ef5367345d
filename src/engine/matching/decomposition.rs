//! Decomposition: the ways to read a term as `E[e]`.
//!
//! A grammar of contexts need not decompose a term uniquely, so every hole is found. A context is kept as a zipper
//! (Huet, "The zipper", 1997), the path from its hole up to the root, so that all the holes of a term share their
//! paths.

use smallvec::SmallVec;

use super::matcher::Matcher;
use crate::engine::halt::Halt;
use crate::limits::{NUMERAL_WALK, deep};
use crate::rules::{ContextSplit, Shape};
use crate::syntax::SortId;
use crate::term::{Term, tag};

/// A place where the hole of a context can be.
#[derive(Clone)]
struct HoleSite {
    zipper: Term,
    term: Term,
}

type HoleFilter<'w> = &'w dyn Fn(&Term) -> bool;

struct Holes<'h> {
    matcher: &'h Matcher,
    base: usize,
    split: &'h ContextSplit,
    is_wanted: HoleFilter<'h>,
    found: Vec<HoleSite>,
    visited: u64,
}

/// The categories of contexts that one term is already being split as.
type Entered = SmallVec<[SortId; 2]>;

/// The memory of a hole and of its answer, in term nodes.
const HOLE_WEIGHT: u64 = 8;
/// What looking at a hole costs, in the operations of the work limit. The first few are paid for by their nodes.
const HOLE_WORK: u64 = 24;
const FIRST_HOLES: u64 = 8;

impl Matcher {
    /// Each context of a term, with the term in its hole.
    pub fn contexts(&mut self, base: usize, split: &ContextSplit) -> Option<Vec<Vec<Term>>> {
        let holes = self.holes(base, split, &|_| true)?;
        let room = self.membership.limits.memory() as usize;
        if holes.iter().flat_map(|hole| hole.zipper.zipper_levels()).nth(room).is_some() {
            return self.halted(Halt::Memory);
        }
        Some(holes.into_iter().map(|hole| vec![hole.zipper.unzipped(), hole.term]).collect())
    }

    /// The zipper of each hole whose term is wanted, with that term.
    pub fn zippers(&mut self, base: usize, split: &ContextSplit, is_wanted: HoleFilter) -> Option<Vec<Vec<Term>>> {
        let holes = self.holes(base, split, is_wanted)?;
        Some(holes.into_iter().map(|hole| vec![hole.zipper, hole.term]).collect())
    }

    /// The holes of a term, in the order of the alternatives of the contexts.
    fn holes(&mut self, base: usize, split: &ContextSplit, is_wanted: HoleFilter) -> Option<Vec<HoleSite>> {
        let whole = HoleSite { zipper: Term::constant(tag::PLACE), term: self.fetch(base, split.place).clone() };
        let mut holes = Holes { matcher: self, base, split, is_wanted, found: Vec::new(), visited: 0 };
        let outcome = holes.find(&whole, &Shape::In(split.sort), &mut Entered::new());
        let Holes { found, visited, .. } = holes;
        self.unifier.work += HOLE_WORK * visited.saturating_sub(FIRST_HOLES);
        outcome.map_or_else(|halt| self.halted(halt), |()| Some(found))
    }
}

impl Holes<'_> {
    fn find(&mut self, at: &HoleSite, shape: &Shape, entered: &mut Entered) -> Result<(), Halt> {
        match shape {
            _ if at.term.tag() == tag::BIND => self.find_in_scope(at, shape),
            Shape::In(sort) if !entered.contains(sort) => self.find_in_category(at, *sort, entered),
            Shape::Node(root, shapes) if at.term.tag() == *root => self.find_in_node(at, shapes),
            _ => Ok(()),
        }
    }

    fn find_in_category(&mut self, at: &HoleSite, sort: SortId, entered: &mut Entered) -> Result<(), Halt> {
        let language = &self.matcher.language;
        let category = &language.categories[sort];
        if category.primitives.contains(&tag::PLACE) {
            self.visited += 1;
            if (self.is_wanted)(&at.term) {
                self.found.push(at.clone());
            }
        }
        if self.visited > self.matcher.membership.limits.memory() / HOLE_WEIGHT {
            return Err(Halt::Memory);
        }
        entered.push(sort);
        for shape in &category.shapes {
            match shape {
                Shape::Node(root, _) if *root != at.term.tag() => {}
                _ if shape.has_hole(&language.signature) => deep(|| self.find(at, shape, entered))?,
                _ => {}
            }
        }
        Ok(())
    }

    fn find_in_node(&mut self, at: &HoleSite, shapes: &[Shape]) -> Result<(), Halt> {
        let Matcher { language, membership, .. } = self.matcher;
        let term = &at.term;
        let Some(inner) = shapes.iter().position(|shape| shape.has_hole(&language.signature)) else { return Ok(()) };
        if term.children().len() != shapes.len() && !self.enters_numeral(term)? {
            return Ok(());
        }
        for (index, shape) in shapes.iter().enumerate().filter(|(index, _)| *index != inner) {
            if !membership.fits(&term.children()[index], shape)? {
                return Ok(());
            }
        }
        let Some(child) = term.child(inner) else { return Ok(()) };
        let below = HoleSite { zipper: at.zipper.zipper_into(term, inner), term: child };
        self.find(&below, &shapes[inner], &mut Entered::new())
    }

    /// Goes under a binder, which gets another name if the rule needs that. Those of a sequence are not in the shape.
    fn find_in_scope(&mut self, at: &HoleSite, shape: &Shape) -> Result<(), Halt> {
        let scope = self.matcher.scope_clear_of(self.base, &at.term, &self.split.avoids);
        let below = HoleSite { zipper: at.zipper.zipper_into(&scope, 1), term: scope.stored_child(1).clone() };
        let inner = if let Shape::Node(tag::BIND, shapes) = shape { &shapes[1] } else { shape };
        deep(|| self.find(&below, inner, &mut Entered::new()))
    }

    /// A numeral is one node, and is walked only if the rule could take one of the numerals inside it.
    fn enters_numeral(&self, term: &Term) -> Result<bool, Halt> {
        let Some(number) = term.as_numeral().filter(|_| self.split.may_be_numeral) else { return Ok(false) };
        let is_wanted = (self.is_wanted)(term) || (self.is_wanted)(&Term::numeral(0));
        if is_wanted && number > NUMERAL_WALK { Err(Halt::Numeral) } else { Ok(is_wanted) }
    }
}
