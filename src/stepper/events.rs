//! Which part of the stepper each event goes to.

use std::sync::Arc;

use super::actions::perform;
use super::app::App;
use super::dialogs::menu::OpenMenu;
use super::dialogs::{Dialog, InfoText, Prompt};
use super::interface::{Direction, Event, InputMode, Interactive, Request, Screen};
use super::keymap::{self, Action, WHEEL_LINES, scroll_distance};
use super::screen::pane_state::Target;
use super::session::{OpenInput, Session, reload};
use super::{dialog_keys, graph, panes, practice};
use crate::syntax::{Result, Source, Text};

impl Interactive for App {
    fn handle(&mut self, event: &Event) -> Option<Request> {
        if matches!(event, Event::Key(_) | Event::Paste(_)) {
            self.overlay.message = None;
        }
        let outcome = route(self, event);
        self.overlay.report(outcome);
        if self.session.navigator.is_none() && self.overlay.dialog.is_none() {
            self.overlay.open_examples();
        }
        if std::mem::take(&mut self.session.has_changed) && self.graph.take().is_some() {
            self.open_graph();
        }
        self.request.take()
    }

    fn screen(&mut self, columns: usize, rows: usize) -> Screen {
        panes::compose(self, columns, rows)
    }

    fn input_mode(&self) -> InputMode {
        match self.overlay.dialog {
            Some(Dialog::Prompt { prompt: Prompt::Term, .. }) => InputMode::Editor,
            Some(Dialog::Prompt { .. } | Dialog::Menu(OpenMenu { search: Some(_), .. })) => InputMode::Prompt,
            None if self.round.quiz.is_some() => InputMode::Prompt,
            _ => InputMode::Commands,
        }
    }

    fn exit_text(&mut self) -> Vec<String> {
        if let Some(Dialog::Prompt { prompt: Prompt::Term, field }) = self.overlay.dialog.take() {
            self.editor.close(&field, &self.session);
        }
        let heading = (!self.editor.history.is_empty()).then(|| Text::plain("# typed in paso"));
        let lines = heading.into_iter().chain(self.editor.history.iter().map(Text::plain)).chain(self.round.summary());
        lines.map(|line| line.spelled(self.options.ascii).as_str().into()).collect()
    }
}

/// The user's input goes to the dialog, or else to practice, or else to the graph, or else to the main screen.
fn route(app: &mut App, event: &Event) -> Result<()> {
    let clicked = if let Event::Click(cell) = event { app.panes.last.target_at(*cell) } else { None };
    match event {
        Event::Timer => play_on(app)?,
        Event::FilesChanged(files) => reload_files(app, files)?,
        Event::Saved(outcome) => dialog_keys::finish_saving(app, outcome),
        _ if app.overlay.dialog.is_some() => dialog_keys::handle(app, event, clicked)?,
        _ if app.round.quiz.is_some() => {
            let legend = &app.panes.last.legend;
            practice::keys::handle(&mut app.round, event, legend, &mut app.session, &mut app.overlay)
        }
        Event::Paste(text) => app.open_editor(Some(text)),
        _ => action_of(app, event, clicked)?.map_or(Ok(()), |action| perform(app, action))?,
    }
    Ok(())
}

/// The action that a key or the wheel stands for. What only selects or scrolls is done here.
fn action_of(app: &mut App, event: &Event, clicked: Option<Target>) -> Result<Option<Action>> {
    let Some(navigator) = &mut app.session.navigator else { return Ok(None) };
    if app.graph.is_some() {
        return graph::keys::handle(&mut app.graph, event, clicked, navigator, app.options.ascii);
    }
    match (event, clicked) {
        (Event::Key(key), _) => return Ok(keymap::action(*key)),
        (Event::Wheel(Direction::Left | Direction::Right, _), _) => {}
        (Event::Wheel(_, cell), _) if app.panes.last.tree_rows.contains(&cell.row) => {
            let lines = scroll_distance(event) * WHEEL_LINES as isize;
            if app.panes.is_inspecting { app.panes.scroll_syntax(lines) } else { navigator.viewpoint.scroll_by(lines) }
        }
        (Event::Wheel(Direction::Up, _), _) => return Ok(Some(Action::Back)),
        (Event::Wheel(Direction::Down, _), _) => return Ok(Some(Action::Forward)),
        (_, Some(Target::Step(index))) => navigator.go_to_step(index),
        (_, Some(Target::Node(node))) => navigator.select(Some(node)),
        _ => {}
    }
    Ok(None)
}

/// Makes the next move of a run that plays, unless a dialog hides it.
fn play_on(app: &mut App) -> Result<()> {
    let mut goes_on = app.is_playing;
    if goes_on && app.overlay.dialog.is_none() {
        perform(app, Action::Forward)?;
        goes_on = app.session.navigator.as_ref().is_some_and(|navigator| navigator.ending().is_none());
    }
    app.set_playing(goes_on);
    Ok(())
}

fn reload_files(app: &mut App, files: &Result<Vec<Arc<Source>>>) -> Result<()> {
    let App { session, overlay, round, .. } = app;
    overlay.dialog.take_if(|dialog| matches!(dialog, Dialog::Info { text: InfoText::ReloadError(_), .. }));
    overlay.say("reloaded");
    let reopen = |session: &mut Session, input: &OpenInput| match round.quiz {
        Some(_) => practice::reload::reopen(round, input, session, overlay),
        None => reload::reopen(session, input.workspace()?),
    };
    let outcome = files.clone().and_then(|files| reload::reload(session, &files, reopen));
    session.is_stale = outcome.is_err();
    let is_typing = matches!(overlay.dialog, Some(Dialog::Prompt { .. })) || round.quiz.is_some();
    match (outcome, session.remark()) {
        (Ok(()), None) => {}
        (Ok(()), Some(remark)) => overlay.say(format!("reloaded; {remark}")),
        (Err(error), _) if is_typing => return Err(error),
        (Err(error), _) => {
            overlay.message = None;
            overlay.show(InfoText::ReloadError(error));
        }
    }
    Ok(())
}
