//! What is wrong with a step that no rule gives.

use std::rc::Rc;

use super::mistake::MistakeKind;
use super::reach::{Reach, Reached};
use super::work::WrittenInputs;
use crate::engine::{Derivation, Goal, Limits, ROOT, RedexMarks, Substitution, explain, membership};
use crate::limits::deep;
use crate::render::layout::quote_configuration;
use crate::rules::Language;
use crate::syntax::{JudgmentId, Printer};
use crate::term::Term;

pub struct Diagnosis {
    pub kind: MistakeKind,
    pub detail: String,
}

/// What is wrong with a written step, given a derivation of every step that there is.
pub fn diagnose(
    language: &Rc<Language>,
    step: JudgmentId,
    now: &[Term],
    written: &WrittenInputs,
    all: &[Derivation],
    limits: &Limits,
    printer: &Printer,
) -> Diagnosis {
    let subject = language.judgment(step).subject;
    let Some(first) = all.first() else {
        let detail = match membership(language, limits).is_value(&now[subject]) {
            Ok(true) => format!("{} is a value, and takes no step", quote_configuration(printer, now)),
            Ok(false) => explain(language, &Goal::new(step, now.into()), &limits.aside(), printer).lines().join(" "),
            // It has no step, whether it is a value or not.
            Err(_) => format!("no rule gives {} a step", quote_configuration(printer, now)),
        };
        return Diagnosis { kind: MistakeKind::NoRule, detail };
    };
    if let Some(note) =
        written.terms[subject].as_ref().and_then(|term| all.iter().find_map(|tree| capture(language, tree, term)))
    {
        return Diagnosis { kind: MistakeKind::Captured, detail: note };
    }
    let mut afters = all.iter().map(|tree| language.judgment(step).after(tree.terms(ROOT)));
    if let Some(after) =
        afters.find(|after| after.len() > 1 && written.terms[subject].as_ref() == Some(&after[subject]))
    {
        return Diagnosis {
            kind: MistakeKind::NoRule,
            detail: format!("the term is right, but the step arrives at {}", quote_configuration(printer, &after)),
        };
    }
    let near = Limits { steps: limits.reachable, ..limits.aside() };
    match Reach::new(language, step, now, written, &near).find() {
        Ok(Some(Reached { steps: steps @ 2.., .. })) => {
            Diagnosis { kind: MistakeKind::TwoSteps, detail: format!("this takes {steps} steps") }
        }
        Ok(Some(Reached { steps: 0, .. })) => Diagnosis {
            kind: MistakeKind::NoRule,
            detail: "this is the same term again; renaming and unfolding are written with `=`".into(),
        },
        // This much is true even if a longer way to the term lies beyond the limits.
        Ok(_) | Err(_) => {
            let marks = RedexMarks::at(language, first, ROOT).unwrap_or_default();
            let redex = now[subject].at(&marks.redex).map(|redex| printer.quote(&redex)).unwrap_or_default();
            let rule = first.rule(marks.axiom).map_or("", |rule| &language.rules[rule].name);
            let order = language
                .variant
                .strategy
                .as_ref()
                .map(|name| format!("under the strategy {name}, "))
                .unwrap_or_default();
            Diagnosis {
                kind: MistakeKind::NoRule,
                detail: format!("{order}the redex is {redex}, and {rule} makes something else of it"),
            }
        }
    }
}

/// The reason, when the written term is what a substitution gives that renames no binder.
fn capture(language: &Rc<Language>, tree: &Derivation, written: &Term) -> Option<String> {
    fn careless(term: &Term, variable: &Term, argument: &Term) -> Term {
        match term.as_scope() {
            Some((binder, _)) if binder.same_root(variable) => term.clone(),
            Some((binder, body)) => Term::scope(binder.clone(), deep(|| careless(body, variable, argument))),
            None if term.same_root(variable) => argument.clone(),
            None => term.map_children(|child| careless(child, variable, argument)),
        }
    }
    let marks = RedexMarks::at(language, tree, ROOT)?;
    let Substitution { variable, body, argument, renamings, .. } = Substitution::at(language, tree, marks.axiom)?;
    let name = renamings.first()?.from;
    let result = &tree.terms(ROOT)[language.result(tree.judgment(ROOT))?];
    let is_captured = result.replaced(&marks.contractum, careless(&body, &variable, &argument)) == *written;
    is_captured.then(|| format!("the binder {name} captures the free {name} of the argument; rename the binder first"))
}
