//! Progress and preservation. A term may have several types, and they speak of them all.

use super::trial::{PropertyVerdict, Trial, TrialResult, fails, holds_unless};
use crate::engine::{Derivation, Halt, Wanted, solutions_as};
use crate::limits::FOLLOWED;
use crate::syntax::Purpose;
use crate::term::Term;

type Theorem = fn(&Trial, &[Term]) -> TrialResult;

impl Trial {
    /// Tries a theorem at each step of a run, since a term starts with an empty store and its cells come only later.
    ///
    /// Of several conventions for the store typing, the one that counts keeps the run well typed for longest.
    pub(super) fn along_the_run(&self, start: Vec<Term>, theorem: Theorem) -> TrialResult {
        if self.store.is_none() {
            return theorem(self, &start);
        }
        let mut longest = (0, PropertyVerdict::Vacuous);
        for &convention in self.conventions.iter() {
            let (steps, verdict) = Trial { convention, ..self.clone() }.follow(start.clone(), theorem)?;
            match verdict {
                PropertyVerdict::Holds => return Ok(verdict),
                PropertyVerdict::Vacuous if steps == 0 => return Ok(verdict),
                _ if steps > longest.0 || (steps == longest.0 && matches!(longest.1, PropertyVerdict::Vacuous)) => {
                    longest = (steps, verdict);
                }
                _ => {}
            }
        }
        // A run that loses its type is a matter for preservation alone.
        Ok(if matches!(longest.1, PropertyVerdict::Vacuous) { PropertyVerdict::Holds } else { longest.1 })
    }

    /// How many steps a run takes while the theorem holds, and the verdict there.
    fn follow(mut self, mut configuration: Vec<Term>, theorem: Theorem) -> Result<(usize, PropertyVerdict), Halt> {
        for steps in 0..=FOLLOWED {
            match theorem(&self, &configuration)? {
                PropertyVerdict::Holds => {}
                PropertyVerdict::Fails(why, trees) if steps > 0 => {
                    let why = format!("it comes to {}, where {why}", self.quote(&configuration));
                    return Ok((steps, PropertyVerdict::Fails(why, trees)));
                }
                verdict => return Ok((steps, verdict)),
            }
            let next = self.next(&configuration).found.into_iter().next();
            let Some(next) = next.filter(|next| self.subject(next).size() <= self.limits.reachable) else { break };
            if !self.new_cells(&next).is_empty() {
                let types = self.types(self.subject(&configuration));
                let kept = types.found.first().map(|its_type| self.preserving(its_type, &configuration, &next));
                self = kept.transpose()?.flatten().map_or_else(|| self.with_first_types(&next), Ok)?;
            }
            configuration = next;
        }
        Ok((FOLLOWED, PropertyVerdict::Holds))
    }

    pub(super) fn progress(&self, start: &[Term]) -> TrialResult {
        let term = self.subject(start);
        let types = self.types(term);
        let Some(its_type) = types.found.first() else {
            // Whether it has a type matters only if it is stuck.
            return match types.halt {
                Some(halt) if self.is_stuck(start)? => Err(halt),
                _ => Ok(PropertyVerdict::Vacuous),
            };
        };
        if !self.is_stuck(start)? {
            return Ok(PropertyVerdict::Holds);
        }
        let why = format!("it has type {}, but it is not a value and takes no step", self.printer.quote(its_type));
        fails(why, self.typing(term, its_type))
    }

    /// Each step keeps each type, though it may add others, or make it smaller where there are subtypes.
    pub(super) fn preservation(&self, start: &[Term]) -> TrialResult {
        let term = self.subject(start);
        let types = self.types(term);
        if types.found.is_empty() && types.halt.is_none() {
            return Ok(PropertyVerdict::Vacuous);
        }
        let next = self.next(start);
        if next.found.is_empty() && next.halt.is_none() {
            // With no step, it does not matter whether it has more types.
            return Ok(if types.found.is_empty() { PropertyVerdict::Vacuous } else { PropertyVerdict::Holds });
        }
        let mut halt = types.halt.or(next.halt);
        for after in &next.found {
            for its_type in &types.found {
                match self.preserving(its_type, start, after) {
                    Ok(Some(_)) => {}
                    Ok(None) => return self.with_first_types(after)?.type_lost(start, after, its_type),
                    Err(limit) => halt = Some(limit),
                }
            }
        }
        holds_unless(halt)
    }

    fn type_lost(&self, start: &[Term], after: &[Term], its_type: &Term) -> TrialResult {
        let trees = [self.typing(self.subject(start), its_type), self.step(start, after)].concat();
        if let Some(why) = self.ill_typed_cell(after)? {
            return fails(format!("it steps to {}, and {why}", self.quote(after)), trees);
        }
        let others = self.types(self.subject(after));
        let has = match (&others.found[..], others.halt) {
            ([], None) => "has no type".into(),
            ([other], None) => format!("has type {}", self.printer.quote(other)),
            _ => "does not have that type".into(),
        };
        let why =
            format!("it has type {}, but it steps to {}, which {has}", self.printer.quote(its_type), self.quote(after));
        let new = others.found.first().map(|other| self.typing(self.subject(after), other));
        fails(why, [trees, new.unwrap_or_default()].concat())
    }

    /// The derivation that gives a term this type.
    fn typing(&self, term: &Term, its_type: &Term) -> Vec<Derivation> {
        let Some(task) = self.task(Purpose::Typing, term) else { return Vec::new() };
        let solutions = solutions_as(&task, Wanted::Results, true).found.into_iter();
        let fitting = solutions.filter(|solution| solution.ending.result.as_ref() == Some(its_type));
        fitting.filter_map(|solution| solution.derivation).take(1).collect()
    }
}
