//! The stepper. Events change the state, the panes turn it into a screenful of text, and painting only copies that.

mod act;
mod app;
pub mod burst;
mod card;
mod choices;
mod dialog;
mod editor;
mod events;
mod examples;
mod field;
mod graph;
mod graph_keys;
mod heights;
mod help;
mod keymap;
mod menus;
mod panes;
mod practice;
mod prompts;
mod quiz;
mod reload;
mod round;
mod save;
mod scene;
pub mod screen;
mod shown;
mod slides;
mod walk;

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

#[cfg(test)]
pub use crate::terminal::keyboard::meant;
#[cfg(test)]
pub use app::App;
#[cfg(test)]
pub use burst::deliver;
#[cfg(test)]
pub use examples::EXAMPLES;
#[cfg(test)]
pub use graph::GraphSelection;
#[cfg(test)]
pub use graph_keys::HELP as GRAPH_KEYS;
#[cfg(test)]
pub use keymap::{GROUPS, SYNONYMS, bindings, name as key_name};
#[cfg(test)]
pub use panes::PRACTICE_KEYS;
#[cfg(test)]
pub use screen::Interactive;
#[cfg(test)]
pub use slides::Slides;
#[cfg(test)]
pub use walk::Walk;

#[cfg(all(test, unix))]
pub use screen::Screen;

use crate::render::export::Options;
use crate::syntax::Source;
pub use crate::terminal::Console;
use crate::tools::bnf::{ContextFreeGrammar, ParseTree};
use crate::workspace::{Settings, Workspace};

/// What the stepper shows first.
#[derive(Clone, Copy, PartialEq)]
pub enum Opening {
    Derivation,
    Graph,
}

/// Runs the stepper on a workspace or else on its examples, and reloads the files at `paths` when they are saved.
pub fn step(
    given: Settings,
    workspace: Option<Workspace>,
    paths: Vec<PathBuf>,
    options: Options,
    opening: Opening,
) -> io::Result<()> {
    let console = Console::enter(options)?;
    let mut app = watched_app(&console, given, workspace, paths, options);
    if opening == Opening::Graph {
        app.attempt(app::App::open_graph);
    }
    console.run(&mut app)
}

/// The terms of a round of practice.
pub struct Problems {
    pub workspace: Workspace,
    /// Sources with a term each, which come after those of the workspace and are read like it.
    pub more: Vec<Arc<Source>>,
    /// The last line of the summary.
    pub advice: Option<String>,
}

/// Runs one round of practice, and reloads the files at `paths` when they are saved.
pub fn practise(given: Settings, problems: Problems, paths: Vec<PathBuf>, options: Options) -> io::Result<()> {
    let console = Console::enter(options)?;
    let mut app = watched_app(&console, given, Some(problems.workspace), paths, options);
    app.practise_all(&problems.more, problems.advice);
    console.run(&mut app)
}

/// An app whose long searches show a counter on the console, and can be stopped.
fn watched_app(
    console: &Console,
    mut given: Settings,
    mut workspace: Option<Workspace>,
    paths: Vec<PathBuf>,
    options: Options,
) -> app::App {
    given.limits.watch = Some(console.watch());
    if let Some(workspace) = &mut workspace {
        workspace.settings.limits.watch = Some(console.watch());
    }
    app::App::new(given, workspace, paths, options)
}

/// Steps through leftmost derivations, with their parse trees growing.
pub fn grow(grammar: &ContextFreeGrammar, trees: &[ParseTree], options: Options) -> io::Result<()> {
    Console::enter(options)?.run(&mut slides::Slides::new(grammar, trees, options))
}
