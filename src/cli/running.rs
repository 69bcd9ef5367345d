//! The stepper, `trace`, `eval` and `rules`.

use anyhow::Result;

use super::Exit;
use super::arguments::Input;
use super::context::Context;
use crate::engine::Task;
use crate::export::{self, Report, Unfolding, json};
use crate::limits::MISTAKES;
use crate::rules::{Setup, same_name};
use crate::syntax::{Error, Style};
use crate::tui::{self, Opening};
use crate::workspace::Workspace;

pub fn stepper(context: &mut Context, input: &Input, opening: Opening) -> Result<Exit> {
    let settings = context.settings(Unfolding::Result)?;
    let is_given = input.is_given();
    let source = (is_given || !context.streams.terminals.input).then(|| context.source(input)).transpose()?;
    let source = source.filter(|source| is_given || !source.text.trim().is_empty());
    let paths = input.files.iter().chain(&context.flags.rules).filter(|path| path.is_file()).cloned().collect();
    // Input that cannot be read opens no screen.
    let workspace = source.map(|source| context.open(&settings, &source, Unfolding::Result)).transpose()?;
    match &workspace {
        Some(workspace) => drop(workspace.task(0)?),
        None => drop(settings.setup.or_default()?.load()?),
    }
    // The screen has room for one mistake. All of them are there when it closes.
    for mistake in workspace.iter().flat_map(|workspace| &workspace.program.refused) {
        context.tell(mistake);
    }
    tui::step(settings, workspace, paths, context.options(), opening)?;
    Ok(Exit::Answer)
}

pub fn print(context: &mut Context, input: &Input, unfolding: Unfolding) -> Result<Exit> {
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
    // On a terminal, the text has just said so.
    if let Some(reason) = limit.filter(|_| !context.is_on_screen()) {
        context.tell(&Error::new(reason).note());
    }
    Ok(exit.despite(&workspace.program.refused).despite(&mistakes))
}

/// The items of a program in the mode that is asked for.
pub struct Runnable {
    /// Each with the number of its item.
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
            Err(_) => {}
        }
    }
    match mistakes.split_first() {
        Some((first, others)) if tasks.is_empty() => Err(first.clone().before(others.into())),
        _ => Ok(Runnable { tasks, mistakes }),
    }
}

pub fn rules(context: &mut Context) -> Result<Exit> {
    let (settings, language) = context.language()?;
    let written = language.written_rules().filter(|(_, rule)| rule.enabled).map(|(id, _)| id);
    let rules = settings.judgment(&language)?.map_or_else(|| written.collect(), |mode| language.rules_of(mode));
    let printer = settings.printer(&language, Style::default(), None).unfolded();
    if context.is_json() {
        context.json(json::rules(&language, &rules, &printer))?;
    } else {
        let Setup { language: name, with, strategy, files, .. } = &settings.setup;
        let has_chosen = !(name.is_empty() && with.is_empty() && strategy.is_none() && files.is_empty());
        context.write(|document| {
            export::rules(document, &language, &rules, &printer)?;
            if has_chosen || document.is_typeset() { Ok(()) } else { export::courses(document) }
        })?;
    }
    Ok(Exit::Answer)
}

pub fn rule_source(context: &mut Context) -> Result<Exit> {
    let (settings, language) = context.language()?;
    let builtin =
        language.setup.builtin().ok_or_else(|| Error::new(format!("{} has no built-in rule file", language.name())))?;
    let is_asked =
        |name: &str| settings.setup.with.iter().chain(&settings.setup.strategy).any(|word| same_name(word, name));
    let asked: Vec<_> =
        builtin.strategies.iter().chain(builtin.extensions).filter(|addition| is_asked(addition.name)).collect();
    let text = match &asked[..] {
        [] => builtin.source(),
        [first, ..] => {
            let bodies: Vec<_> = asked.iter().map(|addition| addition.body_among(is_asked)).collect();
            let others: Vec<_> =
                language.setup.with.iter().map(String::as_str).filter(|name| !is_asked(name)).collect();
            let needs = if others.is_empty() { String::new() } else { format!(" with {}", others.join(", ")) };
            format!("format 2\nextends {}{needs}\n\"{}\"\n\n{}", builtin.name, first.about(), bodies.join("\n"))
        }
    };
    context.streams.out.write_all(text.as_bytes())?;
    Ok(Exit::Answer)
}
