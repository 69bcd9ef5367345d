//! Picking fresh names.
//!
//! A name is new to its rule. One that may leave the rule also differs from those of the root's inputs, and from every
//! name that the derivation has picked, which are noted on the unifier's trail.

use std::rc::Rc;

use super::coroutining::SuspendedTest;
use super::fresh_renaming::{named_like, unused};
use super::matcher::Matcher;
use super::unify::TrailNote;
use crate::rules::{Build, Fresh, Op, Place, Primitive};
use crate::term::Term;

impl Matcher {
    /// The names that the rule at `base` may take: those of a written derivation, and then one that is picked.
    pub fn fresh_names(&mut self, base: usize, fresh: &Fresh) -> Vec<Term> {
        let slots = &self.terms[base..];
        let mut met: Vec<_> = slots.iter().map(|term| self.unifier.resolve(term)).collect();
        if fresh.escapes {
            met.extend(self.root.iter().filter(|input| !slots.iter().any(|term| term.is(input))).cloned());
            met.push(self.picked().clone());
        }
        let taken = Term::names_in(&met);
        let name = unused(&fresh.like, &taken);
        let is_new =
            |name: &&Term| name.tag() == fresh.like.tag() && name.name().is_some_and(|name| !taken.contains(&name));
        let names = self.written_names.iter().filter(is_new).cloned().chain([name.clone()]).collect();
        for guess in met.into_iter().filter(|term| term.has_unknown() && !self.language.signature.guessed.is_empty()) {
            // The guess must not turn out to hold the name.
            let operands = [0, 1].map(|slot| Build::Copy(Place::slot(slot)));
            let op = Rc::new(Op::Test(Build::Apply(Primitive::Free(false), operands.into())));
            let test = SuspendedTest::Holds(std::ptr::from_ref(fresh).addr(), op);
            self.suspended.add(&mut self.unifier, test, [name.clone(), guess]);
        }
        if self.language.plans.effects.lets_names_escape && (fresh.escapes || !self.picked().rows().contains(&name)) {
            self.note_as_picked(name);
        }
        names
    }

    /// Whether the derivation has picked a name that one of these terms has.
    pub fn has_picked_from<'t>(&self, terms: impl Iterator<Item = &'t Term>) -> bool {
        self.unifier.notes(TrailNote::FreshNames) > 0
            && !Term::names_in(&terms.cloned().collect::<Vec<_>>())
                .is_disjoint(&Term::names_in(std::slice::from_ref(self.picked())))
    }

    /// Tests whether a run has come to its claimed end, which is in the slots from `end` on.
    pub fn reaches(&mut self, base: usize, end: usize, reached: &[Build]) -> Option<()> {
        let found = self.build_all(base, reached)?;
        let claimed = &self.terms[base + end..][..found.len()];
        let may_be_alike = |(found, claimed): (&Term, &Term)| found.size() == claimed.size() || found.has_unknown();
        let renamed = (self.reached.is_some() && found.iter().zip(claimed).all(may_be_alike))
            .then(|| named_like(&self.language, &self.root, &found, claimed));
        let mut pairs = renamed.as_ref().unwrap_or(&found).iter().zip(claimed);
        pairs.all(|(found, claimed)| self.unifier.unify(found, claimed)).then_some(())?;
        if let Some(reached) = &mut self.reached {
            *reached = found;
        }
        Some(())
    }
}
