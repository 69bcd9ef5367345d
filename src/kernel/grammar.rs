//! Whether a term is in a category, and the ways to split a term as `E[e]`. Both follow the productions as written.

use super::Kernel;
use super::verdict::Limit;
use crate::limits::{NUMERAL_WALK, deep};
use crate::syntax::SortId;
use crate::term::{Term, tag};

/// A numeral that is quicker to walk than to look up.
const SMALL_NUMERAL: u64 = 16;

/// A way to split a term.
pub struct Decomposition {
    /// The context, as `term/context.rs` keeps it.
    pub zipper: Term,
    pub inner: Term,
}

/// A place on the way down, which is to be read as a context of this sort.
struct ContextPosition {
    split: Decomposition,
    sort: SortId,
    /// The sorts that the same place is already being read as.
    entered: Vec<SortId>,
    /// The binders above it, and the levels of a numeral.
    binders: usize,
    successors: u64,
}

/// The body of a scope, or the name of a field.
fn bare(mut term: &Term) -> &Term {
    while let (tag::BIND | tag::FIELD, [.., inner]) = (term.tag(), term.children()) {
        term = inner;
    }
    term
}

impl Kernel {
    pub(super) fn is_in(&self, term: &Term, sort: SortId) -> Result<bool, Limit> {
        self.derives(sort, bare(term), &[])
    }

    /// `entered` has the categories that this same term is already being tested for.
    fn derives(&self, sort: SortId, term: &Term, entered: &[SortId]) -> Result<bool, Limit> {
        let signature = &self.language.signature;
        let category = &self.language.categories[sort];
        // A guess that nothing constrains is a constant of a widest category, and of no narrower one.
        let is_open_guess =
            term.tag() == tag::UNKNOWN && signature.guessed.contains(&sort) && category.takes_any_unknown;
        if category.primitives.contains(&term.tag()) || is_open_guess {
            return Ok(true);
        } else if entered.contains(&sort) || !signature.sorts[sort].admits(term.tag()) {
            return Ok(false);
        }
        self.spend()?;
        for alternative in &category.alternatives {
            let (pattern, normal) = (&alternative.pattern, alternative.normal.as_ref());
            let fits = match signature.sort_of_metavariable(pattern) {
                Some(other) => {
                    self.derives(other, term, &[entered, &[sort]].concat())? && self.is_normal(pattern, term, normal)?
                }
                None => pattern.tag() == term.tag() && deep(|| self.fits(pattern, term, normal, None))?,
            };
            if fits {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a term has the shape of a pattern, but for the child that is `skipped`.
    fn fits(&self, pattern: &Term, term: &Term, normal: Option<&Term>, skipped: Option<usize>) -> Result<bool, Limit> {
        let signature = &self.language.signature;
        if pattern.children().is_empty() || pattern.tag() != term.tag() {
            return Ok(pattern == term);
        }
        for (index, part) in pattern.children().iter().enumerate().filter(|(index, _)| Some(*index) != skipped) {
            let Some(child) = term.child(index) else { return Ok(false) };
            let (part, child) = (bare(part), bare(&child));
            let fits = match signature.sort_of_metavariable(part) {
                // A constructor is only ever applied to terms of the categories that it is declared with.
                Some(sort) if signature.argument(pattern, index) == Some(sort) => true,
                Some(sort) => match child.as_numeral() {
                    Some(number) if number > SMALL_NUMERAL => self.has_numeral(sort, number)?,
                    _ => self.is_in(child, sort)?,
                },
                None => self.fits(part, child, normal, None)?,
            };
            if !fits || !self.is_normal(part, child, normal)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The `where M ↛` of an alternative, if it speaks of this metavariable.
    fn is_normal(&self, metavariable: &Term, term: &Term, normal: Option<&Term>) -> Result<bool, Limit> {
        let Some(step) = self.language.small.filter(|_| normal == Some(metavariable)) else { return Ok(true) };
        let inputs = self.language.signature.inputs_about(step, term, &Term::empty_map());
        inputs.map_or(Ok(true), |inputs| Ok(!self.has_step(inputs)?))
    }

    fn has_numeral(&self, sort: SortId, number: u64) -> Result<bool, Limit> {
        loop {
            let numerals = self.numerals.borrow();
            let known = numerals.rows.len() as u64;
            match numerals.repeats_from.map(|start| start as u64) {
                _ if number < known => return Ok(numerals.rows[number as usize][sort]),
                Some(start) => return Ok(numerals.rows[(start + (number - start) % (known - start)) as usize][sort]),
                None if number > NUMERAL_WALK && known > NUMERAL_WALK => return Err(Limit::Numeral),
                None => drop(numerals),
            }
            self.add_numeral(known)?;
        }
    }

    fn add_numeral(&self, number: u64) -> Result<(), Limit> {
        let categories = &self.language.categories;
        let row = categories.indices().map(|sort| self.derives(sort, &Term::numeral(number), &[]));
        let row = row.collect::<Result<_, _>>()?;
        let numerals = &mut *self.numerals.borrow_mut();
        numerals.rows.push(row);
        // Past the numerals that the grammar names, a row follows from as many before it as a pattern is deep.
        let alternatives = || categories.iter().flat_map(|category| &category.alternatives);
        let named = alternatives().flat_map(|it| it.pattern.subterms()).filter_map(Term::as_numeral).max().unwrap_or(0);
        let depth = alternatives().map(|alternative| alternative.pattern.depth()).max().unwrap_or(1);
        let rows = &numerals.rows;
        let half = rows.len() / 2;
        let may_repeat = half > named as usize + depth && alternatives().all(|it| it.normal.is_none());
        if may_repeat && rows[half - depth..half] == rows[rows.len() - depth..] {
            numerals.repeats_from = Some(half);
        }
        Ok(())
    }

    /// The ways to split a term as a context of this sort, in the order of the alternatives, and whether they are all.
    ///
    /// `opened` may rename the binder of each scope on the way. It is told how many lie above that one.
    pub(super) fn splits(
        &self,
        term: &Term,
        sort: SortId,
        opened: &dyn Fn(&Term, usize) -> Option<Term>,
    ) -> Result<(Vec<Decomposition>, bool), Limit> {
        let split = Decomposition { zipper: Term::constant(tag::PLACE), inner: term.clone() };
        let mut pending = vec![ContextPosition { split, sort, entered: Vec::new(), binders: 0, successors: 0 }];
        let mut splits = Vec::new();
        let mut are_all = true;
        while let Some(place) = pending.pop() {
            self.spend()?;
            if place.successors > NUMERAL_WALK {
                are_all = false;
                continue;
            }
            let category = &self.language.categories[place.sort];
            let may_fit = |pattern: &Term| [tag::META, place.split.inner.tag()].contains(&pattern.tag());
            for alternative in category.alternatives.iter().rev().filter(|it| may_fit(&it.pattern)) {
                pending.extend(self.below(&place, &alternative.pattern, alternative.normal.as_ref(), opened)?);
            }
            if category.primitives.contains(&tag::PLACE) {
                splits.push(place.split);
            }
        }
        Ok((splits, are_all))
    }

    /// The place to which one alternative of a context leads, if the term has its shape.
    fn below(
        &self,
        place: &ContextPosition,
        mut pattern: &Term,
        normal: Option<&Term>,
        opened: &dyn Fn(&Term, usize) -> Option<Term>,
    ) -> Result<Option<ContextPosition>, Limit> {
        let signature = &self.language.signature;
        let context =
            |part: &Term| signature.sort_of_metavariable(part).filter(|&it| signature.sorts[it].is_contexts());
        let ContextPosition { mut binders, mut successors, .. } = *place;
        let (mut zipper, mut inner) = (place.split.zipper.clone(), place.split.inner.clone());
        let mut entered = [&place.entered[..], &[place.sort]].concat();
        while context(pattern).is_none() {
            let has_hole = |part: &Term| part.subterms().any(|part| context(part).is_some());
            let index = (pattern.tag() == inner.tag()).then(|| pattern.children().iter().position(has_hole)).flatten();
            let Some((index, child)) = index.and_then(|index| Some((index, inner.child(index)?))) else {
                return Ok(None);
            };
            if !self.fits(pattern, &inner, normal, Some(index))? {
                return Ok(None);
            }
            successors += u64::from(inner.as_numeral().is_some());
            (zipper, inner, pattern) = (zipper.zipper_into(&inner, index), child, bare(&pattern.children()[index]));
            while inner.tag() == tag::BIND {
                let Some(scope) = opened(&inner, binders) else { return Ok(None) };
                (zipper, inner) = (zipper.zipper_into(&scope, 1), scope.children()[1].clone());
                binders += 1;
            }
            entered.clear();
        }
        let sort = context(pattern).filter(|sort| !entered.contains(sort));
        Ok(sort.map(|sort| ContextPosition {
            split: Decomposition { zipper, inner },
            sort,
            entered,
            binders,
            successors,
        }))
    }
}
