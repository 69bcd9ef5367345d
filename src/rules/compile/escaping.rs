//! Escape analysis of fresh names. One that stays inside its rule, as `k` does in `λk. e'`, may be picked again.

use super::scoping::{Scoping, may_hold};
use crate::limits::deep;
use crate::rules::category::Grammar;
use crate::rules::optimize::analysis::Analysis;
use crate::rules::rule::Functions;
use crate::rules::{Formula, Premise, Primitive, Rule, Rules};
use crate::term::{Term, tag};

/// The metavariables of a rule's fresh names that cannot be free in its outputs.
pub fn contained(grammar: &Grammar, Rule { premises, conclusion, .. }: &Rule) -> Vec<Term> {
    let (inputs, outputs) = conclusion.terms.split_at(grammar.signature.judgments[conclusion.judgment].inputs);
    let is_contained = |name: &&Term| {
        let holders = holders(grammar, name, inputs, premises);
        Analysis::Escaping.is_on() && !outputs.iter().any(|output| lets_out(grammar, output, name, &holders))
    };
    premises.iter().filter_map(picked).filter(is_contained).cloned().collect()
}

/// Whether some rule or function picks a fresh name.
pub fn has_fresh_names(rules: &Rules, functions: &Functions) -> bool {
    let picks =
        |premise: &Premise| picked(if let Premise::Each(first, _) = premise { first } else { premise }).is_some();
    let mut conditions = functions.iter().flatten().flat_map(|clause| &clause.conditions);
    rules.iter().flat_map(|rule| &rule.premises).any(picks)
        || conditions.any(|condition| matches!(condition, Formula::Apply(Primitive::New, _)))
}

/// The metavariable of `fresh x`.
fn picked(premise: &Premise) -> Option<&Term> {
    let Premise::Condition(Formula::Apply(Primitive::New, operands)) = premise else { return None };
    if let [Formula::Term(name)] = &operands[..] { Some(name) } else { None }
}

/// The metavariables whose terms may hold the name: its own, and those that a premise gives when it is handed one.
fn holders(grammar: &Grammar, name: &Term, inputs: &[Term], premises: &[Premise]) -> Vec<Term> {
    let signature = &grammar.signature;
    let space = grammar.name_space(name);
    let may_hold_it = |other: &Term| {
        let sort = signature.sort_of_metavariable(other);
        sort.zip(space).is_none_or(|(sort, space)| may_hold(signature, sort, space, true))
    };
    let mut met: Vec<_> = inputs.iter().flat_map(metavariables).collect();
    let mut holders = vec![name.clone()];
    for premise in premises {
        let parts = match premise {
            Premise::Each(first, last) => [first, last].iter().flat_map(|end| metavariables(&end.as_term())).collect(),
            _ => metavariables(&premise.as_term()),
        };
        if parts.iter().any(|part| holders.contains(part)) {
            holders.extend(parts.iter().filter(|part| !met.contains(part) && may_hold_it(part)).cloned());
        }
        met.extend(parts);
    }
    holders
}

fn metavariables(term: &Term) -> Vec<Term> {
    term.subterms().filter(|part| part.tag() == tag::META).cloned().collect()
}

/// Whether one of the holders stands in a pattern, and not under a binder of the name.
fn lets_out(grammar: &Grammar, pattern: &Term, name: &Term, holders: &[Term]) -> bool {
    let Scoping { binders, scopes } = Scoping::of(grammar, pattern);
    let is_hidden = |index: usize| binders.contains(name) && (scopes.contains(&index) || pattern.tag() == tag::BIND);
    let mut children = pattern.children().iter().enumerate().filter(|(index, _)| !is_hidden(*index));
    holders.contains(pattern) || children.any(|(_, child)| deep(|| lets_out(grammar, child, name, holders)))
}
