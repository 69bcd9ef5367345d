//! Compiling all the rules of a language, and telling what kind of rule each is.
//!
//! Compiling may show that the language needs more: unknowns for rules that guess, and judgments for dots.

use super::compile_rule;
use crate::rules::category::Grammar;
use crate::rules::code::{EachPremise, Op};
use crate::rules::rule::{Descent, is_error, same_pattern};
use crate::rules::{Premise, Rule, Rules, find};
use crate::syntax::{Claim, Form, Judgment, Purpose, Result, Signature, SortId};
use crate::term::{Path, Term, tag};

/// `errors` is the category that the line `errors` names.
pub fn compile_all(rules: &mut Rules, grammar: &mut Grammar, errors: Option<SortId>) -> Result<()> {
    prepare(rules, grammar, errors)?;
    let guessed = guessed_sorts(rules, &grammar.signature);
    if !guessed.is_empty() {
        // Every pattern of those sorts must now be ready to meet an unknown.
        grammar.signature.guessed = guessed;
        prepare(rules, grammar, errors)?;
    }
    let dotted = rules.iter().flat_map(|rule| rule.code.each.iter().map(move |each| (rule, each)));
    let mut added: Rules = dotted.flat_map(|(rule, each)| declare(rule, each, &mut grammar.signature)).collect();
    prepare(&mut added, grammar, errors)?;
    rules.extend(added);
    Ok(())
}

fn prepare(rules: &mut Rules, grammar: &Grammar, errors: Option<SortId>) -> Result<()> {
    let signature = &grammar.signature;
    let mut earlier_each = 0;
    for rule in rules {
        rule.code = compile_rule(grammar, rule, earlier_each).map_err(|fault| {
            let help =
                "it must occur in an input of the conclusion, in an output of an earlier premise, or before an `=`";
            let error = rule.error(fault.premise, fault.word, fault.message);
            if fault.word.is_some() { error.help(help) } else { error }
        })?;
        earlier_each += rule.code.each.len();
        rule.guesses = guesses(rule, signature)?;
        rule.descent = congruence(rule, signature).or_else(|| in_context(rule, signature));
        rule.raises = errors.is_some_and(|errors| raises(rule, errors, signature));
    }
    Ok(())
}

/// Whether a rule cannot be run from left to right. Any other that needs its own conclusion is refused.
fn guesses(rule: &Rule, signature: &Signature) -> Result<bool> {
    let conclusion = &rule.conclusion;
    let form = &signature.judgments[conclusion.judgment];
    let is_recursive = |claim: &Claim| claim.judgment == conclusion.judgment;
    let repeats =
        |claim: &Claim| (0..form.inputs).all(|slot| same_pattern(&claim.terms[slot], &conclusion.terms[slot]));
    let is_circular =
        |premise: &Premise| matches!(premise, Premise::Claim(claim) if is_recursive(claim) && repeats(claim));
    let circular = rule.premises.iter().position(is_circular);
    // Subsumption asks about its own term again, and the transitivity of subtyping about a type that nothing binds.
    let has_unknown = rule.code.ops.iter().any(|op| matches!(op, Op::Unknown));
    let is_free =
        |part: &Term| part.tag() == tag::META && conclusion.terms.iter().all(|term| find(term, part).is_none());
    let is_transitive =
        form.outputs().is_empty() && rule.claims().any(|claim| is_recursive(claim) && claim.terms.iter().any(is_free));
    let guesses = !rule.code.guesses.is_empty()
        || (rule.features.guessing && has_unknown && (is_transitive || circular.is_some()));
    // In `e →* e'   e' →* e''` the first premise is circular, but can use the answers that other rules have given.
    let goes_on = |claim: &Claim| is_recursive(claim) && !repeats(claim);
    let composes = !form.outputs().is_empty() && !form.is_step() && rule.claims().skip(1).any(goes_on);
    if circular.is_some() && !(rule.is_generated() || guesses || composes) {
        let error = rule.error(circular, None, format!("{} needs its own conclusion as a premise", rule.name));
        return Err(error.help("the search for a derivation would never end; a premise must be about another term"));
    }
    Ok(guesses)
}

/// Whether a rule concludes an error that it was not given.
fn raises(rule: &Rule, errors: SortId, signature: &Signature) -> bool {
    let (inputs, outputs) = rule.conclusion.terms.split_at(signature.judgments[rule.conclusion.judgment].inputs);
    let mut given = rule.claims().flat_map(|claim| &claim.terms).chain(inputs).flat_map(Term::subterms);
    let is_error = |term: &Term| is_error(signature, errors, term);
    outputs.iter().any(is_error) && !given.any(is_error)
}

/// The step of `succ t → succ t'` happens in a part of the subject, by a premise of the same judgment.
fn congruence(rule: &Rule, signature: &Signature) -> Option<Descent> {
    let form = &signature.judgments[rule.conclusion.judgment];
    let conclusion = &rule.conclusion;
    let mut alike = rule.fixed_claims().enumerate().filter(|(_, claim)| claim.judgment == conclusion.judgment);
    alike.find_map(|(premise, claim)| {
        let whole = &conclusion.terms[form.subject];
        let inner = &claim.terms[form.subject];
        let differs = |index: &usize| {
            whole.children().get(*index).is_some_and(|child| !same_pattern(child, &inner.children()[*index]))
        };
        let is_configuration = find(whole, inner).is_none() && whole.same_root(inner) && form.is_step();
        let within: Path = (0..inner.children().len()).find(differs).filter(|_| is_configuration).into_iter().collect();
        let into = find(whole, &inner.at(&within)?)?;
        let out = form.result(signature).and_then(|slot| {
            let result = claim.terms[slot].at(&within).filter(|result| result.tag() == tag::META)?;
            find(&conclusion.terms[slot], &result)
        });
        Some(Descent { premise: Some(premise), into, out, within })
    })
}

/// The step of `E[e] → E[e']` happens in the hole, by any premise that is about `e`.
fn in_context(rule: &Rule, signature: &Signature) -> Option<Descent> {
    let form = &signature.judgments[rule.conclusion.judgment];
    let conclusion = &rule.conclusion;
    let hole = |slot: usize| {
        let plug = conclusion.terms[slot].subterms().find(|part| part.tag() == tag::PLUG)?;
        conclusion.terms[slot].path_to(&plug.children()[1])
    };
    let into = hole(form.subject)?;
    let redex = conclusion.terms[form.subject].at(&into)?;
    let is_about = |claim: &Claim| same_pattern(&claim.terms[signature.judgments[claim.judgment].subject], &redex);
    let out = form.result(signature).and_then(hole);
    Some(Descent { premise: rule.claims().position(is_about), into, out, within: Path::new() })
}

/// The sorts of the metavariables that nothing binds, those that share terms with them, and those of their parts.
fn guessed_sorts(rules: &Rules, signature: &Signature) -> Vec<SortId> {
    let mut guessed = Vec::new();
    let mut pending: Vec<_> =
        rules.iter().filter(|rule| rule.enabled).flat_map(|rule| rule.code.guesses.clone()).collect();
    while let Some(sort) = pending.pop() {
        if !guessed.contains(&sort) && signature.sorts[sort].map.is_none() {
            guessed.push(sort);
            let sorts = &signature.sorts;
            pending.extend(sorts.indices().filter(|&other| sorts[other].covers(&sorts[sort])));
            let arguments = signature.constructors_of(sort).flat_map(|constructor| &constructor.arguments);
            pending.extend(arguments.map(|argument| argument.sort));
        }
    }
    guessed
}

/// The judgment for a premise with dots, and its two rules: no rows need nothing, and a row needs the premise.
fn declare(rule: &Rule, each: &EachPremise, signature: &mut Signature) -> [Rule; 2] {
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
