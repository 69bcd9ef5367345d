//! Sequences, as cons lists: the last child of each node is the rest, and the last rest is the empty list.
//!
//! An *element* is such a node with nothing after it. A *column* lists what one metavariable stands for in each.

use super::{Renaming, Symbol, Term, tag};

impl Term {
    /// The elements of a sequence, and what it ends in.
    pub fn elements(&self) -> (Vec<Term>, Term) {
        let mut elements = Vec::new();
        let mut rest = self;
        while let Some(next) = rest.children().last().filter(|_| rest.tag() == self.tag()) {
            elements.push(rest.before(Term::constant(tag::EMPTY)));
            rest = next;
        }
        (elements, rest.clone())
    }

    /// This element with a sequence after it.
    pub fn before(&self, rest: Term) -> Term {
        self.replaced(&[self.children().len().saturating_sub(1)], rest)
    }

    pub fn sequence(elements: &[Term]) -> Term {
        elements.iter().rev().fold(Term::constant(tag::EMPTY), |rest, element| element.before(rest))
    }

    pub fn column(terms: Vec<Term>) -> Term {
        terms.into_iter().rev().fold(Term::constant(tag::EMPTY), |rest, term| Term::binary(tag::COLUMN, term, rest))
    }

    /// The terms of a column.
    pub fn rows(&self) -> Vec<Term> {
        let links = std::iter::successors(Some(self), |link| link.children().get(1));
        links.map_while(|link| link.children().first().filter(|_| link.tag() == tag::COLUMN).cloned()).collect()
    }

    /// Substitutes for several variables at once, so that none is replaced inside what another becomes.
    pub fn substitute_all(&self, variables: &[Term], values: &[Term], renamings: &mut Vec<Renaming>) -> Term {
        let mut term = self.clone();
        let mut stand_ins = Vec::new();
        // Of two with one name the later counts, as an inner binder does.
        for (index, variable) in variables.iter().enumerate().rev() {
            let stand_in = Term::variable_named(Symbol::in_space(&format!("{index} of several"), variable.tag()));
            term = term.substitute(variable, &stand_in, &mut Vec::new());
            stand_ins.push(stand_in);
        }
        let pairs = stand_ins.iter().rev().zip(values);
        pairs.fold(term, |term, (stand_in, value)| term.substitute(stand_in, value, renamings))
    }
}
