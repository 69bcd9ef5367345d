//! A remark as a part of an exercise. It may be the whole answer, as `succ true is stuck` is.

use super::{CurrentExercise, ExerciseStatus, Follower};
use crate::engine::Goal;
use crate::render::layout::quote_configuration;
use crate::syntax::{Purpose, Span};
use crate::teach::grade::ending::{EndingGrader, is_derivable};
use crate::teach::grade::mistake::{Fault, MistakeKind, undecided};
use crate::teach::grade::work::{Joint, Remark, Said};
use crate::term::tag;

impl<'a> Follower<'a> {
    pub(super) fn remark(&mut self, remark: &'a Remark, place: &'a Span, joint: Joint) -> Result<(), Fault> {
        let language = &self.grader.language;
        let ending = EndingGrader { grader: self.grader, printer: &self.work.printer, remark, place };
        let is_type = matches!(remark.said, Said::Typed | Said::IllTyped);
        if joint == Joint::Titled {
            self.joint = joint;
            self.early_remark = is_type.then_some((remark, place));
            return Ok(());
        }
        if let CurrentExercise::Term(term) = self.progress {
            let steps: Vec<_> = term.readings.iter().map(|(judgment, _)| *judgment).chain(language.small).collect();
            match (remark.said, &term.term) {
                (Said::Typed, Some(term)) => return ending.of_type(term),
                (Said::IllTyped, Some(subject)) => {
                    ending.of_type(subject)?;
                    let goal =
                        language.signature.judgment_for(Purpose::Typing).and_then(|typing| self.goal_at(term, typing));
                    self.refuted(goal);
                }
                (Said::Result | Said::Output | Said::Holds | Said::Fails, _) => {}
                _ => self.open_sequence(term, &steps)?,
            }
        }
        match &mut self.progress {
            CurrentExercise::Sequence(sequence) => {
                sequence.is_claim |= remark.said == Said::Holds;
                if remark.terms.iter().any(|term| term.tag() == tag::MAP) {
                    sequence.stated = sequence.now.clone();
                }
                ending.of_sequence(sequence)
            }
            &mut CurrentExercise::Tree { root, small_steps } => {
                let claim = &self.work.nodes[root].claim;
                let is_open = self.checker.is_open(root);
                let says_none = matches!(remark.said, Said::Stuck | Said::IllTyped | Said::Fails | Said::NormalForm);
                let goal = Goal::written(language, claim);
                if is_open && says_none && is_derivable(self.grader, goal.clone()).map_err(undecided(place))? {
                    return Err(MistakeKind::WrongEnding.at(
                        place,
                        format!("{} has a derivation", quote_configuration(&self.work.printer, &goal.inputs)),
                    ));
                } else if is_open && says_none {
                    self.refuted(Some(Goal::new(goal.judgment, goal.inputs)));
                }
                let is_refuted = is_open || (says_none && self.work.nodes[root].failure.is_some());
                ending.of_tree(claim, is_refuted, small_steps)
            }
            CurrentExercise::None | CurrentExercise::Term(_) | CurrentExercise::Spoilt => Ok(()),
        }
    }

    fn refuted(&mut self, goal: Option<Goal>) {
        self.update(|exercise| {
            exercise.goal = goal;
            exercise.refutes = true;
            exercise.standing = ExerciseStatus::Finished;
        });
    }
}
