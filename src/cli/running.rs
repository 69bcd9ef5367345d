//! The stepper, `trace` and `eval`.

use anyhow::Result;

use super::Exit;
use super::arguments::InputArguments;
use super::context::Invocation;
use crate::engine::Task;
use crate::limits::MISTAKES;
use crate::render::export::{self, Report, Unfolding, json};
use crate::stepper as tui;
use crate::stepper::Opening;
use crate::syntax::Error;
use crate::workspace::Workspace;

pub fn stepper(context: &mut Invocation, input: &InputArguments, opening: Opening) -> Result<Exit> {
    let settings = context.settings(Unfolding::Result)?;
    // Input that cannot be read opens no screen.
    let workspace = match context.source_if_any(input)? {
        Some(source) => {
            let workspace = context.open(&settings, &source, Unfolding::Result)?;
            workspace.task(0)?;
            Some(workspace)
        }
        None => {
            settings.setup.or_default()?.load()?;
            None
        }
    };
    // The screen has room for one mistake. All of them are there when it closes.
    for mistake in workspace.iter().flat_map(|workspace| &workspace.program.refused) {
        context.tell(mistake);
    }
    tui::step(settings, workspace, context.watched_files(input), context.options(), opening)?;
    Ok(Exit::Answer)
}

pub fn print(context: &mut Invocation, input: &InputArguments, unfolding: Unfolding) -> Result<Exit> {
    let workspace = context.workspace(input, unfolding)?;
    let Runnable { tasks, mistakes } = runnable(&workspace, |item| workspace.task(item))?;
    for mistake in &mistakes {
        context.tell(mistake);
    }
    let is_named = context.flags.lang.is_some() || context.is_json() || unfolding == Unfolding::Derivations;
    if !is_named {
        context.tell(&Error::new(format!("the language is {}", export::title(&workspace.language, ""))).note());
    }
    let mut exit = Exit::Answer;
    let mut limit = None;
    let with_counts = context.flags.stats;
    let detail = context.detail();
    let options = context.options();
    context.write(|document| {
        for ItemTask { item, task } in tasks {
            let mut report = Report::new(task, workspace.printer(item), unfolding);
            if !report.ending.outcome.is_answer() {
                exit = Exit::GaveUp;
                limit = report.reason.clone();
            }
            match unfolding {
                _ if options.format == export::Format::Json => {
                    json::report(document.raw(), &mut report, unfolding, with_counts, options.ascii)?
                }
                Unfolding::Derivations => export::trace(document, &mut report, detail)?,
                Unfolding::Result => export::result(document, &report)?,
            }
            if with_counts && options.format != export::Format::Json {
                export::counts(document, &report)?;
            }
        }
        Ok(())
    })?;
    context.tell_limit(limit);
    Ok(exit.despite(&workspace.program.refused).despite(&mistakes))
}

/// The items of a program in the mode that is asked for.
pub struct Runnable {
    pub tasks: Vec<ItemTask>,
    /// Why the others cannot be run.
    pub mistakes: Vec<Error>,
}

pub struct ItemTask {
    pub item: usize,
    pub task: Task,
}

pub fn runnable(workspace: &Workspace, task: impl Fn(usize) -> Result<Task, Error>) -> Result<Runnable, Error> {
    let mut tasks = Vec::new();
    let mut mistakes = Vec::new();
    for item in 0..workspace.program.items.len() {
        match task(item) {
            Ok(task) => tasks.push(ItemTask { item, task }),
            // What has no place is a mistake in the flags.
            Err(error) if error.place.is_none() => return Err(error),
            Err(error) if mistakes.len() < MISTAKES => mistakes.push(error),
            // More would bury the results.
            Err(_) => {}
        }
    }
    match mistakes.split_first() {
        Some((first, others)) if tasks.is_empty() => Err(first.clone().before(others.into())),
        _ => Ok(Runnable { tasks, mistakes }),
    }
}
