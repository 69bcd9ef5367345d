//! The terms of the parsers' Haskell, by the names that its rule file gives their forms.

use crate::term::{Symbol, Term};

/// What the `x` of `rec x` is called in a rule file's definitions, and in a program's. No program can write either.
pub const LIBRARY: &str = "$library";
pub const PROGRAM: &str = "$program";

/// The term of the form to which the rule file's `constructors` line gives this name.
pub fn build<const N: usize>(constructor: &str, children: [Term; N]) -> Term {
    Term::of(Symbol::new(&format!("${constructor}")), children)
}

/// The children of a term of the form with this name.
pub fn parts<'t>(constructor: &str, term: &'t Term) -> Option<&'t [Term]> {
    (term.tag().text().strip_prefix('$') == Some(constructor)).then(|| term.children())
}

pub fn cons(head: Term, tail: Term) -> Term {
    build("Infix", [head, build("Cons", []), tail])
}

pub fn uncons(term: &Term) -> Option<(&Term, &Term)> {
    match parts("Infix", term)? {
        [head, operator, tail] if parts("Cons", operator).is_some() => Some((head, tail)),
        _ => None,
    }
}

/// The function of an application, and its arguments in order.
pub fn spine(term: &Term) -> (&Term, Vec<&Term>) {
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
pub fn is_constant(word: &str, term: &Term) -> bool {
    term.tag() == Symbol::new(word)
}
