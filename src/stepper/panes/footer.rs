//! The last line of the screen: the keys that matter now.

use std::collections::BTreeMap;

use crate::render::layout::Page;
use crate::stepper::app::App;
use crate::stepper::dialogs::menu::Menu;
use crate::stepper::dialogs::{Dialog, InfoText, Prompt};
use crate::stepper::practice::quiz::Quiz;
use crate::stepper::screen::help::{hints, joined};
use crate::stepper::session::Session;
use crate::stepper::session::navigator::Navigator;
use crate::syntax::Text;
use crate::teach::practice::Question;

pub fn footer(app: &App, page: &Page) -> Text {
    let App { session, round, .. } = app;
    let keys = match (&app.overlay.dialog, &session.navigator, &app.graph, &round.quiz) {
        (Some(dialog), ..) => return hints(in_dialog(dialog, round.is_over), page),
        (None, None, ..) => Vec::new(),
        (None, Some(navigator), Some(view), _) => in_graph(view.can_grow(), navigator),
        (None, Some(navigator), _, Some(quiz)) => {
            in_practice(quiz, navigator, round.has_all_terms && session.term_after(session.at).is_some())
        }
        (None, Some(navigator), ..) => return on_main_screen(session, navigator, app.panes.is_inspecting, page),
    };
    hints(&keys.into_iter().filter_map(|(hint, matters)| matters.then_some(hint)).collect::<Vec<_>>(), page)
}

fn in_dialog(dialog: &Dialog, is_round_over: bool) -> &'static [&'static str] {
    match dialog {
        Dialog::Info { text: InfoText::PracticeSummary, .. } if is_round_over => &["p practise again", "q quit"],
        Dialog::Info { text: InfoText::PracticeSummary, .. } => &["p go on practising", "q quit"],
        Dialog::Info { .. } => &["↑↓ scroll", "Esc close"],
        Dialog::Prompt { prompt: Prompt::Term, .. } => {
            &["Enter run", "↑↓ history", "Ctrl-U clear", "Ctrl-J new line", "Esc keep for later"]
        }
        Dialog::Prompt { .. } => &["Enter go on", "Esc cancel"],
        Dialog::Menu(menu) => match menu.kind {
            Menu::Examples if menu.search.is_some() => &["type to search", "↑↓ select", "Enter open", "Esc show all"],
            Menu::Examples => &["↑↓ select", "Enter open", "/ search", "e type a term", "? help", "q quit"],
            Menu::Rules => &["↑↓ select", "Space switch on or off", "Esc close"],
            Menu::Choices => &["↑↓ select", "Enter take it", "Esc close"],
            Menu::Save => &["↑↓ select", "Enter go on", "Esc close"],
        },
    }
}

fn in_graph(can_grow: bool, navigator: &Navigator) -> Vec<(&'static str, bool)> {
    vec![
        ("←↑↓→ select", true),
        ("Enter go there", true),
        ("+ more", can_grow),
        ("? help", true),
        ("x save", true),
        ("s strategy", navigator.language().variant.strategy.is_some()),
        ("r rules", true),
        ("Esc back", true),
    ]
}

fn in_practice(quiz: &Quiz, navigator: &Navigator, has_next_term: bool) -> Vec<(&'static str, bool)> {
    let Some(question) = quiz.question() else {
        let enter = match navigator.scene.step {
            _ if navigator.is_waiting() => "Enter give the number",
            Some(_) if quiz.practice.is_some() => "Enter next step",
            _ if has_next_term => "Enter next term",
            _ => "Enter summary",
        };
        return vec![(enter, true), ("w why", navigator.scene.why.is_some()), ("Esc end", true)];
    };
    let is_untried = quiz.is_blank() && !quiz.has_tried;
    vec![
        ("←→ move", quiz.is_pointing()),
        (if quiz.is_pointing() { "Enter pick" } else { "Enter answer" }, true),
        ("↑ edit the term", is_untried && quiz.term_to_edit().is_some()),
        ("↑ recall", quiz.is_blank() && quiz.has_tried),
        ("↓ choose", is_untried && matches!(question, Question::Rule(_))),
        (if quiz.tab_shows_the_answer() { "Tab show the answer" } else { "Tab complete" }, true),
        ("? help", quiz.is_blank()),
        ("Ctrl-U clear", !quiz.is_blank()),
        ("Ctrl-N skip term", has_next_term),
        ("Esc end", true),
    ]
}

/// As many keys as fit. They are listed with the most useful first, and stand in the order of their numbers.
fn on_main_screen(session: &Session, navigator: &Navigator, is_inspecting: bool, page: &Page) -> Text {
    let is_building = navigator.is_building();
    let is_tree = navigator.run.is_none() || is_building;
    let keys = [
        (16, "? help", true),
        (17, "q quit", true),
        (0, if is_tree { "←→ build" } else { "←→ step" }, true),
        (3, "Esc back", is_inspecting || session.suspended.is_some() || !navigator.viewpoint.zooms.is_empty()),
        (5, "w why", navigator.ending().is_some() && navigator.scene.why.is_some()),
        (7, "G graph", navigator.run.is_some() && navigator.has_choices()),
        (8, "p practise", navigator.tree().is_some_and(|tree| tree.fault.is_none() || is_building)),
        (10, "x save", true),
        (11, "Tab next term", session.term_count() > 1),
        (9, "e edit term", true),
        (1, "End whole", is_building),
        (4, if is_tree { "b whole" } else { "b build" }, navigator.scene.step.is_some()),
        (2, "↑↓ select", navigator.tree().is_some_and(|tree| tree.size() > 1)),
        (6, "c choose", navigator.has_choices()),
        (12, "m mode", true),
        (13, "s strategy", navigator.language().variant.strategy.is_some()),
        (14, "r rules", true),
        (15, "t panes", true),
    ];
    let mut kept = BTreeMap::new();
    for (position, hint, _) in keys.into_iter().filter(|&(.., matters)| matters) {
        kept.insert(position, hint);
        if joined(kept.values(), page).width() > page.width {
            kept.remove(&position);
        }
    }
    joined(kept.values(), page)
}
