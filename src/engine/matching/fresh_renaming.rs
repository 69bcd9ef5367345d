//! Which fresh name a rule picks does not matter, so results are compared up to a one-to-one renaming of fresh names.

use rustc_hash::FxHashSet;

use crate::limits::{CHOICES, deep};
use crate::rules::Language;
use crate::term::{Symbol, Term, tag};

/// The first of `l1`, `l2`, … that is not taken.
pub fn unused(like: &Term, taken: &FxHashSet<Symbol>) -> Term {
    let mut names = (1..).map(|number| Symbol::in_space(&format!("{like:?}{number}"), like.tag()));
    names.find(|name| !taken.contains(name)).map_or_else(|| like.clone(), Term::variable_named)
}

/// The outputs that were found for some inputs, with their fresh names changed to those that were written, if that can be.
pub fn named_like(language: &Language, inputs: &[Term], found: &[Term], written: &[Term]) -> Vec<Term> {
    let spaces = &language.plans.effects.fresh_spaces;
    if spaces.is_empty() {
        return found.into();
    }
    let old = Term::names_in(inputs);
    // A name that the inputs only bind could be another there, so it is as good as new.
    let is_met = |name: Symbol| inputs.iter().chain(found).any(|term| term.mentions(&Term::variable_named(name)));
    let is_new = |name: Symbol| spaces.contains(&name.space()) && !(old.contains(&name) && is_met(name));
    let pairing = Pairing { terms: paired(found, written), ..Pairing::default() };
    let Some(pairing) = pairing.completed(&is_new, &mut 0) else { return found.into() };
    found.iter().map(|term| pairing.renamed(term)).collect()
}

type MapEntries = Vec<(Symbol, Term)>;

/// What stands in one place of the two results.
#[derive(Clone)]
struct Both<T> {
    found: T,
    written: T,
}

/// A renaming, as far as the parts that have been compared decide it.
#[derive(Clone, Default)]
struct Pairing {
    names: Vec<Both<Symbol>>,
    /// What is still to be compared. The keys of maps have no order, so they wait until nothing else can decide them.
    terms: Vec<Both<Term>>,
    maps: Vec<Both<MapEntries>>,
    /// The scopes that have been entered.
    binders: usize,
}

/// What the name of a variable starts with, once its scope has been entered.
const BOUND: &str = "bound ";

fn body_with(scope: &Term, number: usize) -> Term {
    let Some((binder, body)) = scope.as_scope() else { return scope.clone() };
    let name = Term::variable_named(Symbol::in_space(&format!("{BOUND}{number}"), binder.tag()));
    body.substitute(binder, &name, &mut Vec::new())
}

fn is_bound(term: &Term) -> bool {
    term.is_variable() && term.name().is_some_and(|name| name.text().starts_with(BOUND))
}

fn paired(found: &[Term], written: &[Term]) -> Vec<Both<Term>> {
    found.iter().zip(written).map(|(found, written)| Both { found: found.clone(), written: written.clone() }).collect()
}

impl Pairing {
    fn partner(&self, name: Symbol) -> Option<Symbol> {
        self.names.iter().find(|pair| pair.found == name).map(|pair| pair.written)
    }

    fn join(&mut self, found: Symbol, written: Symbol, is_new: &dyn Fn(Symbol) -> bool) -> bool {
        if !is_new(found) || !is_new(written) {
            return found == written;
        } else if self.partner(found).is_none() && self.names.iter().all(|pair| pair.written != written) {
            self.names.push(Both { found, written });
        }
        self.partner(found) == Some(written)
    }

    fn completed(mut self, is_new: &dyn Fn(Symbol) -> bool, tries: &mut usize) -> Option<Pairing> {
        let entries = |map: &Term| map.entries().into_iter().map(|(key, value)| (key, value.clone())).collect();
        while let Some(Both { found, written }) = self.terms.pop() {
            match (found.name().zip(written.name()), found.tag()) {
                _ if written.tag() == tag::BLANK => {}
                _ if found.tag() != written.tag() => return None,
                (Some((fresh, other)), _)
                    if found.is_variable() && is_new(fresh) && !is_bound(&found) && !is_bound(&written) =>
                {
                    self.join(fresh, other, is_new).then_some(())?
                }
                (_, tag::BIND) if found.children()[0].is_variable() => {
                    // The names of binders do not matter, so both get one that nobody can write.
                    self.binders += 1;
                    let [found, written] = [found, written].map(|scope| body_with(&scope, self.binders));
                    self.terms.push(Both { found, written });
                }
                _ if is_bound(&found) || is_bound(&written) => (found == written).then_some(())?,
                (_, tag::MAP) => self.maps.push(Both { found: entries(&found), written: entries(&written) }),
                (None, _) if found.children().is_empty() && found != written => return None,
                _ => self.terms.extend(paired(found.children(), written.children())),
            }
        }
        self.maps.retain(|maps| !maps.found.is_empty());
        let Some(Both { mut found, written }) = self.maps.pop() else { return Some(self) };
        let decided = found.iter().position(|(key, _)| !is_new(*key) || self.partner(*key).is_some());
        let (key, value) = found.swap_remove(decided.unwrap_or(0));
        for (index, (written_key, written_value)) in written.iter().enumerate() {
            let mut next = Pairing { names: self.names.clone(), binders: self.binders, ..Pairing::default() };
            if !next.join(key, *written_key, is_new) {
                continue;
            }
            *tries += usize::from(decided.is_none());
            let mut others = written.clone();
            others.swap_remove(index);
            next.terms.push(Both { found: value.clone(), written: written_value.clone() });
            next.maps = self.maps.clone();
            next.maps.push(Both { found: found.clone(), written: others });
            if *tries <= CHOICES * CHOICES
                && let Some(whole) = deep(|| next.completed(is_new, tries))
            {
                return Some(whole);
            }
        }
        None
    }

    fn renamed(&self, term: &Term) -> Term {
        let name = |name: Symbol| self.partner(name).unwrap_or(name);
        if let Some((binder, body)) = term.as_scope().filter(|(binder, _)| binder.is_variable()) {
            let is_paired = |name| self.names.iter().any(|pair| [Some(pair.found), Some(pair.written)].contains(&name));
            let mut new = binder.clone();
            while is_paired(new.name()) {
                new = new.primed(&[body]);
            }
            let body = if new == *binder { body.clone() } else { body.substitute(binder, &new, &mut Vec::new()) };
            return Term::scope(new, deep(|| self.renamed(&body)));
        }
        let with_entry = |map: Term, (key, value)| map.with(name(key), deep(|| self.renamed(value)));
        match term.name().filter(|_| term.is_variable()) {
            Some(old) => Term::variable_named(name(old)),
            None if term.tag() == tag::MAP => term.entries().into_iter().fold(Term::empty_map(), with_entry),
            None => term.map_children(|child| self.renamed(child)),
        }
    }
}
