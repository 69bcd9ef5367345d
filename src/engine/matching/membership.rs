//! Whether a term is in a category, and whether it has a step. Each term remembers the answers in its memo word.

use std::rc::Rc;

use super::unify::Unifier;
use crate::engine::halt::{Halt, Limits};
use crate::limits::{NUMERAL_WALK, deep};
use crate::rules::{Language, RootTest, Shape};
use crate::syntax::SortId;
use crate::term::{Term, nodes_built, tag};

/// The low bits of the word say for which language it holds. Each question then has two bits: asked, and yes.
const EPOCH_BITS: usize = 16;
const STEPS: usize = 0;

#[inline(always)]
fn recall(language: &Language, term: &Term, question: usize) -> Option<bool> {
    let word = term.memo().get();
    let bits = word >> (EPOCH_BITS + 2 * question);
    (word as u16 == language.epoch && bits & 1 == 1).then_some(bits & 2 == 2)
}

#[inline]
fn remember(language: &Language, term: &Term, question: usize, answer: bool) {
    let word = Some(term.memo().get()).filter(|&word| word as u16 == language.epoch);
    let bits = (1 | u64::from(answer) << 1) << (EPOCH_BITS + 2 * question);
    term.memo().set(word.unwrap_or(u64::from(language.epoch)) | bits);
}

/// Whether the term steps, where that is known without a search.
#[inline(always)]
pub fn known_to_step(language: &Language, term: &Term) -> Option<bool> {
    if term.tag() == tag::SUCC && language.plans.numerals_are_normal && term.as_numeral().is_some() {
        return Some(false);
    }
    recall(language, term, STEPS)
}

pub fn note_step(language: &Language, term: &Term, steps: bool) {
    remember(language, term, STEPS, steps);
}

/// Searches for a small step of a term, for a category such as `M where M ↛`. It is passed in, since the search in turn
/// uses this module.
pub type TermHasStep = fn(&Membership, &Term) -> Result<bool, Halt>;

/// `None` means that the answer depends on an unknown.
type PartialAnswer = Result<Option<bool>, Halt>;

pub struct Membership {
    pub language: Rc<Language>,
    pub limits: Limits,
    /// The searches for a step that this one is inside of.
    pub nesting: usize,
    /// What `nodes_built` was when the outermost search began.
    pub built: u64,
    search: TermHasStep,
}

impl Membership {
    pub fn new(language: &Rc<Language>, limits: &Limits, search: TermHasStep) -> Membership {
        Membership { language: language.clone(), limits: limits.unwatched(), nesting: 0, built: nodes_built(), search }
    }

    #[inline(always)]
    pub fn is_in(&self, term: &Term, sort: SortId) -> Result<bool, Halt> {
        match self.language.categories[sort].verdict(term.tag()) {
            RootTest::Yes => Ok(true),
            RootTest::No => Ok(false),
            RootTest::Depends => self.look_inside(term, sort),
        }
    }

    pub fn fits(&self, term: &Term, shape: &Shape) -> Result<bool, Halt> {
        match shape {
            Shape::In(sort) => self.is_in(term, *sort),
            shape => self.has_shape(term, shape, 0),
        }
    }

    pub fn is_value(&self, term: &Term) -> Result<bool, Halt> {
        self.language.values.map_or(Ok(false), |values| self.is_in(term, values))
    }

    pub fn is_error(&self, term: &Term) -> Result<bool, Halt> {
        self.language.errors.map_or(Ok(false), |errors| self.is_in(term, errors))
    }

    /// Whether the term takes a small step, with any state empty.
    pub fn has_step(&self, term: &Term) -> Result<bool, Halt> {
        match known_to_step(&self.language, term) {
            Some(steps) => Ok(steps),
            None => deep(|| (self.search)(self, term)),
        }
    }

    fn look_inside(&self, term: &Term, sort: SortId) -> Result<bool, Halt> {
        let language = &self.language;
        let question = 1 + language.categories[sort].memo.unwrap_or_default();
        if let Some(answer) = recall(language, term, question) {
            return Ok(answer);
        }
        if let Some(number) = term.as_numeral() {
            match language.plans.periods(&language.categories) {
                Some(periods) => return Ok(periods.contains(&language.categories, sort, number)),
                None if number > NUMERAL_WALK => return Err(Halt::Numeral),
                None => {}
            }
        }
        let answer = deep(|| self.has_shape(term, &Shape::In(sort), 0))?;
        remember(language, term, question, answer);
        Ok(answer)
    }

    /// `entered` has a bit for each category that this same term is already being tested for.
    fn has_shape(&self, term: &Term, shape: &Shape, entered: u32) -> Result<bool, Halt> {
        match shape {
            Shape::Any => Ok(true),
            Shape::Equal(other) => Ok(term == other),
            Shape::Normal(inner) => Ok(self.has_shape(term, inner, entered)? && !self.has_step(term)?),
            Shape::In(sort) => self.has_alternative(term, *sort, entered),
            Shape::Node(root, _) if term.tag() != *root => Ok(false),
            Shape::Node(_, shapes) => {
                for (index, shape) in shapes.iter().enumerate() {
                    let Some(mut child) = term.child(index) else { return Ok(false) };
                    // The scopes of a sequence of binders are not in the shape.
                    while let Some((_, body)) = child.as_scope().filter(|_| !matches!(shape, Shape::Node(tag::BIND, _)))
                    {
                        child = body.clone();
                    }
                    if !self.fits(&child, shape)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
        }
    }

    fn has_alternative(&self, term: &Term, sort: SortId, entered: u32) -> Result<bool, Halt> {
        let category = &self.language.categories[sort];
        let verdict = category.verdict(term.tag());
        let bit = 1 << category.memo.unwrap_or_default();
        // A category that comes back to itself on the same term gains nothing by it.
        if verdict != RootTest::Depends || entered & bit != 0 {
            return Ok(verdict == RootTest::Yes);
        }
        for shape in &category.shapes {
            if self.has_shape(term, shape, entered | bit)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a term is in a category, as far as its unknowns let that be told.
    #[inline]
    pub fn is_in_so_far(&self, unifier: &Unifier, term: &Term, sort: SortId) -> PartialAnswer {
        if !term.has_unknown() {
            return self.is_in(term, sort).map(Some);
        }
        self.fits_so_far(unifier, term, &Shape::In(sort), &mut Vec::new())
    }

    /// `entered` are the categories that this same term is being tested for already.
    fn fits_so_far(&self, unifier: &Unifier, term: &Term, shape: &Shape, entered: &mut Vec<SortId>) -> PartialAnswer {
        let term = &unifier.head(term);
        let open = unifier.is_rigid.then_some(false);
        match shape {
            _ if !term.has_unknown() => self.fits(term, shape).map(Some),
            Shape::Any => Ok(Some(true)),
            Shape::In(sort) => {
                let category = &self.language.categories[*sort];
                match category.verdict(term.tag()) {
                    _ if term.tag() == tag::UNKNOWN && category.takes_any_unknown => Ok(Some(true)),
                    _ if term.tag() == tag::UNKNOWN && !unifier.is_rigid => Ok(None),
                    RootTest::Depends if !entered.contains(sort) => {
                        entered.push(*sort);
                        let fits = |shape| deep(|| self.fits_so_far(unifier, term, shape, entered));
                        first_that_is(true, category.shapes.iter().map(fits))
                    }
                    verdict => Ok(Some(verdict == RootTest::Yes)),
                }
            }
            _ if term.tag() == tag::UNKNOWN => Ok(open),
            Shape::Equal(other) => match unifier.resolve(term) {
                term if term.has_unknown() && term.tag() == other.tag() => Ok(open),
                term => Ok(Some(term == *other)),
            },
            Shape::Normal(inner) => match (self.fits_so_far(unifier, term, inner, entered)?, unifier.resolve(term)) {
                // A rule for steps may look at a guessed term, though never at a type.
                (Some(true), term) if term.has_unknown() && !self.language.signature.guessed.is_empty() => Ok(open),
                (Some(true), term) => Ok(Some(!self.has_step(&term)?)),
                (answer, _) => Ok(answer),
            },
            Shape::Node(root, shapes) if term.tag() == *root && term.children().len() >= shapes.len() => {
                let fits = |(child, shape)| deep(|| self.fits_so_far(unifier, child, shape, &mut Vec::new()));
                first_that_is(false, term.children().iter().zip(shapes).map(fits))
            }
            Shape::Node(..) => Ok(Some(false)),
        }
    }
}

/// The `or` of some answers if `decisive` is true, and their `and` if it is false, in Kleene's logic of three values.
fn first_that_is(decisive: bool, answers: impl Iterator<Item = PartialAnswer>) -> PartialAnswer {
    let mut all = Some(!decisive);
    for answer in answers {
        match answer? {
            Some(answer) if answer == decisive => return Ok(Some(decisive)),
            Some(_) => {}
            None => all = None,
        }
    }
    Ok(all)
}
