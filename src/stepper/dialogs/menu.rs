//! The menus, and how keys and clicks move through them. `panes/menu.rs` draws them.

use super::save::SaveScope;
use crate::engine::{Derivation, Halt};
use crate::limits::{SEARCHED, grouped};
use crate::stepper::interface::{Event, KeyCode};
use crate::stepper::keymap::scroll_distance;
use crate::stepper::session::examples::{Example, matching};
use crate::stepper::session::navigator::Navigator;
use crate::stepper::session::semantics::{Switch, switches};
use crate::syntax::{Error, Result, printable};

#[derive(Clone, Copy, PartialEq)]
pub enum Menu {
    Examples,
    Rules,
    /// The derivations of the current goal.
    Choices,
    Save,
}

pub struct OpenMenu {
    pub kind: Menu,
    pub chosen: usize,
    /// The first line shown of the rules that stand beside the chosen entry.
    pub scroll: usize,
    /// What has been typed after `/` among the examples.
    pub search: Option<String>,
}

/// What the user wants of a menu, beyond moving in it.
pub enum MenuCommand {
    Pick,
    Close,
    Edit,
    Help,
    Quit,
}

/// The lines that ← and → scroll, which are about one rule.
const DETAILS_SCROLL: usize = 4;

impl OpenMenu {
    pub fn new(kind: Menu, chosen: usize) -> OpenMenu {
        OpenMenu { kind, chosen, scroll: 0, search: None }
    }

    /// The rules, opened at that of the selected judgment.
    pub fn of_rules(navigator: &Navigator) -> OpenMenu {
        let selected = navigator.selected_rule();
        let is_selected = |switch: &Switch| matches!(*switch, Switch::Rule(rule) if Some(rule) == selected);
        OpenMenu::new(Menu::Rules, switches(navigator).iter().position(is_selected).unwrap_or(0))
    }

    /// The derivations, opened at the one on screen.
    pub fn of_choices(navigator: &mut Navigator) -> Result<OpenMenu> {
        navigator.look_for_alternatives(SEARCHED);
        if !navigator.has_choices() {
            let limits = navigator.task().limits.aside();
            return Err(Error::new(match &navigator.alternatives.halt {
                Some(Halt::Work) => format!("found no other derivation in {} operations", grouped(limits.work)),
                Some(halt) => {
                    format!(
                        "found no other derivation: {}",
                        halt.describe(navigator.language(), &limits, &navigator.printer)
                    )
                }
                None => "there is nothing to choose here".into(),
            }));
        }
        let rules = |tree: &Derivation| tree.nodes().map(|node| tree.rule(node)).collect::<Vec<_>>();
        let taken = match navigator.run {
            Some(_) => {
                navigator.alternatives.found.iter().position(|tree| Some(rules(tree)) == navigator.tree().map(rules))
            }
            None => Some(navigator.task().choice),
        };
        Ok(OpenMenu::new(Menu::Choices, taken.unwrap_or(0)))
    }

    pub fn examples(&self) -> Vec<&'static Example> {
        matching(self.search.as_deref().unwrap_or_default())
    }

    pub fn entry_count(&self, navigator: Option<&Navigator>) -> usize {
        match self.kind {
            Menu::Examples => self.examples().len(),
            Menu::Rules => navigator.map_or(0, |navigator| switches(navigator).len()),
            Menu::Choices => navigator.map_or(0, |navigator| navigator.alternatives.found.len()),
            Menu::Save => SaveScope::IN_MENU.len(),
        }
    }

    /// `clicked` is the entry under the mouse, if the event is a click.
    pub fn handle(&mut self, event: &Event, clicked: Option<usize>, entries: usize) -> Option<MenuCommand> {
        use KeyCode::{Char, Enter, Esc, Left, Right};
        if self.kind == Menu::Examples && self.edit_search(event) {
            self.chosen = 0;
            return None;
        } else if entries == 0 {
            // A search that finds nothing stays open, to be changed.
            return (self.kind != Menu::Examples).then_some(MenuCommand::Close);
        }
        let is_second_click = clicked == Some(self.chosen);
        self.chosen = clicked.unwrap_or(self.chosen.saturating_add_signed(scroll_distance(event))).min(entries - 1);
        self.scroll = match event.key_code() {
            Some(Right) => self.scroll + DETAILS_SCROLL,
            Some(Left) => self.scroll.saturating_sub(DETAILS_SCROLL),
            _ => 0,
        };
        match (event.key_code(), self.kind) {
            (Some(Char('e')), Menu::Examples) => Some(MenuCommand::Edit),
            (Some(Char('?')), Menu::Examples) => Some(MenuCommand::Help),
            (Some(Char('q')), Menu::Examples) => Some(MenuCommand::Quit),
            (Some(Esc | Char('q')), _) | (Some(Char('r')), Menu::Rules) => Some(MenuCommand::Close),
            (Some(Enter | Char(' ')), _) => Some(MenuCommand::Pick),
            _ => is_second_click.then_some(MenuCommand::Pick),
        }
    }

    /// Says whether the event starts, changes or ends the search.
    fn edit_search(&mut self, event: &Event) -> bool {
        match (event, event.key_code(), &mut self.search) {
            (Event::Paste(pasted), _, Some(text)) => {
                text.push_str(&printable(&pasted.split_whitespace().collect::<Vec<_>>().join(" ")))
            }
            (Event::Key(key), ..) if key.modifiers.ctrl => return false,
            (_, Some(KeyCode::Char('/')), None) => self.search = Some(String::new()),
            (_, Some(KeyCode::Char(c)), Some(text)) => text.push_str(&printable(&c.to_string())),
            (_, Some(KeyCode::Backspace), Some(text)) if !text.is_empty() => _ = text.pop(),
            (_, Some(KeyCode::Backspace | KeyCode::Esc), Some(_)) => self.search = None,
            _ => return false,
        }
        true
    }
}
