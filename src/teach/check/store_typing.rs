//! The store typing of a run. Preservation says that after a step there is *some* larger one, so it is searched for.
//!
//! The proof takes the type of a new cell from the derivation before the step (TAPL 13.5), and so does the search.

use super::trial::{CellTyping, Trial};
use crate::engine::{Halt, Wanted, rigid, solutions_as};
use crate::limits::CHOICES;
use crate::syntax::{Purpose, Store};
use crate::teach::generate::constants;
use crate::term::{Symbol, Term, tag};

impl Trial {
    /// The conventions that the typing rules may follow. If a location's type is not its entry, only TAPL's is left.
    pub(super) fn possible_conventions(&self, store: Store) -> Vec<CellTyping> {
        let signature = &self.language.signature;
        let others = signature.constructors_of(store.typing.values).filter_map(|form| match form.arguments[..] {
            [] => Some(CellTyping::Constant(form.tag)),
            [only] if Some(only.sort) == signature.types() && only.binders == 0 => {
                Some(CellTyping::Reference(form.tag))
            }
            _ => None,
        });
        let mut all: Vec<_> = [CellTyping::Contents].into_iter().chain(others).collect();
        if constants(signature, store.typing.values).next().is_none_or(|constant| self.changes_entry(store, constant)) {
            all.truncate(1);
        }
        all.sort_by_key(|convention| matches!(convention, CellTyping::Constant(_)));
        all
    }

    /// Whether a location with this entry, written as `l` or as `loc(l)`, has some other type.
    fn changes_entry(&self, store: Store, entry: Term) -> bool {
        let signature = &self.language.signature;
        let location = signature.name_in(store.cells.keys, "l");
        let Some(name) = location.name() else { return false };
        let wrapped = signature.constructors.iter().filter_map(|form| match form.arguments[..] {
            [only] if signature.sorts[only.sort].is_names() && signature.sorts[only.sort].admits(store.cells.keys) => {
                Some(Term::of(form.tag, [if only.is_field { Term::field(location.clone()) } else { location.clone() }]))
            }
            _ => None,
        });
        let trial = self.with_cell(name, &entry);
        let Some(pointer) = [location.clone()].into_iter().chain(wrapped).find(|term| self.is_typable(term)) else {
            return false;
        };
        trial.types(&pointer).found.iter().any(|its_type| *its_type != entry)
    }

    /// The same trial, in which each new cell has the first type of its contents.
    pub(super) fn with_first_types(&self, configuration: &[Term]) -> Result<Trial, Halt> {
        let mut trial = self.clone();
        for (location, contents) in self.new_cells(configuration) {
            let types = trial.types(contents);
            match (types.found.first(), types.halt) {
                (Some(its_type), _) => trial = trial.with_cell(location, its_type),
                (None, Some(halt)) => return Err(halt),
                (None, None) => {}
            }
        }
        Ok(trial)
    }

    /// The trial with a store typing under which the configuration after a step still has this type, if there is one.
    pub(super) fn preserving(&self, its_type: &Term, before: &[Term], after: &[Term]) -> Result<Option<Trial>, Halt> {
        let keeps = |trial: &Trial| -> Result<bool, Halt> {
            Ok(trial.ill_typed_cell(after)?.is_none() && trial.has_type(self.subject(after), its_type)?)
        };
        let likeliest = self.with_first_types(after)?;
        if keeps(&likeliest)? {
            return Ok(Some(likeliest));
        }
        let new_cells = self.new_cells(after);
        if new_cells.is_empty() {
            return Ok(None);
        }
        let used = self.types_in_derivation(self.subject(before), its_type)?;
        let mut trials = vec![self.clone()];
        for &(location, contents) in &new_cells {
            // Contents that point to a new cell can be judged only once that has its type.
            let must_wait =
                new_cells.iter().any(|(other, _)| contents.subterms().any(|part| part.name() == Some(*other)));
            let mut fitting = Vec::new();
            for candidate in likeliest.cell_types.get(location).into_iter().chain(&used) {
                if !fitting.contains(&candidate) && (must_wait || self.may_hold(contents, candidate)?) {
                    fitting.push(candidate);
                }
            }
            if trials.len() * fitting.len() > CHOICES {
                return Err(Halt::Choices);
            }
            let longer = |trial: &Trial| fitting.iter().map(|one| trial.with_cell(location, one)).collect::<Vec<_>>();
            trials = trials.iter().flat_map(longer).collect();
        }
        for trial in trials {
            if keeps(&trial)? {
                return Ok(Some(trial));
            }
        }
        Ok(None)
    }

    /// What is wrong with the first cell that does not hold a term of its type.
    pub(super) fn ill_typed_cell(&self, configuration: &[Term]) -> Result<Option<String>, Halt> {
        for (location, contents) in self.cells(configuration) {
            match self.cell_types.get(location) {
                Some(stored_type) if self.may_hold(contents, stored_type)? => {}
                Some(stored_type) => {
                    return Ok(Some(format!("`{location}` no longer holds a {}", self.printer.quote(stored_type))));
                }
                None if self.is_typable(contents) => return Ok(Some(format!("what `{location}` holds has no type"))),
                None => {}
            }
        }
        Ok(None)
    }

    pub(super) fn new_cells<'t>(&self, configuration: &'t [Term]) -> Vec<(Symbol, &'t Term)> {
        let mut cells = self.cells(configuration);
        cells.retain(|(location, _)| self.cell_types.get(*location).is_none());
        cells
    }

    fn cells<'t>(&self, configuration: &'t [Term]) -> Vec<(Symbol, &'t Term)> {
        self.store.map(|store| store.cells.entries(configuration)).unwrap_or_default()
    }

    fn with_cell(&self, location: Symbol, its_type: &Term) -> Trial {
        Trial { cell_types: self.cell_types.with(location, rigid(its_type)), ..self.clone() }
    }

    /// The typing rules say nothing against contents that are no term, such as an array's block.
    fn may_hold(&self, contents: &Term, its_type: &Term) -> Result<bool, Halt> {
        Ok(!self.is_typable(contents) || self.has_type(contents, its_type)?)
    }

    fn is_typable(&self, term: &Term) -> bool {
        self.task(Purpose::Typing, term).is_some()
    }

    /// Each type, and each part of one, in the derivation that gives a term this type.
    fn types_in_derivation(&self, term: &Term, its_type: &Term) -> Result<Vec<Term>, Halt> {
        let signature = &self.language.signature;
        let (Some(mut task), Some(sort)) = (self.task(Purpose::Typing, term), signature.types()) else {
            return Ok(Vec::new());
        };
        task.goal.expected = vec![rigid(its_type)];
        let is_type = |part: &&Term| signature.sorts[sort].admits(part.tag()) || part.tag() == tag::BASE;
        let mut types = Vec::new();
        let solutions = solutions_as(&task, Wanted::Results, true).complete()?;
        for tree in solutions.into_iter().filter_map(|solution| solution.derivation) {
            for part in tree.nodes().flat_map(|node| tree.terms(node)).flat_map(Term::subterms).filter(is_type) {
                if !types.contains(part) {
                    types.push(part.clone());
                }
            }
        }
        Ok(types)
    }
}
