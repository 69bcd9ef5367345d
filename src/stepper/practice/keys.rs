//! What the keys do in practice.

use super::round::Round;
use crate::stepper::dialogs::{InfoText, Overlay};
use crate::stepper::interface::KeyCode::{BackTab, Char, Down, Enter, Esc, F, Left, PageDown, PageUp, Right, Tab, Up};
use crate::stepper::interface::{Event, Modifiers};
use crate::stepper::keymap::scroll_distance;
use crate::stepper::session::Session;
use crate::teach::practice::TypedLegend;

/// The keys, as the help and `docs/reference/practice.md` have them.
pub const KEYS: &[(&str, &str)] = &[
    ("Enter", "answer, or go on when a derivation is done"),
    ("← →", "point at another subterm as the redex"),
    ("Tab", "complete a name; with nothing typed, show the answer"),
    ("↓", "go through the names on offer"),
    ("↑", "bring back a wrong answer, or the term before the step"),
    ("PgUp PgDn", "scroll a long reason"),
    ("Ctrl-N", "skip the rest of this term"),
    ("Esc", "end, with a summary of what was missed"),
];

/// Letters are text, except for the few that move or help while the field is empty.
pub fn handle(round: &mut Round, event: &Event, legend: &TypedLegend, session: &mut Session, overlay: &mut Overlay) {
    let (Some(quiz), Some(navigator)) = (&mut round.quiz, &mut session.navigator) else { return };
    let (is_done, is_pointing) = (quiz.question().is_none(), quiz.is_pointing());
    let can_go_down = !quiz.field.later_texts().is_empty() || quiz.field.text().contains('\n');
    match event.key_code() {
        None if !matches!(event, Event::Paste(_)) => {
            quiz.field.scroll = quiz.field.scroll.saturating_add_signed(scroll_distance(event))
        }
        Some(Esc) => {
            round.remember_field();
            round.leave(overlay);
        }
        Some(Char('n')) if matches!(event, Event::Key(key) if key.modifiers == Modifiers::CTRL) => {
            round.remember_field();
            round.next_term(session, overlay);
        }
        Some(F(1)) => overlay.show(InfoText::PracticeHelp),
        Some(Char('?')) if quiz.is_blank() => overlay.show(InfoText::PracticeHelp),

        // The derivation is done.
        Some(Enter | Right | Char(' ')) if is_done => round.go_on(session, overlay),
        Some(Char('w')) if is_done && navigator.scene.why.is_some() => overlay.show(InfoText::Why),
        key if is_done && !matches!(key, Some(PageUp | PageDown)) => {}

        // A question is open.
        Some(Right | Down | Char('l' | 'j' | ' ')) if is_pointing => quiz.point(true),
        Some(Left | Char('h' | 'k')) if is_pointing => quiz.point(false),
        Some(Up) if is_pointing && !quiz.has_tried => quiz.point(false),
        Some(Enter) if quiz.is_blank() && !is_pointing => {}
        Some(Enter) => {
            let is_right = quiz.answer(legend, &mut round.score);
            round.after_answer(is_right, navigator);
        }
        Some(Tab) if quiz.tab_shows_the_answer() => {
            quiz.show_answer(&mut round.score);
            round.after_answer(false, navigator);
        }
        Some(Tab) => quiz.complete(true),
        Some(Down) if !can_go_down => quiz.complete(true),
        Some(BackTab) => quiz.complete(false),
        Some(Up) if quiz.completed_prefix.is_some() => quiz.complete(false),
        _ => {
            quiz.completed_prefix = None;
            quiz.field.edit(event);
        }
    }
}
