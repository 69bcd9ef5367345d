//! Reading the program and the rule files again when they are saved.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use super::app::{App, Opened};
use super::dialog::{Dialog, Reading};
use crate::syntax::{Result, Source};
use crate::workspace::{Workspace, read_file};

pub struct Watched {
    path: PathBuf,
    stamp: Option<(SystemTime, u64)>,
}

impl Watched {
    pub fn new(path: PathBuf) -> Watched {
        let mut watched = Watched { path, stamp: None };
        watched.has_changed();
        watched
    }

    /// A file is missing for a moment while some editors save it, which is no change yet.
    fn has_changed(&mut self) -> bool {
        let stamp = self.path.metadata().ok().and_then(|data| Some((data.modified().ok()?, data.len())));
        stamp.is_some() && std::mem::replace(&mut self.stamp, stamp) != stamp
    }
}

fn renew<'s>(sources: impl IntoIterator<Item = &'s mut Arc<Source>>, saved: &[Arc<Source>]) {
    for source in sources {
        saved.iter().find(|new| new.name == source.name).inspect(|&new| *source = new.clone());
    }
}

fn renew_input(opened: &mut Opened, saved: &[Arc<Source>]) {
    renew(opened.settings.setup.files.iter_mut().chain(&mut opened.before).chain([&mut opened.source]), saved);
}

impl App {
    /// Says whether any file had changed.
    pub fn reload(&mut self) -> bool {
        if self.watched.iter_mut().map(Watched::has_changed).filter(|&has_changed| has_changed).count() == 0 {
            return false;
        }
        if matches!(self.dialog, Some(Dialog::Reading(Reading::Problem(..), _))) {
            self.dialog = None;
        }
        let outcome = self.take_saved();
        self.is_stale = outcome.is_err();
        match outcome {
            Ok(()) => self.say("reloaded"),
            // What is being typed stays on screen.
            Err(error) if matches!(self.dialog, Some(Dialog::Question(..))) || self.quiz.is_some() => {
                self.attempt(|_| Err(error))
            }
            Err(error) => {
                self.read(Reading::Problem("The saved file has a mistake; the last good version still runs", error))
            }
        }
        true
    }

    fn take_saved(&mut self) -> Result<()> {
        let saved = self.watched.iter().map(|watched| read_file(&watched.path)).collect::<Result<Vec<_>>>()?;
        let mut inputs = self.inputs.clone();
        inputs.iter_mut().for_each(|opened| renew_input(opened, &saved));
        // The file must be readable even while a typed term is on screen.
        if let Some(first) = inputs.first_mut().filter(|_| self.at.0 > 0) {
            first.terms = Workspace::open(&first.settings, &first.before, &first.source)?.program.items.len();
        }
        self.reopen(|opened| renew_input(opened, &saved))?;
        inputs.get_mut(self.at.0).into_iter().for_each(|current| current.terms = self.inputs[self.at.0].terms);
        self.inputs = inputs;
        renew(&mut self.given.setup.files, &saved);
        Ok(())
    }
}
