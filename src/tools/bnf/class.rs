//! Character classes, such as `[a-z_]`.

use std::ops::RangeInclusive;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct CharacterClass {
    /// How the grammar writes it.
    pub text: String,
    pub ranges: Vec<RangeInclusive<char>>,
    pub singles: Vec<char>,
    /// It starts with `^`, and holds every character that it does not list.
    pub is_negated: bool,
}

impl CharacterClass {
    pub fn contains(&self, c: char) -> bool {
        let is_listed = self.singles.contains(&c) || self.ranges.iter().any(|range| range.contains(&c));
        is_listed != self.is_negated
    }

    /// The class that a text starts with. It holds no space and no `|`, and lists no character twice.
    pub fn starting(text: &str) -> Option<CharacterClass> {
        let inside = text.strip_prefix('[')?;
        let mut rest = inside.strip_prefix('^').unwrap_or(inside);
        let is_negated = rest.len() < inside.len();
        let mut ranges = Vec::new();
        let mut singles = Vec::new();
        while !rest.starts_with(']') {
            let (first, after) = member(rest)?;
            let dash = ["-", "...", "..", "…"].iter().find_map(|dash| after.strip_prefix(dash));
            match dash.and_then(member) {
                Some((last, after)) if is_range(first, last) && !ranges.contains(&(first..=last)) => {
                    ranges.push(first..=last);
                    rest = after;
                }
                Some((last, _)) if first.is_alphanumeric() && last.is_alphanumeric() => return None,
                _ if singles.contains(&first) => return None,
                _ => {
                    singles.push(first);
                    rest = after;
                }
            }
        }
        let text = text[..text.len() - rest.len() + 1].to_string();
        (!ranges.is_empty() || !singles.is_empty()).then_some(CharacterClass { text, ranges, singles, is_negated })
    }
}

/// The first character of what is left of a class, and what follows it.
fn member(text: &str) -> Option<(char, &str)> {
    let mut chars = text.chars();
    let member = match chars.next()? {
        '[' | ']' | '|' | ' ' | '\t' => return None,
        '\\' => match chars.next()? {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            letter if letter.is_alphanumeric() => return None,
            sign => sign,
        },
        other => other,
    };
    Some((member, chars.as_str()))
}

/// Whether the second character comes later among the same digits, small letters or capitals.
pub fn is_range(first: char, last: char) -> bool {
    let kinds = [char::is_numeric, char::is_lowercase, char::is_uppercase];
    first < last && first.is_ascii() == last.is_ascii() && kinds.iter().any(|is_kind| is_kind(first) && is_kind(last))
}
