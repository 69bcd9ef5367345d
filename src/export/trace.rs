//! The documents of `trace` and `eval`.

use std::io;
use std::rc::Rc;

use super::{Document, Report, title};
use crate::engine::{Derivation, Marks, Outcome, Step, Substitution, Task};
use crate::layout::{Page, Sheet, View, count, state};
use crate::rules::Language;
use crate::syntax::{Mark, Part, Printer, Request, Role, Text};
use crate::term::{Path, Term, tag};

/// How much of each small step is printed.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    Trees,
    /// A line for each step, as `paso grade` reads them.
    Steps,
}

const LONG: usize = 2_000;

impl Document<'_> {
    pub fn derivation(
        &mut self,
        language: &Rc<Language>,
        derivation: &Derivation,
        printer: &Printer,
    ) -> io::Result<()> {
        if self.options.is_outline() {
            let page = self.options.page(&printer.unfolded());
            return self.sheet(&Sheet::whole(language, derivation, &page), &page);
        }
        let page = self.options.page(printer);
        self.sheet(&Sheet::fitted(language, derivation, &View::default(), &page), &page)
    }
}

/// A term with its marks, in a pair with its state if it has one.
fn configuration(task: &Task, terms: &[Term], marks: &[(Path, Mark)], printer: &Printer) -> Text {
    let subject = task.language.judgment(task.goal.judgment).subject;
    let print = |(slot, term)| {
        let marks = if slot == subject { marks } else { &[] };
        // Beside a tree, a term of many pages is shortened around its mark.
        if !marks.is_empty() && Term::size(term) > LONG {
            return Page { printer: printer.clone(), width: LONG, ascii: false }.term(term, marks, 1).remove(0);
        }
        printer.print(term, Request { marks, ..Request::default() }).0
    };
    match terms.iter().enumerate().map(print).reduce(|all, next| all.and(", ", Role::Plain).then(&next)) {
        Some(text) if terms.len() > 1 => Text::plain("(").then(&text).and(")", Role::Plain),
        text => text.unwrap_or_default(),
    }
}

/// The sign of a step, with its label.
pub fn arrow(task: &Task, label: Option<&Term>, printer: &Printer) -> Text {
    let texts = task
        .language
        .judgment(task.goal.judgment)
        .parts
        .iter()
        .filter_map(|part| if let Part::Text(text) = part { Some(text) } else { None });
    let sign = texts.map(|text| text.trim_matches(|c| "(), ".contains(c))).find(|sign| !sign.is_empty()).unwrap_or("→");
    label
        .map_or(Text::plain(sign), |label| Text::plain(format!("{sign}[{}]", printer.string(label))))
        .and(" ", Role::Plain)
}

/// One step: the term before and after, the tree, and what a substitution did.
pub fn step(document: &mut Document, task: &Task, step: &Step, printer: &Printer) -> io::Result<()> {
    let language = &task.language;
    let marks = Marks::at(language, &step.derivation, 0).unwrap_or_default();
    if !document.options.is_outline() {
        let arrow = arrow(task, step.label.as_ref(), printer).spelled(document.options.ascii);
        let indent = Text::plain(" ".repeat(arrow.width()));
        document.formula(indent.then(&configuration(task, &step.before, &[(marks.redex, Mark::Redex)], printer)))?;
        document.formula(arrow.then(&configuration(
            task,
            &step.after,
            &[(marks.contractum, Mark::Contractum)],
            printer,
        )))?;
        document.blank()?;
    }
    document.derivation(language, &step.derivation, printer)?;
    let substitution = Substitution::at(language, &step.derivation, marks.axiom);
    substitution.iter().flat_map(Substitution::notes).try_for_each(|note| document.say(note))
}

pub fn trace(document: &mut Document, report: &mut Report, detail: Detail) -> io::Result<()> {
    let (task, printer) = (report.task.clone(), report.printer.clone());
    document.heading(&title(&task.language, task.title()))?;
    report.side_type().map_or(Ok(()), |found| document.say(found))?;
    let plain = if document.options.is_outline() { printer.unfolded() } else { printer.clone() };
    let is_listed = task.has_steps() && (detail == Detail::Steps || report.steps == Some(0));
    if is_listed {
        document.formula(configuration(&task, &task.goal.inputs, &[], &plain))?;
    }
    for index in 0.. {
        let Some(taken) = report.step(index) else { break };
        let names = (0..taken.derivation.size())
            .filter_map(|node| Some(task.language.rules[taken.derivation.rule(node)?].name.as_str()));
        let names: Vec<_> = names.collect();
        if is_listed {
            let line =
                arrow(&task, taken.label.as_ref(), &plain).then(&configuration(&task, &taken.after, &[], &plain));
            document.formula(line.and("   by ", Role::Faint).and(names.join(", "), Role::Rule))?;
            continue;
        }
        let axiom = names[Marks::at(&task.language, &taken.derivation, 0).map_or(0, |marks| marks.axiom)];
        let choices = Some(report.choices(index)).filter(|&choices| choices > 1);
        let choices = choices.map(|choices| format!(" · one of {}", count(choices, "derivation"))).unwrap_or_default();
        document.heading(&format!("step {} · {axiom}{choices}", index + 1))?;
        step(document, &task, &taken, &printer)?;
    }
    if let Some(derivation) = report.derivation.as_ref().or(report.partial.as_ref()) {
        document.blank()?;
        document.derivation(&task.language, derivation, &printer)?;
    }
    document.blank()?;
    ending(document, report, true)
}

/// What `eval` prints: a value or a type alone, and any other ending with its name and its reason.
pub fn result(document: &mut Document, report: &Report) -> io::Result<()> {
    ending(document, report, false)
}

/// How often each rule was used.
pub fn counts(document: &mut Document, report: &Report) -> io::Result<()> {
    report.steps.map_or(Ok(()), |steps| document.say(count(steps, "step")))?;
    let counts = report.rule_counts();
    let columns = counts.first().map_or(0, |most| crate::limits::grouped(most.1).len());
    counts.into_iter().try_for_each(|(name, uses)| {
        document.prose(Text::plain(format!("{:>columns$}  ", crate::limits::grouped(uses))).and(name, Role::Rule))
    })
}

fn ending(document: &mut Document, report: &Report, is_labelled: bool) -> io::Result<()> {
    let Report { task, ending, printer, .. } = report;
    let is_good = matches!(ending.outcome, Outcome::Value | Outcome::Typed);
    if !report.output.is_empty() {
        let numbers: Vec<_> = report.output.iter().map(|number| printer.string(number)).collect();
        document.say(format!("output: {}", numbers.join(", ")))?;
    }
    let after = report
        .steps
        .filter(|_| is_labelled || !ending.outcome.is_answer())
        .map(|steps| format!(" after {}", count(steps, "step")));
    let word = if task.is("syntax") && is_good {
        "well formed"
    } else if task.is("substitution") && is_good {
        "result"
    } else {
        ending.outcome.name()
    };
    let label =
        Text::new(word, if is_good { Role::Good } else { Role::Bad }).and(after.unwrap_or_default(), Role::Plain);
    // A finished command says nothing that its state does not.
    let state = ending.state.as_ref().filter(|_| {
        task.is(task.mode.name()) && task.language.signature.has_states() && ending.outcome != Outcome::Limit
    });
    let shown = ending.result.as_ref().filter(|result| result.tag() != tag::MAP && !(is_good && state.is_some()));
    let parts = shown
        .map(|result| printer.unfolded().text(result))
        .into_iter()
        .chain(state.map(|map| self::state(&printer.unfolded(), map, None)));
    let mut text = parts.reduce(|all, next| all.and(" in ", Role::Faint).then(&next));
    if let (Some(text), names @ [_, ..]) =
        (&mut text, &shown.map(|result| printer.names_of(result)).unwrap_or_default()[..])
    {
        text.append(&Text::new("   # ", Role::Faint).and(names.join(", "), Role::Abbreviation));
    }
    match text {
        Some(text) if is_good && !is_labelled => document.formula(text)?,
        Some(text) if document.options.format == super::Format::Text => {
            document.prose(label.and(": ", Role::Plain).then(&text))?
        }
        Some(text) => document.prose(label.and(":", Role::Plain)).and_then(|()| document.formula(text))?,
        None => document.prose(label)?,
    }
    for (unknown, value) in &report.unknowns {
        document.say(format!("  where {} = {}", printer.string(unknown), printer.string(value)))?;
    }
    report.reason.iter().flat_map(|reason| reason.lines()).try_for_each(|line| document.say(format!("  {line}")))
}
