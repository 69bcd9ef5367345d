//! The short names that a lecturer gives to long terms, states and contexts, and their legend.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Page, state};
use crate::syntax::{Abbreviate, Printer, Request, Role, Text, subscript};
use crate::term::{Term, tag};

pub struct Names {
    printer: Printer,
    width: usize,
    /// Each name and its term, in the order they were given.
    entries: Vec<(String, Term)>,
    index: FxHashMap<Term, usize>,
    pub used: FxHashSet<usize>,
    /// Words of the user's, which no name may repeat.
    taken: FxHashSet<String>,
    letters: usize,
    maps: usize,
    /// While the legend is printed, no new name is given.
    is_closed: bool,
}

/// The capitals that are neither metavariables nor the name of a derivation.
const LETTERS: &[u8] = b"ABCEFGHJKLQRU";
/// A context is named when it is wider than this.
const CONTEXT_WIDTH: usize = 18;
/// A state with more variables than this is shown as a change to the one before.
const STATE_ENTRIES: usize = 8;

impl Names {
    pub fn new(page: &Page, terms: &[Term]) -> Names {
        let words = terms.iter().flat_map(|term| term.subterms().take(5_000)).filter_map(Term::name);
        let taken = words.collect::<FxHashSet<_>>().into_iter().map(|word| word.to_string()).collect();
        let (entries, index, used) = Default::default();
        Names {
            printer: page.printer.clone(),
            width: page.width,
            entries,
            index,
            used,
            taken,
            letters: 0,
            maps: 0,
            is_closed: false,
        }
    }

    pub fn give(&mut self, term: &Term) -> usize {
        if let Some(&known) = self.index.get(term) {
            return known;
        }
        let name = loop {
            let (letter, from_zero) = self.printer.notation.map_naming();
            let name = if term.tag() == tag::MAP {
                self.maps += 1;
                format!("{letter}{}", subscript(self.maps - usize::from(from_zero)))
            } else {
                let (letter, round) = (char::from(LETTERS[self.letters % LETTERS.len()]), self.letters / LETTERS.len());
                self.letters += 1;
                if round == 0 { letter.into() } else { format!("{letter}{}", subscript(round)) }
            };
            let typed = crate::syntax::ascii(&name);
            if !self.taken.contains(&typed) && !self.printer.definitions.names.contains(&typed) {
                break name;
            }
        };
        self.entries.push((name, term.clone()));
        self.index.insert(term.clone(), self.entries.len() - 1);
        self.entries.len() - 1
    }

    pub fn has(&self, term: &Term) -> bool {
        self.index.contains_key(term)
    }

    /// Whether the term gets a name wherever it stands.
    pub fn is_due(&self, term: &Term) -> bool {
        let is_wider =
            |columns: usize| term.size() > columns / 8 && self.printer.brief(term, columns + 2).width() > columns;
        match term.tag() {
            tag::MAP => self.printer.notation.map_naming().1 || is_wider(CONTEXT_WIDTH),
            tag::TUPLE => false,
            _ => is_wider(self.width),
        }
    }

    /// What each name that was used stands for, in at most `budget` bytes each.
    pub fn legend(mut self, budget: Option<usize>) -> Vec<(String, Text)> {
        self.is_closed = true;
        let (mut legend, mut done) = (Vec::new(), FxHashSet::default());
        // Printing one entry may use more names.
        while self.used.len() > done.len() {
            for entry in self.used.clone().into_iter().filter(|&entry| done.insert(entry)) {
                let (name, term) = self.entries[entry].clone();
                let text = if term.tag() == tag::MAP {
                    self.map(entry)
                } else {
                    self.printer
                        .clone()
                        .print(&term, Request { names: Some(&mut self), budget, ..Request::default() })
                        .0
                };
                legend.push((term.tag() == tag::MAP, entry, name, text));
            }
        }
        legend.sort_by_key(|entry| (entry.0, entry.1));
        legend.into_iter().map(|(_, _, name, text)| (name, text)).collect()
    }

    /// A map in full, or as the map before it with what it adds.
    fn map(&self, entry: usize) -> Text {
        let (map, is_state) = (&self.entries[entry].1, self.printer.notation.map_naming().1);
        let earlier = (0..entry).rev().filter(|other| self.used.contains(other)).map(|other| &self.entries[other]);
        let mut earlier = earlier.filter(|(_, term)| term.tag() == tag::MAP).take(8);
        let entries = map.entries();
        let extends = |other: &Term| {
            let added: Vec<_> = entries.iter().filter(|(key, value)| other.get(*key) != Some(value)).collect();
            let kept = other.entries().iter().all(|(key, _)| map.get(*key).is_some());
            added
                .first()
                .filter(|_| added.len() == 1 && kept)
                .map(|(key, value)| (key.to_string(), self.printer.text(value)))
        };
        let change =
            earlier.clone().find_map(|(name, other)| Some((Text::new(name, Role::Abbreviation), extends(other)?)));
        match change {
            Some((base, (key, value))) if !is_state => {
                base.and(", ", Role::Plain).and(key, Role::Variable).and(":", Role::Plain).then(&value)
            }
            Some((base, (key, value))) if entries.len() > STATE_ENTRIES => {
                let changed = Text::new(key, Role::Variable)
                    .and(" : ", Role::Plain)
                    .then(&value)
                    .marked(crate::syntax::Mark::Contractum);
                Text::plain("[").then(&base).and(" | ", Role::Plain).then(&changed).and("]", Role::Plain)
            }
            _ if is_state => state(&self.printer, map, earlier.next().map(|(_, before)| before)),
            _ => self.printer.text(map),
        }
    }
}

impl Abbreviate for Names {
    fn name(&mut self, term: &Term, whole: bool) -> Option<String> {
        // A judgment is about the inside of its own term, so that is written out.
        if whole && term.tag() != tag::MAP {
            return None;
        }
        if !self.is_closed && !self.has(term) && self.is_due(term) {
            self.give(term);
        }
        self.known(term)
    }

    fn known(&mut self, term: &Term) -> Option<String> {
        let entry = *self.index.get(term)?;
        self.used.insert(entry);
        Some(self.entries[entry].0.clone())
    }
}
