//! The categories of a language, and the constructors that make their terms.

use fixedbitset::FixedBitSet;

use super::form::{Form, FormPart, Precedence, SortId};
use crate::term::{Path, Symbol, Term, tag};

/// A syntactic category as a reader sees it: its names, and the roots that its terms can have.
#[derive(Clone, Default)]
pub struct Sort {
    /// The names of its metavariables, without digits and primes.
    pub stems: Vec<String>,
    /// What one of its terms is called, such as "numeric value".
    pub description: String,
    pub map: Option<MapSort>,
    /// The sorts of the maps that it holds, which all have one root.
    pub maps: Vec<SortId>,
    /// Of a sequence with dots: its first element, any separator, and a hole for the rest.
    pub sequence: Option<Form>,
    pub has_separator: bool,
    /// Of a sequence with a context in it: that element, any separator, and a hole for those after it.
    pub middle: Option<Form>,
    /// Indexed by tag.
    roots: FixedBitSet,
}

/// A sort of finite maps.
#[derive(Clone)]
pub struct MapSort {
    /// The name space of its keys.
    pub keys: Symbol,
    pub values: SortId,
    /// What a name that was never set stands for.
    pub default: Option<Term>,
    /// What stands between a key and its value, with the author's spaces.
    pub sign: String,
    /// It prints with no braces and in the order of its binders, and not as a state does.
    pub is_context: bool,
}

#[derive(Clone)]
pub struct Constructor {
    pub tag: Symbol,
    /// As the rules that are made from the grammar call it.
    pub name: String,
    pub sort: SortId,
    pub arguments: Vec<Argument>,
    /// The constructor as its production writes it.
    pub schema: Term,
    pub form: Form,
    pub operators: Option<Operators>,
    pub spread: Option<Spread>,
}

/// Of a form such as `e op e`.
#[derive(Clone)]
pub struct Operators {
    /// The argument that is its operator.
    pub argument: usize,
    /// The level that each operator gives it.
    pub levels: Vec<(Symbol, Precedence)>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Argument {
    /// How many variables the constructor binds in this argument.
    pub binders: usize,
    /// The name space of the first of them.
    pub space: Symbol,
    pub sort: SortId,
    /// It is a name that does not stand as a term.
    pub is_field: bool,
}

/// Of a form such as `λx1 … xn. M`: where the names are, and the arguments in which they bind.
#[derive(Clone)]
pub struct Spread {
    pub sequence: usize,
    /// The place of the name in an element.
    pub name: Path,
    pub scopes: Vec<usize>,
}

impl Sort {
    #[inline]
    pub fn admits(&self, root: Symbol) -> bool {
        self.roots.contains(root.index())
    }

    pub fn admit(&mut self, root: Symbol) {
        self.roots.grow_and_insert(root.index());
    }

    /// Admits every root of another sort, and says whether any was new.
    pub fn include(&mut self, other: &Sort) -> bool {
        let grows = !self.covers(other);
        self.roots.union_with(&other.roots);
        for map in &other.maps {
            if !self.maps.contains(map) {
                self.maps.push(*map);
            }
        }
        grows
    }

    pub fn covers(&self, other: &Sort) -> bool {
        other.roots.is_subset(&self.roots) && other.maps.iter().all(|map| self.maps.contains(map))
    }

    pub fn overlaps(&self, other: &Sort) -> bool {
        !self.roots.is_disjoint(&other.roots)
    }

    /// The name space of its names, if it holds any.
    pub fn names(&self) -> Option<Symbol> {
        crate::term::NAME_SPACES.into_iter().find(|&space| self.admits(space))
    }

    /// Whether it holds names and nothing else.
    pub fn is_names(&self) -> bool {
        self.names().is_some() && self.has_one_root()
    }

    pub fn has_one_root(&self) -> bool {
        self.roots.count_ones(..) == 1
    }

    pub fn separator(&self) -> Option<&FormPart> {
        let parts = &self.sequence.as_ref()?.parts;
        parts.get(parts.len().checked_sub(2)?).filter(|_| self.has_separator)
    }

    /// Whether its terms are evaluation contexts.
    pub fn is_contexts(&self) -> bool {
        self.admits(tag::PLACE)
    }

    /// The term that stands here when none is written: the empty map, or the empty list.
    pub fn empty(&self) -> Option<Term> {
        if self.map.is_some() {
            return Some(Term::empty_map());
        }
        self.admits(tag::EMPTY).then(|| Term::constant(tag::EMPTY))
    }

    /// The description with its article.
    pub fn one(&self) -> String {
        let article = if self.description.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" };
        format!("{article} {}", self.description)
    }
}

impl Argument {
    /// The way from the argument to the term under its binders.
    pub fn inside(&self) -> Path {
        if self.is_field { vec![0] } else { vec![1; self.binders] }
    }
}
