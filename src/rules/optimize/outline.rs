//! What is left of the rules for a goal once some of its roots are known.

use rustc_hash::FxHashMap;

use super::analysis::Analysis;
use super::candidates::Candidates;
use crate::rules::category::RootTest;
use crate::rules::code::{Build, Op, Place};
use crate::rules::{Language, RuleId};
use crate::syntax::JudgmentId;
use crate::term::Symbol;

/// Each rule that could apply.
pub type Outline = Vec<Remainder>;

/// A rule, and its operations that are left to run.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Remainder {
    pub rule: RuleId,
    pub ops: Vec<usize>,
}

/// The outline for the goals with this root, and with this root of the first child if that is known.
pub fn outline(
    language: &Language,
    candidates: &Candidates,
    judgment: JudgmentId,
    root: Symbol,
    child: Option<Symbol>,
) -> Outline {
    let subject = Place::slot(language.judgment(judgment).subject);
    let root_at = |place: &Place| (*place == subject).then_some(root).or(child.filter(|_| *place == subject.child(0)));
    let foreseen = |op: &Op| match op {
        _ if !Analysis::Outlines.is_on() => None,
        Op::Head(place, wanted) => root_at(place).map(|root| root == *wanted),
        Op::Is(place, sort) => match language.categories[*sort].verdict(root_at(place)?) {
            RootTest::Depends => None,
            verdict => Some(verdict == RootTest::Yes),
        },
        Op::Derive { judgment, inputs, negated } => match &inputs[language.judgment(*judgment).subject] {
            Build::Copy(place) => candidates.rules_for(*judgment, root_at(place)?).is_empty().then_some(*negated),
            _ => None,
        },
        _ => None,
    };
    let mut outline = Outline::new();
    for &rule in candidates.rules_for(judgment, root) {
        let ops = &language.rules[rule].code.ops;
        if ops.iter().all(|op| foreseen(op) != Some(false)) {
            outline.push(Remainder { rule, ops: (0..ops.len()).filter(|&op| foreseen(&ops[op]).is_none()).collect() });
        }
    }
    outline
}

/// The roots in groups whose members are in the same categories, and have rules in the same judgments.
///
/// As first children, those of one group give one outline, unless a rule names one of them.
pub fn groups(language: &Language, candidates: &Candidates, roots: &[Symbol]) -> Vec<Vec<Symbol>> {
    let mut groups: Vec<Vec<Symbol>> = Vec::new();
    let mut numbers = FxHashMap::default();
    for &root in roots {
        let verdicts: Vec<_> = language.categories.iter().map(|category| category.verdict(root)).collect();
        let judgments = language.signature.judgments.indices();
        let has_rules: Vec<_> = judgments.map(|judgment| !candidates.rules_for(judgment, root).is_empty()).collect();
        let number = *numbers.entry((verdicts, has_rules)).or_insert(groups.len());
        groups.resize_with(numbers.len(), Vec::new);
        groups[number].push(root);
    }
    groups
}

/// The roots that the rules for a goal name as that of the subject's first child.
pub fn named_children(language: &Language, candidates: &Candidates, judgment: JudgmentId, root: Symbol) -> Vec<Symbol> {
    let first_child = Place::slot(language.judgment(judgment).subject).child(0);
    let ops = candidates.rules_for(judgment, root).iter().flat_map(|&rule| &language.rules[rule].code.ops);
    let named = ops.filter_map(|op| match op {
        Op::Head(place, named) if *place == first_child => Some(*named),
        _ => None,
    });
    let mut named: Vec<_> = named.collect();
    named.sort_unstable();
    named.dedup();
    named
}

/// Whether a rule of the outline may reject an answer, and so ask for another.
pub fn may_reject(language: &Language, outline: &Outline) -> bool {
    outline.iter().any(|Remainder { rule, ops }| {
        ops.iter().any(|&op| match language.rules[*rule].code.ops[op] {
            Op::Derive { negated, .. } => !negated && ops.last() != Some(&op),
            Op::Narrow(..) => true,
            ref other => other.may_branch(),
        })
    })
}
