//! The term's pane, with no more of the step than the user may see.

use super::term_content::{Reveal, TermContent};
use crate::render::layout::Page;
use crate::stepper::practice::quiz::{Quiz, QuizState};
use crate::stepper::screen::builder::ScreenBuilder;
use crate::stepper::screen::lines::cut_remark;
use crate::stepper::session::Session;

/// `offers_all` says whether `v` can show what is cut.
pub fn draw(screen: &mut ScreenBuilder, session: &Session, quiz: Option<&Quiz>, height: usize, offers_all: bool) {
    let Some(term) = visible(session, quiz, &screen.inner(), height + 1).filter(|_| height > 0) else { return };
    screen.title(term.title.clone(), cut_remark(offers_all && term.is_cut(height)));
    screen.body(term.lines(height), height);
}

pub fn draw_above_dialog(screen: &mut ScreenBuilder, session: &Session, quiz: Option<&Quiz>, most_rows: usize) {
    let wanted = visible(session, quiz, &screen.inner(), most_rows).map_or(0, |term| term.wanted());
    draw(screen, session, quiz, wanted.min(most_rows), false);
}

/// The term with as much of its step as may be seen now.
pub fn visible(session: &Session, quiz: Option<&Quiz>, page: &Page, most_rows: usize) -> Option<TermContent> {
    let navigator = session.navigator.as_ref()?;
    let reveal = match quiz.map(Quiz::state) {
        Some(QuizState::Asking(..)) => Reveal::Pointed(quiz?.pointed()),
        Some(QuizState::Done(done)) if done.derivation().fault.is_none() => Reveal::Derived(done.derivation()),
        None if navigator.is_building() => Reveal::Goal,
        _ => Reveal::All,
    };
    Some(TermContent::of(&navigator.scene, reveal, session.is_program(), page, most_rows))
}
