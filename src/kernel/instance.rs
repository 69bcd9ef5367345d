//! Whether a node is an instance of a rule: whether some values of the metavariables meet all the rule's constraints.
//!
//! The constraints are taken in the order of the rule. One that needs a metavariable which is not known yet waits for it.

use super::convention::capture;
use super::schema::{NodeTerms, Schema, metavariables, subject_first};
use super::state::{Constraint, Fitting, Need, RulePart, State, Stop, Violation};
use super::verdict::Limit;
use crate::limits::{CALLS, deep};
use crate::rules::{Clause, Formula, Premise, Primitive};
use crate::syntax::{Claim, FunctionId, number_of};
use crate::term::{Term, tag};

/// Where a rule failed. Of several ways, the one that came furthest says most.
pub struct FailedInstance<'r> {
    pub state: State<'r>,
    pub constraint: Constraint,
    pub flaw: Violation,
}

impl FailedInstance<'_> {
    /// How many of the node's premises the rule has asked for. `None` if it does not even take the node's inputs.
    pub fn premises_reached(&self) -> Option<usize> {
        match self.constraint.part {
            RulePart::Inputs => None,
            RulePart::Premise { is_result: true, .. } => Some(self.constraint.before + 1),
            _ => Some(self.constraint.before),
        }
    }

    /// Whether the rule asks for a premise that the node does not have.
    pub fn is_at_a_premise(&self) -> bool {
        let RulePart::Premise { index, is_result: false } = self.constraint.part else { return false };
        self.state.schema.premises[index].claim().is_some()
    }
}

fn equal(patterns: &[Term], terms: &[Term], slot: usize) -> Need {
    Need::Equal(patterns[slot].clone(), terms.get(slot).cloned().unwrap_or(Term::constant(tag::BLANK)))
}

/// A constraint that cannot be met.
fn absurd(part: RulePart, before: usize) -> Constraint {
    Constraint { need: Need::Holds(Formula::Term(Term::boolean(false))), part, slot: 0, before }
}

impl Fitting<'_> {
    /// The values with which the rule fits, if there are any.
    pub fn fit<'r>(
        &self,
        schema: Schema<'r>,
        furthest: &mut Option<FailedInstance<'r>>,
    ) -> Result<Option<State<'r>>, Limit> {
        let mut state = State::new(&self.kernel.language.signature, schema);
        for slot in subject_first(state.schema.subject, state.schema.inputs.len()).rev() {
            let need = equal(&state.schema.inputs, self.node.inputs, slot);
            state.constraints.push(Constraint { need, part: RulePart::Inputs, slot, before: 0 });
        }
        self.solve(state, self.kernel.binders.get(), furthest)
    }

    /// `binders` is how many the kernel had opened before this rule.
    fn solve<'r>(
        &self,
        mut state: State<'r>,
        binders: u64,
        furthest: &mut Option<FailedInstance<'r>>,
    ) -> Result<Option<State<'r>>, Limit> {
        let signature = &self.kernel.language.signature;
        let (constraint, flaw) = loop {
            self.kernel.spend()?;
            let Some(next) = state.constraints.iter().rposition(|constraint| state.is_ready(constraint)) else {
                if state.read <= state.schema.premises.len() {
                    match self.read_on(&mut state)? {
                        Some(failure) => break failure,
                        None => continue,
                    }
                } else if !state.constraints.is_empty() {
                    self.guess(&mut state)?;
                    continue;
                }
                let may_capture = self.kernel.binders.get() > binders && !self.is_literal;
                match may_capture.then(|| capture(signature, &state.schema, &state.values)).flatten() {
                    Some((variable, term)) => {
                        break (absurd(RulePart::Outputs, state.taken), Violation::Capture(variable, term));
                    }
                    None => return Ok(Some(state)),
                }
            };
            let constraint = state.constraints.remove(next);
            match self.pursue(&mut state, &constraint) {
                Ok(None) => {}
                Ok(Some(ways)) => {
                    for way in ways {
                        let found = deep(|| self.solve(state.after(signature, &constraint, way), binders, furthest))?;
                        if found.is_some() {
                            return Ok(found);
                        }
                    }
                    break (constraint, Violation::False);
                }
                Err(Stop::Flaw(flaw)) => break (constraint, flaw),
                Err(Stop::Limit(limit)) => return Err(limit),
            }
        };
        if let (Need::Holds(formula), Some(stand_in)) = (&constraint.need, state.stand_ins.first())
            && !matches!(formula, Formula::Apply(Primitive::Equal, _))
        {
            self.attempt.doubt(stand_in);
        }
        if furthest.as_ref().is_none_or(|known| constraint.part > known.constraint.part) {
            *furthest = Some(FailedInstance { state, constraint, flaw });
        }
        Ok(None)
    }

    /// Adds the constraints of the next premise, or at last of the outputs. It fails if the node has other premises.
    fn read_on(&self, state: &mut State) -> Result<Option<(Constraint, Violation)>, Limit> {
        let (index, before) = (state.read, state.taken);
        let part = RulePart::Premise { index, is_result: false };
        state.read += 1;
        match state.schema.clone().premises.get(index) {
            Some(Premise::Condition(formula)) => {
                state.constraints.push(Constraint { need: Need::Holds(formula.clone()), part, slot: 0, before });
            }
            Some(Premise::Claim(claim)) => match self.node.premises.get(before) {
                Some(written) if written.judgment == claim.judgment => self.take(state, index, claim, written.terms),
                _ => return Ok(Some((absurd(part, before), Violation::False))),
            },
            Some(Premise::Each(..)) => return Err(Limit::Undetermined),
            None if before < self.node.premises.len() => {
                return Ok(Some((absurd(RulePart::Outputs, before), Violation::Extra)));
            }
            None => {
                let patterns: Vec<_> = state.schema.outputs.iter().flat_map(Formula::terms).cloned().collect();
                let terms = self.node.outputs.unwrap_or_default();
                for slot in (0..terms.len()).rev() {
                    state.constraints.push(Constraint {
                        need: equal(&patterns, terms, slot),
                        part: RulePart::Outputs,
                        slot,
                        before,
                    });
                }
            }
        }
        Ok(None)
    }

    fn take(&self, state: &mut State, index: usize, premise: &Claim, terms: &[Term]) {
        let form = self.kernel.language.judgment(premise.judgment);
        let mut patterns = premise.terms.clone();
        if form.is_typing() && !state.left_out.is_empty() {
            // The premise may neither add an annotation nor drop one.
            let is_left_out = |part: &Term| part.tag() == tag::META && state.left_out.contains(part);
            let hole = &mut |part: &Term| is_left_out(part).then(|| Term::constant(tag::HOLE));
            patterns[form.subject] = patterns[form.subject].rewrite(hole);
        }
        for slot in subject_first(form.subject, form.slots.len()).rev() {
            let part = RulePart::Premise { index, is_result: slot >= form.inputs };
            state.constraints.push(Constraint { need: equal(&patterns, terms, slot), part, slot, before: state.taken });
        }
        state.taken += 1;
    }

    /// Every constraint waits, so one metavariable is guessed. An equation is likelier than a condition to give a lead.
    fn guess(&self, state: &mut State) -> Result<(), Limit> {
        let mut constraints: Vec<_> = state.constraints.iter().collect();
        constraints.sort_by_key(|constraint| matches!(constraint.need, Need::Holds(_)));
        let unknown = constraints.into_iter().find_map(|constraint| {
            let patterns = match &constraint.need {
                Need::Equal(pattern, _) => vec![pattern],
                Need::Holds(formula) => formula.terms(),
            };
            let unknown = patterns.into_iter().flat_map(metavariables).find(|it| !state.knows(it))?;
            Some((constraint.clone(), unknown.clone()))
        });
        let (constraint, metavariable) = unknown.filter(|_| !state.dots.is_open()).ok_or(Limit::Undetermined)?;
        self.invent(state, &constraint, &metavariable);
        Ok(())
    }

    fn invent(&self, state: &mut State, constraint: &Constraint, metavariable: &Term) {
        let signature = &self.kernel.language.signature;
        let Some((name, sort)) = metavariable.name().zip(signature.sort_of_metavariable(metavariable)) else { return };
        let invented = &self.attempt.invented;
        let number = if self.is_clause { invented.replace(invented.get() + 1) + 1 } else { 0 };
        let make = || match signature.sorts[sort].names().filter(|_| signature.sorts[sort].is_names()) {
            Some(space) => self.attempt.new_name(&signature.name_in(space, &name.text())),
            None => self.attempt.new_unknown(),
        };
        let value = self.attempt.guess((name, number)).unwrap_or_else(|| {
            let stand_in = self.attempt.stand_in((name, number), make);
            state.stand_ins.push(stand_in.clone());
            stand_in
        });
        state.values.insert(name, value);
        // Its category is tested last, since a stand-in may be in none and still give a lead.
        let need = Need::Holds(Formula::of(Primitive::In(sort, true), [metavariable, metavariable]));
        state.constraints.insert(0, Constraint { need, ..constraint.clone() });
    }

    /// The value of a call: that of the first clause which fits.
    pub fn call(&self, caller: &State, call: &Term) -> Result<Term, Stop> {
        if let Some(stand_in) = caller.stand_ins.iter().find(|it| call.subterms().any(|part| part.same_root(it))) {
            self.attempt.doubt(stand_in);
        }
        let calls = &self.kernel.calls;
        if calls.get() >= CALLS {
            return Err(Limit::Calls.into());
        }
        calls.set(calls.get() + 1);
        let mut clauses = self.kernel.language.functions[FunctionId::new(number_of(call).unwrap_or_default())].iter();
        let value = clauses.find_map(|clause| deep(|| self.by_clause(clause, &call.children()[1..])).transpose());
        calls.set(calls.get() - 1);
        match value {
            Some(Err(Stop::Flaw(Violation::Undefined(_, inner)))) => {
                Err(Stop::Flaw(Violation::Undefined(call.clone(), inner)))
            }
            Some(Err(Stop::Flaw(_))) => Err(Stop::Flaw(Violation::Undefined(call.clone(), None))),
            Some(value) => value,
            None => Err(Stop::Flaw(Violation::Undefined(call.clone(), Some(call.clone())))),
        }
    }

    fn by_clause(&self, clause: &Clause, arguments: &[Term]) -> Result<Option<Term>, Stop> {
        let node = NodeTerms { inputs: arguments, outputs: Some(&[]), premises: &[] };
        let binders = self.kernel.binders.get();
        for renames in [false, true] {
            let fitting =
                Fitting { node, renames, is_clause: true, is_literal: false, chooses_annotations: false, ..*self };
            if let Some(mut state) = fitting.fit(Schema::of_clause(clause), &mut None)? {
                let value = state.schema.outputs[0].clone();
                for metavariable in value.terms().into_iter().flat_map(metavariables) {
                    if !state.knows(metavariable) {
                        fitting.invent(&mut state, &absurd(RulePart::Outputs, 0), metavariable);
                    }
                }
                // It is solved once more, for the categories of what was invented.
                let state = fitting.solve(state, u64::MAX, &mut None)?.ok_or(Limit::Undetermined)?;
                return fitting.formula(&state, &value).map(Some);
            } else if self.kernel.binders.get() == binders {
                break;
            }
        }
        Ok(None)
    }
}
