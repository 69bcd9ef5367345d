//! The menus: examples, rules and extensions, the derivations of a step, and what to save.

use crossterm::event::{Event, KeyCode, MouseButton, MouseEventKind};

use super::app::App;
use super::dialog::{Dialog, Question, Reading, movement};
use super::examples::EXAMPLES;
use super::save::Extent;
use crate::engine::Marks;
use crate::layout::{Block, Figure, Page};
use crate::rules::catalog::Addition;
use crate::rules::{Language, RuleId, same_name};
use crate::syntax::{Error, Mark, Result, Role, Text};

#[derive(Clone, Copy, PartialEq)]
pub enum Menu {
    Examples,
    Rules,
    Choices,
    Export,
}

enum Switch {
    Extension(&'static Addition),
    Rule(RuleId),
}

/// The extensions, the rules of the mode in use, and then the other rules.
fn switches(language: &Language, judgment: usize) -> Vec<Switch> {
    let rules = |is_own: bool| {
        language
            .written_rules()
            .filter(move |(_, rule)| (rule.conclusion.judgment == judgment) == is_own)
            .map(|(id, _)| Switch::Rule(id))
    };
    let extensions = language.setup.builtin().into_iter().flat_map(|builtin| builtin.extensions).map(Switch::Extension);
    extensions.chain(rules(true)).chain(rules(false)).collect()
}

fn tick(is_on: bool, name: &str) -> Text {
    Text::plain(if is_on { "[x] " } else { "[ ] " }).and(name, if is_on { Role::Rule } else { Role::Plain })
}

impl Menu {
    /// Its title, and its keys.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Menu::Examples => ("Examples", "↑↓ select  Enter open  e type a term  ? help  q quit"),
            Menu::Rules => ("Rules", "↑↓ select  Space switch on or off  Esc close"),
            Menu::Choices => ("Derivations of this step", "↑↓ select  Enter take it  Esc close"),
            Menu::Export => ("Save", "↑↓ select  Enter go on  Esc close"),
        }
    }
}

impl App {
    pub fn open_examples(&mut self) {
        self.dialog = Some(Dialog::Menu(Menu::Examples, 0));
    }

    pub fn open_export(&mut self) {
        self.dialog = Some(Dialog::Menu(Menu::Export, 0));
    }

    pub fn open_rules(&mut self) {
        let rule = self.walk.as_ref().and_then(|walk| walk.tree()?.rule(walk.place.selected));
        let row = self.switches().iter().position(|switch| matches!(switch, Switch::Rule(own) if Some(*own) == rule));
        self.dialog = Some(Dialog::Menu(Menu::Rules, row.unwrap_or(0)));
    }

    pub fn open_choices(&mut self) -> Result<()> {
        self.walk
            .as_ref()
            .filter(|walk| walk.alternatives.len() > 1)
            .ok_or_else(|| Error::new("there is nothing to choose here"))?;
        self.dialog = Some(Dialog::Menu(Menu::Choices, 0));
        Ok(())
    }

    fn switches(&self) -> Vec<Switch> {
        self.walk.as_ref().map(|walk| switches(&walk.task.language, walk.task.goal.judgment)).unwrap_or_default()
    }

    fn menu_length(&self, menu: Menu) -> usize {
        match menu {
            Menu::Examples => EXAMPLES.len(),
            Menu::Rules => self.switches().len(),
            Menu::Choices => self.walk.as_ref().map_or(0, |walk| walk.alternatives.len()),
            Menu::Export => Extent::ALL.len(),
        }
    }

    /// The rows of a menu, which are made as they are asked for.
    pub fn menu_rows<'a>(&'a self, menu: Menu, page: &'a Page) -> (usize, impl Fn(usize) -> Text + 'a) {
        let switches = if menu == Menu::Rules { self.switches() } else { Vec::new() };
        let row = move |row: usize| match (menu, &self.walk) {
            (Menu::Examples, _) => Text::new(format!("{:10}", EXAMPLES[row].language()), Role::Rule)
                .and(EXAMPLES[row].title(), Role::Plain),
            (Menu::Export, _) | (_, None) => Text::plain(Extent::ALL[row].1),
            (Menu::Rules, Some(walk)) => match (&switches[row], &walk.task.language) {
                (Switch::Extension(own), language) => {
                    tick(language.setup.with.iter().any(|name| name == own.name), &format!("with {}", own.name))
                }
                (Switch::Rule(rule), language) => tick(language.rules[*rule].enabled, &language.rules[*rule].name),
            },
            (Menu::Choices, Some(walk)) => {
                let (tree, language) = (&walk.alternatives[row], &walk.task.language);
                let marks = Marks::at(language, tree, 0).unwrap_or_default();
                let name = format!(
                    "{:>2}. {:12} ",
                    row + 1,
                    tree.rule(marks.axiom).map_or("", |rule| &language.rules[rule].name)
                );
                let term =
                    page.narrowed(name.len()).term(walk.task.subject(tree.terms(0)), &[(marks.redex, Mark::Redex)], 1);
                term.iter().fold(Text::new(name, Role::Rule), Text::then)
            }
        };
        (self.menu_length(menu), row)
    }

    /// What stands beside the chosen row of the rules.
    pub fn rule_details(&self, row: usize, page: &Page) -> Vec<Text> {
        let (Some(walk), Some(switch)) = (&self.walk, self.switches().into_iter().nth(row)) else { return Vec::new() };
        let language = &walk.task.language;
        let schema = |language: &Language, rule: RuleId| {
            Figure::of_blocks(&[Block::schema(language, &language.rules[rule], true, page)], page).lines
        };
        let (sentence, schemas) = match switch {
            Switch::Rule(rule) => (language.rules[rule].explanation.clone(), vec![schema(language, rule)]),
            Switch::Extension(extension) => {
                let larger = language.offer(extension.name).unwrap_or_else(|| language.clone());
                let is_own = |name: &str| {
                    extension
                        .text
                        .lines()
                        .any(|line| line.starts_with("---") && line.split(' ').any(|word| word == name))
                };
                (
                    extension.about().into(),
                    larger
                        .written_rules()
                        .filter(|(_, rule)| is_own(&rule.name))
                        .map(|(id, _)| schema(&larger, id))
                        .collect(),
                )
            }
        };
        page.wrap(Text::plain(sentence), 0)
            .into_iter()
            .chain(schemas.into_iter().flat_map(|lines| [Text::default()].into_iter().chain(lines)))
            .collect()
    }

    pub fn answer_menu(&mut self, menu: Menu, row: usize, event: &Event) {
        let clicked = event.as_mouse_event().filter(|mouse| mouse.kind == MouseEventKind::Down(MouseButton::Left));
        let clicked = clicked
            .and_then(|mouse| self.targets.menu.iter().find(|target| target.0 == usize::from(mouse.row)))
            .map(|target| target.1);
        let Some(last) = self.menu_length(menu).checked_sub(1) else { return };
        let moved = clicked.unwrap_or(row.saturating_add_signed(movement(event, 10))).min(last);
        self.dialog = Some(Dialog::Menu(menu, moved));
        match (event, event.as_key_event().map(|key| key.code), menu) {
            (Event::Paste(text), _, Menu::Examples) => self.open_editor(Some(text)),
            (_, Some(KeyCode::Char('e')), Menu::Examples) => self.open_editor(None),
            (_, Some(KeyCode::Char('?')), Menu::Examples) => self.read(Reading::Help),
            (_, Some(KeyCode::Char('q')), Menu::Examples) => self.is_done = true,
            (_, Some(KeyCode::Esc | KeyCode::Char('q')), _) | (_, Some(KeyCode::Char('r')), Menu::Rules) => {
                self.dialog = None
            }
            (_, Some(KeyCode::Enter | KeyCode::Char(' ')), _) => self.attempt(|app| app.pick(menu, moved)),
            _ if clicked == Some(row) => self.attempt(|app| app.pick(menu, moved)),
            _ => {}
        }
    }

    fn pick(&mut self, menu: Menu, row: usize) -> Result<()> {
        match (menu, &mut self.walk) {
            (Menu::Examples, _) => self.add(EXAMPLES[row].open(&self.given)?, Vec::new())?,
            (Menu::Rules, _) => return self.switch(row),
            (Menu::Export, _) => {
                self.ask(Question::FileName(Extent::ALL[row].0), Extent::ALL[row].2);
                return Ok(());
            }
            (Menu::Choices, Some(walk)) => walk.choose(walk.alternatives[row].clone()),
            (Menu::Choices, None) => {}
        }
        self.dialog = None;
        Ok(())
    }

    fn switch(&mut self, row: usize) -> Result<()> {
        let (Some(walk), Some(switch)) = (&self.walk, self.switches().into_iter().nth(row)) else { return Ok(()) };
        let (language, mut setup) = (walk.task.language.clone(), self.inputs[self.at.0].settings.setup.clone());
        let (list, name) = match switch {
            Switch::Extension(extension) => (&mut setup.with, extension.name),
            Switch::Rule(rule) => (&mut setup.without, language.rules[rule].name.as_str()),
        };
        if list.iter().any(|own| same_name(own, name)) {
            list.retain(|own| !same_name(own, name));
        } else if language.setup.with.iter().any(|own| own == name) {
            return Err(Error::new(format!("`{name}` is turned on by a rule file, or by the kind of this file")));
        } else {
            list.push(name.into());
        }
        // A rule that goes with its extension is no longer there to be switched off.
        let all =
            crate::rules::Setup { language: language.name().into(), without: Vec::new(), ..setup.clone() }.load()?;
        setup.without.retain(|name| all.rules.iter().any(|rule| same_name(&rule.name, name)));
        self.reopen(|opened| opened.settings.setup = setup)
    }
}
