//! A term built from a rule, so that its derivation is likely to use that rule.
//!
//! This is random backward chaining with unification, as in Redex's generation from judgments. Each metavariable of the
//! rule becomes a hole. Each premise is unified with the conclusion of some rule, which fills holes, and so on up.
//! Unlike in Redex, side conditions, states and arithmetic are ignored, so only a run tells whether the rule is used.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::generator::{Generator, variable};
use super::random::WyRand;
use crate::rules::{Language, Rule, RuleId};
use crate::syntax::{Claim, SortId};
use crate::term::{Symbol, Term, tag};

struct PartialDerivation<'a> {
    language: &'a Language,
    rng: &'a mut WyRand,
    /// Each hole is a metavariable with a name of its own.
    sorts: FxHashMap<Symbol, SortId>,
    filled: FxHashMap<Symbol, Term>,
    /// The premises that may still be given a rule.
    fuel: usize,
}

/// The levels of a tree that may be given rules, and the most rules in all.
const LEVELS: usize = 6;
const FUEL: usize = 24;

/// A term of the generator's sort. For a rule about another sort, such as an expression, it has that as a part.
pub fn built_from(language: &Rc<Language>, generator: &mut Generator, rng: &mut WyRand, rule: RuleId) -> Option<Term> {
    let mut partial =
        PartialDerivation { language, rng, sorts: FxHashMap::default(), filled: FxHashMap::default(), fuel: FUEL };
    let (conclusion, premises) = partial.instance(&language.rules[rule]);
    partial.derive(premises, LEVELS)?;
    let subject = &conclusion.terms[language.judgment(conclusion.judgment).subject];
    let is_pattern = |part: &Term| part.tag() == tag::DOTS || part.tag().is_computed();
    let part = partial.finish(generator, subject, 0).filter(|term| !term.subterms().any(is_pattern))?;
    generator.around(rng, part)
}

impl PartialDerivation<'_> {
    /// The conclusion and the premises of a rule, with new holes.
    fn instance(&mut self, rule: &Rule) -> (Claim, Vec<Claim>) {
        let number = self.sorts.len();
        let mut with_holes = |claim: &Claim| {
            let mut hole = |part: &Term| {
                let sort = self.language.signature.sort_of_metavariable(part)?;
                let name = Symbol::new(&format!("{}#{number}", part.name()?));
                self.sorts.insert(name, sort);
                Some(Term::named(tag::META, name))
            };
            Claim { judgment: claim.judgment, terms: claim.terms.iter().map(|term| term.rewrite(&mut hole)).collect() }
        };
        (with_holes(&rule.conclusion), rule.claims().map(with_holes).collect())
    }

    /// Gives the premises rules. The last goes first, since it is usually the one that the rule is there for.
    fn derive(&mut self, premises: Vec<Claim>, levels: usize) -> Option<()> {
        for premise in premises.into_iter().rev() {
            let outputs = &premise.terms[self.language.judgment(premise.judgment).inputs..];
            let takes_any = outputs.iter().all(|output| self.resolved(output).tag() == tag::META);
            if levels == 0 || self.fuel == 0 || (takes_any && self.rng.flip()) {
                continue;
            }
            self.fuel -= 1;
            let inner = self.conclude(&premise)?;
            self.derive(inner, levels - 1)?;
        }
        Some(())
    }

    /// Makes a premise the conclusion of some rule, and gives that rule's premises.
    fn conclude(&mut self, premise: &Claim) -> Option<Vec<Claim>> {
        let is_for_it = |rule: &&Rule| {
            let mut slots = rule.conclusion.terms.iter().zip(&premise.terms);
            rule.enabled
                && rule.conclusion.judgment == premise.judgment
                && slots.all(|(pattern, wanted)| self.may_be(pattern, wanted))
        };
        let mut rules: Vec<_> = self.language.rules.iter().filter(is_for_it).collect();
        self.rng.shuffle(&mut rules);
        // Half the time the rules with the fewest premises go first, which keeps the term small.
        if self.rng.flip() {
            rules.sort_by_key(|rule| rule.claims().count());
        }
        let before = self.filled.clone();
        for rule in rules {
            let (conclusion, premises) = self.instance(rule);
            if conclusion.terms.iter().zip(&premise.terms).all(|(pattern, wanted)| self.unify(pattern, wanted)) {
                return Some(premises);
            }
            self.filled.clone_from(&before);
        }
        None
    }

    /// Whether the roots of a pattern and of a term allow them to be the same. It spares most rules a set of new holes.
    fn may_be(&self, pattern: &Term, term: &Term) -> bool {
        let term = self.resolved(term);
        let is_open =
            |term: &Term| term.tag().is_computed() || matches!(term.tag(), tag::META | tag::UPDATE | tag::EXTEND);
        match self.hole(&term) {
            _ if is_open(pattern) => true,
            Some(hole) => self.language.signature.sorts[self.sorts[&hole]].admits(pattern.tag()),
            None => is_open(&term) || pattern.tag() == term.tag(),
        }
    }

    fn resolved(&self, term: &Term) -> Term {
        match self.hole(term).and_then(|name| self.filled.get(&name)) {
            Some(filling) => self.resolved(filling),
            None => term.clone(),
        }
    }

    fn hole(&self, term: &Term) -> Option<Symbol> {
        term.name().filter(|_| term.tag() == tag::META)
    }

    fn unify(&mut self, left: &Term, right: &Term) -> bool {
        let left = self.resolved(left);
        let right = self.resolved(right);
        let sort_of = |name: Symbol| &self.language.signature.sorts[self.sorts[&name]];
        // An updated map is some map, and a substitution may give any term.
        let root = |term: &Term| if matches!(term.tag(), tag::UPDATE | tag::EXTEND) { tag::MAP } else { term.tag() };
        match (self.hole(&left), self.hole(&right)) {
            _ if left.tag().is_computed() || right.tag().is_computed() => true,
            (Some(one), Some(other)) if one == other => true,
            (Some(one), Some(other)) if sort_of(one).covers(sort_of(other)) => self.fill(one, &right),
            (Some(one), Some(other)) => sort_of(one).overlaps(sort_of(other)) && self.fill(other, &left),
            (Some(hole), None) => sort_of(hole).admits(root(&right)) && self.fill(hole, &right),
            (None, Some(hole)) => sort_of(hole).admits(root(&left)) && self.fill(hole, &left),
            (None, None) if root(&left) == tag::MAP => root(&right) == tag::MAP,
            (None, None) => {
                let mut parts = left.children().iter().zip(right.children());
                left.same_root(&right) && parts.all(|(left, right)| self.unify(left, right))
            }
        }
    }

    fn fill(&mut self, hole: Symbol, term: &Term) -> bool {
        if matches!(term.tag(), tag::UPDATE | tag::EXTEND) {
            return true;
        } else if self.mentions(term, hole) {
            return false;
        }
        self.filled.insert(hole, term.clone());
        true
    }

    fn mentions(&self, term: &Term, hole: Symbol) -> bool {
        let term = self.resolved(term);
        self.hole(&term) == Some(hole) || term.children().iter().any(|child| self.mentions(child, hole))
    }

    /// The term with a small random one in each hole that is left, under this many binders.
    fn finish(&mut self, generator: &mut Generator, term: &Term, bound: usize) -> Option<Term> {
        let term = self.resolved(term);
        if let Some(hole) = self.hole(&term) {
            let size = if self.rng.flip() { 1 } else { self.rng.within(1..=3) };
            let filling = generator.small(self.rng, self.sorts[&hole], size, bound)?;
            self.filled.insert(hole, filling.clone());
            return Some(filling);
        } else if let Some((name, body)) = term.as_scope() {
            if let Some(hole) = self.hole(&self.resolved(name)) {
                self.filled.insert(hole, variable(bound));
            }
            return Some(Term::scope(self.resolved(name), self.finish(generator, body, bound + 1)?));
        } else if term.tag() == tag::SUBST {
            return None;
        } else if term.children().is_empty() {
            return Some(term);
        }
        let children = term.children().iter().map(|child| self.finish(generator, child, bound));
        Some(Term::new(term.tag(), children.collect::<Option<_>>()?))
    }
}
