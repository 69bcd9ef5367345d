//! The stepper. Events change the state, the panes turn it into a screenful of text, and painting only copies that.
//!
//! Each file uses only those listed before it.

// The terminal, and what any screen needs.
mod examples;
mod field;
mod heights;
mod keyboard;
mod keymap;
mod screen;
mod shown;
mod watched;

mod burst;
mod dialog;
mod help;

mod slides;
mod terminal;

// What is on screen.
mod round;
mod scene;

mod walk;

mod card;
mod choices;
mod graph;
mod quiz;

mod app;

// What the keys do to it.
mod editor;
mod graph_keys;
mod practice;
mod save;

mod menus;
mod reload;

mod act;

mod prompts;

// Drawing it.
mod panes;

mod events;

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

#[cfg(test)]
pub use {
    app::App,
    burst::deliver,
    examples::EXAMPLES,
    graph::Part,
    graph_keys::HELP as GRAPH_KEYS,
    keyboard::meant,
    keymap::{GROUPS, SYNONYMS, bindings, name as key_name},
    panes::PRACTICE_KEYS,
    screen::Interactive,
    slides::Slides,
    walk::Walk,
};

#[cfg(all(test, unix))]
pub use screen::Screen;

use crate::bnf::{Grammar, Tree};
use crate::export::Options;
use crate::syntax::Source;
use crate::workspace::{Settings, Workspace};
pub use terminal::Console;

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
pub fn grow(grammar: &Grammar, trees: &[Tree], options: Options) -> io::Result<()> {
    Console::enter(options)?.run(&mut slides::Slides::new(grammar, trees, options))
}
