//! Which alternatives write a form of another category again, as `v ::= λx. e` and `done ::= ⟨v, E, halt⟩` do.
//!
//! One category fits another when each of its alternatives can be derived there. Categories are recursive, so every
//! pair is believed to fit until an alternative shows that it does not.

use std::cell::{Cell, RefCell};
use std::cmp::Reverse;
use std::ops::Range;

use oxc_index::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::productions::{Draft, Drafts};
use crate::limits::{COMPARING, grouped};
use crate::rules::file::FileFormat;
use crate::syntax::{Error, FormPart, Result, SortId};
use crate::term::{Symbol, Term, tag};

/// How some parts of an alternative are made of other alternatives.
#[derive(Clone, PartialEq)]
pub enum Restatement {
    /// One of its own holes, by its number.
    Hole(usize),
    Literal(Term),
    /// Another draft, with what stands in each of its holes.
    Form(usize, Vec<Restatement>),
    /// In parentheses.
    Group(Box<Restatement>),
}

/// Whether a form may be derived with these in its holes.
type Allows<'a> = &'a dyn Fn(usize, &[Restatement]) -> bool;

/// Some parts of a draft, as a term of some sort.
type RestatementQuery<'a> = (*const Draft<'a>, Range<usize>, SortId);

struct Comparer<'a> {
    drafts: &'a Drafts<'a>,
    /// For each sort, the roots of its primitives and the drafts of its forms, with those that it includes.
    roots: IndexVec<SortId, Vec<Symbol>>,
    forms: IndexVec<SortId, Vec<usize>>,
    fits: IndexVec<SortId, IndexVec<SortId, bool>>,
    /// The drafts that are forms, by their first terminal if they have one.
    by_terminal: FxHashMap<Option<&'a str>, Vec<usize>>,
    /// The parts of drafts that are no term of some sort. Fewer sorts fit as the search goes on, so they stay so.
    underivable: RefCell<FxHashSet<RestatementQuery<'a>>>,
    /// Those that are one, for as long as the same sorts fit.
    derived: RefCell<FxHashMap<RestatementQuery<'a>, Restatement>>,
    allows: Allows<'a>,
    work: Cell<usize>,
}

/// For each draft, the one that it writes again. The others declare constructors, or are no forms.
pub fn find(drafts: &Drafts, primitives: &IndexVec<SortId, Vec<Symbol>>) -> Result<Vec<Option<Restatement>>> {
    find_again(drafts, primitives, &(0..drafts.forms.len()).collect::<Vec<_>>(), &|_, _| true)
}

/// The draft that declares the root of another, which may be that one itself.
pub fn original(restated: &[Option<Restatement>], mut draft: usize) -> usize {
    while let Some(Restatement::Form(other, _)) = restated[draft] {
        draft = other;
    }
    draft
}

/// What some of the drafts write again, by derivations of which each form is allowed.
pub fn find_again<'a>(
    drafts: &'a Drafts,
    primitives: &IndexVec<SortId, Vec<Symbol>>,
    wanted: &[usize],
    allows: Allows<'a>,
) -> Result<Vec<Option<Restatement>>> {
    let sorts = primitives.indices();
    let roots = |sort| {
        sorts
            .clone()
            .filter(|&other| drafts.includes(sort, other))
            .flat_map(|other| primitives[other].clone())
            .collect()
    };
    let forms = |sort| {
        (0..drafts.forms.len())
            .filter(|&index| drafts.forms[index].is_form() && drafts.includes(sort, drafts.forms[index].sort))
            .collect()
    };
    let mut by_terminal: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (index, draft) in drafts.forms.iter().enumerate().filter(|(_, draft)| draft.is_form()) {
        by_terminal.entry(draft.form.terminals().next()).or_default().push(index);
    }
    let mut comparer = Comparer {
        drafts,
        by_terminal,
        roots: sorts.clone().map(roots).collect(),
        forms: sorts.clone().map(forms).collect(),
        fits: index_vec![index_vec![true; sorts.len()]; sorts.len()],
        underivable: RefCell::default(),
        derived: RefCell::default(),
        allows: &|_, _| true,
        work: Cell::new(0),
    };
    comparer.find_fits(primitives);
    comparer.allows = allows;
    comparer.forget_derivations();
    let sizes: IndexVec<SortId, _> =
        sorts.clone().map(|sort| comparer.fits.iter().filter(|row| row[sort]).count()).collect();
    let restated = wanted.iter().map(|&draft| comparer.restated(draft, &sizes)).collect();
    if comparer.work.get() > COMPARING {
        let message =
            format!("comparing the forms of the grammar passes the limit of {} operations", grouped(COMPARING));
        return Err(Error::new(message).help("it has too many forms that are written alike").limit());
    }
    Ok(restated)
}

impl<'a> Comparer<'a> {
    fn find_fits(&mut self, primitives: &IndexVec<SortId, Vec<Symbol>>) {
        let drafts = self.drafts;
        for (sort, of_sort) in primitives.iter_enumerated() {
            for other in primitives.indices().filter(|&other| !drafts.includes(other, sort)) {
                self.fits[sort][other] = of_sort.iter().all(|&root| {
                    // A context fits wherever the term that plugs it does.
                    root == tag::PLACE || (root != tag::MAP && self.roots[other].contains(&root))
                });
            }
        }
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) && self.spend() {
            for draft in &drafts.forms {
                for other in primitives.indices().filter(|&other| !drafts.includes(other, draft.sort)) {
                    if self.fits[draft.sort][other] && self.derive(draft, 0..draft.form.parts.len(), other).is_none() {
                        self.fits[draft.sort][other] = false;
                        self.forget_derivations();
                        has_changed = true;
                    }
                }
            }
        }
    }

    fn forget_derivations(&mut self) {
        self.derived.get_mut().clear();
    }

    fn is_names(&self, sort: SortId) -> bool {
        self.forms[sort].is_empty() && self.roots[sort].iter().all(|root| root.is_name())
    }

    fn spend(&self) -> bool {
        self.work.set(self.work.get() + 1);
        self.work.get() <= COMPARING
    }

    /// The forms that a draft could be written with, in their order. Each other has a terminal that it lacks.
    fn forms_within(&self, draft: &'a Draft) -> Vec<usize> {
        let keys = draft.form.terminals().map(Some).chain([None]);
        let mut forms: Vec<_> = keys.filter_map(|key| self.by_terminal.get(&key)).flatten().copied().collect();
        forms.sort_unstable();
        forms.dedup();
        forms
    }

    /// Of two that write the same form, the one of the larger category declares it, or else the earlier.
    fn restated(&self, index: usize, sizes: &IndexVec<SortId, usize>) -> Option<Restatement> {
        let all = &self.drafts.forms;
        let draft = Some(&all[index]).filter(|draft| draft.is_form())?;
        let rank = |index: usize| (Reverse(sizes[all[index].sort]), index);
        // A link of a sequence is written as no form of a term is, though `e1 … en` may look like an application.
        let is_like = |other: usize| match (self.drafts.is_link(index), self.drafts.is_link(other)) {
            // Nor is a sequence of binders or labels one of terms.
            (true, true) => draft
                .form
                .holes()
                .zip(all[other].form.holes())
                .all(|(special, general)| self.is_names(special.sort) == self.is_names(general.sort)),
            (special, general) => special == general || all[other].form.parts.is_empty(),
        };
        self.forms_within(draft).into_iter().filter(|&other| other != index && is_like(other)).find_map(|other| {
            let general = &all[other];
            let derived = self.by_form(draft, 0..draft.form.parts.len(), other);
            if !general.form.has_shape_of(&draft.form) && self.drafts.is_link(index) {
                return None;
            } else if !general.form.has_shape_of(&draft.form) {
                // `a - a` is not `a` applied to `-a`.
                let is_apart =
                    general.form.terminals().next().is_some() || !self.drafts.includes(general.sort, draft.sort);
                return derived.filter(|_| general.sort != draft.sort && is_apart);
            }
            let is_mutual = self.by_form(general, 0..general.form.parts.len(), index).is_some();
            match derived {
                Some(derived) => (!is_mutual || rank(other) < rank(index)).then_some(derived),
                // In format 1, forms that are written alike are one constructor, whatever their holes.
                None if draft.file.format == FileFormat::First && !is_mutual && rank(other) < rank(index) => {
                    Some(Restatement::Form(other, (0..draft.form.holes().count()).map(Restatement::Hole).collect()))
                }
                None => None,
            }
        })
    }

    /// How some parts of a draft are a term of a sort.
    fn derive(&self, draft: &Draft<'a>, range: Range<usize>, sort: SortId) -> Option<Restatement> {
        let key = (std::ptr::from_ref(draft), range.clone(), sort);
        if self.underivable.borrow().contains(&key) {
            return None;
        }
        if let Some(known) = self.derived.borrow().get(&key) {
            return Some(known.clone());
        }
        let derived = self.derive_anew(draft, range.clone(), sort);
        if range.len() > 1 {
            match &derived {
                Some(found) => drop(self.derived.borrow_mut().insert(key, found.clone())),
                None => drop(self.underivable.borrow_mut().insert(key)),
            }
        }
        derived
    }

    fn derive_anew(&self, draft: &Draft<'a>, range: Range<usize>, sort: SortId) -> Option<Restatement> {
        let parts = &draft.form.parts[range.clone()];
        if let Some(literal) = &draft.literal {
            let is_numeral = literal.tag() == tag::SUCC
                && self.drafts.numerals.is_some_and(|numerals| self.drafts.includes(sort, numerals));
            return (is_numeral || self.roots[sort].contains(&literal.tag()))
                .then(|| Restatement::Literal(literal.clone()));
        } else if let [only] = parts
            && let Some(hole) = only.hole()
        {
            let number = draft.form.parts[..range.start].iter().filter_map(FormPart::hole).count();
            return self.fits[hole.sort][sort].then_some(Restatement::Hole(number));
        }
        let by_form = self.forms[sort].iter().find_map(|&other| self.by_form(draft, range.clone(), other));
        by_form.or_else(|| match parts {
            [only] if self.roots[sort].contains(&tag::INT) => {
                Some(Restatement::Literal(Term::integer(only.terminal()?.parse().ok()?)))
            }
            [open, _, .., close] if (open.terminal(), close.terminal()) == (Some("("), Some(")")) => {
                self.derive(draft, range.start + 1..range.end - 1, sort).map(|inner| Restatement::Group(inner.into()))
            }
            _ => None,
        })
    }

    fn by_form(&self, draft: &Draft<'a>, range: Range<usize>, other: usize) -> Option<Restatement> {
        let mut holes = Vec::new();
        let is_allowed = |holes: &[Restatement]| (self.allows)(other, holes);
        let parts = &self.drafts.forms[other].form.parts;
        self.divide(draft, range, parts, &mut holes, &is_allowed).then_some(Restatement::Form(other, holes))
    }

    /// Whether some parts of a draft can be divided among `wanted`. If so, it adds what stands in each hole.
    fn divide(
        &self,
        draft: &Draft<'a>,
        range: Range<usize>,
        wanted: &[FormPart],
        holes: &mut Vec<Restatement>,
        is_allowed: &dyn Fn(&[Restatement]) -> bool,
    ) -> bool {
        let Some((first, rest)) = wanted.split_first() else { return range.is_empty() && is_allowed(holes) };
        if range.len() < wanted.len() || !self.spend() {
            return false;
        }
        let Some(hole) = first.hole() else {
            let is_same = draft.form.parts[range.start].terminal() == first.terminal();
            return is_same && self.divide(draft, range.start + 1..range.end, rest, holes, is_allowed);
        };
        let shortest = if rest.is_empty() { range.end } else { range.start + 1 };
        let next = rest.first().and_then(FormPart::terminal);
        let may_end = |end: &usize| next.is_none() || draft.form.parts[*end].terminal() == next;
        for end in (shortest..=range.end - rest.len()).filter(may_end) {
            let Some(derived) = self.derive(draft, range.start..end, hole.sort) else { continue };
            holes.push(derived);
            if self.divide(draft, end..range.end, rest, holes, is_allowed) {
                return true;
            }
            holes.pop();
        }
        false
    }
}
