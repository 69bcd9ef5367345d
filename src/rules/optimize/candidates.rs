//! The rules in force for each judgment and each root of its subject.

use rustc_hash::FxHashMap;

use crate::rules::category::RootTest;
use crate::rules::{Language, RuleId};
use crate::syntax::{JudgmentId, dots};
use crate::term::{Symbol, tag};

#[derive(Default)]
pub struct Candidates(FxHashMap<(JudgmentId, Symbol), Vec<RuleId>>);

impl Candidates {
    pub fn of(language: &Language, roots: &[Symbol]) -> Candidates {
        let signature = &language.signature;
        let mut candidates: FxHashMap<_, Vec<_>> = FxHashMap::default();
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
        Candidates(candidates)
    }

    pub fn rules_for(&self, judgment: JudgmentId, root: Symbol) -> &[RuleId] {
        self.0.get(&(judgment, root)).map_or(&[], Vec::as_slice)
    }
}
