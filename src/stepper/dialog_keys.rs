//! What the keys do while a dialog is open, and what is done with the answer.

use super::app::App;
use super::dialogs::field::Field;
use super::dialogs::menu::{Menu, MenuCommand, OpenMenu};
use super::dialogs::save::{self, SaveScope};
use super::dialogs::{Dialog, InfoText, Prompt};
use super::interface::KeyCode::{Char, Enter, Esc};
use super::interface::{Event, Modifiers, Request, SaveOutcome};
use super::keymap::scroll_distance;
use super::screen::pane_state::Target;
use super::session::semantics;
use crate::engine::NodeId;
use crate::render::export::Options;
use crate::syntax::{Error, Result};
use crate::workspace::read_integer;

pub fn handle(app: &mut App, event: &Event, clicked: Option<Target>) -> Result<()> {
    let Some(dialog) = &mut app.overlay.dialog else { return Ok(()) };
    let is_summary = matches!(dialog, Dialog::Info { text: InfoText::PracticeSummary, .. });
    match (dialog, event, event.key_code()) {
        (Dialog::Prompt { prompt, field }, _, Some(Esc)) => {
            if *prompt == Prompt::Term {
                app.editor.close(field, &app.session);
            }
            app.overlay.dialog = None;
        }
        // In the editor, Enter with a modifier starts a new line.
        (Dialog::Prompt { prompt, .. }, Event::Key(key), Some(Enter))
            if key.modifiers == Modifiers::NONE || *prompt != Prompt::Term =>
        {
            submit_prompt(app)
        }
        (Dialog::Prompt { field, .. }, ..) => field.edit(event),

        (_, _, Some(Char('q') | Enter | Esc)) if is_summary => app.request = Some(Request::Quit),
        (_, _, Some(Char('p'))) if is_summary => {
            app.overlay.dialog = None;
            if app.round.is_over {
                app.round.restart(&mut app.session, &mut app.overlay);
            }
        }
        (Dialog::Info { .. } | Dialog::Menu(OpenMenu { search: None, .. }), Event::Paste(text), _) if !is_summary => {
            app.open_editor(Some(text))
        }
        // Any key that does not scroll closes a text.
        (Dialog::Info { .. }, _, Some(_)) if !is_summary && scroll_distance(event) == 0 => app.overlay.dialog = None,
        (Dialog::Info { first_line, .. }, ..) => *first_line = first_line.saturating_add_signed(scroll_distance(event)),

        (Dialog::Menu(menu), ..) => {
            let entry = if let Some(Target::MenuEntry(entry)) = clicked { Some(entry) } else { None };
            match menu.handle(event, entry, menu.entry_count(app.session.navigator.as_ref())) {
                Some(MenuCommand::Pick) => pick(app)?,
                Some(MenuCommand::Close) => app.overlay.dialog = None,
                Some(MenuCommand::Edit) => app.open_editor(None),
                Some(MenuCommand::Help) => app.overlay.show(InfoText::Help),
                Some(MenuCommand::Quit) => app.request = Some(Request::Quit),
                None => {}
            }
        }
    }
    Ok(())
}

/// Acts on the chosen entry of the open menu.
fn pick(app: &mut App) -> Result<()> {
    let Some(Dialog::Menu(menu)) = &app.overlay.dialog else { return Ok(()) };
    match (menu.kind, &mut app.session.navigator) {
        (Menu::Rules, _) => semantics::toggle(&mut app.session, menu.chosen)?,
        (Menu::Save, _) => app.overlay.ask_file_name(SaveScope::IN_MENU[menu.chosen].0),
        (Menu::Examples, _) => {
            app.session.add(menu.examples()[menu.chosen].open(&app.session.given)?, Vec::new())?;
            app.overlay.dialog = None;
            app.announce_input();
        }
        (Menu::Choices, Some(navigator)) => {
            navigator.choose(menu.chosen);
            app.overlay.dialog = None;
        }
        (Menu::Choices, None) => {}
    }
    Ok(())
}

/// Closes the open prompt, unless its answer is refused or its file has yet to be written.
fn submit_prompt(app: &mut App) {
    let Some(Dialog::Prompt { prompt, field }) = app.overlay.dialog.take() else { return };
    let outcome = take_answer(app, &prompt, &field);
    if outcome.is_err() || app.pending_save.is_some() {
        app.overlay.ask_with(prompt, field);
    }
    outcome.unwrap_or_else(|error| app.overlay.reject_answer(error));
}

fn take_answer(app: &mut App, prompt: &Prompt, field: &Field) -> Result<()> {
    let text = field.text().trim();
    match (prompt, &mut app.session.navigator) {
        (Prompt::Term, _) => {
            app.editor.submit(field, &mut app.session)?;
            app.announce_input();
        }
        (_, None) => {}
        (Prompt::Step, Some(navigator)) => {
            let number = text.replace([',', '_'], "").parse::<usize>();
            let index = number.map_err(|_| Error::new("a step is a number from 1 on"))?.saturating_sub(1);
            if navigator.run.is_some() { navigator.go_to_step(index) } else { navigator.go_to_rule(NodeId::new(index)) }
        }
        (Prompt::Rule, Some(navigator)) => {
            let selected = navigator.selected_rule().map(|rule| navigator.language().rules[rule].name.clone());
            app.rule_query = if text.is_empty() { selected } else { Some(text.into()) };
            app.find_rule(true)?;
        }
        (Prompt::Number, Some(navigator)) => {
            let number = read_integer(text).ok_or_else(|| Error::new("the program reads an integer, such as 6 or -7"));
            navigator.supply_input(number?);
            if app.round.quiz.is_some() {
                app.round.ask(&mut app.session, &mut app.overlay);
            }
        }
        (Prompt::FileName(scope), _) => start_saving(app, *scope, text, false)?,
        (Prompt::Overwrite(scope, name), _) if ["y", "yes"].contains(&text.to_lowercase().as_str()) => {
            start_saving(app, *scope, name, true)?
        }
        (Prompt::Overwrite(scope, name), _) => app.overlay.ask_with(Prompt::FileName(*scope), Field::suggesting(name)),
    }
    Ok(())
}

fn start_saving(app: &mut App, scope: SaveScope, name: &str, may_overwrite: bool) -> Result<()> {
    let Some(navigator) = &app.session.navigator else { return Ok(()) };
    let options = Options { layout: app.panes.layout.unwrap_or_default(), ..app.options };
    let (pending, bytes) = save::prepare(scope, name, navigator, app.graph.as_ref().map(|it| &it.captions), options)?;
    app.pending_save = Some(pending);
    app.request = Some(Request::Save { name: name.into(), bytes, may_overwrite });
    Ok(())
}

pub fn finish_saving(app: &mut App, outcome: &SaveOutcome) {
    let Some(pending) = app.pending_save.take() else { return };
    match outcome {
        SaveOutcome::Written => {
            app.overlay.dialog = None;
            app.overlay.say(pending.message);
        }
        SaveOutcome::AlreadyExists => app.overlay.ask(Prompt::Overwrite(pending.scope, pending.name)),
        SaveOutcome::Failed(reason) => app.overlay.reject_answer(save::cannot_write(&pending.name, reason)),
    }
}
