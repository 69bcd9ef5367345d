//! Decides where a run may refocus: go on from its last redex, and not from the root. See `engine/run/refocusing.rs`.
//!
//! Danvy and Nielsen assume a grammar of contexts with unique decomposition. Here the rules are arbitrary, so each is
//! checked. Say that a congruence rule gave the last step, by a step of one subterm. It is *stable* if it must give the
//! next step too, whenever that subterm has another and keeps its root. That is so if the step changes nothing else
//! that the rule or an earlier one reads. An evaluation context is stable if every rule only plugs its result into it.

use std::rc::Rc;

use super::plan::{StableCongruence, StableContext};
use super::symbolic_execution::{Facts, Read, Value, ValueId};
use crate::rules::category::Shape;
use crate::rules::code::{Branching, Build, Op, Place};
use crate::rules::compile::zippers::{is_used, mentions};
use crate::rules::{Language, Primitive, Rule, RuleId};
use crate::syntax::{Judgment, JudgmentId, SortId};
use crate::term::{Path, Term};

/// The subterm that a congruence rule steps.
struct SteppedSubterm<'f> {
    facts: &'f Facts<'f>,
    form: &'f Judgment,
    path: Path,
}

/// `rivals` are the rules for the root of this rule's subject, in their order.
pub fn stable_congruence(
    language: &Language,
    facts: &Facts,
    id: RuleId,
    rivals: &[RuleId],
) -> Option<StableCongruence> {
    let (rule, summary) = (&language.rules[id], &facts.summaries[id]);
    let form = language.judgment(rule.conclusion.judgment);
    let [premise] = &rule.code.premises[..] else { return None };
    if premise.judgment != rule.conclusion.judgment || rule.raises || summary.has_other_reads {
        return None;
    }
    let asked = &summary.slots[premise.slot..];
    let (whole, path) = facts.locate(asked[form.subject]);
    let stepped = SteppedSubterm { facts, form, path };
    let result = form.next[form.subject];
    let passes_down = (0..form.inputs).all(|slot| slot == form.subject || asked[slot] == summary.slots[slot]);
    let passes_up = form.outputs().zip(&summary.outputs).all(|(slot, &output)| match slot == result {
        true => stepped.is_replaced_in(output, &rule.conclusion.terms[form.subject], 0, asked[slot]),
        false => output == asked[slot],
    });
    let steps_subterm = *whole == Value::Input(form.subject) && !stepped.path.is_empty() && result >= form.inputs;
    if !(steps_subterm && passes_down && passes_up) {
        return None;
    }

    let mut results = None;
    for read in summary.reads.iter().filter(|read| read.op != premise.op) {
        let is_first_test_of_result = read.value == asked[result] && read.is_of_root_only && results.is_none();
        match (facts.locate(read.value).0, &rule.code.ops[read.op]) {
            (_, Op::Is(_, sort)) if is_first_test_of_result => results = Some(*sort),
            (Value::Input(_), _) if !stepped.may_change(read) => {}
            _ => return None,
        }
    }

    // What is known of one answer of the premise excludes no rule that could take another.
    let known = if results.is_some() { premise.op + 1 } else { usize::MAX };
    let fails_again = |other: RuleId| {
        let summary = &facts.summaries[other];
        let reads_the_same = !summary.has_other_reads && !summary.reads.iter().any(|read| stepped.may_change(read));
        reads_the_same && language.rules[other].code.outputs.iter().all(cannot_fail)
    };
    let earlier = &rivals[..rivals.iter().position(|&other| other == id)?];
    let stays_first = earlier.iter().all(|&other| facts.excludes(id, known, other) || fails_again(other));
    stays_first.then_some(StableCongruence { id: Some(id), path: stepped.path, results })
}

fn cannot_fail(build: &Build) -> bool {
    match build {
        Build::Copy(_) | Build::Constant(_) => true,
        Build::Node(_, parts) => parts.iter().all(cannot_fail),
        Build::Substitute(parts) | Build::Update(parts) => parts.iter().all(cannot_fail),
        Build::Apply(..) => false,
    }
}

impl SteppedSubterm<'_> {
    /// Whether a step of the subterm that keeps its root could change what is read.
    fn may_change(&self, read: &Read) -> bool {
        match self.facts.locate(read.value) {
            (&Value::Input(slot), _) if slot != self.form.subject => self.form.next[slot] != slot,
            (Value::Input(_), place) if self.path.starts_with(&place) => !read.is_of_root_only,
            (Value::Input(_), place) => place.starts_with(&self.path),
            // The output of a premise changes only if its inputs do, and those are reads of their own.
            (Value::Output(..) | Value::Private(..), _) => false,
            _ => true,
        }
    }

    /// Whether `built` is the part of the subject that lies `depth` levels down the path, with `new` for the subterm.
    fn is_replaced_in(&self, built: ValueId, pattern: &Term, depth: usize, new: ValueId) -> bool {
        let Some(&stepped) = self.path.get(depth) else { return built == new };
        let Value::Node(root, parts) = self.facts.value(built) else { return false };
        let subject = Value::Input(self.form.subject);
        let is_in_place = |(index, &part): (usize, &ValueId)| match index == stepped {
            true => self.is_replaced_in(part, &pattern.children()[index], depth + 1, new),
            false => self.facts.locate(part) == (&subject, [&self.path[..depth], &[index]].concat()),
        };
        *root == pattern.tag() && parts.len() == pattern.children().len() && parts.iter().enumerate().all(is_in_place)
    }
}

pub fn stable_context(language: &Language, judgment: JudgmentId) -> Option<StableContext> {
    let form = language.judgment(judgment);
    let is_in_force = |id: &RuleId| language.rules[*id].enabled && language.rules[*id].conclusion.judgment == judgment;
    let rules: Vec<_> = language.rules.indices().filter(|_| form.is_step()).filter(is_in_force).collect();
    let sort = kept_context(language, &language.rules[*rules.first()?])?;
    let shapes = &language.categories[sort].shapes;
    let is_regular = rules.iter().all(|&id| kept_context(language, &language.rules[id]) == Some(sort))
        && shapes.iter().all(|shape| matches!(shape, Shape::Node(..)));
    let congruences = shapes.iter().map(|shape| congruence_of(language, shape, sort)).collect();
    is_regular.then_some(StableContext { sort, rules, slot: form.inputs + 1, congruences })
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
    // A fresh name must differ from those in the context, so picking one reads the context.
    let sees_context = is_needed(split.place)
        || is_needed(context)
        || rest.iter().any(|op| matches!(op, Op::Choose(Branching::Fresh(_))));
    let keeps_it =
        split.place == Place::slot(form.subject) && matches!(plugged[0], Build::Copy(place) if place == context);
    (keeps_it && !sees_context && !rule.raises).then_some(split.sort)
}

fn congruence_of(language: &Language, shape: &Shape, sort: SortId) -> Option<Rc<StableCongruence>> {
    let Shape::Node(_, children) = shape else { return None };
    let child = children.iter().position(|child| child.has_hole(&language.signature))?;
    let congruence = StableCongruence { id: None, path: vec![child], results: None };
    matches!(children[child], Shape::In(inner) if inner == sort).then(|| Rc::new(congruence))
}
