//! Terms with a hole.
//!
//! A *trail* stands for one without building it. It lists the terms that were passed on the way down to the hole, the
//! innermost first, so the trails to all the holes of a term share their ends.

use super::{Payload, Term, tag};

impl Term {
    /// This trail, one level further down: into a child of the term in its hole.
    pub fn trail_into(&self, term: &Term, child: usize) -> Term {
        let level = Term::binary(tag::TRAIL, term.clone(), Term::integer(child as i64));
        Term::binary(tag::TRAIL, level, self.clone())
    }

    /// The levels of a trail: each term, and which of its children was entered.
    pub fn trail(&self) -> impl Iterator<Item = (&Term, usize)> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let (tag::TRAIL, [level, outer]) = (rest.tag(), rest.children()) else { return None };
            let Payload::Small(child) = *level.stored_child(1).payload() else { return None };
            rest = outer;
            Some((level.stored_child(0), child as usize))
        })
    }

    /// The context that a trail stands for. Any other term stands for itself.
    pub fn without_trail(&self) -> Term {
        if self.tag() == tag::TRAIL { self.around(Term::constant(tag::PLACE)) } else { self.clone() }
    }

    fn around(&self, term: Term) -> Term {
        self.trail().fold(term, |inner, (outer, child)| outer.with_child(child, inner, None))
    }

    /// The variables that a context binds around its hole.
    pub fn binders_of_hole(&self) -> Vec<&Term> {
        let hole = self.subterms().find(|part| part.tag() == tag::PLACE);
        let path = hole.and_then(|hole| self.path_to(hole)).unwrap_or_default();
        let passed = path.iter().scan(self, |term, &child| Some(std::mem::replace(term, &term.children()[child])));
        passed.filter_map(Term::binder).collect()
    }

    /// A context or a trail with a term in its hole. A binder around the hole captures.
    pub fn plugged(&self, term: Term) -> Option<Term> {
        if self.tag() == tag::TRAIL {
            return Some(self.around(term));
        }
        let hole = self.subterms().find(|part| part.tag() == tag::PLACE)?;
        Some(self.replaced(&self.path_to(hole)?, term))
    }
}
