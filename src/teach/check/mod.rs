//! Property-based testing of a language: the search for a counterexample to a theorem about it.
//!
//! It tries every small term in the order of size, as SmallCheck does. Then it tries larger ones at random and shrinks
//! a counterexample, as QuickCheck does. Unlike in those, a term may be left undecided by a limit.

mod agreement;
pub mod property;
mod reduction;
mod safety;
pub mod store_typing;
pub mod trial;

use std::rc::Rc;

use super::generate::{Generator, TypedGenerator, WyRand};
use crate::engine::{Derivation, Halt, Limits};
use crate::limits::{CHECKED_WORK, ENUMERATED, FOLLOWED, REDRAWN, USUAL_SIZE, USUAL_TERMS};
use crate::rules::Language;
use crate::syntax::Printer;
use crate::term::Term;
use property::Property;
use trial::{CellTyping, INPUT, PropertyVerdict, Trial, TrialResult};

/// How many terms are tried.
#[derive(Clone, Copy)]
pub struct Effort {
    /// With none, the usual size, or less where that has too many terms.
    pub size: Option<usize>,
    pub random: usize,
    pub seed: u64,
    /// How many properties share the few seconds that the usual size may take.
    pub properties: usize,
}

impl Effort {
    /// That of one property with no flags.
    pub const USUAL: Effort = Effort { size: None, random: 1_000, seed: 0, properties: 1 };
}

#[derive(Default)]
pub struct Finding {
    pub property: Property,
    /// Terms of which the property speaks that were tried, and how many of them were random.
    pub checked: usize,
    pub random: usize,
    pub undecided: usize,
    /// The undecided terms that sound rules would leave undecided too.
    excused: usize,
    /// Every term up to this size was tried.
    pub size: usize,
    /// The size that was asked for has more terms than the limit.
    pub is_cut: bool,
    pub counterexample: Option<Counterexample>,
    /// The smallest undecided term, of those with no excuse if there are any.
    pub doubt: Option<UndecidedTerm>,
}

pub struct Counterexample {
    pub term: Term,
    pub why: String,
    pub derivations: Vec<Derivation>,
}

impl Counterexample {
    fn of(term: &Term, tried: TrialResult) -> Option<Counterexample> {
        let Ok(PropertyVerdict::Fails(why, derivations)) = tried else { return None };
        Some(Counterexample { term: term.clone(), why, derivations })
    }
}

/// A term that a limit left undecided.
pub struct UndecidedTerm {
    pub term: Term,
    /// The limit that was met, in words.
    pub why: String,
    is_excused: bool,
}

impl Finding {
    /// Whether the property holds on the terms tried, if that is known.
    ///
    /// An undecided term may be a counterexample, so each must be excused. For a property about the ends of runs most
    /// terms must also be decided, since the few that take no step say nothing about it.
    pub fn holds(&self) -> Option<bool> {
        if self.counterexample.is_some() {
            return Some(false);
        }
        let decided = self.checked - self.undecided;
        let too_few = if self.property.allows_endless_runs() { self.undecided } else { 0 };
        (self.excused == self.undecided && decided > too_few).then_some(true)
    }
}

/// How much larger than the enumerated terms a random one may be.
const RANDOM_GROWTH: usize = 18;
/// Draws for each random term that is asked for. Some give no term, or one that the property does not speak of.
const DRAWS: usize = 50;

struct PropertyChecker<'a> {
    trial: &'a Trial,
    /// Once termination is undecided for one term, it can only be refuted, and these lower limits do for that.
    narrowed: Trial,
    property: Property,
    generator: Generator,
    finding: Finding,
    enumerated: u64,
    progress: &'a mut dyn FnMut(usize),
}

/// Looks for a counterexample, and makes the one that it finds as small as it can.
pub fn check(trial: &Trial, property: Property, effort: Effort, progress: &mut dyn FnMut(usize)) -> Finding {
    let mut checker = PropertyChecker::new(trial, property, progress);
    let counterexample = match checker.search(effort) {
        Some(found) if checker.finding.random > 0 => Some(checker.smallest(found, effort.seed)),
        // The enumeration meets the smallest first.
        found => found,
    };
    Finding { counterexample, ..checker.finding }
}

/// Whether `check` finds a counterexample. This is known long before the smallest one is.
#[cfg(test)]
pub fn is_refuted(trial: &Trial, property: Property, effort: Effort) -> bool {
    PropertyChecker::new(trial, property, &mut |_| {}).search(effort).is_some()
}

impl Trial {
    /// Each of the many terms gets a small part of the user's limits.
    pub fn new(language: &Rc<Language>, printer: Printer, state: Term, limits: &Limits) -> Trial {
        let limits = Limits {
            rules: limits.rules.min(limits.reachable.saturating_mul(4)),
            work: limits.work.min(CHECKED_WORK.saturating_mul(limits.reachable as u64)),
            ..limits.clone()
        };
        let trial = Trial {
            language: language.clone(),
            printer,
            state,
            limits,
            small: language.small.unwrap_or_default(),
            input: Term::integer(INPUT),
            store: language.signature.store(),
            cell_types: Term::empty_map(),
            convention: CellTyping::Contents,
            conventions: Rc::new([]),
        };
        let conventions = trial.store.map(|store| trial.possible_conventions(store)).unwrap_or_default();
        Trial { conventions: conventions.into(), ..trial }
    }

    fn of(&self, property: Property, term: &Term) -> TrialResult {
        let Some(start) = self.start(term) else { return Ok(PropertyVerdict::Vacuous) };
        match property {
            Property::Determinism => self.determinism(&start),
            Property::UniqueNormalForms => self.unique_normal_form(&self.explore(start)),
            Property::Termination => self.termination(&self.explore(start)),
            Property::ValuesNormal => self.value_is_normal(&start),
            Property::NormalValues => self.normal_form_is_value(&start),
            Property::BigSmall => self.agreement(term, start),
            Property::Progress => self.along_the_run(start, Trial::progress),
            Property::Preservation => self.along_the_run(start, Trial::preservation),
        }
    }
}

impl<'a> PropertyChecker<'a> {
    fn new(trial: &'a Trial, property: Property, progress: &'a mut dyn FnMut(usize)) -> PropertyChecker<'a> {
        PropertyChecker {
            trial,
            narrowed: trial.narrowed(),
            property,
            generator: Generator::new(&trial.language, false),
            finding: Finding { property, ..Finding::default() },
            enumerated: 0,
            progress,
        }
    }

    /// The first counterexample among the small terms, or else among random ones.
    fn search(&mut self, effort: Effort) -> Option<Counterexample> {
        let budget = match effort.size {
            Some(_) => ENUMERATED as u64,
            None => USUAL_TERMS / effort.properties.clamp(1, 5) as u64,
        };
        if let Some(found) = self.enumerate(effort.size.unwrap_or(USUAL_SIZE), budget) {
            return Some(found);
        }
        self.finding.is_cut = Some(self.finding.size) < effort.size;
        self.sample(effort)
    }

    /// The smallest counterexample that can be found, given a random one.
    fn smallest(&mut self, large: Counterexample, seed: u64) -> Counterexample {
        let shrunk = self.shrink(large);
        let shrunk = self.redraw(shrunk, seed);
        self.enumerate(self.generator.size(&shrunk.term) - 1, USUAL_TERMS).unwrap_or(shrunk)
    }

    fn try_term(&mut self, term: &Term) -> Option<Counterexample> {
        let can_only_fail = self.finding.doubt.is_some() && self.property == Property::Termination;
        let mut tried = if can_only_fail { &self.narrowed } else { self.trial }.of(self.property, term);
        // A single undecided term with no excuse leaves the property undecided, so it is tried again with wider limits.
        if let Err(halt) = &tried
            && self.replaces_doubt(term, halt)
        {
            let mut trial = self.trial.clone();
            if !self.is_excused(halt) {
                trial = trial.widened();
                tried = trial.of(self.property, term);
            }
            if let Err(halt) = &tried {
                let why = halt.describe(&trial.language, &trial.limits, &trial.printer);
                self.finding.doubt = Some(UndecidedTerm { term: term.clone(), why, is_excused: self.is_excused(halt) });
            }
        }
        match &tried {
            Ok(PropertyVerdict::Vacuous) => return None,
            Ok(_) => {}
            Err(halt) => {
                self.finding.undecided += 1;
                self.finding.excused += usize::from(self.is_excused(halt));
            }
        }
        self.finding.checked += 1;
        (self.progress)(self.finding.checked);
        Counterexample::of(term, tried)
    }

    /// Tries a term that is not counted, so nothing is claimed of it unless it is a counterexample.
    fn try_uncounted(&self, term: &Term) -> Option<Counterexample> {
        Counterexample::of(term, self.trial.of(self.property, term))
    }

    /// Sound rules too have runs that never end, and terms such as `error.x` that need an annotation to be typed.
    fn is_excused(&self, halt: &Halt) -> bool {
        self.property.allows_endless_runs() || (self.property.needs_types() && *halt == Halt::Unknown)
    }

    fn replaces_doubt(&self, term: &Term, halt: &Halt) -> bool {
        let order = |is_excused: bool, term: &Term| (is_excused, self.generator.size(term));
        let comes_first =
            |doubt: &UndecidedTerm| order(self.is_excused(halt), term) < order(doubt.is_excused, &doubt.term);
        self.finding.doubt.as_ref().is_none_or(comes_first)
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

    fn sample(&mut self, effort: Effort) -> Option<Counterexample> {
        let mut rng = WyRand::with_seed(effort.seed);
        let mut typed = TypedGenerator::new(&self.trial.language).filter(|_| self.property.needs_types());
        let least = self.finding.size + 1;
        for _ in 0..effort.random.saturating_mul(DRAWS) {
            if self.finding.random >= effort.random {
                break;
            }
            let size = rng.within(least..=least + RANDOM_GROWTH);
            // Where the typing rules cannot be run backwards, a random term may still have a type.
            let term = typed.as_mut().and_then(|typed| typed.term(&mut rng, size));
            let Some(term) = term.or_else(|| self.generator.random(&mut rng, size)) else { continue };
            if self.generator.size(&term) < least {
                continue;
            }
            let checked = self.finding.checked;
            let found = self.try_term(&term);
            let applies = self.finding.checked > checked;
            self.finding.random += usize::from(applies);
            if found.is_some() {
                return found;
            }
            // With a store, the trial has followed the run already.
            let is_to_follow = applies && typed.is_some() && self.trial.store.is_none();
            if is_to_follow && let Some(found) = self.follow(&mut rng, term) {
                return Some(found);
            }
        }
        None
    }

    /// Tries the terms that a well-typed one steps to. They have the values in place that a random term seldom has.
    fn follow(&self, rng: &mut WyRand, mut term: Term) -> Option<Counterexample> {
        for _ in 0..FOLLOWED {
            term = rng.pick(self.trial.reducts(&term)).filter(|next| next.size() <= self.trial.limits.reachable)?;
            if let Some(found) = self.try_uncounted(&term) {
                return Some(found);
            }
        }
        None
    }

    /// Cutting parts off a well-typed term seldom leaves one, so small terms with plain types are drawn in its place.
    fn redraw(&mut self, mut found: Counterexample, seed: u64) -> Counterexample {
        let typed = TypedGenerator::new(&self.trial.language).filter(|_| self.property.needs_types());
        let Some(mut typed) = typed else { return found };
        let mut rng = WyRand::with_seed(seed);
        for _ in 0..REDRAWN {
            typed.depth = rng.below(2);
            let size = rng.within(1..=self.generator.size(&found.term));
            if let Some(term) = typed.term(&mut rng, size).filter(|term| term.size() < found.term.size())
                && let Some(smaller) = self.try_uncounted(&term)
            {
                found = self.shrink(smaller);
            }
        }
        found
    }

    fn shrink(&mut self, mut found: Counterexample) -> Counterexample {
        while let Some(smaller) = self.generator.smaller(&found.term).iter().find_map(|term| self.try_term(term)) {
            found = smaller;
        }
        found
    }
}
