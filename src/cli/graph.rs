//! `graph`.

use anyhow::Result;

use super::arguments::{Flags, InputArguments};
use super::exit::Exit;
use super::invocation::Invocation;
use super::running::{Runnable, runnable};
use crate::engine::graph::Graph;
use crate::engine::{Limits, Task, graph};
use crate::limits::{GRAPH_TERMS, GRAPH_WORK};
use crate::render::export::{self, Unfolding};
use crate::render::layout::graph::Captions;
use crate::syntax::Error;
use crate::workspace::Workspace;

pub fn graph(invocation: &mut Invocation, input: &InputArguments) -> Result<Exit> {
    let workspace = invocation.workspace(input, Unfolding::Derivations)?;
    let Runnable { tasks, mistakes } = runnable(&workspace, |item| task_with_steps(&workspace, item))?;
    invocation.tell_all(&mistakes);
    let limits = limits(&invocation.flags, &workspace.settings.limits);
    let ascii = invocation.flags.ascii && export::is_plain(invocation.flags.format);
    let mut reason = None;
    invocation.write(|document| {
        for (item, task) in tasks {
            let task = Task { limits: limits.clone(), ..task };
            let printer = workspace.printer(item);
            let graph = Graph::of(&task);
            if graph.halt.is_some() {
                reason = graph.reason(&task, &printer);
            }
            export::graph_or_excerpt(document, &Captions::new(graph, task, printer, ascii))?;
        }
        Ok(())
    })?;
    let exit = if reason.is_some() { Exit::GaveUp } else { Exit::Answer };
    invocation.tell_limit(reason);
    Ok(exit.despite(&workspace.program.refused).despite(&mistakes))
}

/// The task of an item, if it is one that has a graph.
fn task_with_steps(workspace: &Workspace, item: usize) -> Result<Task, Error> {
    let task = workspace.task(item)?;
    let Some(lack) = graph::lack(&task) else { return Ok(task) };
    let help = match task.language.small.map(|small| &task.language.judgment(small).name) {
        _ if task.judgment().is_step() => "give the term alone".into(),
        Some(name) => format!("give a term alone, with `--mode {name}`"),
        None => format!("{} has no small steps; `paso trace` prints its derivations", task.language.name()),
    };
    Err(Error::new(lack).help(help).placed(&workspace.program.source, workspace.program.items[item].span.clone()))
}

/// Asking for fewer terms than usual leaves the work as it is, so that the limit which is met is the one that was set.
fn limits(flags: &Flags, usual: &Limits) -> Limits {
    let terms = flags.max_search.unwrap_or(GRAPH_TERMS);
    let work = GRAPH_WORK.saturating_mul(terms.max(GRAPH_TERMS) as u64);
    Limits { reachable: terms, work: flags.max_work.unwrap_or(work), ..usual.clone() }
}
