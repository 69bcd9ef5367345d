//! The ways to put a type with unknowns into a category, such as `base ::= Bool | Nat`.

use super::halt::Halt;
use super::matcher::Matcher;
use super::unify::Bindings;
use crate::limits::{CHOICES, NARROWING, deep};
use crate::rules::{Category, Shape, Verdict};
use crate::syntax::SortId;
use crate::term::{Term, tag};

pub struct Ways {
    pub found: Vec<Bindings>,
    /// Why there may be more: a recursive category has no end of them.
    pub halt: Option<Halt>,
}

/// A term that must have a shape.
#[derive(Clone)]
struct Demand<'s> {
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
    ways: Ways,
}

pub fn narrow(matcher: &mut Matcher, term: &Term, sort: SortId) -> Ways {
    let language = matcher.language.clone();
    let shape = Shape::In(sort);
    let demand = Demand { term: term.clone(), shape: &shape, levels: NARROWING, categories: language.categories.len() };
    let ways = Ways { found: Vec::new(), halt: None };
    let mut narrowing = Narrowing { mark: matcher.unifier.mark(), matcher, ways };
    narrowing.meet(&language.categories, vec![demand]);
    narrowing.ways
}

impl Narrowing<'_> {
    /// Adds each way to meet all the demands, and leaves the bindings as they were.
    fn meet<'s>(&mut self, categories: &'s [Category], mut demands: Vec<Demand<'s>>) {
        self.matcher.unifier.work += 1 + demands.len() as u64;
        if self.ways.found.len() >= CHOICES {
            self.ways.halt = Some(Halt::Unknown);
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
            Shape::In(sort) if categories[*sort].verdict(term.tag()) == Verdict::Yes => {
                deep(|| self.meet(categories, demands));
            }
            Shape::In(sort) if demand.categories > 0 => {
                for shape in &categories[*sort].shapes {
                    let alternative = Demand { shape, categories: demand.categories - 1, ..demand.clone() };
                    deep(|| self.meet(categories, [&demands[..], &[alternative]].concat()));
                }
            }
            Shape::In(_) => {}
            Shape::Equal(other) if self.matcher.unifier.unify(&term, other) => deep(|| self.meet(categories, demands)),
            Shape::Equal(_) => {}
            Shape::Normal(_) => self.ways.halt = Some(Halt::Unknown),
            Shape::Node(..) if is_unknown && demand.levels == 0 => self.ways.halt = Some(Halt::Unknown),
            Shape::Node(root, shapes) => {
                if let Some(children) = self.matcher.take_apart(term, *root, shapes.len()) {
                    let levels = demand.levels - usize::from(is_unknown);
                    for (term, shape) in children.into_iter().zip(shapes).rev() {
                        demands.push(Demand { term, shape, levels, categories: categories.len() });
                    }
                    deep(|| self.meet(categories, demands));
                }
            }
        }
        self.matcher.unifier.undo(mark);
    }
}
