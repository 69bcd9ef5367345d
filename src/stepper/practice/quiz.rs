//! The questions on one derivation, with what is being typed and what was last said.

use crate::engine::{Derivation, Outcome};
use crate::limits::{SEARCHED, TRACE_RULES, grouped};
use crate::stepper::dialogs::field::Field;
use crate::stepper::session::navigator::Navigator;
use crate::syntax::{Role, Text};
use crate::teach::practice::{Completion, Practice, PracticeTask, Question, Reply, Score, TypedLegend};
use crate::term::Path;

pub struct Quiz {
    /// `None` where there is nothing to ask about. The feedback then says why.
    pub practice: Option<Practice>,
    pub field: Field,
    pub feedback: Text,
    /// The subterms that could be the redex, and the one that is pointed at.
    places: Vec<Path>,
    pointed: usize,
    /// While Tab goes through the offers, what had been typed before.
    pub completed_prefix: Option<String>,
    /// An answer to this question was typed, and was not taken.
    pub has_tried: bool,
}

/// What a quiz is doing.
pub enum QuizState<'a> {
    Asking(&'a Practice, Question),
    Done(&'a Practice),
    NothingToAsk,
}

impl Quiz {
    /// The questions on the step or the tree on screen.
    pub fn on(navigator: &mut Navigator) -> Quiz {
        let (task, printer) = (navigator.task().clone(), navigator.printer.clone());
        let checked =
            |problem| Practice::new(problem).map_err(|it| it.describe(&task.language, &task.limits, &printer));
        let (practice, feedback) = match problem(navigator).and_then(checked) {
            Ok(practice) => (Some(practice), Text::default()),
            Err(reason) => (None, Text::plain(reason)),
        };
        let places = practice.as_ref().map(Practice::places).unwrap_or_default();
        Quiz {
            practice,
            field: Field::default(),
            feedback,
            places,
            pointed: 0,
            completed_prefix: None,
            has_tried: false,
        }
    }

    pub fn state(&self) -> QuizState<'_> {
        let Some(practice) = &self.practice else { return QuizState::NothingToAsk };
        practice.question().map_or(QuizState::Done(practice), |question| QuizState::Asking(practice, question))
    }

    pub fn question(&self) -> Option<Question> {
        self.practice.as_ref()?.question()
    }

    /// The subterm that is marked in the term: the one pointed at, and then the redex that was picked.
    pub fn pointed(&self) -> Option<Path> {
        match self.state() {
            QuizState::Asking(_, Question::Redex) => self.places.get(self.pointed).cloned(),
            QuizState::Asking(practice, _) if practice.has_redexes() => Some(practice.redex()),
            QuizState::Asking(..) | QuizState::Done(_) | QuizState::NothingToAsk => None,
        }
    }

    /// Points at the next subterm or at the one before, and around.
    pub fn point(&mut self, is_forward: bool) {
        let count = self.places.len();
        self.pointed = (self.pointed + if is_forward { 1 } else { count - 1 }) % count;
    }

    /// The answers that hold what has been typed.
    pub fn offers(&self) -> Vec<Completion> {
        let typed = self.completed_prefix.as_deref().unwrap_or(self.field.text());
        self.practice.as_ref().map(|practice| practice.offers(typed)).unwrap_or_default()
    }

    /// Puts the first offer in the field, and at each further press the next, or the one before.
    pub fn complete(&mut self, is_forward: bool) {
        let offers = self.offers();
        let current = offers.iter().position(|offer| offer.name == self.field.text());
        let next = match current {
            _ if offers.is_empty() => return,
            Some(current) if is_forward => (current + 1) % offers.len(),
            Some(current) => (current + offers.len() - 1) % offers.len(),
            None => 0,
        };
        self.completed_prefix.get_or_insert_with(|| self.field.text().into());
        self.field.replace(&offers[next].name);
    }

    pub fn is_blank(&self) -> bool {
        self.field.text().trim().is_empty()
    }

    /// Whether the arrow keys move through the subterms.
    pub fn is_pointing(&self) -> bool {
        self.is_blank() && self.question() == Some(Question::Redex)
    }

    /// With text in the field, Tab must not give away the answer to one who only wanted a name completed.
    pub fn tab_shows_the_answer(&self) -> bool {
        self.is_blank() || (matches!(self.question(), Some(Question::Result(_))) && self.offers().is_empty())
    }

    /// Empties the field, and gives it these answers as its history. Until an answer is tried, the term before the step
    /// is the first that ↑ brings back.
    pub fn clear_field(&mut self, answers: &[String]) {
        let mut history = answers.to_vec();
        if let Some(term) = self.term_to_edit() {
            history.insert(if self.has_tried { 0 } else { history.len() }, term);
        }
        self.field = Field::with_history("", &history);
        self.completed_prefix = None;
    }

    pub fn term_to_edit(&self) -> Option<String> {
        match self.state() {
            QuizState::Asking(practice, Question::Result(_)) => practice.starting_point(),
            _ => None,
        }
    }

    /// Answers with what is typed, or else with the subterm that is pointed at. Says whether that was right.
    pub fn answer(&mut self, legend: &TypedLegend, score: &mut Score) -> bool {
        let pointed = self.pointed().filter(|_| self.is_blank());
        let Some(practice) = &mut self.practice else { return false };
        let reply = match pointed {
            Some(place) => practice.pick(&place, score),
            None => practice.answer(self.field.text(), legend, score),
        };
        let is_right = matches!(reply, Reply::Right(_));
        self.has_tried = !is_right && (self.has_tried || !self.is_blank());
        self.feedback = match reply {
            Reply::Right(echo) => Text::new("Right. ", Role::Good).and(echo, Role::Plain),
            Reply::Wrong(reason) => Text::new("No: ", Role::Bad).and(reason, Role::Plain),
            Reply::Again(remark) => Text::plain(remark),
        };
        is_right
    }

    pub fn show_answer(&mut self, score: &mut Score) {
        let Some(practice) = &mut self.practice else { return };
        self.feedback = Text::plain(format!("The answer is {}.", practice.reveal(score)));
        self.has_tried = false;
    }
}

/// What is to be derived at the current step, or else why nothing is.
fn problem(navigator: &mut Navigator) -> Result<PracticeTask, String> {
    let outcome = navigator.scene.ending.as_ref().map(|ending| ending.outcome);
    if let Some(ending) = &navigator.scene.ending {
        let has_come_back = ending.outcome == Outcome::Loop && navigator.run.is_some();
        if has_come_back || !ending.outcome.is_answer() {
            return Err(navigator.task().reason(ending, &navigator.printer).unwrap_or_default());
        }
    }
    if navigator.tree().is_some_and(|tree| tree.size() > TRACE_RULES) {
        return Err(format!("the derivation has more than {} rules", grouped(TRACE_RULES)));
    }
    navigator.look_for_alternatives(SEARCHED);
    // A term that takes no step is named for what it is, so the tree that shows why is no part of the questions.
    let shown = navigator.tree().filter(|_| navigator.run.is_none() || outcome.is_none()).cloned();
    let shown =
        shown.unwrap_or_else(|| Derivation::of_failure(navigator.task().goal.judgment, &navigator.scene.before));
    let mut trees: Vec<_> = navigator.alternatives.found.iter().filter(|&other| *other != shown).cloned().collect();
    trees.insert(0, shown);
    Ok(PracticeTask {
        number: navigator.number_to_read(),
        task: navigator.task().clone(),
        printer: navigator.printer.clone(),
        inputs: navigator.scene.before.clone(),
        trees,
        has_every_tree: navigator.alternatives.halt.is_none(),
        outcome,
    })
}
