//! The heading with which `trace` names its rules, such as `lambda · small-step · cbv · with church`.

use crate::languages::{Setup, catalog};

/// A `Source` has turned each dot into `*`, and `--ascii` prints it as `-`.
fn parts(line: &str) -> Vec<&str> {
    line.split(" * ").flat_map(|part| part.split(" - ")).map(str::trim).collect()
}

/// Whether the line is a heading of a built-in language, or of the one that has this name.
pub fn is_heading(line: &str, language: &str) -> bool {
    let first = line.split(' ').next().unwrap_or_default();
    if first.is_empty() || (first != language && catalog::language(first).is_none_or(|builtin| builtin.name != first)) {
        return false;
    }
    let is_mode = |mode: &&str| mode.starts_with(char::is_alphabetic) && !mode.contains(' ');
    let parts = parts(line.trim_end_matches([' ', '*', '-']));
    parts[0] == first && parts.get(1).is_some_and(is_mode)
}

/// The given choice of rules, with what it leaves open taken from the first heading of a text.
pub fn setup(given: &Setup, text: &str) -> Option<Setup> {
    let mut lines = text.lines().map(|line| line.strip_prefix("# ").unwrap_or(line));
    let mut heading = lines.find(|line| is_heading(line, ""))?.to_string();
    // A narrow page wraps it.
    for more in lines.take_while(|line| line.starts_with("    ")) {
        heading = format!("{heading} {}", more.trim());
    }
    let parts = parts(&heading);
    let mut setup = Setup { language: parts[0].into(), ..given.clone() };
    if given.strategy.is_some() || !given.with.is_empty() || !given.without.is_empty() {
        return Some(setup);
    }
    let list = |word: &str| {
        let lists = parts.iter().filter_map(|part| part.strip_prefix(word));
        lists.flat_map(|list| list.split(", ")).map(String::from).collect()
    };
    let strategies = catalog::language(parts[0]).map_or(&[][..], |language| language.strategies);
    setup.strategy =
        strategies.iter().find(|strategy| parts.contains(&strategy.name)).map(|strategy| strategy.name.into());
    setup.with = list("with ");
    setup.without = list("without ");
    Some(setup)
}
