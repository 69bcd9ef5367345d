//! Checking what is said of how some work ends: that it is a value, is stuck, or has no type.

use super::defaults::are_equivalent;
use super::grader::Grader;
use super::mistake::{Fault, MistakeKind, undecided};
use super::sequence::Sequence;
use super::work::Remark;
use crate::engine::graph::Graph;
use crate::engine::{Goal, Halt, Outcome, Query, Run, Task, fits_with_holes, membership, solve, type_of, verified};
use crate::render::layout::{count, quote_configuration};
use crate::syntax::{Claim, Printer, Purpose, Span};
use crate::teach::endings::StatedEnding::{
    self, Error, Holds, Loop, NoDerivation, NoNormalForm, NoType, NormalForm, Output, Stuck, Typed, Value,
};
use crate::term::{Term, tag};

pub struct EndingGrader<'a> {
    pub grader: &'a Grader,
    pub printer: &'a Printer,
    pub remark: &'a Remark,
    pub place: &'a Span,
}

/// Whether a goal has a derivation, with any terms for its unknowns and its `?`.
pub fn is_derivable(grader: &Grader, goal: Goal) -> Result<bool, Halt> {
    let solution = solve(&Task { limits: grader.limits.clone(), ..Task::of(&grader.language, goal) }, false);
    match solution.ending.halt() {
        Some(halt) if !solution.ending.outcome.is_answer() => Err(halt.clone()),
        _ => Ok(solution.counts.iter().any(|&uses| uses > 0)),
    }
}

/// Whether some output is a value, or an error. A limit at any of them leaves that open.
pub fn any_passes(outputs: &[Term], test: impl Fn(&Term) -> Result<bool, Halt>) -> Result<bool, Halt> {
    outputs.iter().try_fold(false, |found, term| Ok(test(term)? || found))
}

impl EndingGrader<'_> {
    fn refuse(&self, detail: impl Into<String>) -> Result<(), Fault> {
        Err(MistakeKind::WrongEnding.at(self.place, detail))
    }

    pub fn of_sequence(&self, sequence: &Sequence) -> Result<(), Fault> {
        let subject = self.grader.language.judgment(sequence.judgment).subject;
        match self.remark.ending {
            Typed | NoType => return self.of_type(&sequence.first[subject]),
            Holds | NoDerivation => return self.of_claim(),
            Output if self.remark.terms == sequence.output => return Ok(()),
            Output => return self.refuse("these are not the numbers that the steps write"),
            Loop if sequence.has_come_back() => {}
            Loop | NoNormalForm => self.of_divergence(sequence)?,
            _ => {}
        }
        let has_step = sequence.has_step().map_err(undecided(self.place))?;
        self.of_last_term(&sequence.now, subject, has_step)?;
        self.of_steps(sequence.steps)?;
        self.of_result(&sequence.now, &sequence.now)
    }

    /// Checks `diverges` and `has no normal form`: along the default run, and then in the graph of all runs.
    fn of_divergence(&self, sequence: &Sequence) -> Result<(), Fault> {
        let Grader { language, limits, input, .. } = self.grader;
        let task = Task::of(language, Goal::new(sequence.judgment, sequence.now.clone()));
        let task = Task { input: input.iter().skip(sequence.read).cloned().collect(), limits: limits.aside(), ..task };
        let is_of_every_run = self.remark.ending == NoNormalForm;
        let has_one_run = !language.plans.traits[sequence.judgment].may_branch;
        let ends_at = |last: &[Term]| {
            // If the last term itself takes no step, `of_last_term` gives a better reason.
            let detail = format!("it reaches the normal form {}", quote_configuration(self.printer, last));
            if last == sequence.now { Ok(()) } else { self.refuse(detail) }
        };
        let end = Run::new(task.clone()).finish();
        match (end.outcome, end.halt()) {
            (Outcome::Loop, _) if has_one_run || !is_of_every_run => return Ok(()),
            (_, Some(halt)) if has_one_run => return Err(Fault::Undecided(self.place.clone(), halt.clone())),
            (Outcome::Loop, _) | (_, Some(_)) => {}
            _ if has_one_run || is_of_every_run => return ends_at(&end.last),
            _ => {}
        }
        let graph = Graph::of(&task);
        match (graph.normal_forms().first(), &graph.halt) {
            _ if !is_of_every_run && graph.way_round().is_some() => Ok(()),
            (Some(&node), halt) if is_of_every_run || halt.is_none() => ends_at(graph.terms(node)),
            (_, Some(halt)) => Err(Fault::Undecided(self.place.clone(), halt.clone())),
            (_, None) => Ok(()),
        }
    }

    /// `is_open` says that the tree shows its goal to have no derivation, and `steps` counts its small steps.
    pub fn of_tree(&self, claim: &Claim, is_open: bool, steps: usize) -> Result<(), Fault> {
        let language = &self.grader.language;
        let form = language.judgment(claim.judgment);
        let quoted = self.printer.quote_claim(form, &claim.terms);
        let (inputs, outputs) = claim.terms.split_at(form.inputs);
        let ending = self.remark.ending;
        if self.remark.claim.is_some() {
            return self.of_claim();
        } else if ending.is_about_type() && !form.is_typing() {
            return self.of_type(&inputs[form.subject]);
        } else if is_open {
            return match ending {
                Value if form.is_step() => self.of_last_term(inputs, form.subject, false),
                Value | Typed | Holds | StatedEnding::Result => self.refuse(format!("{quoted} is not derived")),
                _ => self.of_result(inputs, inputs),
            };
        } else if matches!(ending, NoType | NoDerivation | Loop | NoNormalForm) {
            return self.refuse(format!("the tree derives {quoted}"));
        }
        let last = form.after(&claim.terms);
        let results = [&last, outputs, inputs].into_iter().find(|terms| !terms.is_empty()).unwrap_or_default();
        match (form.purpose, language.small) {
            (Purpose::Run | Purpose::ClaimedRun, Some(step)) if language.judgment(step).inputs == form.next.len() => {
                let question = Query::new(language, step, &last, &self.grader.limits);
                let has_step = question.has_answer().map_err(undecided(self.place))?;
                self.of_last_term(&last, language.judgment(step).subject, has_step)?;
                self.of_steps(steps)?;
            }
            _ => self.of_outputs(results)?,
        }
        self.of_result(results, &claim.terms)
    }

    /// The type that is given to a term which is being evaluated.
    pub fn of_type(&self, term: &Term) -> Result<(), Fault> {
        let Some(end) = verified(|| type_of(&self.grader.language, term)) else {
            return self.refuse("these rules give no types");
        };
        let quoted = self.printer.quote(term);
        let is_stated = |found| self.remark.terms.iter().all(|written| fits_with_holes(found, written));
        match (&end.result, end.halt(), self.remark.ending) {
            (None, Some(halt), _) => Err(Fault::Undecided(self.place.clone(), halt.clone())),
            (None, None, NoType) => Ok(()),
            (None, None, _) => self.refuse(format!("{quoted} has no type")),
            (Some(found), _, Typed) if is_stated(found) => Ok(()),
            (Some(found), ..) => self.refuse(format!("{quoted} has the type {}", self.printer.quote(found))),
        }
    }

    /// `holds: …` or `fails: …`
    fn of_claim(&self) -> Result<(), Fault> {
        let Some(claim) = &self.remark.claim else { return Ok(()) };
        let is_true =
            is_derivable(self.grader, Goal::written(&self.grader.language, claim)).map_err(undecided(self.place))?;
        match (is_true, self.remark.ending == Holds) {
            (true, false) => self.refuse("this has a derivation"),
            (false, true) => self.refuse("this has no derivation"),
            _ => Ok(()),
        }
    }

    fn of_last_term(&self, last: &[Term], subject: usize, has_step: bool) -> Result<(), Fault> {
        let Grader { language, limits, .. } = self.grader;
        let quoted = quote_configuration(self.printer, last);
        let outcome = Outcome::at(&membership(language, limits), &last[subject]).map_err(undecided(self.place))?;
        if has_step && matches!(self.remark.ending, Value | Stuck | Error | NormalForm) {
            return self.refuse(format!("{quoted} still takes a step"));
        }
        let is_right = match self.remark.ending {
            Value => outcome == Outcome::Value,
            Stuck => outcome != Outcome::Value || language.values.is_none(),
            Error => outcome != Outcome::Value,
            Loop | NoNormalForm => has_step,
            _ => true,
        };
        match outcome {
            _ if is_right => Ok(()),
            Outcome::Value => self.refuse(format!("{quoted} is a value")),
            Outcome::Error => self.refuse(format!("{quoted} is an error")),
            _ => self.refuse(format!("{quoted} is stuck: it is no value, and takes no step")),
        }
    }

    fn of_outputs(&self, outputs: &[Term]) -> Result<(), Fault> {
        let membership = membership(&self.grader.language, &self.grader.limits);
        let has_error = any_passes(outputs, |term| membership.is_error(term)).map_err(undecided(self.place))?;
        let has_value = || any_passes(outputs, |term| membership.is_value(term)).map_err(undecided(self.place));
        match (self.remark.ending, has_error) {
            (Value, true) => self.refuse("the result is an error"),
            (Error, false) => self.refuse("the result is no error"),
            (Stuck, _) if has_value()? => self.refuse("the result is a value"),
            _ => Ok(()),
        }
    }

    fn of_steps(&self, steps: usize) -> Result<(), Fault> {
        match self.remark.steps {
            Some(stated) if stated != steps => self.refuse(format!("the work above takes {}", count(steps, "step"))),
            _ => Ok(()),
        }
    }

    /// Each term of the remark must be a result, or half of one. If no result is a state, one of `all` will do.
    fn of_result(&self, results: &[Term], all: &[Term]) -> Result<(), Fault> {
        let is_state = |term: &&Term| term.tag() == tag::MAP;
        let mut parts: Vec<&Term> = results.iter().collect();
        for pair in results.iter().filter(|term| term.tag() != tag::MAP) {
            let is_pair = pair.tag() == tag::TUPLE || pair.children().iter().any(|part| is_state(&part));
            parts.extend(pair.children().iter().filter(|_| is_pair));
        }
        if !parts.iter().any(is_state) {
            parts.extend(all.iter().filter(is_state));
        }
        let is_reached = |term: &Term| parts.iter().any(|part| are_equivalent(&self.grader.language, part, term));
        if self.remark.terms.iter().all(is_reached) {
            return Ok(());
        }
        self.refuse(format!("the work above ends at {}", quote_configuration(self.printer, results)))
    }
}
