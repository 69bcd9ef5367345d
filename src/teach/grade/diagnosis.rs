//! What is wrong with a step that no rule gives.

use std::rc::Rc;

use super::mistake::MistakeKind::{self, Captured, NoRule, TwoSteps};
use super::reach::PathSearch;
use super::work::WrittenInputs;
use crate::engine::{Derivation, Goal, Limits, Query, ROOT, RedexMarks, Substitution, explain, membership};
use crate::limits::deep;
use crate::render::layout::quote_configuration;
use crate::rules::Language;
use crate::syntax::Printer;
use crate::term::Term;

/// The kind of mistake in a written step, and its explanation. `all` are the derivations of the query.
pub fn diagnose(
    query: &Query,
    written: &WrittenInputs,
    all: &[Derivation],
    printer: &Printer,
) -> (MistakeKind, String) {
    let Query { language, judgment: step, inputs: now, limits, .. } = *query;
    let form = language.judgment(step);
    let subject = form.subject;
    let Some(first) = all.first() else {
        let detail = match membership(language, limits).is_value(&now[subject]) {
            Ok(true) => format!("{} is a value, and takes no step", quote_configuration(printer, now)),
            Ok(false) => explain(language, &Goal::new(step, now.into()), &limits.aside(), printer).lines().join(" "),
            // It has no step, whether it is a value or not.
            Err(_) => format!("no rule gives {} a step", quote_configuration(printer, now)),
        };
        return (NoRule, detail);
    };
    let term = written.terms[subject].as_ref();
    if let Some(detail) = term.and_then(|term| all.iter().find_map(|tree| capture(language, tree, term))) {
        return (Captured, detail);
    }
    let mut afters = all.iter().map(|tree| form.after(tree.terms(ROOT)));
    if let Some(after) = afters.find(|after| after.len() > 1 && term == Some(&after[subject])) {
        return (
            NoRule,
            format!("the term is right, but the step arrives at {}", quote_configuration(printer, &after)),
        );
    }
    let near = Limits { steps: limits.reachable, ..limits.aside() };
    let search = PathSearch { limits: &near, ..PathSearch::new(query, written) };
    match search.find().map(|found| found.map(|reached| reached.steps)) {
        Ok(Some(steps @ 2..)) => (TwoSteps, format!("this takes {steps} steps")),
        Ok(Some(0)) => (NoRule, "this is the same term again; renaming and unfolding are written with `=`".into()),
        // This much is true even if a longer way to the term lies beyond the limits.
        Ok(_) | Err(_) => {
            let marks = RedexMarks::at(language, first, ROOT).unwrap_or_default();
            let redex = now[subject].at(&marks.redex).map(|redex| printer.quote(&redex)).unwrap_or_default();
            let rule = first.rule(marks.axiom).map_or("", |rule| &language.rules[rule].name);
            let order = language.variant.strategy.as_ref().map(|name| format!("under the strategy {name}, "));
            (
                NoRule,
                format!("{}the redex is {redex}, and {rule} makes something else of it", order.unwrap_or_default()),
            )
        }
    }
}

/// The explanation, if the student has substituted without renaming a binder that captures.
fn capture(language: &Rc<Language>, tree: &Derivation, written: &Term) -> Option<String> {
    fn substitute_naively(term: &Term, variable: &Term, argument: &Term) -> Term {
        match term.as_scope() {
            Some((binder, _)) if binder.same_root(variable) => term.clone(),
            Some((binder, body)) => Term::scope(binder.clone(), deep(|| substitute_naively(body, variable, argument))),
            None if term.same_root(variable) => argument.clone(),
            None => term.map_children(|child| substitute_naively(child, variable, argument)),
        }
    }
    let marks = RedexMarks::at(language, tree, ROOT)?;
    let Substitution { variable, body, argument, renamings, .. } = Substitution::at(language, tree, marks.axiom)?;
    let name = renamings.first()?.from;
    let result = &tree.terms(ROOT)[language.result(tree.judgment(ROOT))?];
    let is_captured = result.replaced(&marks.contractum, substitute_naively(&body, &variable, &argument)) == *written;
    is_captured.then(|| format!("the binder {name} captures the free {name} of the argument; rename the binder first"))
}
