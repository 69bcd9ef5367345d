//! The questions on one derivation, with what is being typed and what was last said.

use super::field::Field;
use super::walk::Walk;
use crate::engine::{Derivation, Outcome};
use crate::limits::{SEARCHED, TRACE_RULES, grouped};
use crate::syntax::{Role, Text};
use crate::teach::practice::{Completion, Practice, PracticeTask, Question, Reply};
use crate::term::Path;

pub struct Quiz {
    /// `None` where the walk has nothing to ask about. The feedback then says why.
    pub practice: Option<Practice>,
    pub field: Field,
    pub feedback: Text,
    /// The subterms that could be the redex, and the one that is pointed at.
    places: Vec<Path>,
    pointed: usize,
    /// While Tab goes through the offers, what had been typed before.
    stem: Option<String>,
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
    /// The questions on the step or the tree that a walk is at.
    pub fn on(walk: &mut Walk) -> Quiz {
        let (task, printer) = (walk.task().clone(), walk.printer.clone());
        let checked =
            |problem| Practice::new(problem).map_err(|it| it.describe(&task.language, &task.limits, &printer));
        let (practice, feedback) = match problem(walk).and_then(checked) {
            Ok(practice) => (Some(practice), Text::default()),
            Err(reason) => (None, Text::plain(reason)),
        };
        let places = practice.as_ref().map(Practice::places).unwrap_or_default();
        Quiz { practice, field: Field::default(), feedback, places, pointed: 0, stem: None, has_tried: false }
    }

    pub fn stage(&self) -> QuizState<'_> {
        let Some(practice) = &self.practice else { return QuizState::NothingToAsk };
        practice.question().map_or(QuizState::Done(practice), |question| QuizState::Asking(practice, question))
    }

    pub fn question(&self) -> Option<Question> {
        self.practice.as_ref()?.question()
    }

    /// The subterm that is marked in the term: the one pointed at, and then the redex that was picked.
    pub fn pointed(&self) -> Option<Path> {
        match self.stage() {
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
        let typed = self.stem.as_deref().unwrap_or(self.field.text());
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
        self.stem.get_or_insert_with(|| self.field.text().into());
        self.field.replace(&offers[next].name);
    }

    pub fn is_completing(&self) -> bool {
        self.stem.is_some()
    }

    pub fn stop_completing(&mut self) {
        self.stem = None;
    }

    /// Empties the field. ↑ brings back these answers and the term before the step, which comes first until one is tried.
    pub fn clear_field(&mut self, answers: &[String]) {
        let mut history = answers.to_vec();
        if let Some(term) = self.term_to_edit() {
            history.insert(if self.has_tried { 0 } else { history.len() }, term);
        }
        self.field = Field::with_history("", &history);
        self.stem = None;
    }

    pub fn term_to_edit(&self) -> Option<String> {
        match self.stage() {
            QuizState::Asking(practice, Question::Result(_)) => practice.starting_point(),
            _ => None,
        }
    }

    pub fn hear(&mut self, reply: Reply) {
        self.feedback = match reply {
            Reply::Right(echo) => Text::new("Right. ", Role::Good).and(echo, Role::Plain),
            Reply::Wrong(reason) => Text::new("No: ", Role::Bad).and(reason, Role::Plain),
            Reply::Again(remark) => Text::plain(remark),
        };
    }
}

/// What is to be derived where a walk is, or else why nothing is.
fn problem(walk: &mut Walk) -> Result<PracticeTask, String> {
    let outcome = walk.scene.ending.as_ref().map(|ending| ending.outcome);
    if let Some(ending) = &walk.scene.ending {
        let has_come_back = ending.outcome == Outcome::Loop && walk.run.is_some();
        if has_come_back || !ending.outcome.is_answer() {
            return Err(walk.task().reason(ending, &walk.printer).unwrap_or_default());
        }
    }
    if walk.tree().is_some_and(|tree| tree.size() > TRACE_RULES) {
        return Err(format!("the derivation has more than {} rules", grouped(TRACE_RULES)));
    }
    walk.look_for_alternatives(SEARCHED);
    // A term that takes no step is named for what it is, so the tree that shows why is no part of the questions.
    let shown = walk.tree().filter(|_| walk.run.is_none() || outcome.is_none()).cloned();
    let shown = shown.unwrap_or_else(|| Derivation::of_failure(walk.task().goal.judgment, &walk.scene.before));
    let mut trees: Vec<_> = walk.alternatives.found.iter().filter(|&other| *other != shown).cloned().collect();
    trees.insert(0, shown);
    Ok(PracticeTask {
        number: walk.number_to_read(),
        task: walk.task().clone(),
        printer: walk.printer.clone(),
        inputs: walk.scene.before.clone(),
        trees,
        has_every_tree: walk.alternatives.halt.is_none(),
        outcome,
    })
}
