//! `check`.

use std::io;
use std::time::{Duration, Instant};

use anyhow::Result;
use serde_json::{Value, json};

use super::arguments::CheckArguments;
use super::exit::Exit;
use super::invocation::{Invocation, is_dumb};
use crate::limits::{ENUMERATED, grouped};
use crate::render::export::{self, Document, json};
use crate::render::layout::count;
use crate::syntax::{Error, Role, Text};
use crate::teach::check::property::Property;
use crate::teach::check::trial::{INPUT, Trial};
use crate::teach::check::{self, Effort, Finding, UndecidedTerm};
use crate::term::Term;

/// The derivations of a counterexample that are printed.
const SHOWN: usize = 12;
const UNTRIED: &str = "the property speaks of none of the terms that were tried";

pub fn check(invocation: &mut Invocation, arguments: &CheckArguments) -> Result<Exit> {
    let (settings, language) = invocation.language()?;
    if let Some(property) = arguments.property
        && let Some(lack) = property.lacks(&language)
    {
        let message = format!("`{}` makes no sense for {}, which has no {lack}", property.name(), language.name());
        return Err(Error::new(message).into());
    }
    let trial = Trial::new(&language, settings.plain_printer(&language), settings.state, &settings.limits);
    let asked = match arguments.property {
        Some(property) => vec![property],
        None => Property::ALL.into(),
    };
    let effort = Effort {
        properties: asked.len(),
        size: arguments.size.map(usize::from),
        random: arguments.random,
        seed: arguments.seed,
    };
    let mut findings = Vec::new();
    for property in asked.into_iter().filter(|property| property.lacks(&language).is_none()) {
        findings.push(check_with_progress(invocation, &trial, property, effort)?);
    }
    if invocation.is_json() {
        for finding in &findings {
            invocation.json(fields(&trial, finding))?;
        }
    } else if let Some(lack) = Property::Determinism.lacks(&language) {
        invocation
            .write(|document| document.say(format!("There is nothing to check: {} has no {lack}.", language.name())))?;
    } else {
        invocation.write(|document| {
            document.heading(&export::title(&language, ""))?;
            match &findings[..] {
                [finding] if arguments.property.is_some() => report(document, &trial, finding),
                _ => table(document, &trial, &findings),
            }
        })?;
    }
    if let Some(finding) = findings.iter().find(|finding| finding.is_cut) {
        let message =
            format!("stopped after size {}: the next passes the limit of {} terms", finding.size, grouped(ENUMERATED));
        return Err(Error::new(message).help("lower --size").limit().into());
    }
    Ok(exit(&findings))
}

/// Checks a property, and counts the terms on a terminal meanwhile.
fn check_with_progress(
    invocation: &mut Invocation,
    trial: &Trial,
    property: Property,
    effort: Effort,
) -> io::Result<Finding> {
    if !invocation.streams.terminals.err || is_dumb() {
        return Ok(check::check(trial, property, effort, &mut |_| {}));
    }
    let err = &mut *invocation.streams.err;
    let mut shown = Instant::now();
    let finding = check::check(trial, property, effort, &mut |checked| {
        if checked.is_multiple_of(64) && shown.elapsed() > Duration::from_millis(200) {
            let _closed = write!(err, "\r{}: {} tried\x1b[K", property.name(), count(checked, "term"));
            shown = Instant::now();
        }
    });
    write!(err, "\r\x1b[K")?;
    Ok(finding)
}

/// One counterexample is an answer, whatever else was left open.
fn exit(findings: &[Finding]) -> Exit {
    if findings.iter().any(|finding| finding.holds() == Some(false)) {
        Exit::No
    } else if findings.iter().any(|finding| finding.holds().is_none()) {
        Exit::GaveUp
    } else {
        Exit::Answer
    }
}

/// The command that opens a term in the stepper, for a POSIX shell.
fn command(trial: &Trial, term: &Term) -> String {
    format!("paso{}", shell_arguments(trial, term))
}

/// The command that opens the term's reduction graph there.
fn graph_command(trial: &Trial, term: &Term) -> String {
    format!("paso --graph{}", shell_arguments(trial, term))
}

fn shell_arguments(trial: &Trial, term: &Term) -> String {
    let mut words = trial.language.setup().flags();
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
    words.iter().fold(String::new(), |line, word| {
        if is_plain(word) { format!("{line} {word}") } else { format!("{line} '{}'", word.replace('\'', r"'\''")) }
    })
}

fn fields(trial: &Trial, finding: &Finding) -> Value {
    let property = finding.property;
    let found = finding.counterexample.as_ref();
    let doubt = finding.doubt.as_ref().filter(|_| finding.holds().is_none());
    let shown = found.map(|found| &found.term).or(doubt.map(|doubt| &doubt.term));
    let untried = (finding.checked == 0).then_some(UNTRIED);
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
        "reason": found.map(|found| &found.why).or(doubt.map(|doubt| &doubt.why)).map(String::as_str).or(untried),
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

fn report(document: &mut Document, trial: &Trial, finding: &Finding) -> io::Result<()> {
    let property = finding.property;
    document.say(format!("{}: {}", property.name(), property.statement()))?;
    document.blank()?;
    let Some(found) = &finding.counterexample else {
        match (finding.holds(), &finding.doubt) {
            (None, Some(doubt)) => return report_doubt(document, trial, finding, doubt),
            (None, None) => {
                return document.prose(Text::new("undecided", Role::Bad).and(format!(": {UNTRIED}."), Role::Plain));
            }
            (Some(_), _) => {}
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

fn report_doubt(document: &mut Document, trial: &Trial, finding: &Finding, doubt: &UndecidedTerm) -> io::Result<()> {
    let term = trial.printer.string(&doubt.term);
    document.prose(Text::new("undecided", Role::Bad).and(format!(" at `{term}`:"), Role::Plain))?;
    let is_run = finding.property == Property::Termination;
    document.say(format!("  {}{}", if is_run { "its run neither ends nor comes back: " } else { "" }, doubt.why))?;
    document.blank()?;
    document.say(format!("It is the smallest such term among {}.", tried(finding)))?;
    document.say("Open it in the stepper:")?;
    document.verbatim(&format!("  {}", command(trial, &doubt.term)))
}

fn table(document: &mut Document, trial: &Trial, findings: &[Finding]) -> io::Result<()> {
    for finding in findings {
        let name = Text::plain(format!("{:21}", finding.property.name()));
        let at = |term: &Term| format!("  at `{}`", trial.printer.string(term));
        document.prose(match (&finding.counterexample, &finding.doubt) {
            (Some(found), _) => name.and("fails", Role::Bad).and(at(&found.term), Role::Plain),
            _ if finding.holds().is_some() => {
                name.and("holds", Role::Good).and(format!("  {}", tried(finding)), Role::Plain)
            }
            (None, Some(doubt)) => name.and("undecided", Role::Bad).and(at(&doubt.term), Role::Plain),
            (None, None) => name.and("undecided", Role::Bad).and(format!("  {UNTRIED}"), Role::Plain),
        })?;
    }
    document.blank()?;
    document.say("What holds on the terms tried is not a proof. Name a property to see its counterexample derived.")
}
