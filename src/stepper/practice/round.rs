//! A round of practice: from step to step, from term to term, and to its summary.

use super::quiz::Quiz;
use crate::stepper::dialogs::{InfoText, Overlay, Prompt};
use crate::stepper::session::navigator::Navigator;
use crate::stepper::session::{Session, TermPosition};
use crate::syntax::{Error, Result, Role, Text};
use crate::teach::practice::Score;

#[derive(Default)]
pub struct Round {
    /// The questions on screen, while the user practises.
    pub quiz: Option<Quiz>,
    pub score: Score,
    /// The round goes through every term, as in `paso practice`. After `p` it has only the term on screen.
    pub has_all_terms: bool,
    /// The last term is done.
    pub is_over: bool,
    /// What was typed and was not right, the latest last.
    pub wrong_answers: Vec<String>,
    /// The last line of the summary.
    pub advice: Option<String>,
}

impl Round {
    /// Starts on the current term, from the current step.
    pub fn start_here(&mut self, navigator: &mut Navigator) -> Result<()> {
        let quiz = Quiz::on(navigator);
        if quiz.practice.is_none() {
            return Err(Error::new(format!("there is nothing to practise here: {}", quiz.feedback.as_str())));
        }
        self.score = Score::default();
        self.show_quiz(quiz);
        Ok(())
    }

    /// Starts again from the first term, with a new score.
    pub fn restart(&mut self, session: &mut Session, overlay: &mut Overlay) {
        self.score = Score::default();
        self.is_over = false;
        self.go_to_term(Some(TermPosition::default()), session, overlay);
    }

    /// Asks about the step or the tree on screen.
    pub fn ask(&mut self, session: &mut Session, overlay: &mut Overlay) {
        let Some(navigator) = &mut session.navigator else { return };
        self.show_quiz(Quiz::on(navigator));
        if navigator.is_waiting() {
            overlay.ask(Prompt::Number);
        }
    }

    pub fn show_quiz(&mut self, quiz: Quiz) {
        self.quiz.insert(quiz).clear_field(&self.wrong_answers);
    }

    /// Keeps what is in the field, so that ↑ brings it back at a later question.
    pub fn remember_field(&mut self) {
        if let Some(quiz) = &self.quiz {
            remember(&mut self.wrong_answers, quiz.field.text());
        }
    }

    /// Empties the field for the next question, and shows the whole tree if there is none.
    pub fn after_answer(&mut self, was_right: bool, navigator: &mut Navigator) {
        let Some(quiz) = &mut self.quiz else { return };
        for text in quiz.field.later_texts().iter().map(String::as_str).chain((!was_right).then(|| quiz.field.text())) {
            remember(&mut self.wrong_answers, text);
        }
        quiz.clear_field(&self.wrong_answers);
        if quiz.question().is_none() {
            navigator.build(usize::MAX);
        }
    }

    /// Goes on from a derivation that is done: to the next step, or else to the next term.
    pub fn go_on(&mut self, session: &mut Session, overlay: &mut Overlay) {
        let (Some(quiz), Some(navigator)) = (&self.quiz, &mut session.navigator) else { return };
        if !navigator.is_waiting() {
            let Some(practice) = quiz.practice.as_ref().filter(|_| navigator.scene.step.is_some()) else {
                return self.next_term(session, overlay);
            };
            if navigator.tree() != Some(practice.derivation()) {
                navigator.choose_step(practice.derivation().clone());
            }
            navigator.go_to_step(navigator.scene.index + 1);
        }
        self.ask(session, overlay);
    }

    pub fn next_term(&mut self, session: &mut Session, overlay: &mut Overlay) {
        if self.has_all_terms {
            self.go_to_term(session.term_after(session.at), session, overlay);
        } else {
            self.leave(overlay);
        }
    }

    /// Goes to the first term from this one on that the mode takes, and says why any is passed over.
    fn go_to_term(&mut self, mut next: Option<TermPosition>, session: &mut Session, overlay: &mut Overlay) {
        while let Some(at) = next {
            match session.go_to_term(at) {
                Ok(()) => return self.ask(session, overlay),
                Err(error) => overlay.say(format!("passed over a term: {}", error.summary())),
            }
            next = session.term_after(at);
        }
        self.is_over = true;
        self.leave(overlay);
    }

    /// Shows the summary: on a screen of its own, or after `p`, at the foot of the stepper.
    pub fn leave(&mut self, overlay: &mut Overlay) {
        if self.has_all_terms {
            return overlay.show(InfoText::PracticeSummary);
        }
        self.quiz = None;
        overlay.say(self.score.brief());
    }

    /// The summary is empty if the user has not practised.
    pub fn summary(&self) -> Vec<Text> {
        let advice = self.advice.iter().map(|advice| Text::new(advice, Role::Faint));
        let has_practised = self.has_all_terms || self.score.asked > 0;
        self.score.summary().into_iter().chain(advice).filter(|_| has_practised).collect()
    }
}

fn remember(answers: &mut Vec<String>, text: &str) {
    answers.retain(|earlier| earlier != text);
    if !text.trim().is_empty() {
        answers.push(text.into());
    }
}
