//! `check`.

use std::io;
use std::time::{Duration, Instant};

use anyhow::Result;
use serde_json::{Value, json};

use super::Exit;
use super::arguments::Check;
use super::context::{Context, is_dumb};
use crate::check::property::Property;
use crate::check::trial::{INPUT, Trial};
use crate::check::{self, Doubt, Finding, Search};
use crate::export::{self, Document, json};
use crate::layout::count;
use crate::limits::{ENUMERATED, grouped};
use crate::syntax::{Error, Role, Style, Text};
use crate::term::Term;

/// The derivations of a counterexample that are printed.
const SHOWN: usize = 12;

pub fn check(context: &mut Context, arguments: &Check) -> Result<Exit> {
    let (settings, language) = context.language()?;
    if let Some((property, lack)) = arguments.property.and_then(|property| Some((property, property.lacks(&language)?)))
    {
        return Err(Error::new(format!(
            "`{}` makes no sense for {}, which has no {lack}",
            property.name(),
            language.name()
        ))
        .into());
    }
    let printer = settings.printer(&language, Style::default(), None).unfolded();
    let trial = Trial::new(&language, printer, settings.state, &settings.limits);
    let properties = if arguments.property.is_some() { 1 } else { Property::ALL.len() };
    let search =
        Search { properties, size: arguments.size.map(usize::from), random: arguments.random, seed: arguments.seed };
    let applicable = Property::ALL.into_iter().filter(|property| property.lacks(&trial.language).is_none());
    let mut findings = Vec::new();
    for property in applicable.filter(|&property| arguments.property.is_none_or(|named| named == property)) {
        let is_terminal = context.streams.terminals.err && !is_dumb();
        let mut shown = Instant::now();
        let err = &mut *context.streams.err;
        let finding = check::check(&trial, property, search, &mut |checked| {
            if is_terminal && checked.is_multiple_of(64) && shown.elapsed() > Duration::from_millis(200) {
                let _closed = write!(err, "\r{}: {} tried\x1b[K", property.name(), count(checked, "term"));
                shown = Instant::now();
            }
        });
        write!(err, "{}", if is_terminal { "\r\x1b[K" } else { "" })?;
        findings.push((property, finding));
    }
    if let Some(lack) = Property::Determinism.lacks(&language).filter(|_| !context.is_json()) {
        context
            .write(|document| document.say(format!("There is nothing to check: {} has no {lack}.", language.name())))?;
    } else if context.is_json() {
        findings.iter().try_for_each(|(property, finding)| context.json(fields(&trial, *property, finding)))?;
    } else {
        context.write(|document| {
            document.heading(&export::title(&trial.language, ""))?;
            match &findings[..] {
                [(property, finding)] if arguments.property.is_some() => report(document, &trial, *property, finding),
                _ => table(document, &trial, &findings),
            }
        })?;
    }
    if let Some((_, finding)) = findings.iter().find(|(_, finding)| finding.is_cut) {
        let message =
            format!("stopped after size {}: the next passes the limit of {} terms", finding.size, grouped(ENUMERATED));
        return Err(Error::new(message).help("lower --size").limit().into());
    }
    let any_is = |answer: Option<bool>| findings.iter().any(|(_, finding)| finding.holds() == answer);
    // One counterexample is an answer, whatever else was left open.
    Ok(if any_is(None) && !any_is(Some(false)) { Exit::GaveUp } else { Exit::of(!any_is(Some(false))) })
}

/// The command that opens a term in the stepper, for a POSIX shell.
fn command(trial: &Trial, term: &Term) -> String {
    let mut words = trial.language.setup.flags();
    let state: Vec<_> =
        trial.state.entries().iter().map(|(name, value)| format!("{name}={}", trial.printer.string(value))).collect();
    if !state.is_empty() {
        words.extend(["--state".into(), state.join(",")]);
    }
    if trial.language.reads_input(term) {
        words.extend(["--input".into(), INPUT.to_string()]);
    }
    words.extend(["-e".into(), trial.printer.string(term)]);
    let is_plain = |word: &str| word.chars().all(|c| c.is_ascii_alphanumeric() || "-_.,/=".contains(c));
    words.iter().fold("paso".into(), |line, word| {
        if is_plain(word) { format!("{line} {word}") } else { format!("{line} '{}'", word.replace('\'', r"'\''")) }
    })
}

/// The command that opens the term's reduction graph there.
fn graph_command(trial: &Trial, term: &Term) -> String {
    command(trial, term).replacen("paso", "paso --graph", 1)
}

fn fields(trial: &Trial, property: Property, finding: &Finding) -> Value {
    let found = finding.counterexample.as_ref();
    let doubt = finding.doubt.as_ref().filter(|_| found.is_none());
    let shown = found.map(|found| &found.term).or(doubt.map(|doubt| &doubt.term));
    let trees = found.map(|found| {
        found.derivations.iter().map(|tree| json::derivation(&trial.language, tree, &trial.printer)).collect::<Value>()
    });
    json!({
        "language": trial.language.name(),
        "property": property.name(),
        "holds": finding.holds(),
        "checked": finding.checked,
        "undecided": finding.undecided,
        "size": finding.size,
        "counterexample": found.map(|found| trial.printer.string(&found.term)),
        "smallest_undecided": doubt.map(|doubt| trial.printer.string(&doubt.term)),
        "reason": found.map(|found| &found.why).or(doubt.map(|doubt| &doubt.why)),
        "derivations": trees,
        "graph_command": found.filter(|_| property.is_about_paths()).map(|found| graph_command(trial, &found.term)),
        "command": shown.map(|term| command(trial, term)),
    })
}

fn tried(finding: &Finding) -> String {
    let undecided =
        if finding.undecided > 0 { format!("; {} undecided", grouped(finding.undecided)) } else { String::new() };
    format!(
        "{}: all up to size {}, and {} at random{undecided}",
        count(finding.checked, "term"),
        finding.size,
        grouped(finding.random)
    )
}

fn report(document: &mut Document, trial: &Trial, property: Property, finding: &Finding) -> io::Result<()> {
    document.say(format!("{}: {}", property.name(), property.statement()))?;
    document.blank()?;
    let Some(found) = &finding.counterexample else {
        if let Some(doubt) = &finding.doubt {
            return report_doubt(document, trial, finding, doubt);
        }
        let among = if property.needs_types() { " Only well-typed terms count." } else { "" };
        document.prose(Text::new("holds", Role::Good).and(format!(" on {}.{among}", tried(finding)), Role::Plain))?;
        return document.say("This is not a proof.");
    };
    document.prose(
        Text::new("fails", Role::Bad).and(format!(" at `{}`:", trial.printer.string(&found.term)), Role::Plain),
    )?;
    document.say(format!("  {}", found.why))?;
    let trees = |document: &mut Document| {
        for derivation in found.derivations.iter().take(SHOWN) {
            document.blank()?;
            document.derivation(&trial.language, derivation, &trial.printer)?;
        }
        document.blank()
    };
    document.summed_up(trees, |document| {
        document.say(if found.derivations.len() > SHOWN {
            "For the rest of the steps, open it:"
        } else {
            "Open it in the stepper:"
        })?;
        document.verbatim(&format!("  {}", command(trial, &found.term)))?;
        if property.is_about_paths() {
            document.say("Or see all its paths at once:")?;
            document.verbatim(&format!("  {}", graph_command(trial, &found.term)))?;
        }
        Ok(())
    })
}

fn report_doubt(document: &mut Document, trial: &Trial, finding: &Finding, doubt: &Doubt) -> io::Result<()> {
    let term = trial.printer.string(&doubt.term);
    document.prose(Text::new("undecided", Role::Bad).and(format!(" at `{term}`:"), Role::Plain))?;
    document.say(format!("  its run neither ends nor comes back: {}", doubt.why))?;
    document.blank()?;
    document.say(format!("It is the smallest such term among {}.", tried(finding)))?;
    document.say("Open it in the stepper:")?;
    document.verbatim(&format!("  {}", command(trial, &doubt.term)))
}

fn table(document: &mut Document, trial: &Trial, findings: &[(Property, Finding)]) -> io::Result<()> {
    for (property, finding) in findings {
        let name = Text::plain(format!("{:21}", property.name()));
        let at = |term: &Term| format!("  at `{}`", trial.printer.string(term));
        document.prose(match (&finding.counterexample, &finding.doubt) {
            (Some(found), _) => name.and("fails", Role::Bad).and(at(&found.term), Role::Plain),
            (None, Some(doubt)) => name.and("undecided", Role::Bad).and(at(&doubt.term), Role::Plain),
            (None, None) => name.and("holds", Role::Good).and(format!("  {}", tried(finding)), Role::Plain),
        })?;
    }
    document.blank()?;
    document.say("What holds on the terms tried is not a proof. Name a property to see its counterexample derived.")
}
