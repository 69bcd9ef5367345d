//! The pane of a menu, and the entries of each kind of menu.

use std::ops::Range;

use super::step::card::schema;
use crate::engine::{Derivation, NodeId, ROOT, RedexMarks};
use crate::render::export::arrow;
use crate::render::layout::{Page, state};
use crate::rules::Language;
use crate::stepper::dialogs::menu::{Menu, OpenMenu};
use crate::stepper::dialogs::save::SaveScope;
use crate::stepper::screen::builder::{FRAME, ScreenBuilder};
use crate::stepper::screen::lines::{scroll_hint, scroll_marker, side_by_side};
use crate::stepper::screen::pane_state::Target;
use crate::stepper::session::navigator::Navigator;
use crate::stepper::session::semantics::{Switch, switches};
use crate::syntax::{Mark, Role, Text};
use crate::term::{Term, tag};

/// The width of the list of rules, beside which the chosen one is typeset.
const LIST_WIDTH: usize = 22;

pub fn draw(screen: &mut ScreenBuilder, menu: &mut OpenMenu, navigator: Option<&Navigator>, height: usize) {
    let inner = screen.inner();
    let has_details = menu.kind == Menu::Rules && inner.width >= 2 * LIST_WIDTH;
    let column = Page { width: if has_details { LIST_WIDTH } else { inner.width }, ..inner.clone() };
    let rows_each = if menu.kind == Menu::Choices { 2 } else { 1 };
    let (all, shown) = (menu.entry_count(navigator), height / rows_each);
    let first = menu.chosen.saturating_sub(shown / 2).min(all.saturating_sub(shown));
    screen.title(title(menu, all), scroll_marker(first, shown, all));
    let lines = entry_lines(menu, navigator, first..all.min(first + shown), &column);
    let mut lines: Vec<_> = lines.into_iter().map(|line| column.clip(line)).collect();
    for row in 0..lines.len() {
        let (entry, columns) = (first + row / rows_each, 1..column.width + FRAME - 1);
        screen.target(Target::MenuEntry(entry), screen.lines.len() + row, columns, entry == menu.chosen);
    }
    if let Some(navigator) = navigator.filter(|_| has_details) {
        let mut details = rule_details(navigator, menu.chosen, &inner.narrowed(LIST_WIDTH + 2));
        if details.len() > height {
            // The last row says how many more there are.
            let shown = height.saturating_sub(1);
            menu.scroll = menu.scroll.min(details.len() - shown);
            let hint = scroll_hint("←→", menu.scroll, shown, details.len());
            details = details.into_iter().skip(menu.scroll).take(shown).chain([hint]).collect();
        }
        lines = side_by_side(lines, LIST_WIDTH + 2, &details);
    }
    screen.body(lines, height);
}

fn title(menu: &OpenMenu, entries: usize) -> Text {
    let name = match menu.kind {
        Menu::Examples => "Examples",
        Menu::Rules => "Rules",
        Menu::Choices => "Derivations, and where each leads",
        Menu::Save => "Save",
    };
    Text::new(name, Role::Heading).then(&match &menu.search {
        Some(text) if entries == 0 => Text::new(format!(" · none has /{text}"), Role::Bad),
        Some(text) => Text::plain(format!(" · /{text}")),
        None => Text::default(),
    })
}

fn entry_lines(menu: &OpenMenu, navigator: Option<&Navigator>, entries: Range<usize>, page: &Page) -> Vec<Text> {
    match (menu.kind, navigator) {
        (Menu::Examples, _) => {
            let examples = menu.examples();
            let width = examples.iter().map(|example| example.family().len() + 2).max().unwrap_or(0);
            let family = |name: &str| Text::new(format!("{name:width$}"), Role::Rule);
            examples[entries].iter().map(|example| family(example.family()).and(example.title(), Role::Plain)).collect()
        }
        (Menu::Save, _) => SaveScope::IN_MENU[entries].iter().map(|(_, title)| Text::plain(title)).collect(),
        (Menu::Rules, Some(navigator)) => {
            switches(navigator)[entries].iter().map(|&switch| switch_line(switch, navigator.language())).collect()
        }
        (Menu::Choices, Some(navigator)) => {
            let choice = if navigator.run.is_some() { step_choice } else { tree_choice };
            entries.flat_map(|number| choice(navigator, number, page)).collect()
        }
        (_, None) => Vec::new(),
    }
}

fn switch_line(switch: Switch, language: &Language) -> Text {
    let (is_on, name) = match switch {
        Switch::Extension(added) => {
            (language.variant.with.iter().any(|it| it == added.name), format!("with {}", added.name))
        }
        Switch::Rule(rule) => (language.rules[rule].enabled, language.rules[rule].name.clone()),
    };
    Text::plain(if is_on { "[x] " } else { "[ ] " }).and(name, if is_on { Role::Rule } else { Role::Plain })
}

/// What stands beside the chosen entry of the rules.
fn rule_details(navigator: &Navigator, entry: usize, page: &Page) -> Vec<Text> {
    let mut language = navigator.language().clone();
    let (sentence, rules): (String, Vec<_>) = match switches(navigator).get(entry) {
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

/// A derivation of the step in two lines: the term with its redex, and what it becomes.
fn step_choice(navigator: &Navigator, number: usize, page: &Page) -> Vec<Text> {
    let tree = &navigator.alternatives.found[number];
    let task = navigator.task();
    let language = navigator.language();
    let form = language.judgment(tree.judgment(ROOT));
    let terms = tree.terms(ROOT);
    let axiom = |tree: &Derivation| {
        let rule = tree.rule(RedexMarks::at(language, tree, ROOT).unwrap_or_default().axiom);
        rule.map_or("", |rule| language.rules[rule].name.as_str())
    };
    let widest = navigator.alternatives.found.iter().take(20).map(|tree| axiom(tree).len()).max().unwrap_or(0);
    let name = page
        .narrowed(page.width / 2)
        .clip(Text::new(format!("{:>2}. {:widest$}", number + 1, axiom(tree)), Role::Rule));
    let sign = page.spell(arrow(task, terms, &page.printer));
    let after = form.after(terms);
    let states = after.iter().zip(terms).filter(|(after, before)| after.tag() == tag::MAP && after != before);
    let states = states.fold(Text::default(), |text, (after, before)| {
        text.and("  ", Role::Plain).then(&state(&page.printer, after, Some(before)))
    });
    let states = page.narrowed(2 * page.width / 3).clip(states);

    let marks = RedexMarks::at(language, tree, ROOT).unwrap_or_default();
    let column = name.width() + 1 + sign.width();
    let line = |mut lead: Text, term: &Term, mark, room: usize| {
        lead.pad(column);
        page.narrowed(column + room).term(term, &[mark], 1).iter().fold(lead, Text::then)
    };
    let mut lead = Text::default();
    lead.pad(column - sign.width());
    vec![
        line(name, &task.shown(terms), (task.in_shown(marks.redex), Mark::Redex), 0),
        line(
            lead.then(&sign),
            &task.shown(&after),
            (task.in_shown(marks.contractum), Mark::Contractum),
            states.width(),
        )
        .then(&states),
    ]
}

/// A whole derivation: its conclusion, and the rule at which it differs from the earlier one that is most like it.
fn tree_choice(navigator: &Navigator, number: usize, page: &Page) -> Vec<Text> {
    let language = navigator.language();
    let all = &navigator.alternatives.found;
    let tree = &all[number];
    let others = if number == 0 { 1..2 } else { 0..number };
    let nearest = others.rev().max_by_key(|&other| first_difference(tree, &all[other])).unwrap_or(0);
    let node = first_difference(tree, &all[nearest]);
    let likeness = if number == 0 { String::new() } else { format!("as in {}, but ", nearest + 1) };
    let rule = tree.rule(node).map_or("", |rule| language.rules[rule].name.as_str());

    let lead = Text::new(format!("{:>2}. ", number + 1), Role::Rule);
    let form = language.judgment(tree.judgment(ROOT));
    let mut result = Text::plain("gives");
    for output in &tree.terms(ROOT)[form.inputs..] {
        result = result.and(" ", Role::Plain).then(&page.printer.brief(output, page.width));
    }
    let subject = &tree.terms(node)[language.judgment(tree.judgment(node)).subject];
    let way =
        Text::plain(format!("{}{likeness}rule {} of {} is ", " ".repeat(lead.width()), node.index() + 1, tree.size()))
            .and(rule, Role::Rule)
            .and(" at ", Role::Plain);
    let subject = page.printer.brief(subject, page.width.saturating_sub(way.width()));
    vec![page.clip(page.spell(lead.then(&result))), page.clip(page.spell(way.then(&subject)))]
}

/// The first node at which a tree uses another rule than this one, or the root if there is none.
fn first_difference(tree: &Derivation, other: &Derivation) -> NodeId {
    tree.nodes().take(other.size()).find(|&node| tree.rule(node) != other.rule(node)).unwrap_or(ROOT)
}
