//! The search for a counterexample: every small term in the order of size, then larger ones at random.

use fastrand::Rng;

use super::generate::Generator;
use super::property::{Property, Trial, Verdict};
use crate::engine::Derivation;
use crate::limits::ENUMERATED;
use crate::term::Term;

#[derive(Clone, Copy)]
pub struct Search {
    /// With none, the usual size, or less where that has too many terms.
    pub size: Option<usize>,
    pub random: usize,
    pub seed: u64,
    /// How many properties share the few seconds that the usual size may take.
    pub properties: usize,
}

#[derive(Default)]
pub struct Finding {
    /// Terms of which the property speaks that were tried, and how many of them were random.
    pub checked: usize,
    pub random: usize,
    pub undecided: usize,
    /// Every term up to this size was tried.
    pub size: usize,
    /// The size that was asked for has more terms than the limit.
    pub is_cut: bool,
    pub counterexample: Option<Counterexample>,
}

pub struct Counterexample {
    pub term: Term,
    pub why: String,
    pub derivations: Vec<Derivation>,
}

const USUAL_SIZE: usize = 7;
/// Terms that a few seconds are enough for.
const USUAL_TERMS: u64 = 1_500_000;
/// How much larger than the enumerated terms a random one may be.
const RANDOM_GROWTH: usize = 18;

struct Checker<'a> {
    trial: &'a Trial,
    property: Property,
    generator: Generator,
    finding: Finding,
    enumerated: u64,
    progress: &'a mut dyn FnMut(usize),
}

pub fn check(trial: &Trial, property: Property, search: Search, progress: &mut dyn FnMut(usize)) -> Finding {
    let generator = Generator::new(&trial.language, false);
    let mut checker = Checker { trial, property, generator, finding: Finding::default(), enumerated: 0, progress };
    let budget =
        if search.size.is_some() { ENUMERATED as u64 } else { USUAL_TERMS / search.properties.clamp(1, 5) as u64 };
    let mut found = checker.enumerate(search.size.unwrap_or(USUAL_SIZE), budget);
    checker.finding.is_cut = found.is_none() && Some(checker.finding.size) < search.size;
    if found.is_none()
        && let Some(large) = checker.sample(search)
    {
        let shrunk = checker.shrink(large);
        found = checker.enumerate(checker.generator.size(&shrunk.term) - 1, USUAL_TERMS).or(Some(shrunk));
    }
    Finding { counterexample: found, ..checker.finding }
}

impl Checker<'_> {
    fn try_term(&mut self, term: &Term) -> Option<Counterexample> {
        let verdict = self.trial.of(self.property, term);
        self.finding.checked += usize::from(!matches!(verdict, Verdict::Silent));
        self.finding.undecided += usize::from(matches!(verdict, Verdict::Undecided));
        (self.progress)(self.finding.checked);
        let Verdict::Fails(why, derivations) = verdict else { return None };
        Some(Counterexample { term: term.clone(), why, derivations })
    }

    fn enumerate(&mut self, up_to: usize, budget: u64) -> Option<Counterexample> {
        for size in self.finding.size + 1..=up_to {
            if self.enumerated.saturating_add(self.generator.count(size)) > budget {
                break;
            }
            self.enumerated += self.generator.count(size);
            if let Some(found) = self.generator.all(size).iter().find_map(|term| self.try_term(term)) {
                return Some(found);
            }
            self.finding.size = size;
        }
        None
    }

    fn sample(&mut self, search: Search) -> Option<Counterexample> {
        let (mut rng, least, before) = (Rng::with_seed(search.seed), self.finding.size + 1, self.finding.checked);
        let mut typed: Option<Term> = None;
        for _ in 0..search.random.saturating_mul(200) {
            if self.finding.random >= search.random {
                break;
            }
            // Few random terms have a type, so those are grown from each other a change at a time.
            let size =
                if self.property.needs_types() { rng.usize(1..=3) } else { rng.usize(least..=least + RANDOM_GROWTH) };
            let term = typed.as_ref().map_or_else(|| None, |term| self.generator.mutated(&mut rng, term));
            let Some(term) = term.or_else(|| self.generator.random(&mut rng, size)) else { continue };
            if self.property.needs_types() {
                if self.trial.type_of(&term).is_none() {
                    continue;
                }
                typed = Some(term.clone()).filter(|term| self.generator.size(term) <= least + RANDOM_GROWTH);
            }
            let found = if self.generator.size(&term) >= least { self.try_term(&term) } else { None };
            self.finding.random = self.finding.checked - before;
            if found.is_some() {
                return found;
            }
        }
        None
    }

    fn shrink(&mut self, mut found: Counterexample) -> Counterexample {
        while let Some(smaller) = self.generator.smaller(&found.term).iter().find_map(|term| self.try_term(term)) {
            found = smaller;
        }
        found
    }
}
