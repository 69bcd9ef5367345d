//! What becomes of practice when a file is saved. It goes on where it was, unless the term has changed.

use super::quiz::Quiz;
use super::round::Round;
use crate::engine::Task;
use crate::stepper::dialogs::Overlay;
use crate::stepper::session::{OpenInput, Session, TermPosition, reload};
use crate::syntax::Result;
use crate::workspace::{Workspace, written_flags};

/// Shows the new version of the current input.
pub fn reopen(round: &mut Round, new: &OpenInput, session: &mut Session, overlay: &mut Overlay) -> Result<()> {
    let Some(navigator) = session.main_navigator() else { return Ok(()) };
    let workspace = new.workspace()?;
    let Some(term) = index_of(navigator.task(), &workspace, session.at.term) else {
        // The term may be missing only because it has a slip, which the next saving mends.
        workspace.program.clone().whole()?;
        session.start(workspace, session.at)?;
        if round.has_all_terms {
            round.ask(session, overlay);
            overlay.say("reloaded: the term has changed, so its questions start again");
        } else {
            round.quiz = None;
            overlay.say(format!("reloaded: the term has changed, so the practice is over. {}", round.score.brief()));
        }
        return Ok(());
    };
    if has_same_rules(&session.inputs[session.at.input], new) {
        session.set_workspace(workspace, TermPosition { term, ..session.at });
        return Ok(());
    }
    session.at.term = term;
    reload::reopen(session, workspace)?;
    let (Some(old), Some(navigator)) = (&mut round.quiz, &mut session.navigator) else { return Ok(()) };
    let mut quiz = Quiz::on(navigator);
    if let (Some(practice), Some(before)) = (&mut quiz.practice, &old.practice)
        && practice.resume(before)
    {
        old.practice = quiz.practice;
    } else {
        round.remember_field();
        round.show_quiz(quiz);
        overlay.say("reloaded: the new rules give another derivation, so its questions start again");
    }
    Ok(())
}

/// Where a task's term stands in a workspace. Terms may have been added or removed around it.
fn index_of(old: &Task, workspace: &Workspace, former: usize) -> Option<usize> {
    let is_same = |task: Task| task.title() == old.title() && task.goal.terms() == old.goal.terms();
    let items = (0..workspace.program.items.len()).filter(|&item| workspace.task(item).is_ok_and(is_same));
    items.min_by_key(|item| item.abs_diff(former))
}

fn has_same_rules(old: &OpenInput, new: &OpenInput) -> bool {
    let texts = |input: &OpenInput| input.settings.setup.files.iter().map(|file| file.text.clone()).collect::<Vec<_>>();
    texts(old) == texts(new) && written_flags(&old.source) == written_flags(&new.source)
}
