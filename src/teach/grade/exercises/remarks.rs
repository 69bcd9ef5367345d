//! A remark as a part of an exercise. It may be the whole answer, as `succ true is stuck` is.

use super::{CurrentExercise, ExerciseGrader, ExerciseStatus};
use crate::engine::Goal;
use crate::render::layout::quote_configuration;
use crate::syntax::{Purpose, Span};
use crate::teach::endings::StatedEnding::{self, Holds, NoDerivation, NoType, NormalForm, Output, Stuck, Typed};
use crate::teach::grade::ending::{EndingGrader, is_derivable};
use crate::teach::grade::mistake::{Fault, MistakeKind, undecided};
use crate::teach::grade::work::{Boundary, Remark};
use crate::term::tag;

impl<'a> ExerciseGrader<'a> {
    pub(super) fn remark(&mut self, remark: &'a Remark, place: &'a Span, boundary: Boundary) -> Result<(), Fault> {
        let language = &self.grader.language;
        let grader = EndingGrader { grader: self.grader, printer: &self.work.printer, remark, place };
        if boundary == Boundary::Title {
            self.boundary = boundary;
            self.early_remark = remark.ending.is_about_type().then_some((remark, place));
            return Ok(());
        }
        if let CurrentExercise::Term(term) = self.current {
            let steps: Vec<_> = term.readings.iter().map(|(judgment, _)| *judgment).chain(language.small).collect();
            match (remark.ending, &term.term) {
                (Typed, Some(term)) => return grader.of_type(term),
                (NoType, Some(subject)) => {
                    grader.of_type(subject)?;
                    let typing = language.signature.judgment_for(Purpose::Typing);
                    self.refuted(typing.and_then(|typing| self.goal_at(term, typing)));
                }
                (StatedEnding::Result | Output | Holds | NoDerivation, _) => {}
                _ => self.open_sequence(term, &steps)?,
            }
        }
        match &mut self.current {
            CurrentExercise::Sequence(sequence) => {
                sequence.is_claim |= remark.ending == Holds;
                if remark.terms.iter().any(|term| term.tag() == tag::MAP) {
                    sequence.stated = sequence.now.clone();
                }
                grader.of_sequence(sequence)
            }
            &mut CurrentExercise::Tree { root, small_steps } => {
                let claim = &self.work.nodes[root].claim;
                let is_open = self.trees.is_open(root);
                let says_none = matches!(remark.ending, Stuck | NoType | NoDerivation | NormalForm);
                let goal = Goal::written(language, claim);
                if is_open && says_none && is_derivable(self.grader, goal.clone()).map_err(undecided(place))? {
                    let quoted = quote_configuration(&self.work.printer, &goal.inputs);
                    return Err(MistakeKind::WrongEnding.at(place, format!("{quoted} has a derivation")));
                } else if is_open && says_none {
                    self.refuted(Some(Goal::new(goal.judgment, goal.inputs)));
                }
                let is_refuted = is_open || (says_none && self.work.nodes[root].failure.is_some());
                grader.of_tree(claim, is_refuted, small_steps)
            }
            CurrentExercise::None | CurrentExercise::Term(_) | CurrentExercise::Failed => Ok(()),
        }
    }

    fn refuted(&mut self, goal: Option<Goal>) {
        self.update(|exercise| {
            exercise.goal = goal;
            exercise.refutes = true;
            exercise.status = ExerciseStatus::Finished;
        });
    }
}
