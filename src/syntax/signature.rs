//! What a language lets one write: its sorts, its constructors and its forms of judgment.

use super::{Judgment, JudgmentId, Notation};
use crate::term::{Symbol, Term, tag};

pub type SortId = usize;

/// A syntactic category as a reader sees it: its names, and the roots that its terms can have.
#[derive(Clone, Default)]
pub struct Sort {
    /// The names of its metavariables, without digits and primes.
    pub stems: Vec<String>,
    /// What one of its terms is called, such as "numeric value".
    pub description: String,
    pub map: Option<MapSort>,
    /// Indexed by tag.
    roots: Vec<bool>,
}

/// The values of a sort of finite maps.
#[derive(Clone)]
pub struct MapSort {
    pub values: SortId,
    /// What a name that was never set stands for.
    pub default: Option<Term>,
}

#[derive(Clone)]
pub struct Constructor {
    pub tag: Symbol,
    pub sort: SortId,
    pub arguments: Vec<Argument>,
    /// The constructor as its production writes it.
    pub schema: Term,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Argument {
    /// How many variables the constructor binds in this argument.
    pub binders: usize,
    pub sort: SortId,
}

/// Says which flag would bring in a constructor that the language lacks.
pub type Provider = Box<dyn Fn(Symbol) -> Option<String>>;

pub struct Signature {
    pub language: String,
    pub notation: &'static Notation,
    pub sorts: Vec<Sort>,
    pub constructors: Vec<Constructor>,
    pub judgments: Vec<Judgment>,
    pub provider: Provider,
}

impl Sort {
    #[inline]
    pub fn admits(&self, root: Symbol) -> bool {
        self.roots.get(root.index()) == Some(&true)
    }

    pub fn admit(&mut self, root: Symbol) {
        self.roots.resize(self.roots.len().max(root.index() + 1), false);
        self.roots[root.index()] = true;
    }

    /// Admits every root of another sort, and says whether any was new.
    pub fn include(&mut self, other: &Sort) -> bool {
        let grows = !self.covers(other);
        self.roots.resize(self.roots.len().max(other.roots.len()), false);
        self.roots.iter_mut().zip(&other.roots).for_each(|(own, new)| *own |= new);
        grows
    }

    pub fn covers(&self, other: &Sort) -> bool {
        other.roots.iter().enumerate().all(|(index, &root)| !root || self.roots.get(index) == Some(&true))
    }

    pub fn overlaps(&self, other: &Sort) -> bool {
        self.roots.iter().zip(&other.roots).any(|(&own, &theirs)| own && theirs)
    }

    /// The description with its article.
    pub fn one(&self) -> String {
        let article = if self.description.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" };
        format!("{article} {}", self.description)
    }
}

impl Signature {
    /// The sort of a metavariable, by its name without digits and primes.
    pub fn sort_named(&self, metavariable: &str) -> Option<SortId> {
        let stem = metavariable.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'' || c == '_');
        self.sorts.iter().position(|sort| sort.stems.iter().any(|name| name == stem))
    }

    pub fn sort_of_metavariable(&self, term: &Term) -> Option<SortId> {
        term.name().filter(|_| term.tag() == tag::META).and_then(|name| self.sort_named(&name.text()))
    }

    /// The first sort in which a term with this root can stand.
    pub fn sort_admitting(&self, root: Symbol) -> Option<SortId> {
        self.sorts.iter().position(|sort| sort.admits(root))
    }

    pub fn constructor(&self, tag: Symbol) -> Option<&Constructor> {
        self.constructors.iter().find(|constructor| constructor.tag == tag)
    }

    pub fn constructors_of(&self, sort: SortId) -> impl Iterator<Item = &Constructor> {
        self.constructors.iter().filter(move |constructor| self.sorts[sort].admits(constructor.tag))
    }

    /// The sort of a term's child.
    pub fn argument(&self, term: &Term, index: usize) -> Option<SortId> {
        Some(self.constructor(term.tag())?.arguments.get(index)?.sort)
    }

    /// Every root that a term of this language can have.
    pub fn roots(&self) -> Vec<Symbol> {
        use tag::*;
        let shared = [NAME, INT, BIND, MAP, TUPLE, UNKNOWN, BASE, HOLE, SILENT, READ, WRITE];
        shared.into_iter().chain(self.constructors.iter().map(|constructor| constructor.tag)).collect()
    }

    /// The constructor that is written with this word.
    pub fn constructor_named(&self, word: &str) -> Option<&Constructor> {
        self.constructor(Symbol::new(word))
    }

    pub fn judgment_named(&self, name: &str) -> Option<JudgmentId> {
        self.judgments.iter().position(|judgment| judgment.name == name)
    }

    /// The sort of types: what the judgment `type` gives.
    pub fn types(&self) -> Option<SortId> {
        let typing = &self.judgments[self.judgment_named("type")?];
        typing.slots.get(typing.inputs).copied()
    }

    /// The sort of the terms that an unknown can stand for, in a language that has unknowns.
    pub fn unknowns(&self) -> Option<&Sort> {
        self.sort_admitting(tag::UNKNOWN).map(|sort| &self.sorts[sort])
    }

    /// Whether an unknown can stand for a term of this sort.
    pub fn may_be_unknown(&self, sort: SortId) -> bool {
        self.unknowns().is_some_and(|types| types.overlaps(&self.sorts[sort]))
    }

    pub fn has_variables(&self) -> bool {
        self.sort_admitting(tag::NAME).is_some()
    }

    /// Whether its maps are states, and not typing contexts.
    pub fn has_states(&self) -> bool {
        self.sort_admitting(tag::MAP).is_some() && self.notation.map_naming().1
    }

    pub fn has_binders(&self) -> bool {
        self.constructors.iter().flat_map(|constructor| &constructor.arguments).any(|argument| argument.binders > 0)
    }

    /// The words that mean something here, to suggest in place of a misspelt one.
    pub fn words(&self) -> Vec<String> {
        let declared = self.constructors.iter().map(|constructor| constructor.tag.to_string());
        let keywords = self.notation.keywords.iter().map(|word| word.to_string());
        keywords.chain(declared.filter(|word| !word.starts_with('$'))).collect()
    }
}
