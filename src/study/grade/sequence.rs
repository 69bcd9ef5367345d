//! Grading a reduction sequence, a step at a time.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::reach::{Reach, Reached};
use super::read::Step;
use super::{Grade, Grader, Kind, Mistake, Undecided, Written};
use crate::engine::{
    Derivation, Goal, Halt, Limits, Listing, Marks, Question, Substitution, explain, membership, named_like,
};
use crate::limits::{STORED_INPUTS, deep};
use crate::rules::{Language, Rule};
use crate::syntax::{JudgmentId, Printer};
use crate::term::{Term, tag};

fn after(language: &Language, derivation: &Derivation) -> Vec<Term> {
    language.judgment(derivation.judgment(0)).after(derivation.terms(0))
}

/// The same, with the fresh names that the student chose.
fn as_written(language: &Language, derivation: &Derivation, written: &Written) -> Vec<Term> {
    let written: Vec<_> = written.0.iter().map(|term| term.clone().unwrap_or(Term::constant(tag::BLANK))).collect();
    let inputs = &derivation.terms(0)[..language.judgment(derivation.judgment(0)).inputs];
    named_like(language, inputs, &after(language, derivation), &written)
}

fn label(language: &Language, derivation: &Derivation) -> Option<Term> {
    language.judgment(derivation.judgment(0)).label(derivation.terms(0))
}

fn quote(terms: &[Term], printer: &Printer) -> String {
    if let [term] = terms { printer.quote(term) } else { printer.quote(&Term::new(tag::TUPLE, terms.into())) }
}

pub(super) fn grade(grader: &Grader, start: Vec<Term>, steps: &[Step], printer: &Printer) -> Result<Grade, Undecided> {
    let language = &grader.language;
    let mut now = start;
    let mut input = &grader.input[..];
    let mut seen = FxHashSet::default();
    for step in steps {
        let wrong = |(kind, detail)| Ok(Grade::Wrong(Mistake { kind, place: step.place.clone(), detail }));
        let undecided = |halt| Undecided { place: step.place.clone(), halt };
        seen.insert(now.clone());
        if step.is_many {
            let reach = Reach {
                language,
                step: step.judgment,
                start: &now,
                target: &step.after,
                input,
                limits: &grader.limits,
            };
            let Some(reached) = reach.find().map_err(undecided)? else {
                return wrong((Kind::NoRule, format!("no number of steps leads here from {}", quote(&now, printer))));
            };
            if reached.steps == 0 {
                seen.clear();
            }
            now = reached.terms;
            input = &input[reached.read..];
            continue;
        }
        let all = derivations(grader, &now, step, input.first());
        let taken = match (written_step(grader, &now, step, &all.found, printer), all.halt) {
            (Ok(taken), _) => taken,
            (Err(_), Some(halt)) => return Err(undecided(halt)),
            (Err(mistake), None) => return wrong(mistake),
        };
        if label(language, taken).is_some_and(|label| label.tag() == tag::READ) {
            input = input.get(1..).unwrap_or_default();
            seen.clear();
        }
        now = as_written(language, taken, &step.after);
    }
    let place = steps.last().map_or(0..0, |step| step.place.clone());
    let judgment = steps.last().map(|step| step.judgment).or(language.small).unwrap_or_default();
    Ok(Grade::Correct(
        seen.contains(&now) || is_normal(grader, judgment, &now).map_err(|halt| Undecided { place, halt })?,
    ))
}

/// The derivations that a written step could have.
fn derivations(grader: &Grader, now: &[Term], step: &Step, input: Option<&Term>) -> Listing<Derivation> {
    // What is read is given by the label or by `--input`, or else it shows in the state.
    let label = step.label.as_ref().filter(|label| label.tag() == tag::READ);
    let stored = step.after.0.iter().flatten().flat_map(|term| term.entries()).map(|entry| entry.1);
    let zero = Term::integer(0);
    let numbers: Vec<_> = match label.map(|label| &label.children()[0]).or(input) {
        Some(told) => vec![told],
        None => stored.take(STORED_INPUTS).chain([&zero]).collect(),
    };
    let mut all = Listing::default();
    for number in numbers {
        let question = Question::new(&grader.language, step.judgment, now, &grader.limits).reading(Some(number));
        let listing = question.derivations();
        all.found.extend(listing.found);
        if listing.halt.is_some() {
            // There may be too many trees to list, and yet few results.
            all.found.extend(question.derivations_by_result().found);
            all.halt = listing.halt;
        }
    }
    all
}

/// The derivation that has the result, the label and the rules of a written step, or else what is wrong with it.
fn written_step<'d>(
    grader: &Grader,
    now: &[Term],
    step: &Step,
    all: &'d [Derivation],
    printer: &Printer,
) -> Result<&'d Derivation, (Kind, String)> {
    let language = &grader.language;
    let has_label = |tree: &Derivation| step.label.is_none() || label(language, tree) == step.label;
    let right: Vec<_> = all.iter().filter(|tree| step.after.is(&as_written(language, tree, &step.after))).collect();
    if right.is_empty() {
        return Err(diagnose(language, step.judgment, now, &step.after, all, &grader.limits, printer));
    }
    let Some(first) = right.iter().find(|tree| has_label(tree)) else {
        let mut labels: Vec<_> = right
            .iter()
            .map(|tree| label(language, tree).map_or("`silent`".into(), |own| printer.quote(&own)))
            .collect();
        labels.dedup();
        return Err((Kind::NoRule, format!("the label of this step is {}", labels.join(" or "))));
    };
    right.iter().copied().find(|tree| has_label(tree) && is_named(language, tree, &step.rules)).ok_or_else(|| {
        let rules = names(&chain(language, first, |_| true));
        (Kind::WrongRule, format!("the step is by {rules}, not {}", step.rules.join(", ")))
    })
}

pub(super) fn is_normal(grader: &Grader, step: JudgmentId, terms: &[Term]) -> Result<bool, Halt> {
    let question = Question::new(&grader.language, step, terms, &grader.limits);
    Ok(!question.reading(Some(&Term::integer(0))).has_answer()?)
}

fn chain<'l>(language: &'l Language, tree: &Derivation, keep: impl Fn(usize) -> bool) -> Vec<&'l Rule> {
    (0..tree.size()).filter(|&node| keep(node)).filter_map(|node| Some(&language.rules[tree.rule(node)?])).collect()
}

fn names(rules: &[&Rule]) -> String {
    rules.iter().map(|rule| rule.name.as_str()).collect::<Vec<_>>().join(", ")
}

/// Whether the names are those of the whole tree, of its steps alone, or of its axiom, from either end.
fn is_named(language: &Rc<Language>, tree: &Derivation, names: &[String]) -> bool {
    let axiom = Marks::at(language, tree, 0).map_or(0, |marks| marks.axiom);
    let ways = [
        chain(language, tree, |_| true),
        chain(language, tree, |node| tree.judgment(node) == tree.judgment(0)),
        chain(language, tree, |node| node == axiom),
    ];
    let agree = |(rule, name): (&&Rule, &String)| rule.is_named(name);
    let mut fitting = ways.iter().filter(|way| way.len() == names.len());
    names.is_empty() || fitting.any(|way| way.iter().zip(names).all(agree) || way.iter().rev().zip(names).all(agree))
}

/// What is wrong with a written step, given the derivations that there are.
pub fn diagnose(
    language: &Rc<Language>,
    step: JudgmentId,
    now: &[Term],
    written: &Written,
    all: &[Derivation],
    limits: &Limits,
    printer: &Printer,
) -> (Kind, String) {
    let subject = language.judgment(step).subject;
    let Some(first) = all.first() else {
        let goal = Goal::new(step, now.into());
        if membership(language, limits).is_value(&now[subject]) == Ok(true) {
            return (Kind::NoRule, format!("{} is a value, and takes no step", quote(now, printer)));
        }
        return (Kind::NoRule, explain(language, &goal, &limits.aside(), printer).lines().join(" "));
    };
    if let Some(note) =
        written.0[subject].as_ref().and_then(|term| all.iter().find_map(|tree| capture(language, tree, term)))
    {
        return (Kind::Captured, note);
    }
    let near = Limits { steps: limits.reachable, ..limits.aside() };
    match (Reach { language, step, start: now, target: written, input: &[], limits: &near }).find() {
        Ok(Some(Reached { steps: steps @ 2.., .. })) => (Kind::TwoSteps, format!("this takes {steps} steps")),
        _ => {
            let marks = Marks::at(language, first, 0).unwrap_or_default();
            let (redex, rule) = (
                now[subject].at(&marks.redex).map(|redex| printer.quote(&redex)),
                chain(language, first, |node| node == marks.axiom),
            );
            (
                Kind::NoRule,
                format!("the redex is {}, and {} makes something else of it", redex.unwrap_or_default(), names(&rule)),
            )
        }
    }
}

/// The reason, when the written term is what a substitution gives that renames no binder.
pub(super) fn capture(language: &Rc<Language>, tree: &Derivation, written: &Term) -> Option<String> {
    fn careless(term: &Term, variable: &Term, argument: &Term) -> Term {
        match term.as_scope() {
            Some((binder, _)) if binder.same_root(variable) => term.clone(),
            Some((binder, body)) => Term::scope(binder.clone(), deep(|| careless(body, variable, argument))),
            None if term.same_root(variable) => argument.clone(),
            None => term.map_children(|child| careless(child, variable, argument)),
        }
    }
    let marks = Marks::at(language, tree, 0)?;
    let Substitution { variable, body, argument, renamings, .. } = Substitution::at(language, tree, marks.axiom)?;
    let (name, result) = (renamings.first()?.from, &tree.terms(0)[language.result(tree.judgment(0))?]);
    let is_captured = result.replaced(&marks.contractum, careless(&body, &variable, &argument)) == *written;
    is_captured.then(|| format!("the binder {name} captures the free {name} of the argument; rename the binder first"))
}
