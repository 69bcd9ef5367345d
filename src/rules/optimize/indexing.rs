//! First-argument indexing, as in Prolog's abstract machine: the roots of a goal select the rules that could apply.
//!
//! Unlike the usual index, ours also looks at the root of the subject's first child, and removes from each selected
//! rule the tests that those two roots have decided.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::analysis::Analysis;
use super::plan::{Candidates, Plans};
use crate::rules::category::RootTest;
use crate::rules::code::{Build, Op, Place};
use crate::rules::{Language, RuleId};
use crate::syntax::{JudgmentId, dots};
use crate::term::{Symbol, tag};

pub fn candidates(language: &Language, roots: &[Symbol]) -> Candidates {
    let signature = &language.signature;
    let mut candidates = Candidates::default();
    for (id, rule) in language.rules.iter_enumerated().filter(|(_, rule)| rule.enabled) {
        let form = language.judgment(rule.conclusion.judgment);
        let pattern = &rule.conclusion.terms[form.subject];
        let sort = signature.sort_of_metavariable(pattern);
        let is_dotted = dots::is_dotted(pattern);
        let is_computed = pattern.tag().is_computed();
        for &root in roots {
            let fits = match sort {
                _ if root == tag::UNKNOWN => signature.may_be_unknown(form.slots[form.subject]),
                Some(sort) => language.categories[sort].verdict(root) != RootTest::No,
                None if is_dotted => pattern.tag() == root || root == tag::EMPTY,
                None => pattern.tag() == root || is_computed,
            };
            if fits {
                candidates.entry((rule.conclusion.judgment, root)).or_default().push(id);
            }
        }
    }
    candidates
}

/// A rule, and its operations that are left to run.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ResidualRule {
    pub rule: RuleId,
    pub ops: Vec<usize>,
}

pub type Selection = Vec<ResidualRule>;

/// The rules that could apply to a goal with this root, and with this root of its first child if that is known.
pub fn select(language: &Language, plans: &Plans, goal: (JudgmentId, Symbol), child: Option<Symbol>) -> Selection {
    let (judgment, root) = goal;
    let subject = Place::slot(language.judgment(judgment).subject);
    let root_at = |place: &Place| (*place == subject).then_some(root).or(child.filter(|_| *place == subject.child(0)));
    let decided = |op: &Op| match op {
        _ if !Analysis::Indexing.is_on() => None,
        Op::Head(place, wanted) => root_at(place).map(|root| root == *wanted),
        Op::Is(place, sort) => match language.categories[*sort].verdict(root_at(place)?) {
            RootTest::Depends => None,
            verdict => Some(verdict == RootTest::Yes),
        },
        Op::Derive { judgment, inputs, negated } => match &inputs[language.judgment(*judgment).subject] {
            Build::Copy(place) => plans.rules_for(*judgment, root_at(place)?).is_empty().then_some(*negated),
            _ => None,
        },
        _ => None,
    };
    let mut selection = Selection::new();
    for &rule in plans.rules_for(judgment, root) {
        let ops = &language.rules[rule].code.ops;
        if ops.iter().all(|op| decided(op) != Some(false)) {
            let left = (0..ops.len()).filter(|&op| decided(&ops[op]).is_none());
            selection.push(ResidualRule { rule, ops: left.collect() });
        }
    }
    selection
}

/// The roots in groups whose members are in the same categories, and have rules in the same judgments.
///
/// As first children, those of one group give one selection, unless a rule names one of them.
pub fn groups(language: &Language, plans: &Plans, roots: &[Symbol]) -> Vec<Vec<Symbol>> {
    let mut groups: Vec<Vec<Symbol>> = Vec::new();
    let mut numbers = FxHashMap::default();
    for &root in roots {
        let verdicts: Vec<_> = language.categories.iter().map(|category| category.verdict(root)).collect();
        let judgments = language.signature.judgments.indices();
        let has_rules: Vec<_> = judgments.map(|judgment| !plans.rules_for(judgment, root).is_empty()).collect();
        let number = *numbers.entry((verdicts, has_rules)).or_insert(groups.len());
        groups.resize_with(numbers.len(), Vec::new);
        groups[number].push(root);
    }
    groups
}

/// The roots that the rules for a goal name as that of the subject's first child.
pub fn named_children(language: &Language, plans: &Plans, judgment: JudgmentId, root: Symbol) -> BTreeSet<Symbol> {
    let first_child = Place::slot(language.judgment(judgment).subject).child(0);
    let ops = plans.rules_for(judgment, root).iter().flat_map(|&rule| &language.rules[rule].code.ops);
    let named = ops.filter_map(|op| match op {
        Op::Head(place, named) if *place == first_child => Some(*named),
        _ => None,
    });
    named.collect()
}

/// Whether a rule of the selection may reject an answer, and so ask for another.
pub fn may_reject(language: &Language, selection: &Selection) -> bool {
    selection.iter().any(|ResidualRule { rule, ops }| {
        ops.iter().any(|&op| match language.rules[*rule].code.ops[op] {
            Op::Derive { negated, .. } => !negated && ops.last() != Some(&op),
            Op::Narrow(..) => true,
            ref other => other.may_branch(),
        })
    })
}
