//! A round of practice: from step to step, from term to term, and to its summary.

use std::sync::Arc;

use crate::stepper::app::{App, Opened, TermPosition};
use crate::stepper::dialog::{InfoText, Prompt};
use crate::stepper::field::Field;
use crate::stepper::quiz::Quiz;
use crate::stepper::round::Round;
use crate::syntax::{Error, Result, Role, Source, Text};
use crate::teach::practice::Score;

impl App {
    /// Starts a round on the current term, from the current step.
    pub fn practise_here(&mut self) -> Result<()> {
        let Some(walk) = &mut self.walk else { return Ok(()) };
        let quiz = Quiz::on(walk);
        if quiz.practice.is_none() {
            return Err(Error::new(format!("there is nothing to practise here: {}", quiz.feedback.as_str())));
        }
        self.round.score = Score::default();
        self.show_quiz(quiz);
        Ok(())
    }

    /// Starts a round on every term of the input, and then on some more sources with a term each.
    pub fn practise_all(&mut self, more: &[Arc<Source>], advice: Option<String>) {
        if let Some(first) = self.inputs.first().cloned() {
            self.inputs.extend(more.iter().map(|source| Opened { source: source.clone(), terms: 1, ..first.clone() }));
        }
        self.round = Round { takes_all: true, advice, ..Round::default() };
        self.pose();
    }

    /// Starts the round again, with a new score.
    pub(super) fn practise_again(&mut self) {
        self.round.score = Score::default();
        self.round.is_over = false;
        self.go_to_term(Some(TermPosition::default()));
    }

    /// Asks about the step or the tree that the walk is at.
    pub fn pose(&mut self) {
        let Some(walk) = &mut self.walk else { return };
        let quiz = Quiz::on(walk);
        self.show_quiz(quiz);
        if self.is_waiting() {
            self.ask(Prompt::Number, Field::default());
        }
    }

    pub(super) fn show_quiz(&mut self, mut quiz: Quiz) {
        quiz.clear_field(&self.round.answers);
        self.quiz = Some(quiz);
    }

    /// Goes on from a derivation that is done: to the next step, or else to the next term.
    pub(super) fn go_on(&mut self) {
        if self.is_waiting() {
            return self.pose();
        }
        let (Some(quiz), Some(walk)) = (&self.quiz, &mut self.walk) else { return };
        let Some(practice) = quiz.practice.as_ref().filter(|_| walk.scene.step.is_some()) else {
            return self.next_term();
        };
        if walk.tree() != Some(practice.derivation()) {
            walk.choose_step(practice.derivation().clone());
        }
        walk.go(walk.scene.index + 1);
        self.pose();
    }

    /// The term after one, in this input or in the next.
    fn term_after(&self, at: TermPosition) -> Option<TermPosition> {
        if at.term + 1 < self.inputs[at.input].terms {
            Some(TermPosition { term: at.term + 1, ..at })
        } else {
            (at.input + 1 < self.inputs.len()).then_some(TermPosition { input: at.input + 1, term: 0 })
        }
    }

    pub(super) fn has_next_term(&self) -> bool {
        self.round.takes_all && self.term_after(self.at).is_some()
    }

    pub(super) fn next_term(&mut self) {
        if self.round.takes_all {
            self.go_to_term(self.term_after(self.at));
        } else {
            self.leave_practice();
        }
    }

    /// Goes to the first term from this one on that the mode takes, and says why any is passed over.
    fn go_to_term(&mut self, mut next: Option<TermPosition>) {
        while let Some(at) = next {
            match self.go_to(at) {
                Ok(()) => return self.pose(),
                Err(error) => self.say(format!("passed over a term: {}", error.summary())),
            }
            next = self.term_after(at);
        }
        self.round.is_over = true;
        self.leave_practice();
    }

    /// Shows the summary: on a screen of its own, or after `p`, at the foot of the stepper.
    pub(super) fn leave_practice(&mut self) {
        if self.round.takes_all {
            return self.read(InfoText::Summary);
        }
        self.quiz = None;
        self.say(self.round.score.brief());
    }

    pub fn summary(&self) -> Vec<Text> {
        let advice = self.round.advice.iter().map(|advice| Text::new(advice, Role::Faint));
        self.round.score.summary().into_iter().chain(advice).collect()
    }
}
