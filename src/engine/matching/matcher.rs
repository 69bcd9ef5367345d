//! The slots of the rules in progress, and how the terms in them are tested and taken apart.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::coroutining::{SuspendedTest, Suspensions};
use super::fresh_renaming::unused;
use super::membership::Membership;
use super::unify::{Resolver, TrailNote, Unifier};
use crate::engine::halt::Halt;
use crate::rules::{Language, Place, RootTest};
use crate::syntax::{JudgmentId, SortId};
use crate::term::{Children, Renaming, Symbol, Term, tag};

pub struct Matcher {
    pub language: Rc<Language>,
    pub membership: Membership,
    /// The slots of the rules in progress. A rule is named by its `base`, the index of its first.
    pub terms: Vec<Term>,
    pub unifier: Unifier,
    /// What `input` gives.
    pub input: Option<Term>,
    /// Set by an operation that failed for a reason that ends the whole search.
    pub halt: Cell<Option<Halt>>,
    /// That reason arose in a search inside the test of a category.
    pub has_halted_inside: Cell<bool>,
    pub renamings: RefCell<Vec<Renaming>>,
    pub calls: FunctionCalls,
    /// The names that a written derivation brings in, any of which may be the fresh one.
    pub written_names: Vec<Term>,
    /// The goal of a typing, with the type that is claimed. A generalised name is none of its names.
    pub typed_goal: Vec<Term>,
    /// The inputs of the derivation's root, whose names no fresh one may have.
    pub root: Vec<Term>,
    /// When set, a claimed run may end in other fresh names than the claim has. This then receives its real end.
    pub reached: Option<Vec<Term>>,
    pub suspended: Suspensions,
    /// `false` and `true`.
    pub truth: [Term; 2],
}

#[derive(Default)]
pub struct FunctionCalls {
    /// How many are under way.
    pub depth: usize,
    pub count: u64,
    /// The innermost call for which no clause fitted.
    pub undefined: Option<Term>,
}

impl Matcher {
    pub fn new(membership: Membership) -> Matcher {
        Matcher {
            language: membership.language.clone(),
            membership,
            terms: Vec::new(),
            unifier: Unifier::default(),
            input: None,
            halt: Cell::new(None),
            has_halted_inside: Cell::new(false),
            renamings: RefCell::default(),
            calls: FunctionCalls::default(),
            written_names: Vec::new(),
            typed_goal: Vec::new(),
            root: Vec::new(),
            reached: None,
            suspended: Suspensions::default(),
            truth: [false, true].map(Term::boolean),
        }
    }

    /// Starts afresh, on a goal with these inputs.
    #[inline]
    pub fn start(&mut self, inputs: &[Term]) {
        self.terms.clear();
        self.renamings.get_mut().clear();
        self.calls.count = 0;
        for input in inputs {
            if input.has_unknown() {
                self.unifier.keep_clear_of(input);
            }
            self.terms.push(input.clone());
        }
    }

    /// Forgets the fresh names and the suspended tests of the last derivation.
    #[inline(always)]
    pub fn start_derivation(&mut self, judgment: JudgmentId, inputs: &[Term]) {
        self.suspended.start();
        if self.unifier.has_notes() {
            self.unifier.forget_notes();
        }
        let traits = self.language.plans.traits[judgment];
        if traits.picks_names || traits.guesses || traits.makes_unknowns {
            self.set_root(judgment, inputs);
        }
    }

    pub fn set_root(&mut self, judgment: JudgmentId, inputs: &[Term]) {
        self.root = inputs[..self.language.signature.given(judgment)].into();
    }

    /// The terms of a goal as the rules must see them. Where types are derived, a missing annotation is an unknown.
    pub fn goal_inputs(&mut self, judgment: JudgmentId, terms: &[Term]) -> Vec<Term> {
        if !self.language.judgment(judgment).is_typing() {
            return terms.into();
        }
        self.typed_goal = terms.into();
        terms.iter().map(|term| self.unifier.fill_holes(term)).collect()
    }

    /// The slots with their unknowns filled in. Those that are left get names that `given` does not use.
    pub fn resolved_terms(&self, given: &[Term]) -> Vec<Term> {
        let mut resolver = Resolver::new(&self.unifier, given);
        self.terms.iter().map(|term| resolver.resolve(term)).collect()
    }

    /// Whether a term is in a category. If that cannot be told, the test fails and the search is halted.
    #[inline(always)]
    pub fn is_in(&self, term: &Term, sort: SortId) -> bool {
        match self.language.categories[sort].verdict(term.tag()) {
            RootTest::Yes => true,
            RootTest::No => false,
            RootTest::Depends => self.belongs(term, sort) == Some(true),
        }
    }

    /// Whether a term is in a category. Where that depends on an unknown, the search is halted with [`Halt::Unknown`].
    #[inline(never)]
    pub fn belongs(&self, term: &Term, sort: SortId) -> Option<bool> {
        match self.membership.is_in_so_far(&self.unifier, term, sort) {
            Ok(answer) => answer.or_else(|| self.halted(Halt::Unknown)),
            Err(halt) => {
                self.has_halted_inside.set(true);
                self.halted(halt)
            }
        }
    }

    /// Whether the last operation failed only because an unknown is still open. If so, the search is no longer halted.
    pub fn take_blocked(&mut self) -> bool {
        !self.has_halted_inside.get() && self.halt.get_mut().take_if(|halt| *halt == Halt::Unknown).is_some()
    }

    pub fn has_halted(&mut self) -> bool {
        self.halt.get_mut().is_some()
    }

    #[inline(always)]
    pub fn fetch(&self, base: usize, place: Place) -> &Term {
        place.within(&self.terms[base + place.slot as usize])
    }

    pub fn take_apart(&mut self, term: Term, root: Symbol, arity: usize) -> Option<Children> {
        let term = self.unifier.head(&term);
        if term.tag() == tag::UNKNOWN {
            let children: Children = (0..arity).map(|index| self.any_child(root, index)).collect();
            return self.unifier.unify(&term, &Term::new(root, children.clone())).then_some(children);
        }
        let fits = term.tag() == root && term.children().len() <= arity;
        fits.then(|| (0..arity).map(|index| term.child(index)).collect())?
    }

    /// An unknown for the child of a constructor. Its binders are no unknowns: any new names will do for those.
    fn any_child(&mut self, root: Symbol, index: usize) -> Term {
        let signature = self.language.signature.clone();
        let schema = signature.constructor(root).and_then(|constructor| constructor.schema.children().get(index));
        let scopes = std::iter::successors(schema.and_then(Term::as_scope), |(_, body)| body.as_scope());
        let sorts: Vec<_> = scopes.filter_map(|(binder, _)| signature.sort_of_metavariable(binder)).collect();
        let mut child = self.unifier.fresh();
        for sort in sorts.into_iter().rev().map(|sort| &signature.sorts[sort]) {
            let met = self.terms.iter().chain(&self.root).chain([self.picked()]).map(|term| self.unifier.resolve(term));
            let like = signature.name_in(sort.names().unwrap_or(tag::NAME), &sort.stems[0]);
            let name = unused(&like, &Term::names_in(&met.collect::<Vec<_>>()));
            self.note_as_picked(name.clone());
            child = Term::scope(name, child);
        }
        child
    }

    /// The column of the names that the derivation has picked.
    pub fn picked(&self) -> &Term {
        let last = self.unifier.notes(TrailNote::FreshNames).checked_sub(1);
        last.and_then(|last| self.unifier.note(TrailNote::FreshNames, last)).unwrap_or(&self.truth[0])
    }

    pub fn note_as_picked(&mut self, name: Term) {
        let picked = Term::binary(tag::COLUMN, name, self.picked().clone());
        self.unifier.set_note(TrailNote::FreshNames, self.unifier.notes(TrailNote::FreshNames), picked);
    }

    /// Keeps the unknowns that have just become the children of another in the categories of their places.
    pub fn place_children(&mut self, root: Symbol, children: &[Term]) {
        let arguments =
            self.language.signature.constructor(root).into_iter().flat_map(|constructor| &constructor.arguments);
        for (child, argument) in children.iter().zip(arguments) {
            if !argument.is_field && !self.language.categories[argument.sort].takes_any_unknown {
                self.suspended.add(&mut self.unifier, SuspendedTest::In(argument.sort), child.at(&argument.inside()));
            }
        }
    }

    pub fn halted<T>(&self, halt: Halt) -> Option<T> {
        self.halt.set(Some(halt));
        None
    }
}
