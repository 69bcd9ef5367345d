//! The courtesies of the parsers' Haskell: its words, its layout rule, its equations, and how a parse is shown.

mod equations;
mod file;
mod layout;
mod literals;
mod refusals;
mod showing;
mod words;

use super::{Comments, Courtesies};
use crate::term::{Symbol, Term};

pub const COURTESIES: Courtesies = Courtesies {
    name: "parsers",
    comments: Comments::Haskell,
    rewrite: |reader, written| layout::with_braces(reader, words::read(reader, written)?),
    read_file: Some(file::read),
    read_equations: Some(equations::predefine),
    literal: showing::literal,
    consumed: Some(showing::consumed),
    is_detail: showing::is_detail,
    why_endless: Some(showing::why_endless),
    ..Courtesies::NONE
};

/// The term of the form to which the rule file's `constructors` line gives this name.
fn build<const N: usize>(constructor: &str, children: [Term; N]) -> Term {
    Term::of(Symbol::new(&format!("${constructor}")), children)
}

/// The children of a term of the form with this name.
fn parts<'t>(constructor: &str, term: &'t Term) -> Option<&'t [Term]> {
    (term.tag().text().strip_prefix('$') == Some(constructor)).then(|| term.children())
}

fn cons(head: Term, tail: Term) -> Term {
    build("Infix", [head, build("Cons", []), tail])
}

fn uncons(term: &Term) -> Option<(&Term, &Term)> {
    match parts("Infix", term)? {
        [head, operator, tail] if parts("Cons", operator).is_some() => Some((head, tail)),
        _ => None,
    }
}

/// The function of an application, and its arguments in order.
fn spine(term: &Term) -> (&Term, Vec<&Term>) {
    let mut head = term;
    let mut arguments = Vec::new();
    while let Some([function, argument]) = parts("App", head) {
        arguments.push(argument);
        head = function;
    }
    arguments.reverse();
    (head, arguments)
}

/// Whether the term is the constant that is written as this word.
fn is_constant(word: &str, term: &Term) -> bool {
    term.tag() == Symbol::new(word)
}
