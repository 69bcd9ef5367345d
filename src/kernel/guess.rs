//! Guesses at what the judgments of a node do not show outright: the name that a binder has in the premises, or a term
//! that stands only inside a substitution.
//!
//! Each gets a *stand-in*. Where the rule then gives a stand-in and the node has another term, that is a *lead*, and the
//! rule is tried again with it. Nothing here needs to be trusted: a bad guess only fails to fit.

use std::cell::{Cell, OnceCell, RefCell};

use rustc_hash::FxHashSet;

use super::schema::NodeTerms;
use crate::term::{Symbol, Term, tag};

/// A metavariable, with a number that tells apart the binders of one context, or the calls of one function.
pub type Unknown = (Symbol, usize);
pub type Guess = (Unknown, Term);

/// The parts of a node that are tried for a metavariable to which nothing gives a lead.
const TRIED_PARTS: usize = 1_000;

/// One try at a node.
pub struct NodeAttempt<'t> {
    node: NodeTerms<'t>,
    guesses: Vec<Guess>,
    stand_ins: RefCell<Vec<Guess>>,
    pub leads: RefCell<Vec<Guess>>,
    /// The names of the node and of the stand-ins.
    taken: OnceCell<RefCell<FxHashSet<Symbol>>>,
    /// How many terms the clauses of functions have had to invent.
    pub invented: Cell<usize>,
    /// The rule may have failed only for want of a better guess.
    pub is_in_doubt: Cell<bool>,
}

impl<'t> NodeAttempt<'t> {
    pub fn new(node: NodeTerms<'t>, guesses: Vec<Guess>) -> NodeAttempt<'t> {
        let (stand_ins, leads, taken, invented, is_in_doubt) = Default::default();
        NodeAttempt { node, guesses, stand_ins, leads, taken, invented, is_in_doubt }
    }

    /// The guesses for each further attempt.
    pub fn next_guesses(&self) -> Vec<Vec<Guess>> {
        self.leads.take().into_iter().map(|lead| [&self.guesses[..], &[lead]].concat()).collect()
    }

    /// A variable with the fewest primes that make it none of the node's names.
    pub fn new_name(&self, like: &Term) -> Term {
        let names = || RefCell::new(Term::names_in(&self.node.terms()));
        let mut taken = self.taken.get_or_init(names).borrow_mut();
        let mut name = like.clone();
        while name.name().is_some_and(|name| !taken.insert(name)) {
            name = name.primed(&[]);
        }
        name
    }

    /// `?a`, `?b`, …, which no user can write.
    pub fn new_unknown(&self) -> Term {
        let number = self.stand_ins.borrow().len();
        let letter = char::from(b'a' + (number % 26) as u8);
        Term::named(tag::UNKNOWN, Symbol::new(&format!("?{letter}{}", "'".repeat(number / 26))))
    }

    pub fn guess(&self, unknown: Unknown) -> Option<Term> {
        self.guesses.iter().find(|(known, _)| *known == unknown).map(|(_, term)| term.clone())
    }

    pub fn stand_in(&self, unknown: Unknown, make: impl FnOnce() -> Term) -> Term {
        let made = self.stand_ins.borrow().iter().find(|(known, _)| *known == unknown).map(|(_, term)| term.clone());
        made.unwrap_or_else(|| {
            let term = make();
            self.stand_ins.borrow_mut().push((unknown, term.clone()));
            term
        })
    }

    fn lead(&self, stand_in: &Term, term: &Term) {
        let stand_ins = self.stand_ins.borrow();
        let Some((unknown, _)) = stand_ins.iter().find(|(_, made)| made.same_root(stand_in)) else { return };
        let lead = (*unknown, term.clone());
        let is_of_its_kind = !stand_in.is_variable() || stand_in.tag() == term.tag();
        if is_of_its_kind && !self.leads.borrow().contains(&lead) {
            self.leads.borrow_mut().push(lead);
        }
    }

    /// Notes what a stand-in would have to be, at the first place where two terms differ.
    pub fn compare(&self, left: &Term, right: &Term) {
        let Some(path) = (!self.stand_ins.borrow().is_empty()).then(|| left.first_difference(right)).flatten() else {
            return;
        };
        let (mut left, mut right) = (left, right);
        let mut binders = Vec::new();
        for index in path {
            binders.extend(left.binder().zip(right.binder()));
            (left, right) = (&left.children()[index], &right.children()[index]);
        }
        // One name may be bound on one side and free on the other.
        for (one, other) in binders.into_iter().filter(|_| left == right) {
            if [one, other].contains(&left) {
                self.lead(one, other);
                self.lead(other, one);
            }
        }
        match (left.tag(), right.tag()) {
            (tag::FIELD, tag::FIELD) => self.compare(&left.children()[0], &right.children()[0]),
            (tag::MAP, tag::MAP) => self.compare_maps(left, right),
            _ => {
                self.lead(left, right);
                self.lead(right, left);
            }
        }
    }

    fn compare_maps(&self, left: &Term, right: &Term) {
        let differing = |one: &Term, other: &Term| -> Vec<Symbol> {
            one.entries()
                .into_iter()
                .filter(|(key, value)| other.get(*key) != Some(value))
                .map(|(key, _)| key)
                .collect()
        };
        let is_stand_in = |key: &Symbol| self.stand_ins.borrow().iter().any(|(_, made)| made.name() == Some(*key));
        for (one, other) in [(left, right), (right, left)] {
            if let Some(key) =
                differing(one, other).into_iter().find(|key| is_stand_in(key) && other.get(*key).is_none())
            {
                // The name may also hide an entry that was there with the same value.
                let same = other.entries().into_iter().filter(|(_, value)| one.get(key) == Some(value));
                let names = differing(other, one).into_iter().chain(same.map(|(name, _)| name));
                return names.for_each(|name| self.lead(&Term::variable_named(key), &Term::variable_named(name)));
            }
        }
        if let Some((left, right)) =
            differing(left, right).into_iter().find_map(|key| left.get(key).zip(right.get(key)))
        {
            self.compare(left, right);
        }
    }

    /// A test has looked at a stand-in, so its answer says nothing. Each part of the node is worth a try.
    pub fn doubt(&self, stand_in: &Term) {
        self.is_in_doubt.set(true);
        let terms = self.node.terms();
        let names = Term::names_in(&terms).into_iter().map(Term::variable_named);
        let parts = terms.iter().flat_map(Term::subterms).cloned();
        parts.chain(names).take(TRIED_PARTS).for_each(|part| self.lead(stand_in, &part));
    }
}
