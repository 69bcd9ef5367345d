//! The term's pane on the screen, with no more of the step than may be seen.

use super::frame::{FRAME, all_remark};
use super::term::{Reveal, TermPane};
use crate::render::layout::Page;
use crate::stepper::app::App;
use crate::stepper::quiz::{Quiz, QuizState};
use crate::stepper::screen::Screen;

impl App {
    /// Whether the term was written on several lines, as a program is.
    pub fn is_program(&self) -> bool {
        self.written_term().contains('\n')
    }

    /// The term with as much of its step as may be seen now.
    pub fn term_so_far(&self, page: &Page, most_rows: usize) -> Option<TermPane> {
        let walk = self.walk.as_ref()?;
        let reveal = match &self.quiz {
            Some(quiz) => reveal(quiz),
            None if walk.is_building() => Reveal::Goal,
            None => Reveal::All,
        };
        Some(TermPane::of(&walk.scene, reveal, self.is_program(), page, most_rows))
    }

    pub(super) fn term_pane(&self, screen: &mut Screen, page: &Page, height: usize) {
        let Some(term) = self.term_so_far(&page.narrowed(FRAME), height + 1).filter(|_| height > 0) else { return };
        let is_cut = term.is_cut(height) && self.dialog.is_none() && self.quiz.is_none();
        screen.rule(page, screen.corners(), term.title.clone(), all_remark(is_cut));
        screen.framed(page, term.lines(height), height);
    }

    pub(super) fn term_above_dialog(&self, screen: &mut Screen, page: &Page, most_rows: usize) {
        let wanted = self.term_so_far(&page.narrowed(FRAME), most_rows).map_or(0, |term| term.wanted());
        self.term_pane(screen, page, wanted.min(most_rows));
    }
}

/// How much of the term's pane may be seen.
fn reveal(quiz: &Quiz) -> Reveal<'_> {
    match quiz.stage() {
        QuizState::Asking(..) => Reveal::Pointed(quiz.pointed()),
        QuizState::Done(practice) if practice.derivation().fault.is_none() => Reveal::Derived(practice.derivation()),
        QuizState::Done(_) | QuizState::NothingToAsk => Reveal::All,
    }
}
