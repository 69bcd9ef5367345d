//! The stepper, `trace` and `eval`.

use anyhow::Result;

use super::arguments::InputArguments;
use super::exit::Exit;
use super::invocation::Invocation;
use crate::engine::Task;
use crate::limits::MISTAKES;
use crate::render::export::{self, Report, Unfolding, json};
use crate::stepper::app::{App, Opening};
use crate::syntax::Error;
use crate::terminal;
use crate::workspace::{Settings, Workspace};

pub fn stepper(invocation: &mut Invocation, input: &InputArguments, opening: Opening) -> Result<Exit> {
    let settings = invocation.settings(Unfolding::Result)?;
    let source = invocation.source_if_any(input)?;
    let workspace = source.map(|source| invocation.open(&settings, &source, Unfolding::Result)).transpose()?;
    open_screen(invocation, input, settings, workspace, opening)
}

/// Runs the stepper, which reloads the input's files and the rule files when they are saved.
pub fn open_screen(
    invocation: &mut Invocation,
    input: &InputArguments,
    mut settings: Settings,
    mut workspace: Option<Workspace>,
    opening: Opening,
) -> Result<Exit> {
    // Input that cannot be read opens no screen.
    if let Some(workspace) = &workspace {
        workspace.task(0)?;
        // The screen has room for one mistake. All of them are there when it closes.
        invocation.tell_all(&workspace.program.refused);
    } else {
        settings.setup.or_default()?.load()?;
    }
    let paths = input.files.iter().chain(&invocation.flags.rules).filter(|path| path.is_file()).cloned().collect();
    let options = invocation.options();
    terminal::run(options.color, paths, |watch| {
        for settings in workspace.iter_mut().map(|workspace| &mut workspace.settings).chain([&mut settings]) {
            settings.limits.watch = Some(watch.clone());
        }
        let mut app = App::new(settings, workspace, options);
        app.open(opening);
        app
    })?;
    Ok(Exit::Answer)
}

pub fn print(invocation: &mut Invocation, input: &InputArguments, unfolding: Unfolding) -> Result<Exit> {
    let workspace = invocation.workspace(input, unfolding)?;
    let Runnable { tasks, mistakes } = runnable(&workspace, |item| workspace.task(item))?;
    invocation.tell_all(&mistakes);
    let is_named = invocation.flags.lang.is_some() || invocation.is_json() || unfolding == Unfolding::Derivations;
    if !is_named {
        invocation.tell(&Error::new(format!("the language is {}", export::title(&workspace.language, ""))).note());
    }
    let mut exit = Exit::Answer;
    let mut limit = None;
    let with_counts = invocation.flags.stats;
    let detail = invocation.detail();
    let options = invocation.options();
    invocation.write(|document| {
        for (item, task) in tasks {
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
    invocation.tell_limit(limit);
    Ok(exit.despite(&workspace.program.refused).despite(&mistakes))
}

/// The items of a program in the mode that is asked for.
pub struct Runnable {
    /// Each with the index of its item.
    pub tasks: Vec<(usize, Task)>,
    /// Why the others cannot be run.
    pub mistakes: Vec<Error>,
}

pub fn runnable(workspace: &Workspace, task: impl Fn(usize) -> Result<Task, Error>) -> Result<Runnable, Error> {
    let mut tasks = Vec::new();
    let mut mistakes = Vec::new();
    for item in 0..workspace.program.items.len() {
        match task(item) {
            Ok(task) => tasks.push((item, task)),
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
