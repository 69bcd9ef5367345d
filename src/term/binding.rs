//! Free variables, α-equivalence and capture-avoiding substitution.
//!
//! Terms are abstract binding trees with named variables, as on the page, not de Bruijn indices. Every binder of
//! every language is a scope `x. body`, so these walks know one binding form and no constructor.

use rustc_hash::{FxHashMap, FxHashSet};

use super::symbol::SHARED_BIT;
use super::{Path, Symbol, Term, tag};
use crate::limits::{TERM_SIZE, deep};

/// A binder that substitution renamed, because it would have captured a free variable of the argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Renaming {
    pub from: Symbol,
    pub to: Symbol,
}

/// The part a variable plays where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occurrence {
    Free,
    Bound,
    Binding,
}

impl Term {
    /// The variable and the body of a scope.
    #[inline]
    pub fn as_scope(&self) -> Option<(&Term, &Term)> {
        match self.children() {
            [variable, body] if self.tag() == tag::BIND => Some((variable, body)),
            _ => None,
        }
    }

    /// The variable of a scope.
    pub fn binder(&self) -> Option<&Term> {
        self.as_scope().map(|(variable, _)| variable)
    }

    /// Whether `variable` occurs free.
    pub fn has_free(&self, variable: &Term) -> bool {
        let bit = self.0.free & variable.0.free;
        if bit != SHARED_BIT {
            return bit != 0;
        }
        match self.as_scope() {
            Some((binder, body)) => binder.name() != variable.name() && deep(|| body.has_free(variable)),
            None if self.is_variable() => self.name() == variable.name(),
            None => self.children().iter().any(|child| deep(|| child.has_free(variable))),
        }
    }

    /// Calls `visit` on each variable from left to right, with its place and its part.
    pub fn each_variable(&self, visit: &mut impl FnMut(Symbol, Occurrence, &[usize])) {
        type Bound = FxHashMap<Symbol, usize>;
        fn walk(term: &Term, bound: &mut Bound, path: &mut Path, visit: &mut impl FnMut(Symbol, Occurrence, &[usize])) {
            if term.tag() == tag::FIELD || term.is_sealed() {
                return;
            } else if let Some(name) = term.name().filter(|_| term.is_variable()) {
                let is_bound = bound.get(&name).is_some_and(|&binders| binders > 0);
                return visit(name, if is_bound { Occurrence::Bound } else { Occurrence::Free }, path);
            }
            let binder = term.as_scope().and_then(|(variable, _)| variable.name());
            if let Some(name) = binder {
                *bound.entry(name).or_default() += 1;
            }
            for (index, child) in term.children().iter().enumerate() {
                path.push(index);
                match binder {
                    Some(name) if index == 0 => visit(name, Occurrence::Binding, path),
                    _ => deep(|| walk(child, bound, path, visit)),
                }
                path.pop();
            }
            if let Some(name) = binder {
                *bound.entry(name).or_default() -= 1;
            }
        }
        walk(self, &mut Bound::default(), &mut Path::new(), visit);
    }

    /// The distinct variables that occur in this part, from left to right.
    pub fn variables(&self, part: Occurrence) -> Vec<Symbol> {
        let mut found = Vec::new();
        let mut seen = FxHashSet::default();
        self.each_variable(&mut |name, occurrence, _| {
            if occurrence == part && seen.insert(name) {
                found.push(name);
            }
        });
        found
    }

    pub fn free_variables(&self) -> Vec<Symbol> {
        if self.0.free == 0 { Vec::new() } else { self.variables(Occurrence::Free) }
    }

    /// This variable with the fewest primes, at least one, that make it free in none of the terms.
    pub fn primed(&self, avoid: &[&Term]) -> Term {
        let mut name = self.name().map(|name| name.to_string()).unwrap_or_default();
        let space = self.name().map_or(tag::NAME, Symbol::space);
        loop {
            name.push('\'');
            let candidate = Term::variable_named(Symbol::in_space(&name, space));
            if !avoid.iter().any(|term| term.has_free(&candidate)) {
                return candidate;
            }
        }
    }

    /// This term with `argument` for each free `variable`. A binder is renamed only when it would capture.
    pub fn substitute(&self, variable: &Term, argument: &Term, renamings: &mut Vec<Renaming>) -> Term {
        if self.0.free & variable.0.free == 0 {
            return self.clone();
        }
        match self.as_scope() {
            None if self.is_variable() => if self.name() == variable.name() { argument } else { self }.clone(),
            Some((binder, _)) if binder.name() == variable.name() => self.clone(),
            Some((binder, body)) if argument.has_free(binder) && body.has_free(variable) => deep(|| {
                let fresh = binder.primed(&[argument, body]);
                renamings.extend(binder.name().zip(fresh.name()).map(|(from, to)| Renaming { from, to }));
                let body = body.substitute(binder, &fresh, renamings);
                Term::scope(fresh, body.substitute(variable, argument, renamings))
            }),
            _ => self.map_children(|child| child.substitute(variable, argument, renamings)),
        }
    }

    /// The term with each substitution written in it carried out, innermost first, while it stays within the size limit.
    pub fn substituted(&self) -> Term {
        let term = self.map_children(Term::substituted);
        match (term.tag(), term.children()) {
            (tag::SUBST, [scope, argument]) if term.size() <= TERM_SIZE => match scope.as_scope() {
                Some((variable, body)) => body.substitute(variable, argument, &mut Vec::new()),
                None => term,
            },
            _ => term,
        }
    }

    /// Whether two terms are the same, down to the names of their binders.
    #[inline]
    pub fn is_written_as(&self, other: &Term) -> bool {
        fn parts_are(left: &Term, right: &Term) -> bool {
            let mut pairs = left.children().iter().zip(right.children());
            match left.tag() {
                tag::MAP => left == right,
                _ => left.same_root(right) && pairs.all(|(left, right)| deep(|| left.is_written_as(right))),
            }
        }
        self.is(other) || (self.0.hash == other.0.hash && parts_are(self, other))
    }

    /// The leftmost place where two terms differ by more than the names of bound variables.
    #[inline(never)]
    pub fn first_difference(&self, other: &Term) -> Option<Path> {
        let mut path = Path::new();
        (!equivalent(self, other, &mut Binders::default(), &mut path)).then(|| path.into_iter().rev().collect())
    }
}

/// The binders passed on the way into two terms.
#[derive(Default)]
struct Binders {
    pairs: Vec<(Option<Symbol>, Option<Symbol>)>,
    /// How many pairs have two different names.
    renamed: usize,
}

/// On a difference, `path` holds its place, innermost first.
fn equivalent(left: &Term, right: &Term, binders: &mut Binders, path: &mut Path) -> bool {
    if left.is(right) && (binders.renamed == 0 || left.0.free == 0) {
        return true;
    }
    if left.tag() != right.tag() {
        return false;
    }
    if left.tag() == tag::FIELD {
        return left.children()[0].same_root(&right.children()[0]);
    }
    if left.is_variable() {
        if binders.renamed == 0 {
            return left.name() == right.name();
        }
        let nearest = binders.pairs.iter().rev().find(|(x, y)| *x == left.name() || *y == right.name());
        return nearest.map_or(left.name() == right.name(), |pair| *pair == (left.name(), right.name()));
    }
    if left.tag() == tag::MAP {
        return left.same_entries(right, |left, right| deep(|| equivalent(left, right, binders, &mut Path::new())));
    }
    if let (Some((x, left)), Some((y, right))) = (left.as_scope(), right.as_scope()) {
        let renamed = usize::from(x.name() != y.name());
        binders.pairs.push((x.name(), y.name()));
        binders.renamed += renamed;
        let same = deep(|| equivalent(left, right, binders, path));
        binders.renamed -= renamed;
        binders.pairs.pop();
        if !same {
            path.push(1);
        }
        return same;
    }
    if !left.same_root(right) {
        return false;
    }
    let mut pairs = left.children().iter().zip(right.children());
    let different = pairs.position(|(left, right)| !deep(|| equivalent(left, right, binders, path)));
    path.extend(different);
    different.is_none()
}
