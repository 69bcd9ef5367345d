//! The document of `trace`.

use std::collections::BTreeSet;
use std::io;
use std::rc::Rc;

use super::configuration::{StepSides, arrow, axiom, configuration, renamings};
use super::document::Document;
use super::report::{Report, title};
use super::{ending, player};
use crate::engine::{Board, Derivation, ROOT, Step, Task};
use crate::limits::grouped;
use crate::render::layout::{PrintedTree, count};
use crate::rules::Language;
use crate::syntax::{Mark, PrintOptions, Printer, Role, Text};
use crate::term::Term;

/// How much of each small step is printed.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    Trees,
    /// A line for each step, as `paso grade` reads them.
    Steps,
}

impl Document<'_> {
    pub fn derivation(&mut self, language: &Rc<Language>, tree: &Derivation, printer: &Printer) -> io::Result<()> {
        let board = Board::whole(language, tree);
        if self.is_web_page() {
            return player::derivation(self, board, printer);
        }
        if self.options.is_outline() {
            let page = self.options.page(&printer.unfolded());
            return self.tree(&PrintedTree::written_out(board, &page), &page);
        }
        let page = self.options.page(printer);
        self.tree(&PrintedTree::fitted(board, &page), &page)
    }
}

/// One step: the term before and after, what a substitution renamed, and the tree.
pub fn step(document: &mut Document, task: &Task, step: &Step, printer: &Printer) -> io::Result<()> {
    if document.is_web_page() {
        return player::one_step(document, task, step, printer);
    }
    let notes = renamings(step);
    if !document.options.is_outline() {
        let StepSides { before, arrow, after } = StepSides::of(task, step, printer);
        let arrow = arrow.spelled(document.options.ascii);
        document.formula(Text::plain(" ".repeat(arrow.width())).then(&before))?;
        document.formula(arrow.then(&after))?;
        notes.iter().try_for_each(|note| document.say(format!("  {note}")))?;
        document.blank()?;
        return document.derivation(&step.language, &step.derivation, printer);
    }
    document.derivation(&step.language, &step.derivation, printer)?;
    notes.iter().try_for_each(|note| document.say(note))
}

pub fn trace(document: &mut Document, report: &mut Report, detail: Detail) -> io::Result<()> {
    let language = report.step(0).map_or_else(|| report.language().clone(), |first| first.language);
    document.take_abbreviations();
    if document.is_web_page() {
        document.web.term_heading(&title(&language, report.task.title()), &report.task.problem(&report.printer));
        player::report(document, report, detail == Detail::Trees, player::FirstView::AtGoal)?;
        return definitions(document, report);
    }
    document.heading(&title(&language, report.task.title()))?;
    if let Some(found) = report.side_type() {
        document.say(found)?;
    }
    if report.task.has_steps() {
        steps(document, report, detail, language)?;
    }
    if document.is_typeset() {
        ending::remarks(document, report)?;
    }
    let tree = report.derivation.as_ref().or(report.partial.as_ref());
    if let Some(tree) = tree {
        document.blank()?;
        document.derivation(report.language(), tree, &report.printer)?;
    }
    definitions(document, report)?;
    match tree {
        _ if !document.is_typeset() => {
            document.blank()?;
            ending::in_words(document, report, true)
        }
        Some(_) => ending::unknowns(document, report),
        None if report.task.has_steps() => document.formula(ending::run(report)),
        None => document.formula(ending::goal(report)),
    }
}

/// An exercise on a web page. Its solution, if it is wanted, waits until the reader asks for it.
pub fn exercise(
    document: &mut Document,
    number: usize,
    report: &mut Report,
    solution: Option<Detail>,
) -> io::Result<()> {
    if number == 1 {
        document.heading(&format!("Exercises · {}", title(report.language(), report.task.title())))?;
    }
    document.heading(&format!("Exercise {number}"))?;
    document.formula(report.task.problem(&report.printer))?;
    let Some(detail) = solution else { return Ok(()) };
    document.web.body += &format!("<details><summary>Solution {number}</summary>\n");
    player::report(document, report, detail == Detail::Trees, player::FirstView::Whole)?;
    document.web.body += "</details>\n";
    Ok(())
}

/// The user's definitions that the text has shown by name, and those that they use. Without them it could not be checked.
fn definitions(document: &mut Document, report: &Report) -> io::Result<()> {
    let printer = &report.printer;
    let given = &report.language().definitions;
    // An equation that may mention itself is no abbreviation, and has no body to print.
    if printer.signature.hooks.has_equations {
        return Ok(());
    }
    let mut shown = BTreeSet::new();
    let mut pending = document.take_abbreviations();
    while let Some(name) = pending.pop_first() {
        let is_due = |term: &&Term| given.meaning(&name) != Some(term) && !shown.contains(&name);
        let Some(term) = printer.definitions.meaning(&name).filter(is_due) else { continue };
        if shown.is_empty() {
            document.blank()?;
        }
        // A mark below its root keeps the term from going by its own name.
        let marks = &[(vec![usize::MAX], Mark::None)];
        let body = printer.print(term, PrintOptions { marks, ..PrintOptions::default() });
        let head = Text::new("def ", Role::Faint).and(&name, Role::Abbreviation);
        document.formula(head.and(" = ", Role::Plain).then(&body))?;
        pending.append(&mut document.take_abbreviations());
        shown.insert(name);
    }
    Ok(())
}

/// The steps of a run, which starts in this language.
fn steps(document: &mut Document, report: &mut Report, detail: Detail, mut language: Rc<Language>) -> io::Result<()> {
    let task = report.task.clone();
    let printer = report.printer.clone();
    let plain = if document.options.is_outline() { printer.unfolded() } else { printer.clone() };
    let is_listed = detail == Detail::Steps || (report.steps == Some(0) && !document.is_typeset());
    if is_listed {
        document.formula(configuration(&task, &task.goal.inputs, &[], &plain))?;
    }
    for index in 0.. {
        let Some(taken) = report.step(index) else { break };
        if !Rc::ptr_eq(&language, &taken.language) {
            language = taken.language.clone();
            document.heading(&title(&language, task.title()))?;
        }
        let rules = taken.derivation.nodes().filter_map(|node| taken.derivation.rule(node));
        let names: Vec<_> = rules.map(|rule| language.rules[rule].name.as_str()).collect();
        if is_listed {
            let after = configuration(&task, &taken.after, &[], &plain);
            let line = arrow(&task, taken.derivation.terms(ROOT), &plain).then(&after);
            document.formula(line.and("   by ", Role::Faint).and(names.join(", "), Role::Rule))?;
            continue;
        }
        let choices = report.choices(index).map(|choices| format!(" · {choices}")).unwrap_or_default();
        document.heading(&format!("step {} · {}{choices}", index + 1, axiom(&taken)))?;
        step(document, &task, &taken, &printer)?;
    }
    Ok(())
}

/// How often each rule was used.
pub fn counts(document: &mut Document, report: &Report) -> io::Result<()> {
    if let Some(steps) = report.steps {
        document.say(count(steps, "step"))?;
    }
    let counts = report.rule_counts();
    let columns = counts.first().map_or(0, |(_, most)| grouped(most).len());
    counts.into_iter().try_for_each(|(name, uses)| {
        document.prose(Text::plain(format!("{:>columns$}  ", grouped(uses))).and(name, Role::Rule))
    })
}
