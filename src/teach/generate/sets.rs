//! The sets S₀, S₁, … by which a course defines the terms: Sᵢ₊₁ is every constructor applied to members of Sᵢ.

use num_bigint::BigUint;

use crate::limits::{COUNT_DIGITS, HIGHEST_LISTED, LISTED, grouped};
use crate::rules::Language;
use crate::syntax::{Error, JudgmentId, Result};
use crate::term::{Symbol, Term, tag};

pub struct TermSets {
    /// Each constructor with its arity, the constants first.
    constructors: Vec<(Symbol, usize)>,
}

impl TermSets {
    pub fn of(language: &Language) -> Result<TermSets> {
        let signature = &language.signature;
        let form = language.judgment(JudgmentId::new(0));
        let sort = form.slots[form.subject];
        let infinite = [tag::NAME, tag::INT, tag::STRING, tag::CHARACTER];
        let is_infinite = infinite.into_iter().any(|root| signature.sort_admitting(root).is_some());
        let mut arguments = signature.constructors_of(sort).flat_map(|constructor| &constructor.arguments);
        if is_infinite || arguments.any(|argument| argument.sort != sort) {
            let name = language.name();
            let error = Error::new(format!(
                "{name} has names, numbers or several sorts, so its sets are not finite sets of one sort"
            ));
            return Err(error.help("`--lang arith` and `--lang bool` have such sets"));
        }
        let mut constructors: Vec<_> =
            signature.constructors_of(sort).map(|constructor| (constructor.tag, constructor.arguments.len())).collect();
        constructors.sort_by_key(|&(_, arity)| arity);
        Ok(TermSets { constructors })
    }

    pub fn count(&self, level: u64) -> Result<BigUint> {
        let mut count = BigUint::ZERO;
        for done in 0..level {
            let next: BigUint = self.constructors.iter().map(|&(_, arity)| count.pow(arity as u32)).sum();
            let digits = next.bits() as f64 * std::f64::consts::LOG10_2;
            if next == count {
                break;
            } else if digits > COUNT_DIGITS as f64 || done > COUNT_DIGITS as u64 {
                let limit = grouped(COUNT_DIGITS);
                let message = format!("S{level} is too large to count: its size passes the limit of {limit} digits");
                return Err(Error::new(message).limit());
            }
            count = next;
        }
        Ok(count)
    }

    /// The members of a set, made as they are asked for.
    pub fn members(&self, level: u64) -> Result<impl Iterator<Item = Term>> {
        let count = self.count(level).ok().filter(|_| level <= HIGHEST_LISTED);
        if count.as_ref().is_none_or(|count| *count > LISTED.into()) {
            let count = count.filter(|count| count.bits() < 100);
            let size = count.map_or("it".into(), |count| format!("with {} terms, it", grouped(count)));
            let limit = grouped(LISTED);
            let error = Error::new(format!("S{level} is too large to list: {size} passes the limit of {limit} terms"));
            return Err(error.help("`--count` gives its size").limit());
        }
        let below = (1..level).fold(Vec::new(), |below, _| self.above(below).collect());
        Ok(self.above(below).take(if level == 0 { 0 } else { usize::MAX }))
    }

    fn above(&self, below: Vec<Term>) -> impl Iterator<Item = Term> {
        let size = below.len();
        let choices = move |&(root, arity)| (0..size.pow(arity as u32)).map(move |choice| (root, arity, choice));
        // The digits of a choice, in base `size`, pick the children.
        self.constructors.iter().flat_map(choices).map(move |(root, arity, choice)| {
            let children = (0..arity as u32).rev().map(|place| below[choice / size.pow(place) % size].clone());
            Term::new(root, children.collect())
        })
    }
}
