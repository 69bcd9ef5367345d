//! The stepper. Events change the state, the panes turn it into a screenful of text, and painting only copies that.

mod act;
mod app;
mod burst;
mod choices;
mod dialog;
mod examples;
mod field;
mod footer;
mod heights;
mod keyboard;
mod keymap;
mod menus;
mod panes;
mod quiz;
mod reload;
mod save;
mod scene;
mod screen;
mod slides;
mod terminal;
mod texts;
mod walk;

use std::io;
use std::path::PathBuf;

#[cfg(test)]
pub use {
    app::App,
    burst::deliver,
    examples::EXAMPLES,
    keyboard::meant,
    keymap::{GROUPS, SYNONYMS, bindings, name as key_name},
    screen::{Interactive, Screen},
    slides::Slides,
    walk::Walk,
};

use crate::export::Options;
use crate::study::grammar::{Grammar, Tree};
use crate::workspace::{Settings, Workspace};
pub use terminal::Console;

/// Runs the stepper on a workspace or else on its examples, and reloads the files at `paths` when they are saved.
pub fn step(
    mut given: Settings,
    mut workspace: Option<Workspace>,
    paths: Vec<PathBuf>,
    options: Options,
) -> io::Result<()> {
    let console = Console::enter(options)?;
    given.limits.watch = Some(console.watch());
    if let Some(workspace) = &mut workspace {
        workspace.settings.limits.watch = Some(console.watch());
    }
    console.run(&mut app::App::new(given, workspace, paths, options))
}

/// Steps through leftmost derivations, with their parse trees growing.
pub fn grow(grammar: &Grammar, trees: &[Tree], options: Options) -> io::Result<()> {
    Console::enter(options)?.run(&mut slides::Slides::new(grammar, trees, options))
}
