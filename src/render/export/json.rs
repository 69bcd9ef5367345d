//! JSON, one line for each answer, with definitions unfolded and nothing left out.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::report::{Report, Unfolding};
use crate::engine::{Audit, Derivation, NodeId, Task};
use crate::rules::{Language, RuleId};
use crate::syntax::{Claim, Printer};
use crate::term::{Term, tag};

/// The version of the fields. Fields are only ever added to it.
const FORMAT: u32 = 1;

/// An object that is written a field at a time, so that a long trace is never held whole.
struct JsonLine<'w> {
    out: &'w mut dyn Write,
    /// Other characters are written as escapes.
    ascii: bool,
}

impl<'w> JsonLine<'w> {
    fn begin(out: &'w mut dyn Write, ascii: bool) -> io::Result<JsonLine<'w>> {
        write!(out, "{{\"format\":{FORMAT}")?;
        Ok(JsonLine { out, ascii })
    }

    fn value(&mut self, value: &Value) -> io::Result<()> {
        let text = value.to_string();
        if !self.ascii {
            return self.out.write_all(text.as_bytes());
        }
        text.encode_utf16().try_for_each(|unit| {
            if unit < 128 { self.out.write_all(&[unit as u8]) } else { write!(self.out, "\\u{unit:04x}") }
        })
    }

    /// Adds the fields of an object. One that is null is left out, unless it is the answer itself.
    fn fields(&mut self, fields: &Value) -> io::Result<()> {
        let is_kept = |(name, value): &(&String, &Value)| {
            !value.is_null() || matches!(name.as_str(), "result" | "line" | "counterexample" | "holds")
        };
        fields.as_object().into_iter().flatten().filter(is_kept).try_for_each(|(name, value)| {
            write!(self.out, ",\"{name}\":")?;
            self.value(value)
        })
    }

    fn end(&mut self) -> io::Result<()> {
        self.fields(&json!({"verified": Audit::is_passed()}))?;
        writeln!(self.out, "}}")
    }

    fn list<T>(
        &mut self,
        name: &str,
        items: impl Iterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> io::Result<()>,
    ) -> io::Result<()> {
        write!(self.out, ",\"{name}\":[")?;
        for (index, item) in items.enumerate() {
            self.out.write_all(if index > 0 { b"," } else { b"" })?;
            write(self, item)?;
        }
        self.out.write_all(b"]")
    }
}

/// Writes an object as a line, with the version first.
pub fn line(out: &mut dyn Write, fields: Value, ascii: bool) -> io::Result<()> {
    let mut line = JsonLine::begin(out, ascii)?;
    line.fields(&fields)?;
    line.end()
}

fn nodes(language: &Language, derivation: &Derivation, printer: &Printer) -> impl Iterator<Item = Value> {
    derivation.nodes().map(|node| {
        json!({
            "rule": derivation.rule(node).map(|rule| &language.rules[rule].name),
            "conclusion": printer.unfolded().claim(language.judgment(derivation.judgment(node)), derivation.terms(node)).as_str(),
            "premises": derivation.premises(node).map(NodeId::index).collect::<Vec<_>>(),
        })
    })
}

pub fn derivation(language: &Language, derivation: &Derivation, printer: &Printer) -> Value {
    nodes(language, derivation, printer).collect()
}

/// The state among some terms, if there is one.
pub(super) fn state(terms: &[Term], printer: &Printer) -> Option<Value> {
    let entries = terms.iter().find(|term| term.tag() == tag::MAP)?.entries_by_name();
    Some(entries.into_iter().map(|(key, value)| (key.to_string(), printer.string(value))).collect())
}

/// The whole configuration, if the task is the run of an abstract machine.
pub(super) fn configuration(task: &Task, terms: &[Term], printer: &Printer) -> Option<String> {
    let text = || printer.configuration(task.judgment(), terms, |_, term| printer.text(term));
    task.is_machine().then(|| text().as_str().into())
}

pub fn report(
    out: &mut dyn Write,
    report: &mut Report,
    unfolding: Unfolding,
    with_counts: bool,
    ascii: bool,
) -> io::Result<()> {
    let task = report.task.clone();
    let language = &task.language;
    let printer = report.printer.unfolded();
    let is_traced = unfolding == Unfolding::Derivations;
    let mut line = JsonLine::begin(out, ascii)?;
    let term = printer.string(&task.term());
    let (mode, strategy) = (&language.judgment(task.mode).name, &language.variant.strategy);
    line.fields(&json!({"language": language.name(), "mode": mode, "strategy": strategy, "term": term}))?;
    if is_traced && task.has_steps() {
        line.list("steps", (0..).map_while(|index| report.step(index)), |line, step| {
            write!(line.out, "{{\"term\":")?;
            line.value(&printer.string(task.subject(&step.after)).into())?;
            line.fields(&json!({"configuration": configuration(&task, &step.after, &printer)}))?;
            let strategy = step
                .language
                .variant
                .strategy
                .as_ref()
                .filter(|&name| Some(name) != language.variant.strategy.as_ref());
            let label = step.label.as_ref().map(|label| printer.string(label));
            line.fields(&json!({"state": state(&step.after, &printer), "label": label, "strategy": strategy}))?;
            line.list("derivation", nodes(&step.language, &step.derivation, &printer), |line, node| line.value(&node))?;
            write!(line.out, "}}")
        })?;
    }
    for (name, tree) in [("derivation", &report.derivation), ("partial_derivation", &report.partial)] {
        if is_traced && let Some(tree) = tree {
            line.list(name, nodes(language, tree, &printer), |line, node| line.value(&node))?;
        }
    }
    let ending = &report.ending;
    let has_state = language.signature.has_states() && !task.judgment().is_typing();
    if task.goal.is_claim {
        line.fields(&json!({"holds": ending.outcome.is_answer().then(|| ending.outcome.is_good())}))?;
    }
    let unknowns = report.unknowns.iter().map(|(unknown, value)| (printer.string(unknown), printer.string(value)));
    line.fields(&json!({
        "step_count": report.steps,
        "outcome": ending.outcome.name(),
        "result": ending.result.as_ref().map(|result| printer.string(result)),
        "names": ending.result.as_ref().map(|result| printer.names_of(result)).filter(|names| !names.is_empty()),
        "unknowns": (!report.unknowns.is_empty()).then(|| unknowns.collect::<Value>()),
        "state": has_state.then(|| state(ending.state.as_slice(), &printer)),
        "output": has_state.then(|| report.output.iter().map(|number| printer.string(number)).collect::<Value>()),
        "configuration": ending.result.as_ref().and_then(|_| configuration(&task, &ending.last, &printer)),
        "reason": report.reason,
        "rule_counts": with_counts.then(|| report.rule_counts().into_iter().collect::<Value>()),
    }))?;
    line.end()
}

pub fn rules(language: &Language, rules: &[RuleId], printer: &Printer) -> Value {
    let claim = |claim: &Claim| printer.claim(language.judgment(claim.judgment), &claim.terms).as_str().to_string();
    let rules = rules.iter().map(|&rule| &language.rules[rule]).map(|rule| {
        let texts = |are_nodes: bool| {
            let premises = rule.premises.iter().filter(|premise| premise.claim().is_some() == are_nodes);
            premises.map(|premise| premise.text(&language.signature, printer).as_str().to_string()).collect::<Value>()
        };
        json!({
            "name": rule.name,
            "judgment": language.judgment(rule.conclusion.judgment).name,
            "kind": rule.kind(language).name(),
            "premises": texts(true),
            "conditions": texts(false),
            "conclusion": claim(&rule.conclusion),
            "explanation": rule.explanation,
        })
    });
    json!({"language": language.name(), "strategy": language.variant.strategy, "with": language.variant.with, "rules": rules.collect::<Value>()})
}
