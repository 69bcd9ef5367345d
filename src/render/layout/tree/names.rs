//! The short names that a lecturer gives to long terms, states and contexts.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::legend::{Legend, LegendEntry};
use crate::render::layout::Page;
use crate::render::layout::terms::{VALUE_BYTES, state_with};
use crate::syntax::{Abbreviate, Judgment, Mark, PrintOptions, Printer, Role, Text, UpdateNotation, ascii, subscript};
use crate::term::{Symbol, Term, tag};

#[derive(Clone)]
pub struct ShortNames {
    page: Page,
    /// In the order they were given.
    given: Vec<NamedTerm>,
    index: FxHashMap<Term, usize>,
    /// Words of the user's, which no name may repeat.
    taken: Rc<FxHashSet<String>>,
    letters: usize,
    maps: usize,
    has_states: bool,
}

#[derive(Clone)]
struct NamedTerm {
    name: String,
    term: Term,
}

/// One printing of judgments with the names, and what it used of them.
pub struct Naming<'a> {
    names: &'a ShortNames,
    /// States and contexts that have a name always go by it. Terms do only when this is set.
    pub names_terms: bool,
    used: BTreeSet<usize>,
    /// While a tree is built, the named terms that hold unknowns, as far as they are known.
    known: FxHashMap<usize, Term>,
}

/// When the legend shows a state as a change to the one before.
#[derive(Clone, Copy, PartialEq)]
pub enum Changes {
    Always,
    /// When it has many variables.
    WhenLarge,
    /// When only a part of the legend is on screen, which may lack the state before.
    Never,
}

/// The capitals that are neither metavariables nor the name of a derivation.
const LETTERS: &[u8] = b"ABCEFGHJKLQRU";
/// A state with more variables than this is large.
const STATE_ENTRIES: usize = 8;
/// How many earlier maps are looked at for one that a map extends.
const EARLIER_MAPS: usize = 8;

impl ShortNames {
    pub fn new(page: &Page, judgment: &Judgment, terms: &[Term]) -> ShortNames {
        let signature = &page.printer.signature;
        let maps = judgment.slots.iter().filter_map(|&sort| signature.sorts[sort].map.as_ref());
        let has_only_contexts = maps.clone().next().is_some() && maps.clone().all(|map| map.is_context);
        let words = terms.iter().flat_map(|term| term.subterms().take(5_000)).filter_map(Term::name);
        let taken = words.collect::<FxHashSet<_>>().into_iter().map(|word| word.to_string()).collect();
        ShortNames {
            page: page.clone(),
            given: Vec::new(),
            index: FxHashMap::default(),
            taken: Rc::new(taken),
            letters: 0,
            maps: 0,
            has_states: signature.has_states() && !has_only_contexts,
        }
    }

    /// Whether the maps are states, which are always named, and not contexts.
    pub fn has_states(&self) -> bool {
        self.has_states
    }

    pub fn give(&mut self, term: &Term) {
        while !self.has(term) {
            let name = self.next_name(term);
            let typed = ascii(&name);
            let Printer { signature, definitions, .. } = &self.page.printer;
            if !self.taken.contains(&typed) && !definitions.names.contains(&typed) && !signature.has_terminal(&typed) {
                self.index.insert(term.clone(), self.given.len());
                self.given.push(NamedTerm { name, term: term.clone() });
            }
        }
    }

    fn next_name(&mut self, term: &Term) -> String {
        if term.tag() == tag::MAP {
            self.maps += 1;
            let signature = &self.page.printer.signature;
            let stem = signature.sort_of_map(term).and_then(|(sort, _)| sort.stems.first()).map_or("σ", String::as_str);
            return format!("{stem}{}", subscript(self.maps - usize::from(self.has_states)));
        }
        let letter = char::from(LETTERS[self.letters % LETTERS.len()]);
        let round = self.letters / LETTERS.len();
        self.letters += 1;
        if round == 0 { letter.into() } else { format!("{letter}{}", subscript(round)) }
    }

    pub fn has(&self, term: &Term) -> bool {
        self.index.contains_key(term)
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.given.iter().map(|named| &named.term)
    }

    /// The names given afresh, to the terms that are kept.
    pub fn only(&self, keep: impl Fn(&Term) -> bool) -> ShortNames {
        let mut names =
            ShortNames { given: Vec::new(), index: FxHashMap::default(), letters: 0, maps: 0, ..self.clone() };
        for term in self.terms().filter(|term| keep(term)) {
            names.give(term);
        }
        names
    }

    pub fn naming(&self) -> Naming<'_> {
        Naming { names: self, names_terms: true, used: BTreeSet::new(), known: FxHashMap::default() }
    }
}

impl Naming<'_> {
    pub fn has_used(&self, term: &Term) -> bool {
        self.names.index.get(term).is_some_and(|entry| self.used.contains(entry))
    }

    /// What each name that was used stands for, in at most `budget` bytes each: terms first, then states and contexts.
    pub fn legend(&mut self, changes: Changes, budget: Option<usize>) -> Legend {
        let ShortNames { page, given, .. } = self.names;
        self.names_terms = true;
        let mut meanings = FxHashMap::default();
        // Printing one entry may use more names.
        while meanings.len() < self.used.len() {
            let missing: Vec<_> = self.used.iter().copied().filter(|entry| !meanings.contains_key(entry)).collect();
            for entry in missing {
                let term = &given[entry].term;
                let known = self.known.get(&entry).cloned();
                let meaning = match term.tag() {
                    tag::MAP => self.map(entry, known, changes),
                    _ => self.term(term, known, budget),
                };
                meanings.insert(entry, meaning);
            }
        }
        let mut order: Vec<_> = self.used.iter().copied().collect();
        order.sort_by_key(|&entry| given[entry].term.tag() == tag::MAP);
        let entries = order.into_iter().map(|entry| LegendEntry {
            name: page.spell(Text::new(&given[entry].name, Role::Abbreviation)),
            meaning: page.spell(meanings.remove(&entry).unwrap_or_default()),
            term: given[entry].term.clone(),
        });
        Legend { entries: entries.collect() }
    }

    /// A sequence of commands is in parentheses. Read without them, `while b do A` would have only the first as its body.
    fn term(&mut self, term: &Term, known: Option<Term>, budget: Option<usize>) -> Text {
        let printer = &self.names.page.printer;
        let text = printer.print(term, PrintOptions { names: Some(self), budget, known, ..PrintOptions::default() });
        if is_sequence_of_commands(printer, term) { Text::plain("(").then(&text).and(")", Role::Plain) } else { text }
    }

    /// A map in full, or as an earlier map with what it adds.
    fn map(&mut self, entry: usize, known: Option<Term>, changes: Changes) -> Text {
        let names = self.names;
        let printer = &names.page.printer;
        let map = &names.given[entry].term;
        let earlier = self.used.range(..entry).rev().map(|&other| &names.given[other]);
        let earlier: Vec<_> = earlier.filter(|named| named.term.tag() == tag::MAP).take(EARLIER_MAPS).collect();
        let is_wanted = match changes {
            Changes::Always => true,
            Changes::WhenLarge => !self.names.has_states() || map.entries().len() > STATE_ENTRIES,
            Changes::Never => false,
        };
        let change = earlier.iter().filter(|_| is_wanted).find_map(|base| Some((base, only_change(&base.term, map)?)));
        let is_state = printer.signature.is_state(map);
        let Some((base, (key, value))) = change else {
            return match is_state {
                true => state_with(map, earlier.first().map(|before| &before.term), |value| self.value(value)),
                false => partly(printer, map, known),
            };
        };
        let base = Text::new(&base.name, Role::Abbreviation);
        let value = if is_state && holds_map(value) {
            self.value(value)
        } else {
            partly(printer, value, known.and_then(|known| known.get(key).cloned()))
        };
        let key = Text::new(key.text(), Role::Variable);
        if is_state && printer.signature.notation.get().update != Some(UpdateNotation::Bar) {
            let changed = key.and(" ↦ ", Role::Plain).then(&value).marked(Mark::Contractum);
            base.and("[", Role::Plain).then(&changed).and("]", Role::Plain)
        } else if is_state {
            let changed = key.and(" : ", Role::Plain).then(&value).marked(Mark::Contractum);
            Text::plain("[").then(&base).and(" | ", Role::Plain).then(&changed).and("]", Role::Plain)
        } else {
            base.and(", ", Role::Plain).then(&key).and(":", Role::Plain).then(&value)
        }
    }

    /// A value of a state. The environment in a closure goes by its name, or each would repeat all those before it.
    fn value(&mut self, value: &Term) -> Text {
        let printer = &self.names.page.printer;
        if !holds_map(value) {
            return printer.brief(value, VALUE_BYTES);
        }
        printer.print(value, PrintOptions { names: Some(self), budget: Some(VALUE_BYTES), ..PrintOptions::default() })
    }
}

/// Whether the term is written as `c1; c2` is: it starts with a part, and a program sets its parts on separate lines.
fn is_sequence_of_commands(printer: &Printer, term: &Term) -> bool {
    let Some(constructor) = printer.signature.constructor(term.tag()) else { return false };
    let is_list = printer.signature.sorts[constructor.sort].sequence.is_some();
    constructor.form.has_lines && constructor.form.first_hole().is_some() && !is_list && !printer.style.abstract_syntax
}

fn holds_map(value: &Term) -> bool {
    value.children().iter().any(|part| part.tag() == tag::MAP)
}

fn partly(printer: &Printer, term: &Term, known: Option<Term>) -> Text {
    printer.print(term, PrintOptions { known, ..PrintOptions::default() })
}

/// The one binding by which a map differs from an earlier one.
fn only_change<'m>(before: &Term, map: &'m Term) -> Option<(Symbol, &'m Term)> {
    let changed: Vec<_> = map.entries().into_iter().filter(|&(key, value)| before.get(key) != Some(value)).collect();
    let keeps_all = before.entries().iter().all(|&(key, _)| map.get(key).is_some());
    changed.first().copied().filter(|_| changed.len() == 1 && keeps_all)
}

impl Abbreviate for Naming<'_> {
    fn name(&mut self, term: &Term, whole: bool) -> Option<String> {
        // A judgment is about the inside of its own term, so that is written out.
        if whole && term.tag() != tag::MAP { None } else { self.given(term) }
    }

    fn given(&mut self, term: &Term) -> Option<String> {
        if !self.names_terms && term.tag() != tag::MAP {
            return None;
        }
        let entry = *self.names.index.get(term)?;
        self.used.insert(entry);
        Some(self.names.given[entry].name.clone())
    }

    fn partly_known(&mut self, term: &Term, known: &Term) {
        if let Some(&entry) = self.names.index.get(term) {
            self.known.entry(entry).or_insert_with(|| known.clone());
        }
    }
}
