//! Compiling all the rules of a language, which may show that it needs more: unknowns, or judgments for dots.

use super::Each;
use crate::rules::{Categories, Premise, Rule, Rules};
use crate::syntax::{Claim, Form, Judgment, Purpose, Result, Signature, SortId};
use crate::term::{Term, tag};

pub fn all(
    rules: &mut Rules,
    signature: &mut Signature,
    categories: &Categories,
    errors: Option<SortId>,
) -> Result<()> {
    compile(rules, signature, categories, errors)?;
    let guessed = guessed_sorts(rules, signature);
    if !guessed.is_empty() {
        // Every pattern of those sorts must now be ready to meet an unknown.
        signature.guessed = guessed;
        compile(rules, signature, categories, errors)?;
    }
    let mut added = Vec::new();
    for (rule, each) in rules.iter().flat_map(|rule| rule.code.each.iter().map(move |each| (rule, each))) {
        added.extend(declare(rule, each, signature));
    }
    for rule in &mut added {
        rule.prepare(signature, categories, errors, 0)?;
    }
    rules.extend(added);
    Ok(())
}

fn compile(rules: &mut Rules, signature: &Signature, categories: &Categories, errors: Option<SortId>) -> Result<()> {
    let mut earlier_each = 0;
    for rule in rules {
        rule.prepare(signature, categories, errors, earlier_each)?;
        earlier_each += rule.code.each.len();
    }
    Ok(())
}

/// The sorts of the metavariables that nothing binds, those that share terms with them, and those of their parts.
fn guessed_sorts(rules: &Rules, signature: &Signature) -> Vec<SortId> {
    let mut guessed = Vec::new();
    let mut pending: Vec<_> =
        rules.iter().filter(|rule| rule.enabled).flat_map(|rule| rule.code.guesses.clone()).collect();
    while let Some(sort) = pending.pop() {
        if !guessed.contains(&sort) && signature.sorts[sort].map.is_none() {
            guessed.push(sort);
            pending.extend(
                signature.sorts.indices().filter(|&other| signature.sorts[other].covers(&signature.sorts[sort])),
            );
            pending.extend(
                signature
                    .constructors_of(sort)
                    .flat_map(|constructor| &constructor.arguments)
                    .map(|argument| argument.sort),
            );
        }
    }
    guessed
}

/// The judgment for a premise with dots, and its two rules: no rows need nothing, and a row needs the premise.
fn declare(rule: &Rule, each: &Each, signature: &mut Signature) -> [Rule; 2] {
    let column = signature.sorts.position(|sort| sort.sequence.is_some()).unwrap_or_default();
    let shared = each.shared.iter().map(|name| signature.sort_of_metavariable(name).unwrap_or(column));
    let slots = each.given.iter().map(|_| column).chain(shared).chain(each.found.iter().map(|_| column)).collect();
    let inputs = each.given.len() + each.shared.len();

    let judgment =
        signature.judgments.push(Judgment { slots, ..Judgment::new("", Purpose::Each, Form::default(), inputs) });

    let claim = |column: &dyn Fn(&Term) -> Term| {
        let terms =
            each.given.iter().map(column).chain(each.shared.iter().cloned()).chain(each.found.iter().map(column));
        Claim { judgment, terms: terms.collect() }
    };
    let rest = |name: &Term| Term::metavariable(&format!("{name:?}…"));
    let premises = [each.premise.clone(), claim(&rest)].map(Premise::Claim).into();
    [
        Rule::new(&rule.name, "", Vec::new(), claim(&|_| Term::constant(tag::EMPTY))),
        Rule::new(&rule.name, "", premises, claim(&|name| Term::binary(tag::COLUMN, name.clone(), rest(name)))),
    ]
}
