//! `widen small: M | s → M' | s'` gives a judgment a state or a context. The rules that do not mention it pass it on.
//!
//! This is the state convention of the Definition of Standard ML. In a rule that is written in the narrow form, the
//! first premise starts in the conclusion's state, each later one in the state that the one before it left, and the
//! conclusion ends in the last. What the judgment does not give back, such as a context, is the same throughout.

use crate::rules::{Formula, Premise, Primitive, Rule};
use crate::syntax::{Claim, Judgment, JudgmentId, Purpose, Signature, SortId, Sugar};
use crate::term::{Term, tag};

/// Ends the name of the metavariable that stands for an input which the narrow form leaves out.
const LEFT_OUT: &str = "_'_";

/// The sugar by which the narrow form of a judgment still reads, or else what is wrong with the wide one.
pub fn narrow_form(id: JudgmentId, narrow: &Judgment, wide: &Judgment, signature: &Signature) -> Result<Sugar, String> {
    let left_out = |slot: usize| match signature.sorts[wide.slots[slot]].stems.first() {
        Some(stem) if slot < wide.inputs => Term::metavariable(&format!("{stem}{LEFT_OUT}")),
        _ => Term::constant(tag::BLANK),
    };
    let mut terms: Vec<_> = (0..wide.slots.len()).map(left_out).collect();
    let mut added: Vec<_> = (0..wide.slots.len()).collect();
    let mut form = narrow.form.clone();
    for hole in form.holes_mut() {
        let is_input = hole.path[0] < narrow.inputs;
        let kept = wide.form.holes().find(|candidate| {
            candidate.name == hole.name
                && (candidate.path[0] < wide.inputs) == is_input
                && !terms.contains(&candidate.name)
        });
        let role = if is_input { "an input" } else { "an output" };
        let slot = kept.ok_or_else(|| format!("the wide form must keep `{:?}` as {role}", hole.name))?.path[0];
        terms[slot] = hole.name.clone();
        added.retain(|&other| other != slot);
        hole.path = vec![slot];
    }
    let (inputs, outputs): (Vec<usize>, Vec<usize>) = added.iter().partition(|&&slot| slot < wide.inputs);
    let alike =
        |slots: &[usize], slot: usize| slots.iter().filter(|&&other| wide.slots[other] == wide.slots[slot]).count();
    if inputs.is_empty() || inputs.iter().any(|&slot| signature.sorts[wide.slots[slot]].empty().is_none()) {
        return Err("what `widen` adds to the inputs of a judgment is a map or a list, which starts empty".into());
    } else if added.iter().any(|&slot| alike(&inputs, slot) != 1 || alike(&outputs, slot) > 1) {
        return Err("`widen` adds one input of a category, and at most one output that takes its place".into());
    }
    Ok(Sugar { form, meaning: Term::new(tag::TUPLE, terms.into()), judgment: Some(id), is_abstract: false })
}

fn is_left_out(term: &Term) -> bool {
    term.tag() == tag::META && term.name().is_some_and(|name| name.text().ends_with(LEFT_OUT))
}

/// Writes out what the narrow forms in a rule leave out.
pub fn thread(rule: &mut Rule, signature: &Signature) {
    let claims = || rule.claims().chain([&rule.conclusion]);
    if !claims().any(|claim| claim.terms.iter().any(is_left_out)) {
        return;
    }
    let mut used: Vec<_> = claims().flat_map(|claim| &claim.terms).flat_map(Term::subterms).cloned().collect();
    let conditions = rule.premises.iter().filter(|premise| matches!(premise, Premise::Condition(_)));
    conditions.for_each(|condition| used.extend(condition.as_term().subterms().cloned()));
    let mut thread = StateThreading { signature, used, current: Vec::new() };
    let form = &signature.judgments[rule.conclusion.judgment];
    for slot in 0..form.inputs {
        if is_left_out(&rule.conclusion.terms[slot]) {
            rule.conclusion.terms[slot] = thread.unused(form.slots[slot]);
        }
        thread.current.push((form.slots[slot], rule.conclusion.terms[slot].clone()));
    }
    for premise in &mut rule.premises {
        thread.through_premise(premise);
    }
    for slot in form.outputs() {
        if rule.conclusion.terms[slot].tag() == tag::BLANK {
            rule.conclusion.terms[slot] = thread.latest(form.slots[slot]);
        }
    }
}

/// The states on their way through one rule.
struct StateThreading<'s> {
    signature: &'s Signature,
    /// The rule's own metavariables, and those that it has been given.
    used: Vec<Term>,
    /// The last of each category is the state so far.
    current: Vec<(SortId, Term)>,
}

impl StateThreading<'_> {
    /// A metavariable of the category that the rule does not have yet.
    fn unused(&mut self, sort: SortId) -> Term {
        let mut name = self.signature.sorts[sort].stems[0].clone();
        while self.used.contains(&Term::metavariable(&name)) {
            name.push('\'');
        }
        self.used.push(Term::metavariable(&name));
        Term::metavariable(&name)
    }

    /// The state so far. A rule of a judgment that has none starts with the empty one.
    fn latest(&self, sort: SortId) -> Term {
        let known = self.current.iter().rev().find(|(held, _)| *held == sort).map(|(_, state)| state.clone());
        known.or_else(|| self.signature.sorts[sort].empty()).unwrap_or_else(Term::empty_map)
    }

    fn through_premise(&mut self, premise: &mut Premise) {
        match premise {
            Premise::Claim(claim) => self.through(claim),
            Premise::Condition(Formula::Apply(Primitive::NoStep, operands)) => self.complete_no_step(operands),
            Premise::Condition(_) => {}
            // A state that changes leaves the two ends unlike, which compiling refuses.
            Premise::Each(first, last) => {
                self.through_premise(first);
                self.through_premise(last);
            }
        }
    }

    fn through(&mut self, claim: &mut Claim) {
        let form = &self.signature.judgments[claim.judgment];
        for (slot, term) in claim.terms.iter_mut().enumerate() {
            let sort = form.slots[slot];
            if is_left_out(term) {
                *term = self.latest(sort);
            } else if term.tag() == tag::BLANK {
                *term = self.unused(sort);
            }
            if slot >= form.inputs {
                self.current.push((sort, term.clone()));
            }
        }
    }

    /// `M ↛` asks about the state so far.
    fn complete_no_step(&self, operands: &mut [Formula]) {
        let (Some(step), [Formula::Term(term)]) = (self.signature.judgment_for(Purpose::Step), operands) else {
            return;
        };
        let form = &self.signature.judgments[step];
        if form.inputs > 1 && term.tag() != tag::TUPLE {
            let input = |slot: usize| if slot == form.subject { term.clone() } else { self.latest(form.slots[slot]) };
            *term = Term::new(tag::TUPLE, (0..form.inputs).map(input).collect());
        }
    }
}
