//! Practice in the stepper: the keys, and going from one step's questions to the next's.

use crossterm::event::{Event, KeyCode};

use super::app::App;
use super::dialog::movement;
use super::field::Field;
use crate::engine::NodeId;
use crate::limits::TRACE_RULES;
use crate::study::practice::{Feedback, Practice, Question, Score};
use crate::syntax::{Error, Result, Role, Text};
use crate::term::Path;

pub struct Quiz {
    pub practice: Practice,
    pub field: Field,
    pub feedback: Text,
    /// The subterms that could be the redex, and the one that is pointed at.
    places: Vec<Path>,
    pointed: usize,
}

impl Quiz {
    pub fn pointed(&self) -> Path {
        if self.practice.question == Some(Question::Redex) {
            self.places[self.pointed].clone()
        } else {
            self.practice.redex()
        }
    }

    /// The node that the question is about.
    pub fn selected(&self) -> NodeId {
        match self.practice.question {
            Some(Question::Rule(node) | Question::Result(node)) => node,
            Some(Question::Redex) | None => 0,
        }
    }

    pub fn title(&self) -> &'static str {
        match self.practice.question {
            Some(Question::Redex) => "Which subterm is the redex?",
            Some(Question::Rule(_)) => "Which rule derives the selected goal?",
            Some(Question::Result(_)) if self.practice.is_step() => "What does the whole term step to?",
            Some(Question::Result(_)) => "What goes in place of the ? in the selected goal?",
            None if self.practice.derivation().fault.is_some() => "The derivation fails here.",
            None => "The derivation is complete.",
        }
    }

    pub fn hints(&self) -> &'static [&'static str] {
        match self.practice.question {
            Some(Question::Redex) => &["←→ move", "Enter pick", "Tab show the answer", "Esc end"],
            Some(Question::Rule(_)) => &["Type the rule's name", "Enter answer", "Tab show the answer", "Esc end"],
            Some(Question::Result(_)) => &["Enter answer", "Tab show the answer", "Esc end"],
            None => &["Enter go on", "Esc end"],
        }
    }

    pub fn takes_text(&self) -> bool {
        matches!(self.practice.question, Some(Question::Rule(_) | Question::Result(_)))
    }

    fn hear(&mut self, feedback: Result<Feedback>) {
        self.field.scroll = 0;
        self.feedback = match feedback {
            Ok(Ok(())) => {
                self.field = Field::default();
                Text::new("Right.", Role::Good)
            }
            Ok(Err(reason)) => {
                self.field.is_suggestion = true;
                Text::new("No: ", Role::Bad).and(reason, Role::Plain)
            }
            Err(error) => Text::new("That cannot be read: ", Role::Bad).and(error.summary(), Role::Plain),
        };
    }
}

impl App {
    pub fn start_quiz(&mut self) -> Result<()> {
        self.quiz = Some(
            self.quiz_here(Score::default())
                .ok_or_else(|| Error::new("there is no derivation here to practise; w says why"))?,
        );
        Ok(())
    }

    fn quiz_here(&self, score: Score) -> Option<Quiz> {
        let walk = self.walk.as_ref()?;
        let task = walk.task();
        // To refuse a tree that is being built would tell that it fails.
        let tree =
            walk.tree().filter(|tree| (tree.fault.is_none() || walk.is_building()) && tree.size() <= TRACE_RULES)?;
        // The history of the unknowns is that of one tree.
        let others = if walk.scene.unknowns.is_some() { Vec::new() } else { walk.alternatives.found.clone() };
        let practice = Practice::new(
            &task.language,
            &walk.printer,
            [vec![tree.clone()], others].concat(),
            walk.scene.unknowns.clone(),
            score,
        )?;
        Some(Quiz {
            places: practice.places(),
            practice,
            field: Field::default(),
            feedback: Text::default(),
            pointed: 0,
        })
    }

    pub fn answer_quiz(&mut self, event: &Event) {
        let Some(quiz) = &mut self.quiz else { return };
        let count = quiz.places.len();
        match (event.as_key_event().map(|key| key.code), quiz.practice.question) {
            (Some(KeyCode::Esc), _) => self.end_quiz(),
            (Some(KeyCode::Enter | KeyCode::Right | KeyCode::Char(' ')), None) => self.next_quiz(),
            (Some(KeyCode::PageUp | KeyCode::PageDown), _) => quiz.field.edit(event),
            (Some(KeyCode::Up | KeyCode::Down) | None, _)
                if event.is_mouse() || (quiz.takes_text() && event.is_key()) =>
            {
                quiz.field.scroll = quiz.field.scroll.saturating_add_signed(movement(event));
            }
            (_, None) => {}
            (Some(KeyCode::Tab), _) => {
                quiz.feedback = Text::plain(format!("The answer is {}.", quiz.practice.reveal()));
                quiz.field = Field::default();
            }
            (Some(KeyCode::Enter), Some(Question::Redex)) => {
                let feedback = quiz.practice.pick(&quiz.pointed());
                quiz.hear(Ok(feedback));
            }
            (Some(KeyCode::Right | KeyCode::Down | KeyCode::Char('l' | 'j' | ' ')), Some(Question::Redex)) => {
                quiz.pointed = (quiz.pointed + 1) % count
            }
            (Some(KeyCode::Left | KeyCode::Up | KeyCode::Char('h' | 'k')), Some(Question::Redex)) => {
                quiz.pointed = (quiz.pointed + count - 1) % count
            }
            (_, Some(Question::Redex)) => {}
            (Some(KeyCode::Enter), _) if quiz.field.text().trim().is_empty() => {}
            (Some(KeyCode::Enter), _) => {
                let feedback = quiz.practice.answer(quiz.field.text());
                quiz.hear(feedback);
            }
            _ => quiz.field.edit(event),
        }
    }

    fn next_quiz(&mut self) {
        let (Some(quiz), Some(walk)) = (&self.quiz, &mut self.walk) else { return };
        if walk.scene.step.is_none() {
            walk.build(usize::MAX);
            return self.end_quiz();
        } else if walk.has_choices() {
            walk.choose_step(quiz.practice.derivation().clone());
        }
        walk.go(walk.scene.index + 1);
        match self.quiz_here(quiz.practice.score) {
            Some(next) => self.quiz = Some(next),
            None => self.end_quiz(),
        }
    }

    fn end_quiz(&mut self) {
        if let Some(Score { asked, right }) = self.quiz.take().map(|quiz| quiz.practice.score) {
            self.say(format!("Score: {right} of {asked} right at the first try"));
        }
    }
}
