//! Runs and derivations on a web page, as scenes that its script shows one at a time.

use std::io;
use std::rc::Rc;

use super::configuration::{StepSides, axiom, configuration, renamings};
use super::document::Document;
use super::ending;
use super::formats::html::{StaticScene, WebScene, markup, tree};
use super::report::{Report, title};
use crate::engine::{Board, ROOT, Step, Task, Unknowns};
use crate::render::layout::{Layout, PrintedTree};
use crate::syntax::{Printer, Role, Text};

/// How the first tree of a player is seen.
#[derive(Clone, Copy, PartialEq)]
pub enum FirstView {
    AtGoal,
    Whole,
}

/// The columns of each term in a step that is listed in short.
const SHORT_COLUMNS: usize = 120;

/// A task from its start to its ending. Without `lists_trees`, only the script shows the trees of its steps.
pub fn report(document: &mut Document, report: &mut Report, lists_trees: bool, start: FirstView) -> io::Result<()> {
    if let Some(found) = report.side_type() {
        document.say(found)?;
    }
    if !report.task.has_steps() {
        return only_tree(document, report, start);
    }
    open(document, "Step", FirstView::Whole);
    let task = report.task.clone();
    let printer = report.printer.clone();
    let mut language = None;
    for index in 0.. {
        let Some(taken) = report.step(index) else { break };
        let mut remarks = Vec::new();
        let earlier = language.replace(taken.language.clone());
        if earlier.is_some_and(|earlier| !Rc::ptr_eq(&earlier, &taken.language)) {
            remarks.push(format!("from here on: {}", title(&taken.language, task.title())));
        }
        remarks.extend(report.choices(index));
        let named = WebScene::named(format!("step-{}", index + 1), format!("Step {}", index + 1));
        step(document, named, &task, &taken, &printer, &remarks, lists_trees)?;
    }
    end_of_run(document, report)?;
    document.web.close_player();
    Ok(())
}

pub fn one_step(document: &mut Document, task: &Task, taken: &Step, printer: &Printer) -> io::Result<()> {
    open(document, "Step", FirstView::Whole);
    step(document, WebScene::named("step".into(), "Step".into()), task, taken, printer, &[], true)?;
    document.web.close_player();
    Ok(())
}

pub fn derivation(document: &mut Document, board: Board, printer: &Printer) -> io::Result<()> {
    open(document, "Derivation", FirstView::Whole);
    with_tree(document, WebScene::named("tree".into(), "Derivation".into()), Some(board), printer)?;
    document.web.close_player();
    Ok(())
}

/// Starts a player whose scenes are each called a `noun`.
pub fn open(document: &mut Document, noun: &str, start: FirstView) {
    document.web.open_player(noun, start == FirstView::AtGoal, document.options.layout == Layout::Outline);
}

/// Adds a step as the scene that has this name.
pub fn step(
    document: &mut Document,
    named: WebScene,
    task: &Task,
    taken: &Step,
    printer: &Printer,
    remarks: &[String],
    lists_tree: bool,
) -> io::Result<()> {
    let StepSides { before, arrow, after } = StepSides::of(task, taken, printer);
    let given = document.captured(|document| document.formula(before))?;
    let found = document.captured(|document| {
        document.formula(arrow.then(&after))?;
        let mut notes = remarks.iter().cloned().chain(renamings(taken));
        notes.try_for_each(|note| document.prose(Text::new(note, Role::Faint)))
    })?;
    let board = Board::whole(&taken.language, &taken.derivation);
    let short = StepSides::within(SHORT_COLUMNS, task, taken, printer);
    let short = markup::formula(&short.before) + &markup::formula(&short.arrow.then(&short.after));
    let listing = if lists_tree {
        let tree = (!document.web.is_full()).then(|| listed_tree(document, board, printer)).transpose()?;
        StaticScene::Step { short, long: tree.map(|tree| format!("{given}{found}{tree}")) }
    } else {
        StaticScene::Only(format!("{given}{found}"))
    };
    let tree = tree::data(&mut document.web, board, &document.options.page(printer));
    document.web.scene(WebScene { rule: axiom(taken).into(), given, found, tree: Some(tree), ..named }, listing);
    Ok(())
}

/// How the run ends, with the tree that fails if it is stuck.
fn end_of_run(document: &mut Document, report: &Report) -> io::Result<()> {
    let Report { task, ending, printer, .. } = report;
    let given = document.captured(|document| document.formula(configuration(task, &ending.last, &[], printer)))?;
    let found = document.captured(|document| ending::in_words(document, report, true))?;
    let partial = task.explanation(ending, printer).map(|why| why.partial.with_open_goals(&task.language));
    let partial = partial.filter(|tree| report.can_show(tree));
    let board = partial.as_ref().map(|tree| Board::whole(&task.language, tree));
    with_tree(document, WebScene { given, found, ..WebScene::named("end".into(), "End".into()) }, board, printer)
}

/// A task that has one derivation, or the beginning of one.
fn only_tree(document: &mut Document, report: &Report, start: FirstView) -> io::Result<()> {
    let language = report.language();
    let partial = report.partial.as_ref().map(|tree| tree.with_open_goals(language));
    let Some(tree) = report.derivation.as_ref().or(partial.as_ref()) else {
        document.formula(ending::goal(report))?;
        return ending::in_words(document, report, true);
    };
    let unknowns = Unknowns::of(language, tree, &report.task.goal.inputs);
    let board = Board { unknowns: unknowns.as_ref(), ..Board::whole(language, tree) };
    let goal = document.captured(|document| document.formula(ending::goal(report)))?;
    let (goal, given) = match answered_goal(report) {
        Some(answered) => (goal, document.captured(|document| document.formula(answered))?),
        None => (String::new(), goal),
    };
    let found = document.captured(|document| ending::in_words(document, report, true))?;
    open(document, "Derivation", start);
    let scene = WebScene { goal, given, found, ..WebScene::named("tree".into(), "Derivation".into()) };
    with_tree(document, scene, Some(board), &report.printer)?;
    document.web.close_player();
    Ok(())
}

/// The goal with its results in the place of `?`, if it was derived. A long result is cut short.
fn answered_goal(report: &Report) -> Option<Text> {
    let Report { task, printer, .. } = report;
    let inputs = &task.goal.inputs;
    let results = report.derivation.as_ref()?.terms(ROOT).get(inputs.len()..)?;
    let terms = [&inputs[..], results].concat();
    Some(printer.claim_with(task.judgment(), &terms, |slot, term| {
        if slot < inputs.len() { printer.text(term) } else { printer.brief(term, SHORT_COLUMNS) }
    }))
}

/// Adds a scene that is always listed whole.
fn with_tree(document: &mut Document, mut scene: WebScene, board: Option<Board>, printer: &Printer) -> io::Result<()> {
    let mut listed = format!("{}{}", scene.given, scene.found);
    if let Some(board) = board {
        listed += &listed_tree(document, board, printer)?;
        scene.tree = Some(tree::data(&mut document.web, board, &document.options.page(printer)));
    }
    document.web.scene(scene, StaticScene::Only(listed));
    Ok(())
}

/// The tree as it is printed, and seen without the script.
fn listed_tree(document: &mut Document, board: Board, printer: &Printer) -> io::Result<String> {
    let page = document.options.page(printer);
    let html = document.captured(|document| document.tree(&PrintedTree::fitted(board, &page), &page))?;
    Ok(format!("<div class=sheet>{html}</div>"))
}
