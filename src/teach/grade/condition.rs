//! Checking a side condition that is written out. It must hold, and be about the terms of its rule.

use super::grader::Grader;
use super::mistake::{Fault, MistakeKind, undecided};
use super::tree::premises::RuleApplication;
use super::work::Condition;
use crate::engine::{Instance, referee};
use crate::rules::Premise;
use crate::syntax::{Claim, Printer, Source, ascii};
use crate::term::{Term, tag};

pub fn check_truth(grader: &Grader, condition: &Condition) -> Result<(), Fault> {
    let formula = condition.formula.as_ref().map_err(|error| Fault::Unreadable(error.clone()))?;
    let referee = referee(&grader.language, &grader.limits);
    if referee.kernel.is_true(formula).map_err(|limit| referee.halt(limit)).map_err(undecided(&condition.place))? {
        Ok(())
    } else {
        Err(MistakeKind::WrongCondition.at(&condition.place, format!("`{}` does not hold", condition.text)))
    }
}

/// Checks a condition of a rule that is known to give this conclusion from these premises.
pub fn check(
    line: &RuleApplication,
    condition: &Condition,
    premises: &[Claim],
    printer: &Printer,
) -> Result<(), Fault> {
    let RuleApplication { grader, rule, conclusion, .. } = *line;
    let instance = Instance::of(&grader.language, rule, conclusion, premises);
    let rule = &grader.language.rules[rule];
    let without_spaces = |text: &str| ascii(&Source::new("", text).text).replace(char::is_whitespace, "");
    let is_printed = |premise: &Premise| {
        let Premise::Condition(formula) = premise else { return false };
        // A student may copy the `Γ` of the rule, and not write out the context.
        let text = |printer: &Printer, has_own_maps: bool| {
            formula.text(&mut |pattern| match instance.fill(pattern) {
                term if has_own_maps && term.tag() == tag::MAP => printer.text(pattern),
                term => printer.text(&term),
            })
        };
        let texts = [text(printer, false), text(&printer.unfolded(), false), text(printer, true)];
        texts.iter().any(|text| without_spaces(text.as_str()) == without_spaces(&condition.text))
    };
    if rule.premises.iter().any(is_printed) {
        return Ok(());
    }
    check_truth(grader, condition)?;

    let written = premises.iter().chain([conclusion]).flat_map(|claim| claim.terms.clone());
    let terms: Vec<_> = written.chain(instance.bindings.into_iter().map(|(_, term)| term)).collect();
    let names = Term::names_in(&terms);
    let constants = [Term::integer(0), Term::integer(1), Term::boolean(true), Term::boolean(false)];
    let belongs = |leaf: &Term| {
        constants.contains(leaf)
            || matches!(leaf.tag(), tag::META | tag::TUPLE)
            || leaf.name().is_some_and(|name| names.contains(&name))
            || terms.iter().flat_map(Term::subterms).any(|part| part == leaf)
    };
    let mut formula = condition.formula.clone().map_err(Fault::Unreadable)?;
    let Some(leaf) = formula.terms_mut().into_iter().find(|leaf| !belongs(leaf)) else { return Ok(()) };
    let detail = format!("{} has no part in this use of {}", printer.quote(leaf), rule.name);
    Err(MistakeKind::WrongCondition.at(&condition.place, detail))
}
