//! How a run or a derivation ended. Text closes with a line that says so, and a typeset document with mathematics.

use std::io;

use super::configuration::{arrow, configuration};
use super::document::Document;
use super::report::Report;
use crate::engine::Outcome;
use crate::render::layout::{count, state};
use crate::rules::Language;
use crate::syntax::{Purpose, Role, SortId, Text};
use crate::term::{Term, tag};

/// What `eval` prints: a value or a type alone, and any other ending with its name and its reason.
pub fn result(document: &mut Document, report: &Report) -> io::Result<()> {
    if !document.is_typeset() {
        return in_words(document, report, false);
    }
    remarks(document, report)?;
    document.formula(arrival(report).unwrap_or_else(|| goal(report)))?;
    unknowns(document, report)
}

/// The last lines of a text. With `is_labelled`, a value too is introduced as one.
pub(super) fn in_words(document: &mut Document, report: &Report, is_labelled: bool) -> io::Result<()> {
    output(document, report)?;
    let label = label(report, is_labelled);
    match arrival(report) {
        Some(text) if report.ending.outcome.is_good() && report.ending.outcome != Outcome::Holds && !is_labelled => {
            document.formula(text)?
        }
        Some(text) => document.prose(label.and(": ", Role::Plain).then(&text))?,
        None => document.prose(label)?,
    }
    for (unknown, value) in &report.unknowns {
        document.say(format!("  where {} = {}", report.printer.string(unknown), report.printer.string(value)))?;
    }
    report.reason.iter().flat_map(|reason| reason.lines()).try_for_each(|line| document.say(format!("  {line}")))
}

/// What a typeset document says in words before its last mathematics: the output, and why there is no value.
pub(super) fn remarks(document: &mut Document, report: &Report) -> io::Result<()> {
    output(document, report)?;
    if report.ending.outcome.is_good() {
        return Ok(());
    }
    document.prose(label(report, true).and(":", Role::Plain))?;
    let lines: Vec<_> = report.reason.iter().flat_map(|reason| reason.lines()).collect();
    lines[..lines.len() - usize::from(report.ends_in_hint)].iter().try_for_each(|line| document.say(line))
}

/// The whole run as one formula, such as `pred 1 →* 0`.
pub(super) fn run(report: &Report) -> Text {
    let Report { task, ending, printer, .. } = report;
    let sign = format!(" {}* ", arrow(task, &[], printer).as_str().trim_end());
    let mut text = configuration(task, &task.goal.inputs, &[], printer);
    if report.steps != Some(0) || ending.outcome != Outcome::Stuck {
        text = text.and(sign, Role::Plain).then(&configuration(task, &ending.last, &[], &printer.unfolded()));
    }
    for name in ending.result.iter().flat_map(|result| printer.names_of(result)) {
        text = text.and(" = ", Role::Plain).and(name, Role::Abbreviation);
    }
    text.and(if ending.outcome == Outcome::Stuck { " ↛" } else { "" }, Role::Plain)
}

/// The goal as it was written, with `?` for the results that were not.
pub(super) fn goal(report: &Report) -> Text {
    let goal = &report.task.goal;
    report.printer.claim(report.task.judgment(), &goal.terms())
}

/// What each unknown that the user wrote must be, as formulas.
pub(super) fn unknowns(document: &mut Document, report: &Report) -> io::Result<()> {
    let printer = &report.printer;
    let equation =
        |(unknown, value): &(Term, Term)| printer.text(unknown).and(" = ", Role::Plain).then(&printer.text(value));
    report.unknowns.iter().map(equation).try_for_each(|equation| document.formula(equation))
}

fn output(document: &mut Document, report: &Report) -> io::Result<()> {
    let numbers: Vec<_> = report.output.iter().map(|number| report.printer.string(number)).collect();
    if numbers.is_empty() { Ok(()) } else { document.say(format!("output: {}", numbers.join(", "))) }
}

fn label(report: &Report, counts_steps: bool) -> Text {
    let outcome = report.ending.outcome;
    let word = match (report.task.purpose(), outcome) {
        (Purpose::Formation, Outcome::Value) => "well formed",
        (Purpose::Substitution, Outcome::Value) => "result",
        _ => outcome.name(),
    };
    let steps = report.steps.filter(|_| counts_steps || !outcome.is_answer());
    let after = steps.map(|steps| format!(" after {}", count(steps, "step"))).unwrap_or_default();
    Text::new(word, if outcome.is_good() { Role::Good } else { Role::Bad }).and(after, Role::Plain)
}

/// The term and the state arrived at, with the definitions that the term equals.
fn arrival(report: &Report) -> Option<Text> {
    let Report { task, ending, printer, .. } = report;
    if matches!(ending.outcome, Outcome::Holds | Outcome::Fails) {
        return Some(goal(report));
    }
    let form = task.judgment();
    let signature = &task.language.signature;
    let is_state = |&map: &SortId| signature.sorts[map].map.as_ref().is_some_and(|kind| !kind.is_context);
    let holds_state = |sort: SortId| signature.sorts[sort].maps.iter().any(is_state);
    let has_state = form.outputs().any(|slot| holds_state(form.slots[slot])) && ending.outcome != Outcome::Limit;
    let map = ending.state.as_ref().filter(|_| has_state).map(|map| state(&printer.unfolded(), map, None));
    // A machine stops at a whole configuration.
    if task.is_machine() && ending.result.is_some() {
        return Some(configuration(task, &ending.last, &[], &printer.unfolded()));
    }
    // A finished command says nothing that its state does not, and an empty state adds nothing to a value.
    let is_command = ending.result.as_ref().is_none_or(|result| {
        result.tag() == tag::MAP
            || task.language.values.is_some_and(|values| signature.sorts[values].admits(result.tag()))
    });
    let is_finished = ending.outcome.is_good() && map.is_some() && has_one_value(&task.language) && is_command;
    let has_empty_state =
        ending.outcome.is_good() && !is_finished && ending.state.as_ref().is_some_and(|map| map.any_entry().is_none());
    let Some(result) = ending.result.as_ref().filter(|result| result.tag() != tag::MAP && !is_finished) else {
        return map;
    };
    let mut text = printer.unfolded().text(result);
    if let Some(map) = map.filter(|_| !has_empty_state) {
        text = text.and(" in ", Role::Faint).then(&map);
    }
    let names = printer.names_of(result);
    Some(if names.is_empty() { text } else { text.and("   # ", Role::Faint).and(names.join(", "), Role::Abbreviation) })
}

/// Whether every run that ends well ends at the same term, as those of commands end at `skip`.
fn has_one_value(language: &Language) -> bool {
    let alternatives = language.values.map_or(&[][..], |values| &language.categories[values].alternatives);
    matches!(alternatives, [only] if only.pattern.size() == 1 && only.pattern.tag() != tag::META)
}
