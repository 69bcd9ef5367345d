//! What the keys and the mouse do in the reduction graph.

use super::reroute::go_to_selection;
use super::selection::GraphSelection;
use super::view::GraphView;
use crate::stepper::interface::{Direction, Event, KeyCode};
use crate::stepper::keymap::{self, Action, WHEEL_LINES};
use crate::stepper::screen::pane_state::Target;
use crate::stepper::session::navigator::Navigator;
use crate::syntax::Result;

/// The keys, as the help and `docs/reference/stepper.md` have them.
pub const KEYS: &[(&str, &str)] = &[
    ("↑ ↓", "along the edges, those of the run first"),
    ("← →", "to the next node or edge in the row"),
    ("Home End", "to the first and the last term of the run"),
    ("Enter", "go there: the run takes that path"),
    ("+", "explore twice as many terms"),
    ("s r", "next strategy; switch rules and extensions"),
    ("d 0 A", "change the notation"),
    ("e E Tab", "another term"),
    ("x", "save the graph"),
    ("Esc G", "back to the derivation"),
];

/// Handles an event if the graph is open, and may close it. Returns an action that is left for the main screen.
pub fn handle(
    graph: &mut Option<GraphView>,
    event: &Event,
    clicked: Option<Target>,
    navigator: &mut Navigator,
    ascii: bool,
) -> Result<Option<Action>> {
    let Some(view) = graph else { return Ok(None) };
    let mut action = None;
    let clicked = match clicked {
        Some(Target::GraphNode(node)) => Some(GraphSelection::Node(node)),
        Some(Target::GraphEdge(edge)) => Some(GraphSelection::Edge(edge)),
        _ => None,
    };
    match (event, clicked) {
        (Event::Key(key), _) if key.code == KeyCode::Char('+') => view.grow(navigator, ascii)?,
        (Event::Key(key), _) => action = keymap::action(*key),
        (Event::Wheel(direction, _), _) => scroll(view, *direction),
        // One click selects, and another acts as Enter.
        (_, Some(part)) if part == view.selected => action = Some(Action::Fold),
        (_, Some(part)) => view.selected = part,
        _ => {}
    }
    let Some(action) = action else { return Ok(None) };
    match action {
        Action::Back => view.select_towards(Direction::Left),
        Action::Forward => view.select_towards(Direction::Right),
        Action::SelectUp => view.select_towards(Direction::Up),
        Action::SelectDown => view.select_towards(Direction::Down),
        Action::First => view.select(GraphSelection::Node(0)),
        Action::Last => view.select(GraphSelection::Node(view.run_nodes[view.run_nodes.len() - 1])),
        Action::Fold => graph.take().map_or(Ok(()), |view| go_to_selection(&view, navigator))?,
        Action::Leave | Action::Graph => *graph = None,
        // These do the same as outside the graph, and the rest do nothing here.
        Action::Strategy | Action::Rules | Action::Unfold | Action::Digits | Action::Abstract => {
            return Ok(Some(action));
        }
        Action::Edit | Action::Examples | Action::NextTerm | Action::PreviousTerm => return Ok(Some(action)),
        Action::Save | Action::Help | Action::Quit => return Ok(Some(action)),
        _ => {}
    }
    Ok(None)
}

fn scroll(view: &mut GraphView, direction: Direction) {
    let Some(scroll) = &mut view.scroll else { return };
    match direction {
        Direction::Up => scroll.y = scroll.y.saturating_sub(WHEEL_LINES),
        Direction::Down => scroll.y += WHEEL_LINES,
        Direction::Left => scroll.x = scroll.x.saturating_sub(WHEEL_LINES),
        Direction::Right => scroll.x += WHEEL_LINES,
    }
    view.is_scrolled_away = true;
}
