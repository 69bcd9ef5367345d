//! Where a language keeps the cells that its terms point to, and their types.

use super::Signature;
use super::form::SortId;
use super::judgment::{JudgmentId, Purpose};
use super::sort::Constructor;
use crate::term::{Symbol, Term, tag};

#[derive(Clone, Copy)]
pub struct Store {
    /// The input of a step that holds the cells.
    pub cells: Dictionary,
    /// The input of the typing judgment that gives their types.
    pub typing: Dictionary,
}

/// An input of a judgment that pairs names with terms: a map, or a list such as `Σ, l : τ`.
#[derive(Clone, Copy)]
pub struct Dictionary {
    pub slot: usize,
    /// The name space of its keys.
    pub keys: Symbol,
    pub values: SortId,
    link: Option<EntryConstructor>,
}

/// The constructor that adds an entry to a list, and which of its arguments is which.
#[derive(Clone, Copy)]
struct EntryConstructor {
    tag: Symbol,
    key: usize,
    value: usize,
    rest: usize,
    key_is_field: bool,
}

impl Signature {
    /// A dictionary that steps change, where the typing judgment has one with the same keys.
    pub fn store(&self) -> Option<Store> {
        let step = self.judgment_for(Purpose::Step)?;
        let typings = self.dictionaries(self.judgment_for(Purpose::Typing)?);
        let is_changed = |cells: &Dictionary| self.judgments[step].next.get(cells.slot) != Some(&cells.slot);
        let stores: Vec<_> = (self.dictionaries(step).into_iter().filter(is_changed))
            .filter_map(|cells| {
                Some(Store { cells, typing: *typings.iter().find(|typing| typing.keys == cells.keys)? })
            })
            .collect();
        // Names that binders bind are an environment's, unless the typing judgment has a context of others.
        let unbound = stores.iter().find(|store| !self.is_bound(store.cells.keys));
        let has_other_context = |store: &&Store| typings.iter().any(|typing| typing.keys != store.cells.keys);
        unbound.or_else(|| stores.iter().rfind(has_other_context)).copied()
    }

    fn is_bound(&self, space: Symbol) -> bool {
        let mut holes = self.constructors.iter().flat_map(|constructor| constructor.form.holes());
        holes.any(|hole| hole.is_binder && self.sorts[hole.sort].admits(space))
    }

    /// Those among the inputs of a judgment. A list with two kinds of key is there twice.
    fn dictionaries(&self, judgment: JudgmentId) -> Vec<Dictionary> {
        let form = &self.judgments[judgment];
        let mut found = Vec::new();
        for slot in (0..form.inputs).filter(|&slot| slot != form.subject) {
            let sort = &self.sorts[form.slots[slot]];
            if let Some(map) = &sort.map {
                found.push(Dictionary { slot, keys: map.keys, values: map.values, link: None });
            } else if sort.admits(tag::EMPTY) {
                found.extend(self.constructors_of(form.slots[slot]).filter_map(|link| self.list_of(slot, link)));
            }
        }
        found
    }

    fn list_of(&self, slot: usize, constructor: &Constructor) -> Option<Dictionary> {
        let arguments = Some(&constructor.arguments).filter(|arguments| arguments.len() == 3)?;
        let key = arguments.iter().position(|argument| self.sorts[argument.sort].is_names())?;
        let rest = arguments.iter().position(|argument| self.sorts[argument.sort].admits(constructor.tag))?;
        let value = (0..3).find(|&index| index != key && index != rest)?;
        let link = EntryConstructor { tag: constructor.tag, key, value, rest, key_is_field: arguments[key].is_field };
        let keys = self.sorts[arguments[key].sort].names()?;
        Some(Dictionary { slot, keys, values: arguments[value].sort, link: Some(link) })
    }
}

impl Dictionary {
    /// Its entries among the inputs of its judgment. In a list, the nearest with a key counts.
    pub fn entries<'t>(&self, inputs: &'t [Term]) -> Vec<(Symbol, &'t Term)> {
        let mut rest = &inputs[self.slot];
        let Some(link) = self.link else { return rest.entries() };
        let mut entries: Vec<(Symbol, &Term)> = Vec::new();
        while rest.tag() == link.tag {
            let key = rest.children()[link.key].subterms().find_map(Term::name);
            let key = key.filter(|key| entries.iter().all(|(nearer, _)| nearer != key));
            entries.extend(key.map(|key| (key, &rest.children()[link.value])));
            rest = &rest.children()[link.rest];
        }
        entries
    }

    /// The term with these entries.
    pub fn of(&self, entries: impl Iterator<Item = (Symbol, Term)>) -> Term {
        let Some(link) = self.link else {
            return entries.fold(Term::empty_map(), |map, (key, value)| map.with(key, value));
        };
        entries.fold(Term::constant(tag::EMPTY), |rest, (key, value)| {
            let name = Term::variable_named(key);
            let mut children = [rest.clone(), rest.clone(), rest];
            children[link.key] = if link.key_is_field { Term::field(name) } else { name };
            children[link.value] = value;
            Term::of(link.tag, children)
        })
    }
}
