//! Opening the reduction graph, and what the keys and the mouse do in it.

use crossterm::event::{Event, KeyCode, KeyEvent, MouseButton, MouseEvent, MouseEventKind};

use super::app::App;
use super::dialog::{Prompt, SaveScope};
use super::field::Field;
use super::graph::{Direction, GraphSelection, GraphView};
use super::keymap::{self, Action};
use crate::syntax::{Error, Result};

/// The keys and the signs, as the help and `docs/reference/stepper.md` have them.
pub const HELP: &[(&str, &str)] = &[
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

/// Rows that one notch of the wheel scrolls.
const WHEEL: usize = 3;

impl App {
    pub fn open_graph(&mut self) -> Result<()> {
        if let Some(outer) = self.outer.take() {
            self.walk = Some(outer);
        }
        let Some(walk) = &mut self.walk else { return Ok(()) };
        self.graph = Some(GraphView::opening(walk, self.options.ascii)?);
        Ok(())
    }

    /// Explores the graph again after a change to the term, the rules or the notation. It closes where there is none.
    pub fn renew_graph(&mut self) {
        if self.graph.take_if(|view| view.is_outdated).is_some() {
            self.attempt(App::open_graph);
        }
    }

    /// Takes a key or a click, and gives back the action of one that does the same as outside the graph.
    pub fn answer_graph(&mut self, event: &Event) -> Option<Action> {
        match event {
            Event::Key(key) => return self.press_in_graph(*key),
            Event::Mouse(mouse) => self.point_in_graph(*mouse),
            _ => {}
        }
        None
    }

    fn press_in_graph(&mut self, key: KeyEvent) -> Option<Action> {
        if key.code == KeyCode::Char('+') {
            self.attempt(App::explore_further);
        }
        let action = keymap::action(key)?;
        let view = self.graph.as_mut()?;
        match action {
            Action::Back => view.select_towards(Direction::Left),
            Action::Forward => view.select_towards(Direction::Right),
            Action::SelectUp => view.select_towards(Direction::Up),
            Action::SelectDown => view.select_towards(Direction::Down),
            Action::First => view.select(GraphSelection::Node(0)),
            Action::Last => view.select(GraphSelection::Node(*view.trail.last()?)),
            Action::Fold => self.attempt(App::go_to_selection),
            Action::Leave | Action::Graph => self.graph = None,
            Action::Export => {
                self.ask(Prompt::FileName(SaveScope::Graph), Field::suggesting(SaveScope::Graph.file_name()))
            }
            Action::Strategy | Action::Unfold | Action::Digits | Action::Abstract => {
                view.is_outdated = true;
                return Some(action);
            }
            Action::Rules | Action::Edit | Action::Examples | Action::NextTerm | Action::PreviousTerm => {
                return Some(action);
            }
            Action::Help | Action::Quit => return Some(action),
            _ => {}
        }
        None
    }

    fn point_in_graph(&mut self, mouse: MouseEvent) {
        let Some(view) = &mut self.graph else { return };
        match (mouse.kind, &mut view.scroll) {
            (MouseEventKind::ScrollUp, Some(scroll)) => scroll.y = scroll.y.saturating_sub(WHEEL),
            (MouseEventKind::ScrollDown, Some(scroll)) => scroll.y += WHEEL,
            (MouseEventKind::ScrollLeft, Some(scroll)) => scroll.x = scroll.x.saturating_sub(WHEEL),
            (MouseEventKind::ScrollRight, Some(scroll)) => scroll.x += WHEEL,
            (MouseEventKind::Down(MouseButton::Left), _) => return self.click_in_graph(mouse.row, mouse.column),
            _ => return,
        }
        view.is_loose = true;
    }

    /// One click selects, and another goes there.
    fn click_in_graph(&mut self, row: u16, column: u16) {
        let Some(view) = &mut self.graph else { return };
        let node = self.shown.nodes.at(row.into(), column.into()).map(GraphSelection::Node);
        let edge = self.shown.edges.at(row.into(), column.into()).map(GraphSelection::Edge);
        match node.or(edge) {
            Some(part) if part == view.selected => self.attempt(App::go_to_selection),
            Some(part) => view.selected = part,
            None => {}
        }
    }

    fn go_to_selection(&mut self) -> Result<()> {
        match (self.graph.take(), &mut self.walk) {
            (Some(view), Some(walk)) => view.steer(walk),
            _ => Ok(()),
        }
    }

    fn explore_further(&mut self) -> Result<()> {
        let (Some(view), Some(walk)) = (&mut self.graph, &mut self.walk) else { return Ok(()) };
        if !view.can_grow() {
            let reason = view.graph().reason(&view.captions.task, &walk.printer);
            return Err(Error::new(reason.unwrap_or_else(|| "this is the whole graph".into())));
        }
        let mut larger = GraphView::of(walk, view.more_terms(), self.options.ascii)?;
        if larger.terms() <= view.terms() {
            return Err(Error::new("a larger graph cannot be drawn; `paso graph` lists it"));
        }
        if let GraphSelection::Node(node) = view.selected
            && let Some(same) = larger.graph().find(&view.graph().nodes[node].configuration)
        {
            larger.select(GraphSelection::Node(same));
        }
        *view = larger;
        Ok(())
    }

    /// The keys that matter now, the most useful first, and Esc last.
    pub fn graph_hints(&self) -> Vec<&'static str> {
        let hints = [
            ("←↑↓→ select", true),
            ("Enter go there", true),
            ("+ more", self.graph.as_ref().is_some_and(GraphView::can_grow)),
            ("? help", true),
            ("x save", true),
            ("s strategy", self.walk.as_ref().is_some_and(|walk| walk.language().variant.strategy.is_some())),
            ("r rules", true),
            ("Esc back", true),
        ];
        hints.into_iter().filter(|&(_, matters)| matters).map(|(hint, _)| hint).collect()
    }
}
