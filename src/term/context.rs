//! Terms with a hole.
//!
//! A *zipper* (Huet) stands for such a context without building it. It lists the terms passed on
//! the way down to the hole, innermost first. It is a term itself, and the zippers to the holes of a term share tails.

use super::{Path, Payload, Term, tag};

impl Term {
    /// This zipper, one level further down: into a child of the term in its hole.
    pub fn zipper_into(&self, term: &Term, child: usize) -> Term {
        let level = Term::binary(tag::ZIPPER, term.clone(), Term::integer(child as i64));
        Term::binary(tag::ZIPPER, level, self.clone())
    }

    /// The levels of a zipper: each term, and which of its children was entered.
    pub fn zipper_levels(&self) -> impl Iterator<Item = (&Term, usize)> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let (tag::ZIPPER, [level, outer]) = (rest.tag(), rest.children()) else { return None };
            let Payload::Small(child) = *level.stored_child(1).payload() else { return None };
            rest = outer;
            Some((level.stored_child(0), child as usize))
        })
    }

    /// The context that a zipper stands for. Any other term stands for itself.
    pub fn unzipped(&self) -> Term {
        if self.tag() == tag::ZIPPER { self.around(Term::constant(tag::PLACE)) } else { self.clone() }
    }

    fn around(&self, term: Term) -> Term {
        self.zipper_levels().fold(term, |inner, (outer, child)| outer.with_child(child, inner, None))
    }

    /// The variables that a context binds around its hole.
    pub fn binders_of_hole(&self) -> Vec<&Term> {
        let path = self.path_to_hole().unwrap_or_default();
        let passed = path.iter().scan(self, |term, &child| Some(std::mem::replace(term, &term.children()[child])));
        passed.filter_map(Term::binder).collect()
    }

    /// A context or a zipper with a term in its hole. A binder around the hole captures.
    pub fn plugged(&self, term: Term) -> Option<Term> {
        Some(if self.tag() == tag::ZIPPER { self.around(term) } else { self.replaced(&self.path_to_hole()?, term) })
    }

    fn path_to_hole(&self) -> Option<Path> {
        self.path_to(self.subterms().find(|part| part.tag() == tag::PLACE)?)
    }
}
