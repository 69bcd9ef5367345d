//! Keys as they are written on the screen: in a footer, and in the help.

use super::lines::side_by_side;
use crate::render::layout::Page;
use crate::stepper::keymap::{GROUPS, Group, SYNONYMS, name};
use crate::syntax::{Role, Text};

/// The columns of a key in the help, and of one column of keys.
const KEY_WIDTH: usize = 10;
const HELP_WIDTH: usize = 37;

/// Keys, each written as `key what`. Where they do not all fit, those before the last give way from the right.
pub fn hints(hints: &[&str], page: &Page) -> Text {
    let mut kept = hints.to_vec();
    while kept.len() > 1 && joined(&kept, page).width() > page.width {
        kept.remove(kept.len() - 2);
    }
    joined(&kept, page)
}

pub fn joined<'a>(hints: impl IntoIterator<Item = &'a &'a str>, page: &Page) -> Text {
    let mut text = Text::default();
    for (key, what) in hints.into_iter().filter_map(|hint| hint.split_once(' ')) {
        let gap = if text.width() == 0 { " " } else { "  " };
        text = text.and(gap, Role::Plain).and(key, Role::Heading).and(format!(" {what}"), Role::Plain);
    }
    page.spell(text)
}

/// The keys by task, in two columns where there is room for them.
pub fn help(page: &Page) -> Vec<Text> {
    let mut lines = if page.width >= 2 * HELP_WIDTH + 2 {
        let column = Page { width: page.width / 2, ..page.clone() };
        let (left, right) = GROUPS.split_at(GROUPS.len() / 2);
        side_by_side(keys(left, &column), column.width, &keys(right, &column))
    } else {
        keys(GROUPS, page)
    };
    let mut synonyms = Text::new("Also: ", Role::Faint);
    for same in SYNONYMS.chunk_by(|(_, one), (_, other)| one == other) {
        let names: Vec<_> = same.iter().map(|&(synonym, _)| name(synonym)).collect();
        synonyms = synonyms
            .and(format!("{} ", names.join(" ")), Role::Plain)
            .and(format!("= {}  ", name(same[0].1)), Role::Faint);
    }
    lines.extend(page.wrap(synonyms, 6));
    lines
}

fn keys(groups: &[Group], page: &Page) -> Vec<Text> {
    let mut lines = Vec::new();
    for group in groups {
        lines.push(Text::new(group.title, Role::Rule));
        lines.extend(key_table(group.bindings.iter().map(|binding| (binding.names().join(" "), binding.help)), page));
    }
    lines
}

/// Keys in one column, and what they do beside them.
pub fn key_table<'a>(rows: impl Iterator<Item = (impl AsRef<str>, &'a str)>, page: &Page) -> Vec<Text> {
    let lines = rows.flat_map(|(keys, help)| {
        let mut keys = page.spell(Text::new(keys, Role::Heading));
        keys.pad(KEY_WIDTH.min(page.width / 2) - 1);
        page.wrap(keys.and(" ", Role::Plain).and(help, Role::Plain), KEY_WIDTH)
    });
    lines.collect()
}
