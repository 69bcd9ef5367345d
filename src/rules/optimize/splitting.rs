//! The steps whose every rule splits its term as `E[e]` and puts the same `E` around its result.
//!
//! A step of a subterm in a hole is then a step of the whole, so a run may go on from inside the context.

use std::rc::Rc;

use super::transparent::Transparent;
use crate::rules::category::Shape;
use crate::rules::code::{Branching, Build, Op, Place};
use crate::rules::compile::zippers::{is_used, mentions};
use crate::rules::formula::Primitive;
use crate::rules::{Language, Rule, RuleId};
use crate::syntax::{JudgmentId, SortId};

pub struct Splitting {
    /// The category of the contexts.
    pub sort: SortId,
    pub rules: Vec<RuleId>,
    /// The slot in which those rules have the term in the hole.
    pub slot: usize,
    /// Indexed like the category's shapes. Only one that has the next context as a child has a way in.
    pub ways_in: Vec<Option<Rc<Transparent>>>,
}

pub fn splitting(language: &Language, judgment: JudgmentId) -> Option<Splitting> {
    let form = language.judgment(judgment);
    let is_in_force = |id: &RuleId| language.rules[*id].enabled && language.rules[*id].conclusion.judgment == judgment;
    let rules: Vec<_> = language.rules.indices().filter(|_| form.is_step()).filter(is_in_force).collect();
    let sort = kept_context(language, &language.rules[*rules.first()?])?;
    let shapes = &language.categories[sort].shapes;
    let is_regular = rules.iter().all(|&id| kept_context(language, &language.rules[id]) == Some(sort))
        && shapes.iter().all(|shape| matches!(shape, Shape::Node(..)));
    let ways_in = shapes.iter().map(|shape| way_in(language, shape, sort)).collect();
    is_regular.then_some(Splitting { sort, rules, slot: form.inputs + 1, ways_in })
}

/// The category of the context that a rule starts by finding, if it only puts that around its result.
fn kept_context(language: &Language, rule: &Rule) -> Option<SortId> {
    let form = language.judgment(rule.conclusion.judgment);
    let [Op::Choose(Branching::Zipper(split)), rest @ ..] = &rule.code.ops[..] else { return None };
    let context = Place::slot(form.inputs);
    let result = form.next[form.subject].checked_sub(form.inputs)?;
    let Build::Apply(Primitive::Plug, plugged) = &rule.code.outputs[result] else { return None };
    let others = || rule.code.outputs.iter().enumerate().filter(|(index, _)| *index != result).map(|(_, build)| build);
    let is_needed = |place: Place| {
        let needs_it = |build: &Build| mentions(build, place);
        is_used(rest, place, &needs_it) || others().chain(&plugged[1..]).any(needs_it)
    };
    // A fresh name is none of those in the context.
    let sees_context = is_needed(split.place)
        || is_needed(context)
        || rest.iter().any(|op| matches!(op, Op::Choose(Branching::Fresh(_))));
    let keeps_it =
        split.place == Place::slot(form.subject) && matches!(plugged[0], Build::Copy(place) if place == context);
    (keeps_it && !sees_context && !rule.raises).then_some(split.sort)
}

fn way_in(language: &Language, shape: &Shape, sort: SortId) -> Option<Rc<Transparent>> {
    let Shape::Node(_, children) = shape else { return None };
    let child = children.iter().position(|child| child.has_hole(&language.signature))?;
    matches!(children[child], Shape::In(inner) if inner == sort).then(|| Rc::new(Transparent::of_context(child)))
}
