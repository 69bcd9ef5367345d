//! The screen, put together from its panes. Each pane is a function of the state that it shows.
//!
//! Drawing changes nothing but scroll positions, the heights of the panes, and how far the run has been looked ahead.

mod footer;
mod graph;
mod header;
mod menu;
mod practice;
mod prompt;
mod step;
mod term;
mod term_content;
mod texts;
mod tree;

use super::app::App;
use super::dialogs::menu::{Menu, OpenMenu};
use super::dialogs::{Dialog, InfoText, Prompt};
use super::interface::Screen;
use super::screen::builder::{ScreenBuilder, too_small};
use super::screen::heights::{PROMPT_ROWS, Room, titled};
use super::screen::pane_state::ScreenMap;
use crate::render::layout::Page;
use crate::syntax::{Printer, Role, Text};

pub fn compose(app: &mut App, columns: usize, rows: usize) -> Screen {
    let printer = app.session.navigator.as_ref().map_or_else(Printer::default, |navigator| navigator.printer.clone());
    let page = Page { printer, width: columns, ascii: app.options.ascii };
    // The layout is that of the last tree, even if this screen has none.
    app.panes.last = ScreenMap { layout: app.panes.last.layout, ..ScreenMap::default() };
    let Some(mut screen) = ScreenBuilder::new(&page, rows) else { return too_small(&page) };
    screen.map.layout = app.panes.last.layout;
    header::draw(&mut screen, &app.session, app.is_playing, app.round.quiz.is_some());
    // The rows between the header and the frame's last line.
    let body = rows - 3;
    match &app.overlay.dialog {
        None if app.round.quiz.is_some() => {
            practice::draw(&mut screen, &mut app.round, &mut app.session, app.panes.layout, body)
        }
        None => main_panes(&mut screen, app, Room { rows: body, side: app.panes.has_side_panes }),
        Some(Dialog::Prompt { prompt, .. }) if *prompt != Prompt::Term => {
            main_panes(&mut screen, app, Room { rows: body - titled(PROMPT_ROWS), side: Some(false) });
            dialog_pane(&mut screen, app, PROMPT_ROWS);
        }
        Some(dialog) => {
            if is_about_the_term(dialog) && body > 3 * PROMPT_ROWS {
                term::draw_above_dialog(&mut screen, &app.session, app.round.quiz.as_ref(), body / 4);
            }
            let height = body - screen.lines.len();
            dialog_pane(&mut screen, app, height);
        }
    }
    if screen.lines.len() < rows - 1 {
        screen.close(Text::default(), Text::default());
    }
    screen.lines.push(page.clip(footer::footer(app, &page)));
    if let Some(message) = &app.overlay.message {
        screen.cover_foot(message);
    }
    let finished;
    (finished, app.panes.last) = screen.finish();
    finished
}

fn main_panes(screen: &mut ScreenBuilder, app: &mut App, room: Room) {
    let has_prompt = app.overlay.dialog.is_some();
    match (&mut app.graph, &app.round.quiz) {
        (Some(view), _) => graph::draw(screen, view, room.rows, has_prompt),
        (None, Some(quiz)) => practice::draw_work(screen, quiz, &mut app.session, app.panes.layout, room),
        (None, None) => step::draw(screen, &mut app.session, &mut app.panes, room, has_prompt),
    }
}

fn dialog_pane(screen: &mut ScreenBuilder, app: &mut App, height: usize) {
    let navigator = app.session.navigator.as_ref();
    match &mut app.overlay.dialog {
        Some(Dialog::Info { text, first_line }) => {
            let (title, lines) = texts::text(text, &app.session, &app.round, app.graph.is_some(), &screen.inner());
            screen.scrolled(Text::new(title, Role::Heading), lines, first_line, height);
        }
        Some(Dialog::Prompt { prompt, field }) => prompt::draw(screen, prompt, field, navigator, height),
        Some(Dialog::Menu(menu)) => menu::draw(screen, menu, navigator, height),
        None => {}
    }
}

fn is_about_the_term(dialog: &Dialog) -> bool {
    matches!(
        dialog,
        Dialog::Info { text: InfoText::Why | InfoText::ReloadError(_), .. }
            | Dialog::Menu(OpenMenu { kind: Menu::Rules | Menu::Save, .. })
    )
}
