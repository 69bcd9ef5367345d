//! Reading the program and the rule files again when they are saved.

use std::sync::Arc;

use super::app::{App, Opened};
use super::dialog::{Dialog, InfoText};
use crate::syntax::{Result, Source};
use crate::workspace::{Settings, Workspace, read_file, written_flags};

/// Puts the saved version of each source in its place.
fn renew<'s>(sources: impl IntoIterator<Item = &'s mut Arc<Source>>, saved: &[Arc<Source>]) {
    for source in sources {
        *source = source.renewed(saved);
    }
}

impl Opened {
    /// Takes the saved files. When the file's own flags have changed, they count again, under the `given` settings.
    fn renew(&mut self, saved: &[Arc<Source>], given: &Settings) -> Result<()> {
        let old = self.source.clone();
        renew(self.before.iter_mut().chain([&mut self.source]), saved);
        if written_flags(&old) != written_flags(&self.source) {
            self.settings = Workspace::of_file(given, &self.source)?.settings;
        }
        renew(&mut self.settings.setup.files, saved);
        Ok(())
    }
}

impl App {
    /// Says whether any file had changed.
    pub fn reload(&mut self) -> bool {
        let mut has_changed = false;
        for watched in &mut self.watched {
            has_changed |= watched.has_changed();
        }
        if !has_changed {
            return false;
        }
        if matches!(self.dialog, Some(Dialog::Reading { reading: InfoText::Problem { .. }, .. })) {
            self.dialog = None;
        }
        self.say("reloaded");
        let outcome = self.take_saved();
        self.is_stale = outcome.is_err();
        match outcome {
            Ok(()) => {
                if let Some(remark) = self.workspace.as_ref().and_then(|workspace| workspace.program.remark()) {
                    self.say(format!("reloaded; {remark}"));
                }
            }
            // What is being typed stays on screen.
            Err(error) if matches!(self.dialog, Some(Dialog::Question { .. })) || self.quiz.is_some() => {
                self.attempt(|_| Err(error))
            }
            Err(error) => {
                self.message = None;
                let title = "The saved file has a mistake; the last good version still runs";
                self.read(InfoText::Problem { title, error });
            }
        }
        true
    }

    fn take_saved(&mut self) -> Result<()> {
        let saved = self.watched.iter().map(|watched| read_file(&watched.path)).collect::<Result<Vec<_>>>()?;
        let mut given = self.given.clone();
        renew(&mut given.setup.files, &saved);
        let mut inputs = self.inputs.clone();
        for opened in &mut inputs {
            opened.renew(&saved, &given)?;
        }
        // The file must be readable even while a typed term is on screen.
        if let Some(first) = inputs.first_mut().filter(|_| self.at.input > 0) {
            first.terms = first.workspace()?.program.items.len();
        }
        if self.quiz.is_some() {
            self.reopen_in_practice(|opened| opened.renew(&saved, &given))?;
        } else {
            self.reopen(|opened| opened.renew(&saved, &given))?;
        }
        if let Some(current) = inputs.get_mut(self.at.input) {
            current.terms = self.inputs[self.at.input].terms;
        }
        self.inputs = inputs;
        self.given = given;
        Ok(())
    }
}
