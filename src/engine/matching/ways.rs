//! The operations that give their terms in several ways: splitting a term or a sequence, and picking names.

use super::fresh::unused;
use super::matcher::Matcher;
use crate::engine::halt::Halt;
use crate::limits::ARRANGED_NAMES;
use crate::rules::Branching;
use crate::term::{Term, tag};

impl Matcher {
    /// Each way, as the terms that it gives. `None` means that a limit was met.
    pub fn ways(&mut self, base: usize, choice: &Branching) -> Option<Vec<Vec<Term>>> {
        match choice {
            Branching::Zipper(split) => self.trails(base, split, &|_| true),
            Branching::Context(split) => self.contexts(base, split),
            Branching::Sequence(place, runs) => {
                let (elements, end) = self.unifier.resolve(self.fetch(base, *place)).elements();
                if end.tag() == tag::UNKNOWN {
                    return self.halted(Halt::Unknown);
                }
                let mut ways = Vec::new();
                let mut room = self.membership.limits.memory();
                if divide(&elements, runs, &mut Vec::new(), &mut ways, &mut room).is_none() {
                    return self.halted(Halt::Memory);
                }
                Some(ways)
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

    /// Binds each unknown of a type that is not in the context to a new name, and gives those names.
    fn generalize(&mut self, like: &Term, subject: &Term, context: &Term, base: usize) -> Vec<Term> {
        let types: Vec<_> =
            context.entries().into_iter().map(|(_, assumed)| assumed.clone()).chain([context.clone()]).collect();
        let known: Vec<_> = self.terms[base..].iter().map(|term| self.unifier.resolve(term)).collect();
        let mut taken = Term::names_in(&known);
        // An unknown of the context may yet become one of the goal's names, or one that an outer rule generalises.
        taken.extend(Term::names_in(&self.typed_goal));
        taken.extend(
            self.unifier.bound_since(0).filter(|(_, value)| value.is_variable()).filter_map(|(_, value)| value.name()),
        );
        // The unknown that stands for a call's value would become a name of its own, whatever that value is.
        self.waiting.has_lost_call |= self.waiting.puts_off_calls && self.waiting.has_call(&self.unifier);
        let mut names: Vec<Term> = Vec::new();
        // An unknown that the user has named is the same type wherever it is written.
        let is_ours =
            |term: &Term| term.tag() == tag::UNKNOWN && term.name().is_some_and(|name| name.text().starts_with('?'));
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
fn divide(
    elements: &[Term],
    runs: &[bool],
    parts: &mut Vec<Term>,
    ways: &mut Vec<Vec<Term>>,
    room: &mut u64,
) -> Option<()> {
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
