//! Which alternatives declare nothing, because they are made of the forms of another category. `v ::= λx. e` and
//! `done ::= ⟨v, E, halt⟩` are such. Ott calls them subrules, and has the author list them; we work them out.
//!
//! One category *fits* another when each of its alternatives can be derived there. Categories are recursive, so this
//! is a greatest fixed point: every pair is believed to fit until an alternative shows that it does not. Deriving an
//! alternative is parsing it top-down, with a memo, by trying each way to divide its parts among the holes of a form.

use std::cell::{Cell, RefCell};
use std::cmp::Reverse;
use std::ops::Range;

use oxc_index::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::productions::{AlternativeId, Embedding, Productions, RawAlternative};
use crate::limits::{COMPARING, grouped};
use crate::syntax::{Error, FormPart, Result, SortId};
use crate::term::{Symbol, Term, tag};

/// Whether a form may be derived with these in its holes.
type Allows<'a> = &'a dyn Fn(AlternativeId, &[Embedding]) -> bool;

/// Some parts of an alternative, as a term of some sort.
type EmbeddingQuery<'a> = (*const RawAlternative<'a>, Range<usize>, SortId);

struct Embedder<'a> {
    productions: &'a Productions<'a>,
    /// For each sort, the roots of its primitives and its forms, with those of the sorts that it includes.
    roots: IndexVec<SortId, Vec<Symbol>>,
    forms: IndexVec<SortId, Vec<AlternativeId>>,
    fits: IndexVec<SortId, IndexVec<SortId, bool>>,
    /// The forms by their first terminal, if they have one.
    by_terminal: FxHashMap<Option<&'a str>, Vec<AlternativeId>>,
    /// The queries that failed. Fewer sorts fit as the search goes on, so they would fail again.
    underivable: RefCell<FxHashSet<EmbeddingQuery<'a>>>,
    /// Those that succeeded, which holds for as long as the same sorts fit.
    derived: RefCell<FxHashMap<EmbeddingQuery<'a>, Embedding>>,
    allows: Allows<'a>,
    work: Cell<usize>,
}

/// Gives its embedding to each alternative that has one. The others declare constructors, or are no forms.
pub fn embed(productions: &mut Productions) -> Result<()> {
    let all: Vec<_> = productions.alternatives.indices().collect();
    let found = embeddings(productions, &all, &|_, _| true)?;
    productions.alternatives.iter_mut().zip(found).for_each(|(raw, embedding)| raw.embedding = embedding);
    Ok(())
}

/// The embeddings of some alternatives, in which each form is allowed.
pub fn embeddings(productions: &Productions, of: &[AlternativeId], allows: Allows) -> Result<Vec<Option<Embedding>>> {
    let sorts = productions.roots.indices();
    let forms = || productions.alternatives.iter_enumerated().filter(|(_, raw)| raw.is_form());
    let roots_of = |sort| productions.included(sort).flat_map(|other| productions.roots[other].clone()).collect();
    let forms_of = |sort| forms().filter(|(_, raw)| productions.includes(sort, raw.sort)).map(|(id, _)| id).collect();
    let mut by_terminal: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (id, raw) in forms() {
        by_terminal.entry(raw.form.terminals().next()).or_default().push(id);
    }
    let mut embedder = Embedder {
        productions,
        by_terminal,
        roots: sorts.clone().map(roots_of).collect(),
        forms: sorts.clone().map(forms_of).collect(),
        fits: index_vec![index_vec![true; sorts.len()]; sorts.len()],
        underivable: RefCell::default(),
        derived: RefCell::default(),
        allows: &|_, _| true,
        work: Cell::new(0),
    };
    embedder.find_fits();
    embedder.allows = allows;
    embedder.derived.get_mut().clear();
    let sizes = sorts.map(|sort| embedder.fits.iter().filter(|row| row[sort]).count()).collect();
    let found = of.iter().map(|&id| embedder.embedding(id, &sizes)).collect();
    if embedder.work.get() > COMPARING {
        let message =
            format!("comparing the forms of the grammar passes the limit of {} operations", grouped(COMPARING));
        return Err(Error::new(message).help("it has too many forms that are written alike").limit());
    }
    Ok(found)
}

impl<'a> Embedder<'a> {
    fn find_fits(&mut self) {
        let productions = self.productions;
        let primitives = &productions.roots;
        for (sort, of_sort) in primitives.iter_enumerated() {
            for other in primitives.indices().filter(|&other| !productions.includes(other, sort)) {
                self.fits[sort][other] = of_sort.iter().all(|&root| {
                    // A context fits wherever the term that plugs it does.
                    root == tag::PLACE || (root != tag::MAP && self.roots[other].contains(&root))
                });
            }
        }
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) && self.spend() {
            for raw in &productions.alternatives {
                for other in primitives.indices().filter(|&other| !productions.includes(other, raw.sort)) {
                    if self.fits[raw.sort][other] && self.derive(raw, 0..raw.form.parts.len(), other).is_none() {
                        self.fits[raw.sort][other] = false;
                        self.derived.get_mut().clear();
                        has_changed = true;
                    }
                }
            }
        }
    }

    fn is_names(&self, sort: SortId) -> bool {
        self.forms[sort].is_empty() && self.roots[sort].iter().all(|root| root.is_name())
    }

    fn spend(&self) -> bool {
        self.work.set(self.work.get() + 1);
        self.work.get() <= COMPARING
    }

    /// The forms that an alternative could be written with, in order. Any other has a terminal that it lacks.
    fn forms_within(&self, raw: &'a RawAlternative) -> Vec<AlternativeId> {
        let keys = raw.form.terminals().map(Some).chain([None]);
        let mut forms: Vec<_> = keys.filter_map(|key| self.by_terminal.get(&key)).flatten().copied().collect();
        forms.sort_unstable();
        forms.dedup();
        forms
    }

    /// Of two alternatives that embed each other, that of the larger category declares the form, or else the earlier.
    fn embedding(&self, id: AlternativeId, sizes: &IndexVec<SortId, usize>) -> Option<Embedding> {
        let all = self.productions;
        let raw = Some(&all[id]).filter(|raw| raw.is_form())?;
        let rank = |id: AlternativeId| (Reverse(sizes[all[id].sort]), id);
        // A link of a sequence is not the form of a term, though `e1 … en` may look like an application.
        let is_like = |other: &RawAlternative| match (raw.is_link, other.is_link) {
            // Nor is a sequence of binders or labels one of terms.
            (true, true) => {
                let mut holes = raw.form.holes().zip(other.form.holes());
                holes.all(|(special, general)| self.is_names(special.sort) == self.is_names(general.sort))
            }
            (special, general) => special == general || other.form.parts.is_empty(),
        };
        self.forms_within(raw).into_iter().filter(|&other| other != id && is_like(&all[other])).find_map(|other| {
            let general = &all[other];
            let derived = self.by_form(raw, 0..raw.form.parts.len(), other);
            if !general.form.has_shape_of(&raw.form) {
                // `a - a` is not `a` applied to `-a`.
                let is_apart = general.form.terminals().next().is_some() || !all.includes(general.sort, raw.sort);
                return derived.filter(|_| !raw.is_link && general.sort != raw.sort && is_apart);
            }
            let is_mutual = self.by_form(general, 0..general.form.parts.len(), id).is_some();
            match derived {
                Some(derived) => (!is_mutual || rank(other) < rank(id)).then_some(derived),
                None if raw.file.features.exact_forms || is_mutual || rank(other) > rank(id) => None,
                // The two are written alike, so they are one constructor, whatever their holes.
                None => Some(Embedding::Form(other, (0..raw.form.holes().count()).map(Embedding::Hole).collect())),
            }
        })
    }

    /// How some parts of an alternative are a term of a sort.
    fn derive(&self, raw: &RawAlternative<'a>, range: Range<usize>, sort: SortId) -> Option<Embedding> {
        let key = (std::ptr::from_ref(raw), range.clone(), sort);
        if self.underivable.borrow().contains(&key) {
            return None;
        }
        if let Some(known) = self.derived.borrow().get(&key) {
            return Some(known.clone());
        }
        let derived = self.derive_anew(raw, range.clone(), sort);
        if range.len() > 1 {
            match &derived {
                Some(found) => drop(self.derived.borrow_mut().insert(key, found.clone())),
                None => drop(self.underivable.borrow_mut().insert(key)),
            }
        }
        derived
    }

    fn derive_anew(&self, raw: &RawAlternative<'a>, range: Range<usize>, sort: SortId) -> Option<Embedding> {
        let parts = &raw.form.parts[range.clone()];
        if let Some(literal) = &raw.literal {
            let is_numeral = literal.tag() == tag::SUCC
                && self.productions.numerals.is_some_and(|numerals| self.productions.includes(sort, numerals));
            return (is_numeral || self.roots[sort].contains(&literal.tag()))
                .then(|| Embedding::Literal(literal.clone()));
        } else if let [only] = parts
            && let Some(hole) = only.hole()
        {
            let number = raw.form.parts[..range.start].iter().filter_map(FormPart::hole).count();
            return self.fits[hole.sort][sort].then_some(Embedding::Hole(number));
        }
        let by_form = self.forms[sort].iter().find_map(|&other| self.by_form(raw, range.clone(), other));
        by_form.or_else(|| match parts {
            [only] if self.roots[sort].contains(&tag::INT) => {
                Some(Embedding::Literal(Term::integer(only.terminal()?.parse().ok()?)))
            }
            [open, _, .., close] if (open.terminal(), close.terminal()) == (Some("("), Some(")")) => {
                self.derive(raw, range.start + 1..range.end - 1, sort).map(|inner| Embedding::Group(inner.into()))
            }
            _ => None,
        })
    }

    fn by_form(&self, raw: &RawAlternative<'a>, range: Range<usize>, other: AlternativeId) -> Option<Embedding> {
        let mut holes = Vec::new();
        let is_allowed = |holes: &[Embedding]| (self.allows)(other, holes);
        let parts = &self.productions[other].form.parts;
        self.divide(raw, range, parts, &mut holes, &is_allowed).then_some(Embedding::Form(other, holes))
    }

    /// Whether some parts of an alternative can be divided among `wanted`. If so, it adds what stands in each hole.
    fn divide(
        &self,
        raw: &RawAlternative<'a>,
        range: Range<usize>,
        wanted: &[FormPart],
        holes: &mut Vec<Embedding>,
        is_allowed: &dyn Fn(&[Embedding]) -> bool,
    ) -> bool {
        let Some((first, rest)) = wanted.split_first() else { return range.is_empty() && is_allowed(holes) };
        if range.len() < wanted.len() || !self.spend() {
            return false;
        }
        let Some(hole) = first.hole() else {
            let is_same = raw.form.parts[range.start].terminal() == first.terminal();
            return is_same && self.divide(raw, range.start + 1..range.end, rest, holes, is_allowed);
        };
        let shortest = if rest.is_empty() { range.end } else { range.start + 1 };
        let next = rest.first().and_then(FormPart::terminal);
        let may_end = |end: &usize| next.is_none() || raw.form.parts[*end].terminal() == next;
        for end in (shortest..=range.end - rest.len()).filter(may_end) {
            let Some(derived) = self.derive(raw, range.start..end, hole.sort) else { continue };
            holes.push(derived);
            if self.divide(raw, end..range.end, rest, holes, is_allowed) {
                return true;
            }
            holes.pop();
        }
        false
    }
}
