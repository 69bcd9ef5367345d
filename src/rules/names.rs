//! The names of rules: when two spellings are one name, and which rules a word names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Rule, RuleId, Rules};
use crate::syntax::lex::scan;
use crate::syntax::{Error, Source, ascii};

impl Rule {
    /// Whether this is one of its names.
    pub fn is_named(&self, word: &str) -> bool {
        [&self.name].into_iter().chain(&self.aliases).any(|name| is_spelling_of(name, word))
    }
}

/// The rules of a language by the letters of their names and aliases.
#[derive(Default)]
pub struct RuleNames {
    as_written: FxHashMap<String, Vec<RuleId>>,
    /// The names that have a symbol, spelled in ASCII.
    as_typed: FxHashMap<String, Vec<RuleId>>,
}

impl RuleNames {
    pub fn of(rules: &Rules) -> RuleNames {
        let mut names = RuleNames::default();
        for (id, rule) in rules.iter_enumerated() {
            for name in [&rule.name].into_iter().chain(&rule.aliases) {
                names.as_written.entry(letters(name).collect()).or_default().push(id);
                if !name.is_ascii() {
                    names.as_typed.entry(letters(&typed(name)).collect()).or_default().push(id);
                }
            }
        }
        names
    }

    /// The rules of which the word is a name, in their order.
    pub fn rules(&self, word: &str) -> Vec<RuleId> {
        let mut rules = self.as_written.get(&letters(word).collect::<String>()).cloned().unwrap_or_default();
        if !self.as_typed.is_empty() {
            rules.extend(self.as_typed.get(&letters(&typed(word)).collect::<String>()).into_iter().flatten());
        }
        rules.sort_unstable();
        rules.dedup();
        rules
    }
}

/// Every name that has been given so far, so that a new one need not be compared with each rule's.
#[derive(Default)]
pub struct UsedNames(FxHashSet<String>);

impl UsedNames {
    pub fn add(&mut self, name: &str) {
        self.0.extend(spellings(name));
    }

    pub fn may_have(&self, name: &str) -> bool {
        spellings(name).iter().any(|spelling| self.0.contains(spelling))
    }
}

fn spellings(name: &str) -> [String; 2] {
    [letters(name).collect(), letters(&typed(name)).collect()]
}

/// Names of rules are read ignoring case, brackets around them, and hyphens and underscores inside them.
pub fn same_name(left: &str, right: &str) -> bool {
    letters(left).eq(letters(right))
}

/// Whether a word is the name, with any symbols in it as they are or in ASCII.
pub fn is_spelling_of(name: &str, word: &str) -> bool {
    same_name(name, word) || (!name.is_ascii() && same_name(&typed(name), &typed(word)))
}

/// A name with its symbols in ASCII, whether they were written as such or in LaTeX.
fn typed(name: &str) -> String {
    if name.is_ascii() && !name.contains('\\') {
        return name.trim_end().into();
    }
    ascii(&Source::new("", name).text).trim_end().into()
}

/// What is compared of a name. A hyphen at its end counts, since `op-` is not `op`.
fn letters(name: &str) -> impl Iterator<Item = char> {
    let inside = ['(', '['].into_iter().find_map(|opener| scan::inside(name, 0..name.len(), opener));
    let name = inside.map_or(name, |inside| &name[inside]);
    let last = name.chars().last().filter(|last| *last == '-');
    name.chars().filter(|c| !matches!(c, '-' | '_')).flat_map(char::to_lowercase).chain(last)
}

/// The error for a word that is none of the known names, as in "there is no language `…`".
pub fn unknown_name<'a>(what: &str, word: &str, known: impl Iterator<Item = &'a str> + Clone) -> Error {
    let list = known.clone().collect::<Vec<_>>().join(", ");
    let error = Error::new(format!("{what} `{word}`")).suggest(word, known);
    if list.is_empty() { error } else { error.help(format!("choose from {list}")) }
}
