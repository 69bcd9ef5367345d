//! What becomes of practice when a file is saved. It goes on where it was, unless the term has changed.

use crate::stepper::app::{App, Opened, TermPosition};
use crate::stepper::quiz::Quiz;
use crate::stepper::walk::Walk;
use crate::syntax::Result;
use crate::workspace::{Workspace, written_flags};

impl App {
    /// Reads the current input again after a change to it.
    pub fn reopen_in_practice(&mut self, change: impl FnOnce(&mut Opened) -> Result<()>) -> Result<()> {
        let (Some(old), Some(walk)) = (self.inputs.get(self.at.input), self.main_walk()) else { return Ok(()) };
        let mut new = old.clone();
        change(&mut new)?;
        let workspace = new.workspace()?;
        let Some(term) = place_of(walk, &workspace, self.at.term) else {
            // The term may be missing only because it has a slip, which the next saving mends.
            workspace.program.clone().whole()?;
            self.enter(workspace, self.at)?;
            self.start_on_the_new_term();
            return Ok(());
        };
        if has_same_rules(old, &new) {
            self.settle_in(workspace, TermPosition { term, ..self.at });
            return Ok(());
        }
        self.at.term = term;
        let quiz = self.quiz.take();
        let outcome = self.reopen(|opened| {
            *opened = new;
            Ok(())
        });
        self.quiz = quiz;
        outcome?;
        self.go_on_under_new_rules();
        Ok(())
    }

    fn start_on_the_new_term(&mut self) {
        if self.round.takes_all {
            self.pose();
            self.say("reloaded: the term has changed, so its questions start again");
        } else {
            self.say(format!("reloaded: the term has changed, so the practice is over. {}", self.round.score.brief()));
        }
    }

    fn go_on_under_new_rules(&mut self) {
        let (Some(old), Some(walk)) = (&mut self.quiz, &mut self.walk) else { return };
        let mut new = Quiz::on(walk);
        if let (Some(practice), Some(before)) = (&mut new.practice, &old.practice)
            && practice.resume(before)
        {
            old.practice = new.practice;
        } else {
            self.round.remember(old.field.text());
            self.show_quiz(new);
            self.say("reloaded: the new rules give another derivation, so its questions start again");
        }
    }
}

/// Where the walk's term stands in a workspace. Terms may have been added or removed around it.
fn place_of(walk: &Walk, workspace: &Workspace, former: usize) -> Option<usize> {
    let walked = walk.task();
    let is_same = |item: &usize| {
        workspace
            .task(*item)
            .is_ok_and(|task| task.title() == walked.title() && task.goal.terms() == walked.goal.terms())
    };
    (0..workspace.program.items.len()).filter(is_same).min_by_key(|item| item.abs_diff(former))
}

fn has_same_rules(old: &Opened, new: &Opened) -> bool {
    let texts = |opened: &Opened| opened.settings.setup.files.iter().map(|file| file.text.clone()).collect::<Vec<_>>();
    texts(old) == texts(new) && written_flags(&old.source) == written_flags(&new.source)
}
