//! What a judgment is asked: its inputs for a term alone, the output that is its result, and how a goal is written.

use super::form::SortId;
use super::judgment::{Judgment, JudgmentId};
use super::{Signature, StartGoal};
use crate::term::{Term, tag};

impl Signature {
    /// The inputs of a judgment about a term: those that a `start` line gives, or else empty maps and lists.
    pub fn inputs_about(&self, judgment: JudgmentId, term: &Term, state: &Term) -> Option<Vec<Term>> {
        let form = &self.judgments[judgment];
        if let Some(start) = self.start_for(term).find(|start| start.goal.judgment == judgment) {
            let filled = |(input, &sort): (&Term, &SortId)| {
                input.rewrite(&mut |part| match part.tag() {
                    tag::META => Some(term.clone()),
                    tag::MAP => Some(self.state_for(self.sorts[sort].maps.first().copied().unwrap_or(sort), state)),
                    _ => None,
                })
            };
            return Some(start.goal.terms[..form.inputs].iter().zip(&form.slots).map(filled).collect());
        }
        let input = |slot: usize| match &self.sorts[form.slots[slot]] {
            sort if slot == form.subject => sort.admits(term.tag()).then(|| term.clone()),
            sort if sort.map.is_some() => Some(self.state_for(form.slots[slot], state)),
            sort => sort.empty(),
        };
        (0..form.inputs).map(input).collect()
    }

    /// The `start` lines that take a term.
    pub fn start_for(&self, term: &Term) -> impl Iterator<Item = &StartGoal> {
        self.starts.iter().filter(|start| self.sorts[start.sort].admits(term.tag()))
    }

    /// The sort of the terms that a judgment is asked about, when they are written alone.
    pub fn bare_sort(&self, judgment: JudgmentId) -> SortId {
        let form = &self.judgments[judgment];
        let start = self.starts.iter().find(|start| start.goal.judgment == judgment);
        start.map_or(form.slots[form.subject], |start| start.sort)
    }

    /// The numbers of `--state` as a map of this sort, which is empty if it holds no numbers.
    fn state_for(&self, sort: SortId, state: &Term) -> Term {
        let map_sort = self.sorts[sort].map.as_ref().or_else(|| self.sorts.iter().find_map(|sort| sort.map.as_ref()));
        match map_sort.filter(|map| self.sorts[map.values].admits(tag::INT) && !map.is_context) {
            Some(map) if map.keys == tag::NAME && self.name_spaces.iter().all(|space| space.sign.is_empty()) => {
                state.clone()
            }
            Some(map) => state.entries().into_iter().fold(Term::empty_map(), |built, (key, value)| {
                built.with(self.name_in(map.keys, &key.text()).name().unwrap_or(key), value.clone())
            }),
            None => Term::empty_map(),
        }
    }
}

impl Judgment {
    /// The output that the subject becomes: the first that is neither a label nor a map, or else the first.
    pub fn result(&self, signature: &Signature) -> Option<usize> {
        if let Some(&slot) = self.next.get(self.subject).filter(|&&slot| slot >= self.inputs) {
            return Some(slot);
        }
        let outputs =
            || self.outputs().filter(|&slot| Some(slot) != self.exchange && self.labels().all(|label| label != slot));
        outputs().find(|&slot| signature.sorts[self.slots[slot]].map.is_none()).or(outputs().next())
    }

    /// The form with a metavariable in each slot.
    pub fn template(&self, signature: &Signature) -> String {
        self.template_of(signature, self.slots.len())
    }

    /// How to write a goal: the form with `?` for each output.
    pub fn question(&self, signature: &Signature) -> String {
        self.template_of(signature, self.inputs)
    }

    fn template_of(&self, signature: &Signature, slots: usize) -> String {
        let form = self.silent(&self.form.parts).map_or(self.form.clone(), |parts| self.form.with_parts(&parts));
        form.written_with(|hole| {
            if hole.path[0] >= slots {
                return "?".into();
            }
            let primes = self.slots[..hole.path[0]].iter().filter(|&&sort| sort == hole.sort).count();
            match signature.sort_of_metavariable(&hole.name) {
                Some(_) => format!("{:?}", hole.name),
                None => format!("{}{}", signature.sorts[hole.sort].stems[0], "'".repeat(primes)),
            }
        })
    }
}
