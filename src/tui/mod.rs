//! The stepper. Events change the state, the panes turn it into a screenful of text, and painting only copies that.

mod act;
mod app;
mod dialog;
mod examples;
mod keymap;
mod menus;
mod panes;
mod quiz;
mod reload;
mod save;
mod screen;
mod slides;
mod terminal;
mod texts;
mod walk;

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

#[cfg(test)]
pub use {app::App, examples::EXAMPLES, keymap::KEYS, screen::Interactive, slides::Slides};

use crate::export::Options;
use crate::study::grammar::{Grammar, Tree};
use crate::syntax::{Result, Source};
use crate::workspace::{Settings, Workspace};
use terminal::Console;

/// Runs the stepper, and reloads the files at `paths` when they are saved. Input that cannot be read opens no screen.
pub fn step(
    mut settings: Settings,
    source: Option<Arc<Source>>,
    paths: Vec<PathBuf>,
    options: Options,
) -> io::Result<Result<()>> {
    let opened = match &source {
        Some(source) => {
            Workspace::open(&settings, &[], source).and_then(|workspace| workspace.task(0).map(|_| Some(workspace)))
        }
        None => settings.setup.or_default().and_then(|setup| setup.load()).map(|_| None),
    };
    let mut workspace = match opened {
        Ok(workspace) => workspace,
        Err(error) => return Ok(Err(error)),
    };
    let console = Console::enter(options)?;
    settings.limits.watch = Some(console.watch());
    workspace.iter_mut().for_each(|workspace| workspace.settings = settings.clone());
    console.run(&mut app::App::new(settings, workspace, paths, options)).map(Ok)
}

/// Steps through leftmost derivations, with their parse trees growing.
pub fn grow(grammar: &Grammar, trees: &[Tree], options: Options) -> io::Result<()> {
    Console::enter(options)?.run(&mut slides::Slides::new(grammar, trees, options))
}
