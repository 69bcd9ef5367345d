//! What the patterns of a rule bind, and where the terms of a category may have names.

use crate::limits::deep;
use crate::rules::category::{Grammar, Shape};
use crate::syntax::{Signature, SortId};
use crate::term::{Symbol, Term, tag};

/// The binders at the root of a pattern.
#[derive(Default)]
pub struct Scoping {
    /// Metavariables, the outermost first. One of a context stands for all the binders around its hole.
    pub binders: Vec<Term>,
    /// The children in which they bind.
    pub scopes: Vec<usize>,
}

impl Scoping {
    pub fn of(grammar: &Grammar, pattern: &Term) -> Scoping {
        let binds = |context: &Term| {
            let sort = grammar.signature.sort_of_metavariable(context);
            sort.is_some_and(|sort| crosses_binder(grammar, &Shape::In(sort), &mut Vec::new()))
        };
        match (pattern.tag(), pattern.children()) {
            (tag::BIND, [binder, _]) => Scoping { binders: vec![binder.clone()], scopes: vec![1] },
            (tag::PLUG, [context, _]) if binds(context) => Scoping { binders: vec![context.clone()], scopes: vec![1] },
            (tag::SUBST_ALL, [_, first, _, last, _]) => {
                Scoping { binders: vec![first.clone(), last.clone()], scopes: vec![0] }
            }
            (root, children) => {
                let Some(spread) = grammar.spread(root) else { return Scoping::default() };
                let links = std::iter::successors(children.get(spread.sequence), |link| link.children().last());
                let names = links.filter(|link| link.tag() != tag::DOTS).filter_map(|link| link.at(&spread.name));
                Scoping { binders: names.collect(), scopes: spread.scopes.clone() }
            }
        }
    }
}

/// Whether a context of this shape may have a binder around its hole.
fn crosses_binder(grammar: &Grammar, shape: &Shape, seen: &mut Vec<SortId>) -> bool {
    let Grammar { signature, categories } = grammar;
    match shape {
        _ if !shape.has_hole(signature) => false,
        Shape::In(sort) if !seen.contains(sort) => {
            seen.push(*sort);
            categories[*sort].shapes.iter().any(|shape| deep(|| crosses_binder(grammar, shape, seen)))
        }
        Shape::Node(root, shapes) => {
            let spread = grammar.spread(*root);
            *root == tag::BIND
                || spread.is_some_and(|spread| spread.scopes.iter().any(|&scope| shapes[scope].has_hole(signature)))
                || shapes.iter().any(|shape| crosses_binder(grammar, shape, seen))
        }
        _ => false,
    }
}

/// Whether a term of this sort may hold a name of this space. Labels and keys count only `with_labels`.
pub fn may_hold(signature: &Signature, sort: SortId, space: Symbol, with_labels: bool) -> bool {
    let mut seen = Vec::new();
    let mut pending = vec![sort];
    while let Some(id) = pending.pop() {
        if seen.contains(&id) {
            continue;
        }
        seen.push(id);
        let sort = &signature.sorts[id];
        let has_keys = sort.map.as_ref().is_some_and(|map| with_labels && map.keys == space);
        // The parts of a tuple have no sorts.
        if sort.admits(space) || sort.admits(tag::TUPLE) || has_keys {
            return true;
        }
        pending.extend(sort.maps.iter().copied().chain(sort.map.as_ref().map(|map| map.values)));
        let arguments = signature.constructors_of(id).flat_map(|constructor| &constructor.arguments);
        pending.extend(arguments.filter(|argument| with_labels || !argument.is_field).map(|argument| argument.sort));
    }
    false
}
