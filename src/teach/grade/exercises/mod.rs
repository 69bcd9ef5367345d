//! Going through the parts of a file in order, to divide them into exercises and grade each up to its first mistake.

mod remarks;
mod trees;

use std::sync::Arc;

use super::grader::Grader;
use super::mistake::{Fault, MistakeKind};
use super::sequence::{Sequence, WrittenStep};
use super::tree::TreeGrader;
use super::work::{
    Boundary, Citation, Remark, SequenceLink, Work, WorkContent, WorkPart, WrittenConfiguration, WrittenInputs,
    WrittenNodeId,
};
use crate::engine::Goal;
use crate::rules::Language;
use crate::syntax::{Error, JudgmentId, Source, Span};
use crate::term::{Term, tag};

#[derive(Default)]
pub struct Exercise {
    pub place: Span,
    /// What it starts from.
    pub goal: Option<Goal>,
    /// The configuration at which its steps end, or else the outputs of its tree.
    pub results: Vec<Term>,
    /// It shows that its goal has no derivation, or not with the result that was claimed.
    pub refutes: bool,
    pub is_sequence: bool,
    pub status: ExerciseStatus,
}

#[derive(Default)]
pub enum ExerciseStatus {
    /// It only states a term or a goal.
    #[default]
    Posed,
    Finished,
    /// It derives some steps, and claims no more. They need not end in a normal form.
    Proved,
    /// What it lacks.
    Unfinished(String),
    Faulty(Fault),
}

impl Exercise {
    pub fn has_work(&self) -> bool {
        !matches!(self.status, ExerciseStatus::Posed)
    }
}

#[derive(Default)]
enum CurrentExercise<'a> {
    #[default]
    None,
    Term(&'a WrittenConfiguration),
    Sequence(Box<Sequence<'a>>),
    Tree {
        root: WrittenNodeId,
        small_steps: usize,
    },
    /// It has a mistake, after which the rest of it is not looked at.
    Failed,
}

/// A `step 2 · E-Pred` line, under which one step is written: as two lines, as a tree, or as both.
struct StepTitle<'a> {
    is_first: bool,
    citation: &'a Citation,
    has_step: bool,
}

struct ExerciseGrader<'a> {
    grader: &'a Grader,
    source: &'a Arc<Source>,
    work: &'a Work,
    trees: TreeGrader<'a>,
    exercises: Vec<Exercise>,
    current: CurrentExercise<'a>,
    title: Option<StepTitle<'a>>,
    /// What has come since the last term or tree.
    boundary: Boundary,
    /// A remark on the type of the next exercise, as `trace` prints one before the steps.
    early_remark: Option<(&'a Remark, &'a Span)>,
}

pub fn grade(grader: &Grader, source: &Arc<Source>, work: &Work) -> Vec<Exercise> {
    let mut state = ExerciseGrader {
        grader,
        source,
        work,
        trees: TreeGrader::new(grader, &work.nodes, &work.printer),
        exercises: Vec::new(),
        current: CurrentExercise::None,
        title: None,
        boundary: Boundary::Title,
        early_remark: None,
    };
    for (index, part) in work.parts.iter().enumerate() {
        let is_followed = matches!(work.parts.get(index + 1), Some(WorkPart { content: WorkContent::Link(_), .. }));
        if let Err(fault) = state.take(part, is_followed) {
            state.fail(&part.place, fault);
        }
    }
    state.close();
    state.exercises
}

/// The goal `M[N/x] = ?`, of a term that is a substitution.
fn substitution_goal(language: &Language, term: &Term) -> Option<Goal> {
    let (tag::SUBST, [scope, argument]) = (term.tag(), term.children()) else { return None };
    let (variable, body) = scope.as_scope()?;
    Goal::substitution(language, body, argument, variable)
}

impl<'a> ExerciseGrader<'a> {
    fn take(&mut self, part: &'a WorkPart, is_followed: bool) -> Result<(), Fault> {
        self.boundary = self.boundary.max(part.boundary);
        if part.boundary == Boundary::Title {
            self.title = None;
        }
        if let WorkContent::StepTitle { is_first, citation } = &part.content {
            self.title = Some(StepTitle { is_first: *is_first, citation, has_step: false });
            return Ok(());
        }
        let boundary = std::mem::take(&mut self.boundary);
        let is_same_exercise = boundary == Boundary::None || (boundary < Boundary::Title && self.title.is_some());
        let is_after_mistake = is_same_exercise && matches!(self.current, CurrentExercise::Failed);
        match &part.content {
            WorkContent::Mistake(mistake) => {
                self.begin(&part.place, None, CurrentExercise::None);
                Err(Fault::Wrong(mistake.clone()))
            }
            WorkContent::Start(_) | WorkContent::Tree(_) if is_after_mistake => Ok(()),
            WorkContent::Start(start) if is_followed => self.start(start, boundary),
            WorkContent::Start(term) => self.lone_term(term, boundary),
            WorkContent::Link(link) => self.link(link),
            WorkContent::Tree(tree) => self.tree(tree, boundary),
            WorkContent::Remark(remark) => self.remark(remark, &part.place, boundary),
            WorkContent::StepTitle { .. } => Ok(()),
        }
    }

    fn begin(&mut self, place: &Span, goal: Option<Goal>, current: CurrentExercise<'a>) {
        self.close();
        self.current = current;
        self.exercises.push(Exercise { place: place.clone(), goal, ..Exercise::default() });
    }

    fn update(&mut self, change: impl FnOnce(&mut Exercise)) {
        if let Some(exercise) = self.exercises.last_mut() {
            change(exercise);
        }
    }

    fn close(&mut self) {
        let CurrentExercise::Sequence(sequence) = std::mem::take(&mut self.current) else { return };
        let language = &self.grader.language;
        let has_problems = !self.grader.problems.is_empty();
        self.update(|exercise| {
            exercise.status = match sequence.is_finished() {
                _ if sequence.lack.is_some() => ExerciseStatus::Unfinished(sequence.lack.clone().unwrap_or_default()),
                Ok(true) if has_problems && sequence.lacks_state() => {
                    ExerciseStatus::Unfinished("it does not give the final state".into())
                }
                Ok(true) => ExerciseStatus::Finished,
                Ok(false) if sequence.is_claim => ExerciseStatus::Proved,
                Ok(false) => ExerciseStatus::Unfinished("it stops before a normal form".into()),
                // A tree shows its own step, whether or not there is another.
                Err(_) if sequence.is_claim || sequence.ends_in_tree => ExerciseStatus::Proved,
                Err(halt) => ExerciseStatus::Faulty(Fault::Undecided(exercise.place.clone(), halt)),
            };
            let substitution = sequence.substitution.as_ref().and_then(|term| substitution_goal(language, term));
            exercise.goal = substitution.or(exercise.goal.take());
            exercise.is_sequence = true;
            exercise.results = sequence.now;
        });
    }

    fn fail(&mut self, place: &Span, fault: Fault) {
        if self.exercises.is_empty() {
            self.begin(place, None, CurrentExercise::None);
        }
        self.current = CurrentExercise::Failed;
        self.update(|exercise| exercise.status = ExerciseStatus::Faulty(fault));
    }

    /// Refuses to start afresh where the sequence above is to go on.
    fn may_start_afresh(&self, place: &Span, boundary: Boundary) -> Result<(), Fault> {
        let CurrentExercise::Sequence(sequence) = &self.current else { return Ok(()) };
        let is_later_step = self.title.as_ref().is_some_and(|title| !title.is_first || title.has_step);
        // At a limit, `close` leaves the sequence undecided.
        if is_later_step || (boundary == Boundary::None && sequence.is_finished() == Ok(false)) {
            return Err(MistakeKind::NoRule.at(place, "this step does not start where the one before it ends"));
        }
        Ok(())
    }

    /// A term from which a link goes on.
    fn start(&mut self, start: &'a WrittenConfiguration, boundary: Boundary) -> Result<(), Fault> {
        let is_at_start = matches!(&self.current, CurrentExercise::Sequence(sequence) if sequence.is_at(start));
        if is_at_start && boundary < Boundary::Title {
            return Ok(());
        }
        self.may_start_afresh(&start.place, boundary)?;
        self.begin(&start.place, None, CurrentExercise::Term(start));
        Ok(())
    }

    /// A term that no link follows. It states the result above it again, or the problem below it.
    fn lone_term(&mut self, term: &'a WrittenConfiguration, boundary: Boundary) -> Result<(), Fault> {
        let is_result = match &self.current {
            CurrentExercise::Sequence(sequence) => Some(sequence.is_at(term)),
            CurrentExercise::Tree { root, .. } => {
                Some(term.term.as_ref().is_some_and(|written| self.work.nodes[*root].claim.terms.contains(written)))
            }
            _ => None,
        };
        match is_result {
            Some(true) if boundary < Boundary::Title => return Ok(()),
            Some(false) if boundary == Boundary::None => {
                let detail = "no arrow leads to this term, and the work above ends elsewhere";
                return Err(MistakeKind::NoRule.at(&term.place, detail));
            }
            _ => {}
        }
        let step = term.readings.first().map(|(judgment, _)| *judgment);
        let mode = step.unwrap_or(self.grader.language.signature.modes[0]);
        self.begin(&term.place, self.goal_at(term, mode), CurrentExercise::Term(term));
        Ok(())
    }

    /// A term as a goal of a judgment. Without a state, it starts as it would in the stepper.
    fn goal_at(&self, start: &WrittenConfiguration, judgment: JudgmentId) -> Option<Goal> {
        match start.reading(judgment).and_then(WrittenInputs::whole) {
            Some(inputs) => Some(Goal::new(judgment, inputs)),
            None => Goal::about(&self.grader.language, judgment, start.term.as_ref()?, &self.grader.state),
        }
    }

    /// Makes a sequence of the term that has been stated, in the first of these judgments that takes it.
    fn open_sequence(&mut self, start: &WrittenConfiguration, judgments: &[JudgmentId]) -> Result<(), Fault> {
        let language = &self.grader.language;
        let is_read = |judgment: &&JudgmentId| start.reading(**judgment).is_some();
        let mut likely = judgments.iter().filter(is_read).chain(judgments);
        let Some(goal) = likely.find_map(|&judgment| self.goal_at(start, judgment)) else {
            return Err(Fault::Unreadable(self.starts_no_sequence(&start.place, judgments.first())));
        };
        let mut sequence = Sequence::new(self.grader, &self.work.printer, goal.judgment, goal.inputs.clone());
        let is_done = |earlier: &Exercise| {
            let is_same = earlier.goal.as_ref().is_some_and(|other| other.inputs == goal.inputs);
            is_same && earlier.is_sequence && matches!(earlier.status, ExerciseStatus::Finished)
        };
        sequence.is_summary = self.grader.wants_every_step && self.exercises.iter().any(is_done);
        // Carrying out `M[N/x]` is an exercise of its own. It does not answer a problem about the resulting term.
        let is_exercise = |term: &Term| {
            term.tag() == tag::SUBST && (self.grader.problems.is_empty() || substitution_goal(language, term).is_some())
        };
        sequence.substitution = start.unsubstituted.clone().filter(is_exercise);
        self.current = CurrentExercise::Sequence(Box::new(sequence));
        self.update(|exercise| exercise.goal = Some(goal));
        self.check_early_remark()
    }

    fn starts_no_sequence(&self, place: &Span, judgment: Option<&JudgmentId>) -> Error {
        let language = &self.grader.language;
        let error = |message: String| Error::at(self.source, place.clone(), message);
        let Some(form) = judgment.map(|&judgment| language.judgment(judgment)) else {
            return error(format!("{} has no small steps, so work in it is a tree", language.name()));
        };
        let help = format!("write all that stands before the arrow in `{}`", form.template(&language.signature));
        error(format!("the judgment `{}` needs more than this term", form.name)).help(help)
    }

    fn check_early_remark(&mut self) -> Result<(), Fault> {
        self.early_remark.take().map_or(Ok(()), |(remark, place)| self.remark(remark, place, Boundary::None))
    }

    fn link(&mut self, link: &SequenceLink) -> Result<(), Fault> {
        let place = &link.target.place;
        if let CurrentExercise::Term(start) = self.current {
            let takes_target = |judgment: &JudgmentId| link.target.reading(*judgment).is_some();
            let (mut judgments, others): (Vec<_>, Vec<_>) =
                link.signs.iter().map(|(judgment, _)| *judgment).partition(takes_target);
            judgments.extend(others);
            self.open_sequence(start, &judgments)?;
        }
        match &mut self.current {
            CurrentExercise::Sequence(sequence) => {
                let before = sequence.now.clone();
                sequence.follow(link)?;
                let label = link.label(sequence.judgment).flatten();
                self.check_title(&before, label)
            }
            CurrentExercise::Failed => Ok(()),
            _ => {
                let error = Error::at(self.source, place.clone(), "a step needs a term before it");
                Err(Fault::Unreadable(error.help("start with the first term, before the arrow or on the line above")))
            }
        }
    }

    /// The rule that a title names must be that of the step that has just been made.
    fn check_title(&mut self, before: &[Term], label: Option<&Term>) -> Result<(), Fault> {
        let (Some(title), CurrentExercise::Sequence(sequence)) = (&mut self.title, &self.current) else {
            return Ok(());
        };
        if std::mem::replace(&mut title.has_step, true) || title.citation.is_empty() {
            return Ok(());
        }
        let (after, citation) = (&WrittenInputs::of(&sequence.now), title.citation);
        sequence.checked(before, &WrittenStep { place: &citation.place, label, after, citation }).map(drop)
    }
}
