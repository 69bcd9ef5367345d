//! What each key and each click does.

use std::time::Instant;

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};

use super::app::App;
use super::dialog::{Question, Reading};
use super::keymap::Action;
use super::walk::Walk;
use crate::engine::{Goal, Mode, Substitution, Task};
use crate::layout::Layout;
use crate::rules::same_name;
use crate::syntax::{Error, Result, Style};
use crate::workspace::Workspace;

/// Lines that one notch of the wheel scrolls.
const WHEEL: usize = 3;

impl App {
    pub fn act(&mut self, action: Action) {
        let was_playing = self.playing.take().is_some();
        match action {
            Action::Play => self.playing = (!was_playing).then(Instant::now),
            Action::GoTo => self.ask(Question::Step, ""),
            Action::Find => self.ask(Question::Rule, ""),
            Action::NextUse | Action::PreviousUse if self.sought.is_none() => self.ask(Question::Rule, ""),
            Action::NextUse | Action::PreviousUse => self.attempt(|app| app.find(action == Action::NextUse)),
            Action::Leave if self.is_inspecting => self.is_inspecting = false,
            Action::Leave
                if self.outer.is_some() && self.walk.as_ref().is_some_and(|walk| walk.place.zooms.is_empty()) =>
            {
                self.walk = self.outer.take()
            }
            Action::InFull => self.read(Reading::InFull),
            Action::Why => self.read(Reading::Why),
            Action::Help => self.read(Reading::Help),
            Action::Outline => self.layout = if self.layout == Layout::Tree { Layout::Outline } else { Layout::Tree },
            Action::Panes => self.has_side_panes ^= true,
            Action::Inspect => self.is_inspecting ^= true,
            Action::Choose => self.attempt(App::open_choices),
            Action::Substitution => self.attempt(App::work_substitution),
            Action::Practice => self.attempt(App::start_quiz),
            Action::Edit => self.open_editor(None),
            Action::NextTerm | Action::PreviousTerm => self.attempt(|app| app.turn(action == Action::NextTerm)),
            Action::Examples => self.open_examples(),
            Action::Mode => self.attempt(App::next_mode),
            Action::Strategy => self.attempt(App::next_strategy),
            Action::Rules => self.open_rules(),
            Action::Unfold => self.restyle(|style| Style { folded: !style.folded, ..style }),
            Action::Digits => self.restyle(|style| Style { digits: !style.digits, ..style }),
            Action::Abstract => self.restyle(|style| Style { abstract_syntax: !style.abstract_syntax, ..style }),
            Action::Export => self.open_export(),
            Action::Quit => self.is_done = true,
            Action::SelectUp | Action::SelectDown if self.is_inspecting => self.scroll(action == Action::SelectDown, 1),
            _ => self.walk.iter_mut().for_each(|walk| navigate(walk, action, self.layout)),
        }
        if matches!(action, Action::Forward | Action::Last) && self.is_waiting() {
            self.ask(Question::Number, "");
        }
    }

    fn scroll(&mut self, is_down: bool, lines: usize) {
        let moved = |first: usize| if is_down { first + lines } else { first.saturating_sub(lines) };
        match &mut self.walk {
            _ if self.is_inspecting => self.targets.drawing_scroll = moved(self.targets.drawing_scroll),
            Some(walk) => (walk.place.scroll, walk.place.is_loose) = (walk.place.scroll.map(moved), true),
            None => {}
        }
    }

    pub fn point(&mut self, mouse: MouseEvent) {
        let (row, column) = (usize::from(mouse.row), usize::from(mouse.column));
        let (step, node) = (self.targets.step_at(row, column), self.targets.node_at(row, column));
        let is_down = mouse.kind == MouseEventKind::ScrollDown;
        match (mouse.kind, &mut self.walk) {
            (MouseEventKind::ScrollUp | MouseEventKind::ScrollDown, _) if self.targets.tree.contains(&row) => {
                self.scroll(is_down, WHEEL)
            }
            (MouseEventKind::ScrollUp | MouseEventKind::ScrollDown, _) => {
                self.act(if is_down { Action::Forward } else { Action::Back })
            }
            (MouseEventKind::Down(MouseButton::Left), Some(walk)) => {
                step.inspect(|&step| walk.go(step));
                node.inspect(|&node| walk.select(|_, _, _| Some(node)));
            }
            _ => {}
        }
    }

    pub fn find(&mut self, is_forward: bool) -> Result<()> {
        let (Some(walk), Some(name)) = (&mut self.walk, &self.sought) else { return Ok(()) };
        let rules = &walk.task.language.rules;
        let named: Vec<_> = (0..rules.len()).filter(|&rule| same_name(&rules[rule].name, name)).collect();
        let Some(name) = named.first().map(|&rule| rules[rule].name.clone()) else {
            return Err(Error::new(format!("there is no rule `{name}`"))
                .suggest(name, rules.iter().map(|rule| rule.name.as_str())));
        };
        if !walk.find(&named, is_forward) {
            self.say(format!("found no {} use of {name}", if is_forward { "later" } else { "earlier" }));
        }
        Ok(())
    }

    fn restyle(&mut self, change: impl Fn(Style) -> Style) {
        let (Some(walk), Some(workspace)) = (&mut self.walk, &mut self.workspace) else { return };
        let (old, new) = (walk.printer.style, change(walk.printer.style));
        walk.printer.style = new;
        for settings in [&mut workspace.settings, &mut self.inputs[self.at.0].settings] {
            settings.unfolded = !new.folded;
            settings.digits = Some(new.digits).filter(|_| new.digits != old.digits).or(settings.digits);
            settings.abstract_syntax = Some(new.abstract_syntax)
                .filter(|_| new.abstract_syntax != old.abstract_syntax)
                .or(settings.abstract_syntax);
        }
    }

    /// Goes to the next mode that takes the term, and says why any was passed over.
    fn next_mode(&mut self) -> Result<()> {
        let (Some(walk), Some(workspace)) = (self.outer.as_ref().or(self.walk.as_ref()), self.workspace.clone()) else {
            return Ok(());
        };
        let modes = Mode::of(&workspace.language);
        let mut refusal = Ok(());
        for &mode in modes
            .iter()
            .cycle()
            .skip(1 + modes.iter().position(|&mode| mode == walk.task.mode).unwrap_or(0))
            .take(modes.len())
        {
            let mut workspace = workspace.clone();
            workspace.settings.mode = Some(mode);
            match self.enter(workspace, self.at, None) {
                Ok(()) => break,
                Err(error) => refusal = Err(Error::new(format!("passed over {}: {}", mode.title(), error.message))),
            }
        }
        refusal
    }

    fn next_strategy(&mut self) -> Result<()> {
        let Some(walk) = self.outer.as_mut().or(self.walk.as_mut()) else { return Ok(()) };
        let (start, language) = (walk.configuration(), walk.task.language.clone());
        let strategies = language.setup.builtin().map_or(&[][..], |builtin| builtin.strategies);
        let current = strategies.iter().position(|strategy| Some(strategy.name) == language.setup.strategy.as_deref());
        let next = current
            .ok_or_else(|| Error::new(format!("{} has no strategies; r shows its extensions", language.name())))?;
        let (next, mut opened) = (&strategies[(next + 1) % strategies.len()], self.inputs[self.at.0].clone());
        opened.settings.setup.strategy = Some(next.name.into());
        let start = Some(start).filter(|_| walk.index > 0).or(self.start.clone());
        self.enter(Workspace::open(&opened.settings, &opened.before, &opened.source)?, self.at, start)?;
        self.say(next.about());
        Ok(())
    }

    fn work_substitution(&mut self) -> Result<()> {
        let Some(walk) = self.walk.as_ref().filter(|_| self.outer.is_none()) else { return Ok(()) };
        let (language, nodes) =
            (&walk.task.language, [Some(walk.place.selected), walk.marks().map(|marks| marks.axiom)]);
        let found = nodes.into_iter().flatten().find_map(|node| Substitution::at(language, walk.tree()?, node));
        let goal = found.and_then(|found| Goal::substitution(language, &found.body, &found.argument, &found.variable));
        let task = Task { goal: goal.ok_or_else(|| Error::new("this step substitutes nothing"))?, ..walk.task.clone() };
        self.outer = self.walk.replace(Walk::new(task, walk.printer.clone()));
        Ok(())
    }
}

fn navigate(walk: &mut Walk, action: Action, layout: Layout) {
    // Premises stand above their conclusion in a tree, and below it in an outline.
    let towards_premises = if layout == Layout::Tree { Action::SelectUp } else { Action::SelectDown };
    let (selected, has_steps) = (walk.place.selected, walk.task.has_steps());
    let has_premises = walk.tree().is_some_and(|tree| tree.end(selected) > selected + 1);
    match action {
        Action::Forward | Action::Back => walk.advance(action == Action::Forward),
        Action::First if has_steps => walk.go(0),
        Action::Last if has_steps => walk.go(usize::MAX),
        Action::First => walk.build(0),
        Action::Last => walk.build(usize::MAX),
        Action::Build => walk.build(if walk.place.view.moment.is_some() { usize::MAX } else { 0 }),
        _ if action == towards_premises => walk.select(|tree, view, node| Some(view.after(tree, node))),
        Action::SelectUp | Action::SelectDown => walk.select(|_, _, node| node.checked_sub(1)),
        Action::Conclusion => walk.select(|tree, _, node| tree.parent(node)),
        Action::Across => walk.select(|tree, _, node| {
            let parent = tree.parent(node)?;
            Some(if tree.end(node) < tree.end(parent) { tree.end(node) } else { parent + 1 })
        }),
        Action::Fold if has_premises => walk.place.view.folded = &walk.place.view.folded ^ &[selected].into(),
        Action::ZoomIn if selected != walk.place.view.root => {
            walk.place.zooms.push(std::mem::replace(&mut walk.place.view.root, selected))
        }
        Action::Leave => walk.place.view.root = walk.place.zooms.pop().unwrap_or(0),
        _ => {}
    }
}
