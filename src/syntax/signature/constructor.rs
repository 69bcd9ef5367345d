//! How a constructor's term differs from its text: lists of one element, and binders with several scopes.

use super::Signature;
use super::form::{FormPart, Hole};
use super::sort::Constructor;
use crate::syntax::lex::scan;
use crate::term::{Term, tag};

impl Constructor {
    /// The term as it is kept, with the names of its sequence moved into scopes.
    pub fn bound(&self, written: &Term) -> Term {
        let Some(spread) = &self.spread else { return written.clone() };
        let (elements, _) = written.children()[spread.sequence].elements();
        let names: Vec<_> = elements.iter().filter_map(|element| element.at(&spread.name)).collect();
        let unnamed: Vec<_> =
            elements.iter().map(|element| element.replaced(&spread.name, Term::constant(tag::BOUND))).collect();
        let mut term = written.replaced(&[spread.sequence], Term::sequence(&unnamed));
        for &scope in &spread.scopes {
            let body =
                names.iter().rev().fold(term.children()[scope].clone(), |body, name| Term::scope(name.clone(), body));
            term = term.replaced(&[scope], body);
        }
        term
    }

    /// The term as it is written. A pattern is so already.
    pub fn written(&self, bound: &Term) -> Term {
        let Some(spread) = &self.spread else { return bound.clone() };
        let (mut elements, _) = bound.children()[spread.sequence].elements();
        let mut bodies: Vec<_> = spread.scopes.iter().map(|&scope| bound.children()[scope].clone()).collect();
        if elements.is_empty() {
            return bound.clone();
        }
        let mut taken: Vec<Term> = Vec::new();
        for element in &mut elements {
            let is_unnamed = element.at(&spread.name).is_some_and(|name| name.tag() == tag::BOUND);
            let Some((first, _)) = bodies[0].as_scope().filter(|_| is_unnamed) else { return bound.clone() };
            // Substitution may have renamed it in some scopes only.
            let mut name = first.clone();
            while bodies.iter().any(|body| body.has_free(&name)) || (name != *first && taken.contains(&name)) {
                name = name.primed(&[]);
            }
            for body in &mut bodies {
                let Some((binder, inner)) = body.as_scope() else { return bound.clone() };
                *body = if *binder == name { inner.clone() } else { inner.substitute(binder, &name, &mut Vec::new()) };
            }
            *element = element.replaced(&spread.name, name.clone());
            taken.push(name);
        }
        let term = bound.replaced(&[spread.sequence], Term::sequence(&elements));
        spread.scopes.iter().zip(bodies).fold(term, |term, (&scope, body)| term.replaced(&[scope], body))
    }

    /// A binder such as that of `letrec` has a scope in several arguments, and substitution may have renamed only some.
    pub fn with_one_name_each(&self, term: &Term) -> Term {
        let mut term = term.clone();
        if self.arguments.iter().filter(|argument| argument.binders > 0).count() < 2 {
            return term;
        }
        for binder in self.form.holes().filter(|hole| hole.is_binder) {
            let arguments = self.arguments.iter().enumerate();
            let paths = arguments.flat_map(|(index, argument)| {
                (0..argument.binders).map(move |depth| [vec![index], vec![1; depth]].concat())
            });
            let is_its_scope = |path: &Vec<usize>| {
                self.schema.at(path).is_some_and(|scope| scope.children()[0].same_root(&binder.name))
            };
            let paths: Vec<_> = paths.filter(is_its_scope).collect();
            let scopes: Vec<_> = paths.iter().filter_map(|path| term.at(path)).collect();
            let names: Vec<_> = scopes.iter().filter_map(Term::binder).collect();
            if names.len() < paths.len() || names.iter().all(|name| name.same_root(names[0]) || !name.is_variable()) {
                continue;
            }
            let is_taken = scopes.iter().any(|scope| scope.has_free(names[0]));
            let common = if is_taken { names[0].primed(&scopes.iter().collect::<Vec<_>>()) } else { names[0].clone() };
            for ((path, scope), name) in paths.iter().zip(&scopes).zip(&names) {
                let body = scope.children()[1].substitute(name, &common, &mut Vec::new());
                term = term.replaced(path, Term::scope(common.clone(), body));
            }
        }
        term
    }

    /// Of a form that adds to a list, as `E, x = v` does: the parts that stand alone when the list is empty, and its hole.
    pub fn alone(&self, signature: &Signature) -> Option<(&[FormPart], &Hole)> {
        let is_list =
            |hole: &&Hole| signature.sorts[hole.sort].admits(tag::EMPTY) && signature.sorts[hole.sort].admits(self.tag);
        let is_separator =
            |part: &FormPart| part.terminal().is_some_and(|text| !scan::is_word(text) && scan::is_balanced(text));
        let parts = &self.form.parts[..];
        if let (Some(_), [first @ .., last]) = (&signature.sorts[self.sort].sequence, parts) {
            let has_separator = signature.sorts[self.sort].separator().is_some();
            return Some((&first[..first.len() - usize::from(has_separator)], last.hole()?));
        }
        let list = self.form.holes().find(is_list).filter(|_| self.form.holes().filter(is_list).count() == 1)?;
        let is_list = |part: &FormPart| part.hole().is_some_and(|hole| hole.path == list.path);
        let element = match parts {
            [first, separator, rest @ ..] if is_list(first) && is_separator(separator) => rest,
            [rest @ .., separator, last] if is_list(last) && is_separator(separator) => rest,
            // The letters of a word have nothing between them.
            [first, second] if is_list(first) && second.hole().is_some() => &parts[1..],
            [first, second] if is_list(second) && first.hole().is_some() => &parts[..1],
            _ => return None,
        };
        // In `α.P` the dot is no separator, since the form is no list that ends in nothing.
        (!element.is_empty() && !self.form.holes().any(|hole| hole.is_binder)).then_some((element, list))
    }
}
