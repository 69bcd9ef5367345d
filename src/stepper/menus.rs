//! The menus: examples, rules and extensions, the derivations of a step, and what to save.

use std::ops::Range;

use crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEventKind};

use super::app::App;
use super::card::schema;
use super::choices::choice;
use super::dialog::{Dialog, InfoText, Menu, OpenMenu, Prompt, SaveScope, movement};
use super::examples::{Example, matching};
use super::field::Field;
use super::walk::Walk;
use crate::engine::{Derivation, Halt};
use crate::languages::Setup;
use crate::languages::catalog::Addition;
use crate::limits::{SEARCHED, grouped};
use crate::render::layout::Page;
use crate::rules::{Language, RuleId, same_name};
use crate::syntax::{Error, Result, Role, Text, printable};

enum Switch {
    Extension(&'static Addition),
    Rule(RuleId),
}

/// The lines that ← and → scroll, which are about one rule.
const DETAILS_SCROLL: usize = 4;

/// The extensions, the rules of the mode in use, and then the other rules.
fn switches(walk: &Walk) -> Vec<Switch> {
    let language = walk.language();
    let mut rules: Vec<_> = language.written_rules().collect();
    rules.sort_by_key(|(_, rule)| rule.conclusion.judgment != walk.task().goal.judgment);
    let extensions = language.setup().builtin().into_iter().flat_map(|builtin| builtin.extensions);
    extensions.map(Switch::Extension).chain(rules.into_iter().map(|(id, _)| Switch::Rule(id))).collect()
}

impl Switch {
    fn entry(&self, language: &Language) -> Text {
        let (is_on, name) = match self {
            Switch::Extension(extension) => {
                (language.variant.with.iter().any(|name| name == extension.name), format!("with {}", extension.name))
            }
            Switch::Rule(rule) => (language.rules[*rule].enabled, language.rules[*rule].name.clone()),
        };
        Text::plain(if is_on { "[x] " } else { "[ ] " }).and(name, if is_on { Role::Rule } else { Role::Plain })
    }
}

impl App {
    fn examples(&self) -> Vec<&'static Example> {
        matching(self.example_search.as_deref().unwrap_or_default())
    }

    /// Takes a key that starts, changes or ends the search among the examples, and says whether it was one.
    fn search_examples(&mut self, event: &Event) -> bool {
        if let (Event::Paste(pasted), Some(text)) = (event, &mut self.example_search) {
            text.push_str(&printable(&pasted.split_whitespace().collect::<Vec<_>>().join(" ")));
            self.open_menu(Menu::Examples, 0);
            return true;
        }
        let Some(key) = event.as_key_event().filter(|key| !key.modifiers.contains(KeyModifiers::CONTROL)) else {
            return false;
        };
        match (key.code, &mut self.example_search) {
            (KeyCode::Char('/'), None) => self.example_search = Some(String::new()),
            (KeyCode::Char(c), Some(text)) => text.push_str(&printable(&c.to_string())),
            (KeyCode::Backspace, Some(text)) if !text.is_empty() => {
                text.pop();
            }
            (KeyCode::Backspace | KeyCode::Esc, Some(_)) => self.example_search = None,
            _ => return false,
        }
        self.open_menu(Menu::Examples, 0);
        true
    }

    pub fn menu_title(&self, menu: Menu) -> Text {
        let title = Text::new(menu.title(), Role::Heading);
        match self.example_search.as_ref().filter(|_| menu == Menu::Examples) {
            Some(text) if self.examples().is_empty() => title.and(format!(" · none has /{text}"), Role::Bad),
            Some(text) => title.and(format!(" · /{text}"), Role::Plain),
            None => title,
        }
    }

    pub fn menu_hints(&self, menu: Menu) -> &'static [&'static str] {
        match (menu, &self.example_search) {
            (Menu::Examples, Some(_)) => &["type to search", "↑↓ select", "Enter open", "Esc show all"],
            _ => menu.hints(),
        }
    }

    /// Opens the rules at that of the selected judgment.
    pub fn open_rules(&mut self) {
        let Some(walk) = &self.walk else { return };
        let rule = walk.selected_rule();
        let entry =
            switches(walk).iter().position(|switch| matches!(switch, Switch::Rule(listed) if Some(*listed) == rule));
        self.open_menu(Menu::Rules, entry.unwrap_or(0));
    }

    /// Opens the derivations at the one that is taken.
    pub fn open_choices(&mut self) -> Result<()> {
        let Some(walk) = &mut self.walk else { return Ok(()) };
        walk.look_for_alternatives(SEARCHED);
        if !walk.has_choices() {
            let limits = walk.task().limits.aside();
            return Err(Error::new(match &walk.alternatives.halt {
                Some(Halt::Work) => format!("found no other derivation in {} operations", grouped(limits.work)),
                Some(halt) => {
                    format!("found no other derivation: {}", halt.describe(walk.language(), &limits, &walk.printer))
                }
                None => "there is nothing to choose here".into(),
            }));
        }
        let rules = |tree: &Derivation| tree.nodes().map(|node| tree.rule(node)).collect::<Vec<_>>();
        let taken = match walk.run {
            Some(_) => walk.alternatives.found.iter().position(|tree| Some(rules(tree)) == walk.tree().map(rules)),
            None => Some(walk.task().choice),
        };
        self.open_menu(Menu::Choices, taken.unwrap_or(0));
        Ok(())
    }

    pub fn menu_length(&self, menu: Menu) -> usize {
        match (menu, &self.walk) {
            (Menu::Examples, _) => self.examples().len(),
            (Menu::Export, _) => SaveScope::ALL.len(),
            (Menu::Rules, Some(walk)) => switches(walk).len(),
            (Menu::Choices, Some(walk)) => walk.alternatives.found.len(),
            (_, None) => 0,
        }
    }

    /// The lines of some entries.
    pub fn menu_entries(&self, menu: Menu, entries: Range<usize>, page: &Page) -> Vec<Vec<Text>> {
        match (menu, &self.walk) {
            (Menu::Examples, _) => {
                let examples = self.examples();
                let width = examples.iter().map(|example| example.family().len() + 2).max().unwrap_or(0);
                let entry = |example: &&Example| {
                    Text::new(format!("{:width$}", example.family()), Role::Rule).and(example.title(), Role::Plain)
                };
                examples[entries].iter().map(|example| vec![entry(example)]).collect()
            }
            (Menu::Export, _) => {
                SaveScope::ALL[entries].iter().map(|extent| vec![Text::plain(extent.title())]).collect()
            }
            (Menu::Rules, Some(walk)) => {
                switches(walk)[entries].iter().map(|switch| vec![switch.entry(walk.language())]).collect()
            }
            (Menu::Choices, Some(walk)) => entries.map(|number| choice(walk, number, page)).collect(),
            (_, None) => Vec::new(),
        }
    }

    /// What stands beside the chosen entry of the rules.
    pub fn rule_details(&self, entry: usize, page: &Page) -> Vec<Text> {
        let Some(walk) = &self.walk else { return Vec::new() };
        let mut language = walk.language().clone();
        let (sentence, rules): (String, Vec<_>) = match switches(walk).get(entry) {
            None => return Vec::new(),
            Some(&Switch::Rule(rule)) => (language.rules[rule].explanation.clone(), vec![rule]),
            Some(Switch::Extension(extension)) => {
                language = language.offer(extension.name).unwrap_or(language);
                let bars = || extension.text.lines().filter(|line| line.starts_with("---"));
                let is_added = |name: &str| bars().any(|bar| bar.split(' ').any(|word| word == name));
                let rules = language.written_rules().filter(|(_, rule)| is_added(&rule.name));
                (extension.about().into(), rules.map(|(id, _)| id).collect())
            }
        };
        let mut lines = page.wrap(Text::plain(sentence), 0);
        for rule in rules {
            lines.push(Text::default());
            lines.extend(schema(&language, &language.rules[rule], true, page));
        }
        lines
    }

    pub fn answer_menu(&mut self, list: OpenMenu, event: &Event) {
        let OpenMenu { menu, chosen, scroll } = list;
        if menu == Menu::Examples && self.search_examples(event) {
            return;
        }
        let click = event.as_mouse_event().filter(|mouse| mouse.kind == MouseEventKind::Down(MouseButton::Left));
        let clicked = click.and_then(|mouse| self.shown.entries.at(mouse.row.into(), mouse.column.into()));
        let Some(last) = self.menu_length(menu).checked_sub(1) else {
            // A search that finds nothing stays open, to be changed.
            self.dialog = (menu == Menu::Examples).then_some(Dialog::Menu(list));
            return;
        };
        let moved = clicked.unwrap_or(chosen.saturating_add_signed(movement(event))).min(last);
        self.open_menu(menu, moved);
        match (event.as_key_event().map(|key| key.code), menu) {
            (Some(KeyCode::Char('e')), Menu::Examples) => self.open_editor(None),
            (Some(KeyCode::Char('?')), Menu::Examples) => self.read(InfoText::Help),
            (Some(KeyCode::Char('q')), Menu::Examples) => self.is_done = true,
            (Some(KeyCode::Esc | KeyCode::Char('q')), _) | (Some(KeyCode::Char('r')), Menu::Rules) => {
                self.dialog = None
            }
            (Some(KeyCode::Enter | KeyCode::Char(' ')), _) => self.attempt(|app| app.pick(menu, moved)),
            (Some(KeyCode::Right), _) => {
                self.dialog = Some(Dialog::Menu(OpenMenu { scroll: scroll + DETAILS_SCROLL, ..list }))
            }
            (Some(KeyCode::Left), _) => {
                self.dialog = Some(Dialog::Menu(OpenMenu { scroll: scroll.saturating_sub(DETAILS_SCROLL), ..list }));
            }
            _ if clicked == Some(chosen) => self.attempt(|app| app.pick(menu, moved)),
            _ => {}
        }
    }

    fn pick(&mut self, menu: Menu, entry: usize) -> Result<()> {
        match (menu, &mut self.walk) {
            (Menu::Examples, _) => {
                let workspace = self.examples()[entry].open(&self.given)?;
                self.example_search = None;
                self.add(workspace, Vec::new())?
            }
            (Menu::Rules, _) => return self.switch(entry),
            (Menu::Export, _) => {
                let extent = SaveScope::ALL[entry];
                self.ask(Prompt::FileName(extent), Field::suggesting(extent.file_name()));
                return Ok(());
            }
            (Menu::Choices, Some(walk)) => walk.choose(entry),
            (Menu::Choices, None) => {}
        }
        self.dialog = None;
        Ok(())
    }

    fn switch(&mut self, entry: usize) -> Result<()> {
        let Some(walk) = &self.walk else { return Ok(()) };
        let language = walk.language().clone();
        let mut setup = self.inputs[self.at.input].settings.setup.clone();
        let (list, name) = match switches(walk).get(entry) {
            Some(Switch::Extension(extension)) => (&mut setup.with, extension.name),
            Some(&Switch::Rule(rule)) => (&mut setup.without, language.rules[rule].name.as_str()),
            None => return Ok(()),
        };
        let is_alias = |listed: &str| language.rules.iter().any(|rule| rule.name == name && rule.is_named(listed));
        let is_same = |listed: &String| same_name(listed, name) || is_alias(listed);
        if list.iter().any(is_same) {
            list.retain(|listed| !is_same(listed));
        } else if language.variant.with.iter().any(|extension| extension == name) {
            return Err(Error::new(format!("`{name}` is turned on by a rule file, or by the kind of this file")));
        } else {
            list.push(name.into());
        }
        // A rule that goes with its extension is no longer there to be switched off.
        let all = Setup { language: language.name().into(), without: Vec::new(), ..setup.clone() }.load()?;
        setup.without.retain(|name| all.rules.iter().any(|rule| rule.is_named(name)));
        self.reopen(|opened| {
            opened.settings.setup = setup;
            Ok(())
        })
    }
}
