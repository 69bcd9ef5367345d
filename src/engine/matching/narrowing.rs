//! The ways to put a type with unknowns into a category, such as `base ::= Bool | Nat`.

use super::coroutining::Test;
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
    /// The categories that this same term may still be looked for in, which ends a circle of them.
    categories: usize,
}

struct Narrowing<'m> {
    matcher: &'m mut Matcher,
    mark: usize,
    ways: Narrowings,
    /// One number or one name will do for all.
    wants_examples: bool,
}

/// The ways to put a term in a category. Where they cannot all be listed, the last is to let the test wait.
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
        matcher.waiting.add(&mut matcher.unifier, Test::In(sort), [term.clone()]);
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
    let demand =
        ShapeConstraint { term: term.clone(), shape: &shape, levels: NARROWING, categories: language.categories.len() };
    let mark = matcher.unifier.mark();
    let mut narrowing = Narrowing { mark, matcher, ways: Narrowings::default(), wants_examples };
    narrowing.meet(&language.categories, vec![demand]);
    narrowing.ways
}

impl Narrowing<'_> {
    /// Adds each way to meet all the demands, and leaves the bindings as they were.
    fn meet<'s>(&mut self, categories: &'s Categories, mut demands: Vec<ShapeConstraint<'s>>) {
        self.matcher.unifier.work += 1 + demands.len() as u64;
        if self.ways.found.len() >= CHOICES {
            self.ways.is_partial = true;
            return;
        }
        let Some(demand) = demands.pop() else {
            self.ways.found.push(self.matcher.unifier.bindings_since(self.mark));
            return;
        };
        let mark = self.matcher.unifier.mark();
        let term = self.matcher.unifier.head(&demand.term);
        let is_unknown = term.tag() == tag::UNKNOWN;
        match demand.shape {
            Shape::Any => deep(|| self.meet(categories, demands)),
            Shape::In(sort) if categories[*sort].verdict(term.tag()) == RootTest::Yes => {
                if is_unknown && !categories[*sort].takes_any_unknown {
                    self.matcher.waiting.add(&mut self.matcher.unifier, Test::In(*sort), [term]);
                }
                deep(|| self.meet(categories, demands));
            }
            Shape::In(sort) if demand.categories > 0 => {
                for shape in &categories[*sort].shapes {
                    let alternative = ShapeConstraint { shape, categories: demand.categories - 1, ..demand.clone() };
                    deep(|| self.meet(categories, [&demands[..], &[alternative]].concat()));
                }
                for &root in categories[*sort].primitives.iter().filter(|_| is_unknown) {
                    self.ways.is_partial = true;
                    if self.example(root).is_some_and(|example| self.matcher.unifier.unify(&term, &example)) {
                        deep(|| self.meet(categories, demands.clone()));
                    }
                    self.matcher.unifier.undo(mark);
                }
            }
            Shape::In(_) => {}
            Shape::Equal(other) if self.matcher.unifier.unify(&term, other) => deep(|| self.meet(categories, demands)),
            Shape::Equal(_) => {}
            Shape::Normal(_) => self.ways.is_partial = true,
            Shape::Node(..) if is_unknown && demand.levels == 0 => self.ways.is_partial = true,
            Shape::Node(root, shapes) => {
                if let Some(children) = self.matcher.take_apart(term, *root, shapes.len()) {
                    let levels = demand.levels - usize::from(is_unknown);
                    for (term, shape) in children.into_iter().zip(shapes).rev() {
                        demands.push(ShapeConstraint { term, shape, levels, categories: categories.len() });
                    }
                    deep(|| self.meet(categories, demands));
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
