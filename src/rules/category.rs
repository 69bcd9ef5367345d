//! Syntactic categories, such as values, in the form in which the engine tests them.
//!
//! A production such as `v ::= true | succ v` gives a *sort* and a *category*, which share a `SortId`. The sort is all
//! that reading and printing need: the names of the metavariables, and the roots that a term may have. The category is
//! the exact set of terms, which may depend on what is below the root. Messages call both a category.

use oxc_index::IndexVec;
use rustc_hash::FxHashSet;

use super::optimize::analysis::Analysis;
use crate::syntax::{Signature, Sort, SortId, Spread};
use crate::term::{Symbol, Term, tag};

/// All that the productions and the declarations of a language say.
pub struct Grammar {
    pub signature: Signature,
    pub categories: Categories,
}

impl Grammar {
    pub fn sort_of(&self, metavariable: &Term) -> Option<&Sort> {
        Some(&self.signature.sorts[self.signature.sort_of_metavariable(metavariable)?])
    }

    /// The name space of the names that a metavariable may stand for.
    pub fn name_space(&self, metavariable: &Term) -> Option<Symbol> {
        self.sort_of(metavariable)?.names()
    }

    /// How the constructor with this root binds a sequence of names, if it does.
    pub fn spread(&self, root: Symbol) -> Option<&Spread> {
        self.signature.constructor(root)?.spread.as_ref()
    }
}

/// One alternative of a production.
#[derive(Clone)]
pub struct Alternative {
    pub pattern: Term,
    /// The metavariable of `where M ↛`.
    pub normal: Option<Term>,
}

/// What the root of a term says about whether it is in a category.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord, Hash)]
pub enum RootTest {
    No,
    Depends,
    Yes,
}

/// The test that an alternative makes of a term.
pub enum Shape {
    Any,
    In(SortId),
    Equal(Term),
    Node(Symbol, Vec<Shape>),
    /// The shape, and no step.
    Normal(Box<Shape>),
}

impl Shape {
    /// Whether it is that of a context, or has one inside it.
    pub fn has_hole(&self, signature: &Signature) -> bool {
        match self {
            Shape::In(sort) => signature.sorts[*sort].is_contexts(),
            Shape::Node(_, shapes) => shapes.iter().any(|shape| shape.has_hole(signature)),
            _ => false,
        }
    }
}

/// The category of each of the signature's sorts.
pub type Categories = IndexVec<SortId, Category>;

pub struct Category {
    pub alternatives: Vec<Alternative>,
    /// The roots that its own primitives bring.
    pub primitives: Vec<Symbol>,
    pub shapes: Vec<Shape>,
    /// Where a term caches whether it is in this category. One that is decided by the root alone needs no cache.
    pub memo: Option<usize>,
    /// No rule puts another term in a place that is declared to hold one of these. See `optimize::trust`.
    pub is_trusted: bool,
    /// An unknown that stands for one of its terms is in it whatever that unknown becomes.
    pub takes_any_unknown: bool,
    /// Indexed by tag.
    verdicts: Vec<RootTest>,
}

impl Category {
    #[inline]
    pub fn verdict(&self, root: Symbol) -> RootTest {
        self.verdicts.get(root.index()).copied().unwrap_or(RootTest::No)
    }

    /// For each tag, whether every term with that root is in the category.
    pub(super) fn roots(&self) -> Box<[bool]> {
        self.verdicts.iter().map(|&verdict| verdict == RootTest::Yes).collect()
    }

    /// The categories of all sorts, given each sort's alternatives and the roots that its primitives bring.
    pub(super) fn all(signature: &Signature, productions: Vec<(Vec<Alternative>, Vec<Symbol>)>) -> Categories {
        let roots = signature.roots();
        let is_root: FxHashSet<_> = roots.iter().collect();
        let length = roots.iter().map(|root| root.index() + 1).max().unwrap_or(0);
        let mut categories: Categories = (productions.into_iter())
            .map(|(alternatives, primitives)| {
                let mut verdicts = vec![RootTest::No; length];
                for root in &primitives {
                    verdicts[root.index()] = RootTest::Yes;
                }
                let shapes = alternatives
                    .iter()
                    .map(|alternative| shape(signature, &alternative.pattern, None, alternative.normal.as_ref()));
                Category {
                    shapes: shapes.collect(),
                    alternatives,
                    primitives,
                    memo: None,
                    is_trusted: Analysis::Trust.is_on(),
                    takes_any_unknown: false,
                    verdicts,
                }
            })
            .collect();
        // Categories include each other, so the verdicts rise until none changes.
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for sort in categories.indices() {
                let mut verdicts = categories[sort].verdicts.clone();
                for shape in &categories[sort].shapes {
                    let possible = if let Shape::Node(root, _) = shape { std::slice::from_ref(root) } else { &roots };
                    for &root in possible.iter().filter(|root| is_root.contains(root)) {
                        verdicts[root.index()] = verdicts[root.index()].max(verdict(&categories, shape, root));
                    }
                }
                changed |= verdicts != categories[sort].verdicts;
                categories[sort].verdicts = verdicts;
            }
        }
        let deep = categories.iter_mut().filter(|category| category.verdicts.contains(&RootTest::Depends));
        for (index, category) in deep.enumerate() {
            category.memo = Some(index);
        }
        for (sort, category) in categories.iter_mut_enumerated() {
            category.takes_any_unknown = category.memo.is_none() && is_widest(signature, sort);
        }
        categories
    }
}

/// Whether a sort has every root that an unknown in its place could get: those of types, or of overlapping sorts.
fn is_widest(signature: &Signature, sort: SortId) -> bool {
    let sort = &signature.sorts[sort];
    if sort.admits(tag::UNKNOWN) {
        let types = signature.types().map(|types| &signature.sorts[types]).filter(|types| types.admits(tag::UNKNOWN));
        let mut with_unknowns = signature.sorts.iter().filter(|other| other.admits(tag::UNKNOWN));
        return types.map_or_else(|| with_unknowns.all(|other| sort.covers(other)), |types| sort.covers(types));
    }
    signature.sorts.iter().filter(|other| other.overlaps(sort) && !other.is_contexts()).all(|other| sort.covers(other))
}

/// The shape of a pattern that stands where every term is of the sort `given`.
fn shape(signature: &Signature, pattern: &Term, given: Option<SortId>, normal: Option<&Term>) -> Shape {
    if let Some(sort) = signature.sort_of_metavariable(pattern) {
        let shape = if given == Some(sort) { Shape::Any } else { Shape::In(sort) };
        return if normal == Some(pattern) { Shape::Normal(Box::new(shape)) } else { shape };
    } else if let Some((_, body)) = pattern.as_scope() {
        return match shape(signature, body, given, normal) {
            Shape::Any => Shape::Any,
            body => Shape::Node(tag::BIND, vec![Shape::Any, body]),
        };
    } else if let (tag::FIELD, [name]) = (pattern.tag(), pattern.children()) {
        return match shape(signature, name, given, normal) {
            Shape::Any => Shape::Any,
            name => Shape::Node(tag::FIELD, vec![name]),
        };
    } else if pattern.children().is_empty() && matches!(pattern.tag(), tag::INT | tag::SUCC) {
        return Shape::Equal(pattern.clone());
    }
    let children = pattern.children().iter().enumerate();
    let children = children.map(|(index, child)| shape(signature, child, signature.argument(pattern, index), normal));
    Shape::Node(pattern.tag(), children.collect())
}

fn verdict(categories: &Categories, shape: &Shape, root: Symbol) -> RootTest {
    match shape {
        Shape::Any => RootTest::Yes,
        Shape::In(sort) => categories[*sort].verdict(root),
        Shape::Normal(inner) => verdict(categories, inner, root).min(RootTest::Depends),
        Shape::Equal(term) if term.tag() == root => RootTest::Depends,
        Shape::Node(tag, children) if *tag == root => {
            if children.iter().all(|child| matches!(child, Shape::Any)) {
                RootTest::Yes
            } else {
                RootTest::Depends
            }
        }
        _ => RootTest::No,
    }
}
