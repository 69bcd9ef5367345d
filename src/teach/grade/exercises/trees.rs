//! A tree as a part of an exercise: one step of a sequence, or an exercise by itself.

use super::{CurrentExercise, ExerciseGrader, ExerciseStatus};
use crate::engine::Goal;
use crate::syntax::{Claim, Purpose};
use crate::teach::grade::defaults::is_written;
use crate::teach::grade::ending::is_derivable;
use crate::teach::grade::mistake::{Fault, MistakeKind, undecided};
use crate::teach::grade::sequence::{CheckedStep, Sequence, WrittenStep, check_read};
use crate::teach::grade::tree::TreeFindings;
use crate::teach::grade::work::{
    Boundary, Citation, FailureMark, Justification, OneLineStep, SequenceLink, WrittenInputs, WrittenNodeId,
    WrittenTree, has_blank,
};
use crate::term::tag;

impl<'a> ExerciseGrader<'a> {
    pub(super) fn tree(&mut self, tree: &'a WrittenTree, boundary: Boundary) -> Result<(), Fault> {
        let node = &self.work.nodes[tree.root];
        let form = self.grader.language.judgment(node.claim.judgment);
        if let Some(line) = tree.as_link.as_ref().filter(|_| node.premises.is_empty()) {
            let as_tree = self.trees.check(tree.root).err();
            let may_be_step = self.title.is_none() && form.purpose != Purpose::Substitution;
            if node.citation.rules.is_empty() || (may_be_step && as_tree.is_some()) {
                return self.line_of_sequence(line, &node.citation, as_tree, boundary);
            }
        }
        if form.is_step() && !tree.stands_alone && !self.trees.is_open(tree.root) && node.failure.is_none() {
            self.tree_of_step(tree.root, boundary)
        } else {
            self.whole_tree(tree.root)
        }
    }

    /// `pred 1 → 0` on one line, where it is no tree.
    fn line_of_sequence(
        &mut self,
        (start, link): &'a OneLineStep,
        citation: &Citation,
        as_tree: Option<Fault>,
        boundary: Boundary,
    ) -> Result<(), Fault> {
        self.start(start, boundary)?;
        let citation = Citation { conditions: citation.conditions.clone(), ..link.citation.clone() };
        let is_one_line = !self.source.text[start.place.start..link.target.place.start].contains('\n');
        let Err(fault) = self.link(&SequenceLink { citation, ..link.clone() }) else { return Ok(()) };
        // The rule that is wrong for a step may be right for a line of a tree.
        let is_wrong_rule = fault.kind() == Some(MistakeKind::WrongRule);
        let is_better = |other: &Fault| {
            matches!(other, Fault::Undecided(..)) || (is_one_line && other.kind() == Some(MistakeKind::MissingPremise))
        };
        Err(as_tree.filter(|other| is_wrong_rule && is_better(other)).unwrap_or(fault))
    }

    /// The tree of a small step derives one that the sequence has made, or its next one, or the first of another.
    fn tree_of_step(&mut self, root: WrittenNodeId, boundary: Boundary) -> Result<(), Fault> {
        let language = &self.grader.language;
        let node = &self.work.nodes[root];
        let form = language.judgment(node.claim.judgment);
        let before = &node.claim.terms[..form.inputs];
        let after = form.after(&node.claim.terms);
        let title_has_step = self.title.as_ref().map(|title| title.has_step);
        let (mut is_made, mut is_next) = (false, false);
        if let CurrentExercise::Sequence(sequence) = &self.current
            && sequence.judgment == node.claim.judgment
            && boundary < Boundary::Title
        {
            is_made = title_has_step != Some(false) && sequence.has_made(before, &after);
            is_next = title_has_step != Some(true) && is_written(language, &WrittenInputs::of(before), &sequence.now);
        }
        if !is_made && !is_next {
            if title_has_step == Some(true) {
                self.trees.check(root)?;
            }
            self.may_start_afresh(&node.place, boundary)?;
            let sequence = Sequence::new(self.grader, &self.work.printer, node.claim.judgment, before.into());
            let goal = Goal::new(node.claim.judgment, before.into());
            self.begin(&node.place, Some(goal), CurrentExercise::Sequence(Box::new(sequence)));
            self.check_early_remark()?;
        }
        let findings = self.trees.check(root)?;
        let lack = self.left_out(&findings);
        let label = form.label(&node.claim.terms);
        if let CurrentExercise::Sequence(sequence) = &mut self.current
            && (is_next || !is_made)
        {
            let (written, citation) = (&WrittenInputs::of(&after), &Citation::default());
            let bare_step = WrittenStep { place: &node.place, label: label.as_ref(), after: written, citation };
            let step = match findings.checked {
                Some(step) => CheckedStep { step, terms: after },
                None => sequence.checked(before, &bare_step)?,
            };
            sequence.advance(step, &node.place)?;
            sequence.stated = sequence.now.clone();
            sequence.lack = sequence.lack.take().or(lack);
            sequence.ends_in_tree = true;
        }
        self.check_title(before, label.as_ref())
    }

    fn left_out(&self, findings: &TreeFindings) -> Option<String> {
        let node = &self.work.nodes[findings.postponed?];
        let what = if node.justification == Justification::Elided { "a derivation out" } else { "a judgment as `?`" };
        Some(format!("line {} leaves {what}", self.source.line_number(node.place.start)))
    }

    /// The steps of a tree read the numbers of `--input` in their order.
    fn check_input(&self, steps: &[WrittenNodeId]) -> Result<(), Fault> {
        let mut read = 0;
        for node in steps.iter().map(|&step| &self.work.nodes[step]) {
            let label = self.grader.language.judgment(node.claim.judgment).label(&node.claim.terms);
            if let Some(label) = label.filter(|label| label.tag() == tag::READ && !has_blank(label)) {
                check_read(self.grader, read, &label, &node.place, &self.work.printer)?;
                read += 1;
            }
        }
        Ok(())
    }

    fn whole_tree(&mut self, root: WrittenNodeId) -> Result<(), Fault> {
        let language = &self.grader.language;
        let node = &self.work.nodes[root];
        let goal = Goal::written(language, &node.claim);
        let form = language.judgment(node.claim.judgment);
        let has_steps = !form.next.is_empty();
        let results = if has_steps { form.after(&node.claim.terms) } else { node.claim.terms[form.inputs..].to_vec() };
        let start = Goal::new(goal.judgment, goal.inputs.clone());
        self.begin(&node.place, Some(start), CurrentExercise::Tree { root, small_steps: 0 });
        let is_stated = node.citation.is_empty() && node.premises.is_empty() && node.failure.is_none();
        if is_stated && (self.trees.is_open(root) || self.is_derived_elsewhere(&node.claim)) {
            return Ok(());
        }
        let findings = self.trees.check(root)?;
        self.check_input(if form.is_step() { std::slice::from_ref(&root) } else { &findings.steps })?;
        let is_open = self.trees.is_open(root);
        let line = || self.source.line_number(node.place.start);
        let status = match (&findings.checked, self.left_out(&findings)) {
            (Some(_), _) if has_steps => ExerciseStatus::Proved,
            (Some(_), _) => ExerciseStatus::Finished,
            (None, Some(lack)) => ExerciseStatus::Unfinished(lack),
            (None, None) if !is_derivable(self.grader, goal).map_err(undecided(&node.place))? => {
                let lack = || ExerciseStatus::Unfinished("the tree stops before it shows where it fails".into());
                if findings.is_marked || findings.shows_failure { ExerciseStatus::Finished } else { lack() }
            }
            (None, None) if findings.is_marked => {
                let quoted = self.work.printer.quote_claim(form, &node.claim.terms);
                return Err(MistakeKind::WrongEnding.at(&node.place, format!("{quoted} has a derivation")));
            }
            (None, None) => ExerciseStatus::Unfinished(format!("line {} leaves a result as `?`", line())),
        };
        self.current = CurrentExercise::Tree { root, small_steps: findings.steps.len() };
        self.update(|exercise| {
            exercise.status = status;
            exercise.results = results;
            exercise.refutes = is_open || node.failure == Some(FailureMark::NotAsClaimed);
        });
        self.check_early_remark()
    }

    fn is_derived_elsewhere(&self, claim: &Claim) -> bool {
        self.work.nodes.iter().any(|node| node.claim == *claim && !node.citation.rules.is_empty())
    }
}
