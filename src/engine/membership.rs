//! Whether a term is in a category, and whether it has a step. Each term remembers the answers in its memo word.

use std::rc::Rc;

use super::Limits;
use super::machine::Machine;
use crate::limits::deep;
use crate::rules::{Language, Shape, Verdict};
use crate::syntax::SortId;
use crate::term::{Term, tag};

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
fn remember(language: &Language, term: &Term, question: usize, answer: bool) -> bool {
    let word = Some(term.memo().get()).filter(|&word| word as u16 == language.epoch);
    let bits = (1 | u64::from(answer) << 1) << (EPOCH_BITS + 2 * question);
    term.memo().set(word.unwrap_or(u64::from(language.epoch)) | bits);
    answer
}

/// A short numeral that no rule file of a sane size tells from a long one, which could not be walked.
fn stand_in(term: &Term) -> Option<Term> {
    term.as_numeral().filter(|&number| number >= 120).map(|number| Term::numeral(60 + number % 60))
}

#[inline(always)]
pub fn is_in(language: &Rc<Language>, term: &Term, sort: SortId) -> bool {
    match language.categories[sort].verdict(term.tag()) {
        Verdict::Yes => true,
        Verdict::No => false,
        Verdict::Depends => look_inside(language, term, sort),
    }
}

fn look_inside(language: &Rc<Language>, term: &Term, sort: SortId) -> bool {
    let category = &language.categories[sort];
    let question = 1 + category.memo.unwrap_or_default();
    recall(language, term, question).unwrap_or_else(|| {
        // A category that comes back to itself on the same term gains nothing by it.
        remember(language, term, question, false);
        let short = stand_in(term);
        let mut shapes = category.shapes.iter();
        remember(
            language,
            term,
            question,
            deep(|| shapes.any(|shape| has_shape(language, short.as_ref().unwrap_or(term), shape))),
        )
    })
}

fn has_shape(language: &Rc<Language>, term: &Term, shape: &Shape) -> bool {
    match shape {
        Shape::Any => true,
        Shape::In(sort) => is_in(language, term, *sort),
        Shape::Equal(other) => term == other,
        Shape::Normal(inner) => has_shape(language, term, inner) && !has_step(language, term),
        Shape::Node(root, children) => {
            let fits = |(index, shape)| term.child(index).is_some_and(|child| has_shape(language, &child, shape));
            term.tag() == *root && children.iter().enumerate().all(fits)
        }
    }
}

pub fn is_value(language: &Rc<Language>, term: &Term) -> bool {
    language.values.is_some_and(|values| is_in(language, term, values))
}

pub fn is_error(language: &Rc<Language>, term: &Term) -> bool {
    language.errors.is_some_and(|errors| is_in(language, term, errors))
}

/// Whether the term steps, where that is known without a search.
#[inline(always)]
pub(super) fn known_to_step(language: &Rc<Language>, term: &Term) -> Option<bool> {
    if term.tag() == tag::SUCC
        && let Some(short) = stand_in(term)
    {
        return Some(has_step(language, &short));
    }
    recall(language, term, STEPS)
}

pub(super) fn note_step(language: &Language, term: &Term, steps: bool) {
    remember(language, term, STEPS, steps);
}

/// Whether the term takes a small step, with any state empty. A search that is given up counts as a step.
pub fn has_step(language: &Rc<Language>, term: &Term) -> bool {
    let Some(small) = language.small else { return false };
    known_to_step(language, term).unwrap_or_else(|| {
        let inputs = super::Goal::about(language, small, term, &Term::empty_map()).inputs;
        !matches!(deep(|| Machine::new(language, Limits::default()).first(small, &inputs)), Ok(None))
    })
}
