//! The options for printing one term.

use crate::syntax::Mark;
use crate::term::{Path, Term};

/// Gives short names to subterms while they are printed.
pub trait Abbreviate {
    /// The name to print in place of a term; `whole` says that it is not part of a larger one.
    fn name(&mut self, term: &Term, whole: bool) -> Option<String>;
    /// The name that the term already has.
    fn given(&mut self, term: &Term) -> Option<String>;
    /// Is told how much is known of a term whose name was printed.
    fn partly_known(&mut self, term: &Term, known: &Term);
}

#[derive(Default)]
pub struct PrintOptions<'a> {
    /// Subterms to mark. The terms around them are never abbreviated, and they themselves only with `names_marked`.
    pub marks: &'a [(Path, Mark)],
    pub names_marked: bool,
    pub names: Option<&'a mut dyn Abbreviate>,
    /// On the way to the first mark, keep only this many of the innermost levels.
    pub context: Option<usize>,
    /// Away from the marks, write `…` for what lies deeper than this.
    pub levels: Option<usize>,
    /// Break a program into indented lines.
    pub indented: bool,
    /// Stop after about this many bytes.
    pub budget: Option<usize>,
    /// Stop sooner if the text has this many characters.
    pub characters: Option<usize>,
    /// The term as far as it is known. Where this has an unknown, the subterm is hidden and the unknown shown.
    pub known: Option<Term>,
}

/// A printed subterm that could be given a name.
pub struct Region {
    pub term: Term,
    pub width: usize,
}
