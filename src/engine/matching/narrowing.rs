//! Narrowing: the ways to bind the unknowns of a type so that it is in a category, such as `base ::= Bool | Nat`.
//!
//! Each unknown is given the shape of each alternative in turn, down to a bounded depth.

use super::coroutining::SuspendedTest;
use super::fresh_renaming::unused;
use super::matcher::Matcher;
use super::unify::Bindings;
use crate::limits::{CHOICES, NARROWING, deep};
use crate::rules::{Categories, RootTest, Shape};
use crate::syntax::SortId;
use crate::term::{Symbol, Term, tag};

#[derive(Default)]
pub struct Narrowings {
    pub found: Vec<Bindings>,
    /// There may be others: a recursive category has no end of them, and nor has one of numbers or of names.
    pub is_partial: bool,
}

/// A term that must have a shape.
#[derive(Clone)]
struct ShapeConstraint<'s> {
    term: Term,
    shape: &'s Shape,
    /// The levels that an unknown here may still be given.
    levels: usize,
    /// The categories that this same term may still be looked for in, which ends a cycle of them.
    categories: usize,
}

struct Narrowing<'m> {
    matcher: &'m mut Matcher,
    mark: usize,
    ways: Narrowings,
    /// One number or one name will do for all.
    wants_examples: bool,
}

/// The ways to put a term in a category. Where they cannot all be listed, the last is to suspend the test.
pub fn narrow(matcher: &mut Matcher, term: &Term, sort: SortId) -> Vec<Bindings> {
    // A term that is in it as long as its unknowns stay open needs no shape.
    let is_in_as_it_is = matcher.membership.is_in(term, sort) == Ok(true);
    let Narrowings { found: mut ways, is_partial } = if is_in_as_it_is {
        Narrowings { found: Vec::new(), is_partial: true }
    } else {
        shapes(matcher, term, sort, false)
    };
    if is_partial {
        let mark = matcher.unifier.mark();
        matcher.suspended.add(&mut matcher.unifier, SuspendedTest::In(sort), [term.clone()]);
        ways.push(matcher.unifier.bindings_since(mark));
        matcher.unifier.undo(mark);
    }
    ways
}

/// Ways to put a term in a category that give a number or a name where one is needed, the smallest first.
pub fn examples(matcher: &mut Matcher, term: &Term, sort: SortId) -> Narrowings {
    let mut ways = shapes(matcher, term, sort, true);
    ways.found.sort_by_key(|way| way.len());
    ways
}

fn shapes(matcher: &mut Matcher, term: &Term, sort: SortId, wants_examples: bool) -> Narrowings {
    let language = matcher.language.clone();
    let shape = Shape::In(sort);
    let categories = language.categories.len();
    let constraint = ShapeConstraint { term: term.clone(), shape: &shape, levels: NARROWING, categories };
    let mark = matcher.unifier.mark();
    let mut narrowing = Narrowing { mark, matcher, ways: Narrowings::default(), wants_examples };
    narrowing.solve(&language.categories, vec![constraint]);
    narrowing.ways
}

impl Narrowing<'_> {
    /// Adds each way to solve all the constraints, and leaves the bindings as they were.
    fn solve<'s>(&mut self, categories: &'s Categories, mut pending: Vec<ShapeConstraint<'s>>) {
        self.matcher.unifier.work += 1 + pending.len() as u64;
        if self.ways.found.len() >= CHOICES {
            self.ways.is_partial = true;
            return;
        }
        let Some(constraint) = pending.pop() else {
            self.ways.found.push(self.matcher.unifier.bindings_since(self.mark));
            return;
        };
        let mark = self.matcher.unifier.mark();
        let term = self.matcher.unifier.head(&constraint.term);
        let is_unknown = term.tag() == tag::UNKNOWN;
        match constraint.shape {
            Shape::Any => deep(|| self.solve(categories, pending)),
            Shape::In(sort) if categories[*sort].verdict(term.tag()) == RootTest::Yes => {
                if is_unknown && !categories[*sort].takes_any_unknown {
                    self.matcher.suspended.add(&mut self.matcher.unifier, SuspendedTest::In(*sort), [term]);
                }
                deep(|| self.solve(categories, pending));
            }
            Shape::In(sort) if constraint.categories > 0 => {
                for shape in &categories[*sort].shapes {
                    let alternative =
                        ShapeConstraint { shape, categories: constraint.categories - 1, ..constraint.clone() };
                    deep(|| self.solve(categories, [&pending[..], &[alternative]].concat()));
                }
                for &root in categories[*sort].primitives.iter().filter(|_| is_unknown) {
                    self.ways.is_partial = true;
                    if self.example(root).is_some_and(|example| self.matcher.unifier.unify(&term, &example)) {
                        deep(|| self.solve(categories, pending.clone()));
                    }
                    self.matcher.unifier.undo(mark);
                }
            }
            Shape::In(_) => {}
            Shape::Equal(other) if self.matcher.unifier.unify(&term, other) => deep(|| self.solve(categories, pending)),
            Shape::Equal(_) => {}
            Shape::Normal(_) => self.ways.is_partial = true,
            Shape::Node(..) if is_unknown && constraint.levels == 0 => self.ways.is_partial = true,
            Shape::Node(root, shapes) => {
                if let Some(children) = self.matcher.take_apart(term, *root, shapes.len()) {
                    let levels = constraint.levels - usize::from(is_unknown);
                    for (term, shape) in children.into_iter().zip(shapes).rev() {
                        pending.push(ShapeConstraint { term, shape, levels, categories: categories.len() });
                    }
                    deep(|| self.solve(categories, pending));
                }
            }
        }
        self.matcher.unifier.undo(mark);
    }

    /// A term with the root of a primitive.
    fn example(&self, root: Symbol) -> Option<Term> {
        let signature = &self.matcher.language.signature;
        match root {
            _ if !self.wants_examples => None,
            tag::INT => Some(Term::integer(0)),
            tag::EMPTY => Some(Term::constant(tag::EMPTY)),
            _ => {
                let names = signature.sorts.iter().find(|sort| sort.is_names() && sort.admits(root))?;
                Some(unused(&signature.name_in(root, names.stems.first()?), &Term::names_in(&self.matcher.terms)))
            }
        }
    }
}
