//! The operations that can succeed in several *ways*: splitting a term or a sequence, and picking names.

use super::fresh_renaming::unused;
use super::matcher::Matcher;
use super::unify::is_generated;
use crate::engine::halt::Halt;
use crate::limits::ARRANGED_NAMES;
use crate::rules::Branching;
use crate::term::{Term, tag};

/// Each way, as the terms that it gives.
type Ways = Vec<Vec<Term>>;

impl Matcher {
    /// `None` means that a limit was met.
    pub fn ways(&mut self, base: usize, choice: &Branching) -> Option<Ways> {
        match choice {
            Branching::Zipper(split) => self.zippers(base, split, &|_| true),
            Branching::Context(split) => self.contexts(base, split),
            Branching::Sequence(place, runs) => {
                let (elements, end) = self.unifier.resolve(self.fetch(base, *place)).elements();
                if end.tag() == tag::UNKNOWN {
                    return self.halted(Halt::Unknown);
                }
                let mut ways = Vec::new();
                let mut room = self.membership.limits.memory();
                let divided = divide(&elements, runs, &mut Vec::new(), &mut ways, &mut room);
                if divided.is_some() { Some(ways) } else { self.halted(Halt::Memory) }
            }
            Branching::Row { columns, is_last } => {
                let columns: Vec<_> = columns.iter().map(|&place| self.fetch(base, place).rows()).collect();
                let length = columns.iter().map(Vec::len).min().unwrap_or(0);
                let first = if *is_last { length.saturating_sub(1) } else { 0 };
                Some((first..length).map(|row| columns.iter().map(|column| column[row].clone()).collect()).collect())
            }
            Branching::Element(list) => {
                Some(self.elements(&self.build(base, list)?).map(|element| vec![element]).collect())
            }
            Branching::General(like, operands) => {
                let [subject, context] =
                    operands.each_ref().map(|operand| Some(self.unifier.resolve(&self.build(base, operand)?)));
                let names = self.generalize(like, &subject?, &context?, base);
                // A written scheme may leave some of the names out, and have the others in any order.
                let is_written = !self.written_names.is_empty() && names.len() <= ARRANGED_NAMES;
                let ways = if is_written { Term::arrangements(&names) } else { vec![names] };
                Some(ways.into_iter().map(|names| vec![Term::column(names)]).collect())
            }
            Branching::Fresh(fresh) => Some(self.fresh_names(base, fresh).into_iter().map(|name| vec![name]).collect()),
        }
    }

    /// Hindley–Milner generalisation: binds each unknown of a type that is not in the context to a new name, and gives
    /// those.
    fn generalize(&mut self, like: &Term, subject: &Term, context: &Term, base: usize) -> Vec<Term> {
        let types: Vec<_> =
            context.entries().into_iter().map(|(_, assumed)| assumed.clone()).chain([context.clone()]).collect();
        let known: Vec<_> = self.terms[base..].iter().map(|term| self.unifier.resolve(term)).collect();
        let mut taken = Term::names_in(&known);
        // An unknown of the context may yet become one of the goal's names, or one that an outer rule generalises.
        taken.extend(Term::names_in(&self.typed_goal));
        let values = self.unifier.bound_since(0).map(|(_, value)| value);
        taken.extend(values.filter(|value| value.is_variable()).filter_map(Term::name));
        // The unknown that stands for a call's value would become a name of its own, whatever that value is.
        self.suspended.generalized_too_early |= self.suspended.suspends_calls && self.suspended.has_call(&self.unifier);
        let mut names: Vec<Term> = Vec::new();
        // An unknown that the user has named is the same type wherever it is written.
        let is_ours = |term: &Term| term.tag() == tag::UNKNOWN && term.name().is_some_and(is_generated);
        for part in subject.subterms() {
            let is_in_context = || types.iter().flat_map(Term::subterms).any(|other| other.same_root(part));
            // In a written derivation, the names stand where the unknowns stood.
            let is_written = part.tag() == like.tag() && !self.written_names.is_empty() && subject.has_free(part);
            if is_written && !names.contains(part) && !types.iter().any(|assumed| assumed.has_free(part)) {
                names.push(part.clone());
            } else if is_ours(&self.unifier.head(part)) && !is_in_context() {
                let name = unused(like, &taken);
                taken.extend(name.name());
                self.unifier.unify(part, &name);
                names.push(name);
            }
        }
        names
    }
}

/// Adds each way to deal out the elements among the parts. `None` means that the ways would take more than `room` nodes.
fn divide(elements: &[Term], runs: &[bool], parts: &mut Vec<Term>, ways: &mut Ways, room: &mut u64) -> Option<()> {
    let Some((&is_run, later)) = runs.split_first() else {
        ways.extend(elements.is_empty().then(|| parts.clone()));
        return Some(());
    };
    let Some(most) = elements.len().checked_sub(later.iter().filter(|&&is_run| !is_run).count()) else {
        return Some(());
    };
    let lengths = match (is_run, later.contains(&true)) {
        (false, _) => 1..=most.min(1),
        (true, false) => most..=most,
        (true, true) => 0..=most,
    };
    for length in lengths {
        *room = room.checked_sub(1 + length as u64)?;
        parts.push(if is_run { Term::column(elements[..length].into()) } else { elements[0].clone() });
        divide(&elements[length..], later, parts, ways, room)?;
        parts.pop();
    }
    Some(())
}
