//! What the typesetters share: dividing a text into the words and symbols that each then writes in its own way.

use crate::syntax::{Mark, Role, Text};

pub enum Atom<'t> {
    Space,
    Symbol(char),
    /// The raised star after an arrow.
    Star,
    /// Letters, digits and `_`, with the digits that stand lowered after them.
    Word(&'t str, String, Role),
}

/// Writes a formula. `atom` writes each of its atoms, and `marked` underlines a marked part, such as a redex.
pub fn set(text: &Text, atom: impl Fn(Atom) -> String, marked: impl Fn(&str) -> String) -> String {
    let runs: Vec<_> = text.runs().collect();
    let groups = runs.chunk_by(|(.., left), (.., right)| (*left == Mark::None) == (*right == Mark::None));
    let set_group = |group: &[(&str, Role, Mark)]| {
        let inside: String = group.iter().flat_map(|&(text, role, _)| atoms(text, role)).map(&atom).collect();
        if group[0].2 == Mark::None { inside } else { marked(&inside) }
    };
    groups.map(set_group).collect()
}

/// Writes a word piece by piece. A piece is a run of ASCII letters and digits, or one other character.
pub fn set_runs(word: &str, set: impl Fn(&[char]) -> String) -> String {
    let chars: Vec<_> = word.chars().collect();
    chars.chunk_by(|left, right| left.is_ascii_alphanumeric() && right.is_ascii_alphanumeric()).map(set).collect()
}

/// Writes sentences: `term` writes what stands between backquotes, and `words` the rest.
pub fn set_prose(text: &str, words: impl Fn(&str) -> String, term: impl Fn(&str) -> String) -> String {
    text.split('`').enumerate().map(|(index, part)| if index % 2 == 1 { term(part) } else { words(part) }).collect()
}

fn atoms(mut text: &str, role: Role) -> Vec<Atom<'_>> {
    let is_lowered = |c: char| ('₀'..='₉').contains(&c);
    let is_letter = |c: char| (c.is_alphanumeric() || c == '_') && !is_lowered(c);
    let mut atoms = Vec::new();
    while let Some(first) = text.chars().next() {
        let word = text.find(|c| !is_letter(c)).unwrap_or(text.len());
        let end = text[word..].find(|c| !is_lowered(c)).map_or(text.len(), |lowered| word + lowered);
        atoms.push(match first {
            _ if end > 0 => Atom::Word(&text[..word], crate::syntax::ascii(&text[word..end]), role),
            ' ' => Atom::Space,
            '*' if matches!(atoms.last(), Some(Atom::Symbol('←'..='⇿' | '⟵'..='⟿' | '▷'))) => Atom::Star,
            _ => Atom::Symbol(first),
        });
        text = &text[end.max(first.len_utf8())..];
    }
    atoms
}

/// Whether words of this role are set in italics, as variables are.
pub fn is_italic(role: Role) -> bool {
    matches!(role, Role::Variable | Role::Metavariable | Role::Abbreviation)
}
