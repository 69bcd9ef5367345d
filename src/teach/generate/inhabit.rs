//! Type inhabitation for the simply typed λ-calculus, by Ben-Yelles's proof search for long normal forms.
//!
//! A normal term is λs around a variable and its arguments, and what can be derived depends only on the *set* of types
//! in the context. Each is part of the type asked for, so there are finitely many goals and the search ends. In place
//! of the usual check for loops, the atoms provable in one context are computed together, as a least fixed point.

use std::collections::BTreeSet;
use std::rc::Rc;

use oxc_index::IndexVec;
use rustc_hash::FxHashMap;

use crate::engine::type_of;
use crate::limits::{INHABIT_GOALS, INHABITANT_SIZE, TYPE_ARROWS, deep, grouped};
use crate::rules::Language;
use crate::syntax::{Error, Result};
use crate::term::{Symbol, Term};

// Each distinct part of the type that is asked for has a number.
oxc_index::define_index_type! { struct TypeId = usize; }
type Hypotheses = BTreeSet<TypeId>;

/// A type as `σ1 → … → σn → a`.
#[derive(Clone)]
struct CurriedType {
    term: Term,
    arguments: Vec<TypeId>,
    atom: TypeId,
}

#[derive(Default)]
struct InhabitationProver {
    types: IndexVec<TypeId, CurriedType>,
    constants: FxHashMap<TypeId, Term>,
    known: FxHashMap<(Hypotheses, TypeId), Option<Term>>,
    goals: usize,
}

/// A small closed term of the type, whose type variables stand for themselves.
pub fn inhabit(language: &Rc<Language>, wanted: &Term) -> Result<Option<Term>> {
    if wanted.size() > 2 * TYPE_ARROWS + 1 {
        return Err(Error::new(format!("the type passes the limit of {TYPE_ARROWS} arrows")).limit());
    } else if wanted.subterms().any(|part| part.tag() != arrow() && !part.children().is_empty()) {
        return Err(Error::new("`inhabit` decides types that are built from `→`, base types and type variables only"));
    }
    let mut prover = InhabitationProver::default();
    let goal = prover.intern(wanted);
    for constructor in language.signature.constructors.iter().filter(|constructor| constructor.arguments.is_empty()) {
        let constant = Term::constant(constructor.tag);
        if let Some(constant_type) = type_of(language, &constant).and_then(|ending| ending.result) {
            let constant_type = prover.intern(&constant_type);
            prover.constants.entry(constant_type).or_insert(constant);
        }
    }
    match prover.prove(&Hypotheses::new(), goal, &FxHashMap::default(), true) {
        _ if prover.goals > INHABIT_GOALS => {
            Err(Error::new(format!("gave up at the limit of {} goals", grouped(INHABIT_GOALS))).limit())
        }
        Some(term) if term.size() > INHABITANT_SIZE => {
            Err(Error::new("the type has a term, but the one found is too large to show").limit())
        }
        found => Ok(found.map(|term| renamed(&term, [0, 0]))),
    }
}

fn hypothesis(assumed: TypeId) -> Term {
    Term::variable(&format!("h{}", assumed.index()))
}

impl InhabitationProver {
    fn intern(&mut self, written: &Term) -> TypeId {
        if let Some(known) = self.types.position(|known| known.term == *written) {
            return known;
        }
        let entry = match written.children() {
            [from, to] => {
                let (from, to) = deep(|| (self.intern(from), self.intern(to)));
                let arguments = [&[from], &self.types[to].arguments[..]].concat();
                CurriedType { term: written.clone(), arguments, atom: self.types[to].atom }
            }
            _ => CurriedType { term: written.clone(), arguments: Vec::new(), atom: self.types.next_idx() },
        };
        self.types.push(entry)
    }

    /// A term of the type, given the atoms proved so far in this context.
    fn prove(
        &mut self,
        context: &Hypotheses,
        goal: TypeId,
        proved: &FxHashMap<TypeId, Term>,
        may_extend_context: bool,
    ) -> Option<Term> {
        let CurriedType { arguments, atom, .. } = self.types[goal].clone();
        self.goals += 1;
        let body = match arguments.iter().all(|argument| context.contains(argument)) {
            _ if context.contains(&goal) => return Some(hypothesis(goal)),
            _ if arguments.contains(&atom) => hypothesis(atom),
            _ if self.constants.contains_key(&atom) => self.constants[&atom].clone(),
            true => proved.get(&atom)?.clone(),
            false if may_extend_context => {
                deep(|| self.atom(context.iter().chain(&arguments).copied().collect(), atom))?
            }
            false => return None,
        };
        Some(arguments.iter().rev().fold(body, |body, &argument| {
            Term::of(abstraction(), [self.types[argument].term.clone(), Term::scope(hypothesis(argument), body)])
        }))
    }

    /// Proves the atoms on which this one depends until nothing more follows.
    fn atom(&mut self, context: Hypotheses, goal: TypeId) -> Option<Term> {
        if let Some(known) = self.known.get(&(context.clone(), goal)) {
            return known.clone();
        }
        let mut needed = vec![goal];
        let mut useful = Vec::new();
        for index in 0.. {
            let Some(&atom) = needed.get(index) else { break };
            for &assumed in context.iter().filter(|&&assumed| self.types[assumed].atom == atom) {
                useful.push(assumed);
                for argument in &self.types[assumed].arguments {
                    needed.extend(Some(self.types[*argument].atom).filter(|atom| !needed.contains(atom)));
                }
            }
        }
        self.goals += context.len();
        useful.sort_by_key(|&assumed| self.types[assumed].term.size());
        let mut proved = FxHashMap::default();
        let mut may_extend_context = false;
        while !proved.contains_key(&goal) && self.goals <= INHABIT_GOALS {
            let before = proved.len();
            for &assumed in &useful {
                let CurriedType { arguments, atom, .. } = self.types[assumed].clone();
                let apply = |head, &argument| {
                    Some(Term::of(application(), [head, self.prove(&context, argument, &proved, may_extend_context)?]))
                };
                if !proved.contains_key(&atom)
                    && let Some(term) = arguments.iter().try_fold(hypothesis(assumed), apply)
                {
                    proved.insert(atom, term);
                }
            }
            if proved.len() == before && std::mem::replace(&mut may_extend_context, true) {
                break;
            }
        }
        self.known.entry((context, goal)).or_insert(proved.remove(&goal)).clone()
    }
}

/// The term with functions named f, g, k and the rest x, y, z; `used` counts the binders of each kind around it.
fn renamed(term: &Term, mut used: [usize; 2]) -> Term {
    let (true, [annotation, scope]) = (term.tag() == abstraction(), term.children()) else {
        return term.map_children(|child| renamed(child, used));
    };
    let Some((old, body)) = scope.as_scope() else { return term.clone() };
    let kind = usize::from(annotation.tag() == arrow());
    let letters = [["x", "y", "z"], ["f", "g", "k"]][kind];
    let numbered = || format!("{}{}", letters[0], used[kind] - 2);
    let new = Term::variable(&letters.get(used[kind]).map_or_else(numbered, |letter| letter.to_string()));
    used[kind] += 1;
    let body = deep(|| renamed(&body.substitute(old, &new, &mut Vec::new()), used));
    Term::of(abstraction(), [annotation.clone(), Term::scope(new, body)])
}

fn arrow() -> Symbol {
    Symbol::new("$Arrow")
}

fn abstraction() -> Symbol {
    Symbol::new("$Abs")
}

fn application() -> Symbol {
    Symbol::new("$App")
}

/// Whether the language has the constructors that its rule file names `Arrow`, `Abs` and `App`, as `stlc` does.
pub fn has_functions(language: &Language) -> bool {
    let has = |tag: Symbol, binders: &[usize]| {
        language.signature.constructor(tag).is_some_and(|constructor| {
            constructor.arguments.iter().map(|argument| argument.binders).eq(binders.iter().copied())
        })
    };
    has(arrow(), &[0, 0]) && has(abstraction(), &[0, 1]) && has(application(), &[0, 0])
}
