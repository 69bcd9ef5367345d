//! What each key and each click does.

use std::time::Instant;

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};

use super::app::App;
use super::dialog::{InfoText, Menu, Prompt};
use super::field::Field;
use super::keymap::Action;
use super::walk::Walk;
use crate::engine::{Goal, NodeId, ROOT, Substitution, Task};
use crate::render::layout::Layout;
use crate::syntax::{Error, Printer, Purpose, Result, Style};
use crate::workspace::Workspace;

/// Lines that one notch of the wheel scrolls.
const WHEEL: usize = 3;

impl App {
    pub fn act(&mut self, action: Action) {
        let was_playing = self.playing.take().is_some();
        let is_zoomed = self.walk.as_ref().is_some_and(|walk| !walk.place.zooms.is_empty());
        match action {
            Action::Play => self.playing = (!was_playing).then(Instant::now),
            Action::GoTo => self.ask(Prompt::Step, Field::default()),
            Action::Find => self.ask(Prompt::Rule, Field::default()),
            Action::NextUse | Action::PreviousUse if self.sought.is_none() => self.ask(Prompt::Rule, Field::default()),
            Action::NextUse | Action::PreviousUse => self.attempt(|app| app.find(action == Action::NextUse)),
            Action::Leave if self.is_inspecting => self.is_inspecting = false,
            Action::Leave if self.outer.is_some() && !is_zoomed => self.walk = self.outer.take(),
            Action::InFull => self.read(InfoText::InFull),
            Action::Why => self.read(InfoText::Why),
            Action::Help => self.read(InfoText::Help),
            Action::Outline => self.toggle_layout(),
            Action::Panes => self.toggle_side_panes(),
            Action::Inspect => self.is_inspecting = !self.is_inspecting,
            Action::Graph => self.attempt(App::open_graph),
            Action::Choose => self.attempt(App::open_choices),
            Action::Substitution => self.attempt(App::work_substitution),
            Action::Practice => self.attempt(App::practise_here),
            Action::Edit => self.open_editor(None),
            Action::NextTerm | Action::PreviousTerm => self.attempt(|app| app.turn(action == Action::NextTerm)),
            Action::Examples => self.open_examples(),
            Action::Mode => self.attempt(App::next_mode),
            Action::Strategy => self.attempt(App::next_strategy),
            Action::Rules => self.open_rules(),
            Action::Unfold => self.restyle(|style| Style { folded: !style.folded, ..style }),
            Action::Digits => self.restyle(|style| Style { digits: !style.digits, ..style }),
            Action::Abstract => self.restyle(|style| Style { abstract_syntax: !style.abstract_syntax, ..style }),
            Action::Export => self.open_menu(Menu::Export, 0),
            Action::Quit => self.is_done = true,
            Action::SelectUp | Action::SelectDown if self.is_inspecting => self.scroll(action == Action::SelectDown, 1),
            _ => {
                if let Some(walk) = &mut self.walk {
                    navigate(walk, action, self.shown.layout);
                }
            }
        }
        if matches!(action, Action::Forward | Action::Last) && self.is_waiting() {
            self.ask(Prompt::Number, Field::default());
        }
    }

    /// Asks for the layout that is not on screen, and on a second press lets the room decide again.
    fn toggle_layout(&mut self) {
        let other = if self.shown.layout == Layout::Tree { Layout::Outline } else { Layout::Tree };
        self.layout = Some(other).filter(|_| self.layout.is_none());
        if let Some(walk) = &mut self.walk {
            walk.place.scroll = None;
        }
    }

    /// Asks for the side panes or against them, and on a second press lets the room decide again.
    fn toggle_side_panes(&mut self) {
        self.has_side_panes = Some(!self.shown.has_side_panes).filter(|_| self.has_side_panes.is_none());
    }

    fn scroll(&mut self, is_down: bool, lines: usize) {
        let moved = |first: usize| if is_down { first + lines } else { first.saturating_sub(lines) };
        if self.is_inspecting {
            self.shown.drawing_scroll = moved(self.shown.drawing_scroll);
        } else if let Some(walk) = &mut self.walk {
            walk.place.scroll = walk.place.scroll.map(moved);
            walk.place.is_loose = true;
        }
    }

    pub fn point(&mut self, mouse: MouseEvent) {
        let row = usize::from(mouse.row);
        let column = usize::from(mouse.column);
        let is_down = mouse.kind == MouseEventKind::ScrollDown;
        match (mouse.kind, &mut self.walk) {
            (MouseEventKind::ScrollUp | MouseEventKind::ScrollDown, _) if self.shown.tree.contains(&row) => {
                self.scroll(is_down, WHEEL)
            }
            (MouseEventKind::ScrollUp | MouseEventKind::ScrollDown, _) => {
                self.act(if is_down { Action::Forward } else { Action::Back })
            }
            (MouseEventKind::Down(MouseButton::Left), Some(walk)) => match self.shown.steps.at(row, column) {
                Some(step) => walk.go(step),
                None => walk.select(self.shown.nodes.at(row, column).map(NodeId::new)),
            },
            _ => {}
        }
    }

    pub fn find(&mut self, is_forward: bool) -> Result<()> {
        let (Some(walk), Some(name)) = (&mut self.walk, &self.sought) else { return Ok(()) };
        let names = || walk.language().rules.iter().map(|rule| rule.name.as_str());
        let unknown = || Error::new(format!("there is no rule `{name}`")).suggest(name, names());
        let name = walk.language().rules.iter().find(|rule| rule.is_named(name)).ok_or_else(unknown)?.name.clone();
        if !walk.find(&name, is_forward) {
            self.say(format!("found no {} use of {name}", if is_forward { "later" } else { "earlier" }));
        }
        Ok(())
    }

    fn restyle(&mut self, change: impl Fn(Style) -> Style) {
        let (Some(walk), Some(workspace)) = (&mut self.walk, &mut self.workspace) else { return };
        let old = walk.printer.style;
        let new = change(old);
        walk.printer.style = new;
        for settings in [&mut workspace.settings, &mut self.inputs[self.at.input].settings] {
            settings.unfolded = !new.folded;
            if new.digits != old.digits {
                settings.digits = Some(new.digits);
            }
            if new.abstract_syntax != old.abstract_syntax {
                settings.abstract_syntax = Some(new.abstract_syntax);
            }
        }
    }

    /// The current input under another strategy.
    fn workspace_under(&self, strategy: Option<String>) -> Result<Workspace> {
        let mut opened = self.inputs[self.at.input].clone();
        opened.settings.setup.strategy = strategy;
        opened.workspace()
    }

    /// Goes to the next mode that takes the term, and says why any was passed over.
    fn next_mode(&mut self) -> Result<()> {
        let (Some(walk), Some(mut workspace)) = (self.main_walk(), self.workspace.clone()) else { return Ok(()) };
        if walk.language().variant.strategy != workspace.language.variant.strategy {
            workspace = self.workspace_under(walk.language().variant.strategy.clone())?;
        }
        let language = workspace.language.clone();
        let task = walk.task().clone();
        if !task.goal.expected.is_empty() && !task.judgment().is_typing() {
            return Err(Error::new("a judgment that is written out chooses its own mode"));
        }
        let mut modes = language.signature.modes.clone();
        let current = modes.iter().position(|&mode| mode == task.mode);
        modes.rotate_left(current.map_or(0, |current| current + 1));
        let mut refusal = Ok(());
        for (mode, form) in modes.into_iter().map(|mode| (mode, language.judgment(mode))) {
            workspace.settings.mode = Some(form.name.clone());
            // An auxiliary judgment is passed over in silence when it is about other terms, or is on screen already.
            let is_new = mode != task.goal.judgment
                && language.signature.sorts[form.slots[form.subject]].admits(task.term().tag());
            if form.purpose == Purpose::Other && !is_new {
                continue;
            }
            match self.enter(workspace.clone(), self.at) {
                Ok(()) => break,
                Err(error) => refusal = Err(Error::new(format!("passed over {}: {}", form.title(), error.message))),
            }
        }
        refusal
    }

    /// Goes on from this step under the next strategy. The steps before it stay as they were.
    fn next_strategy(&mut self) -> Result<()> {
        let Some(language) = self.main_walk().map(Walk::language) else { return Ok(()) };
        let strategies = language.setup().builtin().map_or(&[][..], |builtin| builtin.strategies);
        let current =
            strategies.iter().position(|strategy| Some(strategy.name) == language.variant.strategy.as_deref());
        let none = || Error::new(format!("{} has no strategies; r shows its extensions", language.name()));
        let next = &strategies[(current.ok_or_else(none)? + 1) % strategies.len()];
        let workspace = self.workspace_under(Some(next.name.into()))?;
        // A run cannot go on where its terms or its configurations have other forms, so there it starts again.
        let can_go_on = language.signature.has_forms_of(&workspace.language.signature);
        self.walk = self.outer.take().or(self.walk.take());
        match self.walk.as_mut().filter(|walk| walk.run.is_some() && can_go_on) {
            Some(walk) => {
                walk.switch(&workspace.language);
                self.inputs[self.at.input].settings = workspace.settings.clone();
                self.workspace = Some(workspace);
            }
            None => self.enter(workspace, self.at)?,
        }
        self.say(next.about());
        Ok(())
    }

    fn work_substitution(&mut self) -> Result<()> {
        let Some(walk) = self.walk.as_ref().filter(|_| self.outer.is_none()) else { return Ok(()) };
        let language = walk.language();
        let board = walk.board();
        let nodes = [Some(walk.place.selected), walk.scene.marks().map(|marks| marks.axiom)].into_iter().flatten();
        let mut applied = nodes.filter(|&node| board.is_some_and(|board| board.has_rule(node)));
        let found = applied.find_map(|node| Substitution::at(language, walk.tree()?, node));
        let goal = found.and_then(|found| Goal::substitution(language, &found.body, &found.argument, &found.variable));
        let goal = goal.ok_or_else(|| Error::new("no rule on screen substitutes anything"))?;
        // The rule of the step writes `M{x := N}`, so its working does too.
        let printer = Printer { style: Style { braces: true, ..walk.printer.style }, ..walk.printer.clone() };
        self.outer = self.walk.replace(Walk::new(Task { goal, ..walk.task().clone() }, printer));
        Ok(())
    }
}

fn navigate(walk: &mut Walk, action: Action, layout: Layout) {
    // Premises stand above their conclusion in a tree, and below it in an outline.
    let towards_premises = if layout == Layout::Tree { Action::SelectUp } else { Action::SelectDown };
    let selected = walk.place.selected;
    match action {
        Action::Forward | Action::Back => walk.advance(action == Action::Forward),
        Action::First if walk.run.is_some() => walk.go(0),
        Action::First => walk.build(0),
        Action::Last if walk.run.is_some() && !walk.is_building() => walk.go(usize::MAX),
        Action::Last => walk.build(usize::MAX),
        Action::Build => walk.toggle_building(),
        Action::SelectUp | Action::SelectDown => walk.select_neighbour(action == towards_premises),
        Action::Conclusion => walk.select(walk.tree().and_then(|tree| tree.parent(selected))),
        Action::Across => walk.select(walk.board().and_then(|board| {
            let parent = board.tree.parent(selected)?;
            board.tree.premises(parent).find(|&next| next > selected && board.has_goal(next)).or(Some(parent + 1))
        })),
        Action::Fold if walk.tree().is_some_and(|tree| tree.premises(selected).next().is_some()) => {
            let folded = &mut walk.place.view.folded;
            if !folded.remove(&selected) {
                folded.insert(selected);
            }
        }
        Action::ZoomIn if selected != walk.place.view.root => {
            walk.place.zooms.push(walk.place.view.root);
            walk.place.view.root = selected;
        }
        Action::Leave => walk.place.view.root = walk.place.zooms.pop().unwrap_or(ROOT),
        _ => {}
    }
}
