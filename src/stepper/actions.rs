//! What each key of the main screen does. `keymap.rs` says which key stands for which action.

use super::app::App;
use super::dialogs::menu::{Menu, OpenMenu};
use super::dialogs::save::SaveScope;
use super::dialogs::{InfoText, Prompt};
use super::interface::Request;
use super::keymap::Action;
use super::session::semantics;
use crate::render::layout::Layout;
use crate::syntax::Result;

/// An error is shown in place of the footer.
pub fn perform(app: &mut App, action: Action) -> Result<()> {
    let was_playing = std::mem::take(&mut app.is_playing);
    let App { session, overlay, panes, .. } = app;
    let Some(navigator) = &mut session.navigator else {
        return Ok(());
    };
    // Premises stand above their conclusion in a tree, and below it in an outline.
    let to_premises = if panes.last.layout == Layout::Tree { Action::SelectUp } else { Action::SelectDown };
    let selected = navigator.viewpoint.selected;
    match action {
        Action::Forward | Action::Back => navigator.advance(action == Action::Forward),
        Action::First if navigator.run.is_some() => navigator.go_to_step(0),
        Action::First => navigator.build(0),
        Action::Last if navigator.run.is_some() && !navigator.is_building() => navigator.go_to_step(usize::MAX),
        Action::Last => navigator.build(usize::MAX),
        Action::GoTo => overlay.ask(Prompt::Step),
        Action::NextUse | Action::PreviousUse if app.rule_query.is_some() => {
            app.find_rule(action == Action::NextUse)?
        }
        Action::Find | Action::NextUse | Action::PreviousUse => overlay.ask(Prompt::Rule),
        Action::Play => app.set_playing(!was_playing),
        Action::Graph => app.open_graph(),

        Action::SelectUp if panes.is_inspecting => panes.scroll_syntax(-1),
        Action::SelectDown if panes.is_inspecting => panes.scroll_syntax(1),
        Action::SelectUp | Action::SelectDown => navigator.select_neighbour(action == to_premises),
        Action::Conclusion => navigator.select(navigator.tree().and_then(|tree| tree.parent(selected))),
        Action::Sibling => navigator.select_sibling(),
        Action::Fold => navigator.toggle_fold(),
        Action::ZoomIn => navigator.viewpoint.zoom_in(),
        Action::Leave if panes.is_inspecting => panes.is_inspecting = false,
        Action::Leave if session.suspended.is_some() && navigator.viewpoint.zooms.is_empty() => {
            session.close_substitution()
        }
        Action::Leave => navigator.viewpoint.zoom_out(),
        Action::InFull => overlay.show(InfoText::InFull),
        Action::Outline => {
            panes.toggle_layout();
            navigator.viewpoint.scroll = None;
        }
        Action::Panes => panes.toggle_side_panes(),

        Action::Unfold => session.restyle(|style| style.folded ^= true),
        Action::Digits => session.restyle(|style| style.digits ^= true),
        Action::Abstract => session.restyle(|style| style.abstract_syntax ^= true),

        Action::Build => navigator.toggle_building(),
        Action::Practice => app.round.start_here(navigator)?,
        Action::Why => overlay.show(InfoText::Why),
        Action::Substitution => session.open_substitution()?,
        Action::Inspect => panes.is_inspecting ^= true,

        Action::Mode => semantics::next_mode(session)?,
        Action::Strategy => overlay.say(semantics::next_strategy(session)?),
        Action::Choose => overlay.open_menu(OpenMenu::of_choices(navigator)?),
        Action::Rules => overlay.open_menu(OpenMenu::of_rules(navigator)),

        Action::Edit => app.open_editor(None),
        Action::NextTerm | Action::PreviousTerm => session.cycle_terms(action == Action::NextTerm)?,
        Action::Examples => overlay.open_examples(),
        Action::Save if app.graph.is_some() => overlay.ask_file_name(SaveScope::Graph),
        Action::Save => overlay.open_menu(OpenMenu::new(Menu::Save, 0)),
        Action::Help => overlay.show(InfoText::Help),
        Action::Quit => app.request = Some(Request::Quit),
    }
    if matches!(action, Action::Forward | Action::Last) && app.session.is_waiting() {
        app.overlay.ask(Prompt::Number);
    }
    Ok(())
}
