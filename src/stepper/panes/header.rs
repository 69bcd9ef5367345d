//! The first line of the screen: the rules in force, and the position in the run.

use super::term_content::outcome_word;
use crate::limits::grouped;
use crate::render::export;
use crate::render::layout::count;
use crate::stepper::screen::builder::ScreenBuilder;
use crate::stepper::session::Session;
use crate::stepper::session::navigator::Navigator;
use crate::syntax::{Role, Text};

pub fn draw(screen: &mut ScreenBuilder, session: &Session, is_playing: bool, is_practice: bool) {
    let Some(navigator) = &session.navigator else {
        return screen.header(Text::new("paso", Role::Heading), Text::default());
    };
    let earlier_terms: usize = session.inputs[..session.at.input].iter().map(|input| input.terms).sum();
    let (number, total) = (earlier_terms + session.at.term + 1, session.term_count());
    let step = navigator.run.is_some().then(|| Text::plain(format!("step {}", grouped(navigator.scene.index + 1))));
    let notes = [
        is_playing.then(|| Text::plain("playing")),
        is_practice.then(|| Text::plain("practice")),
        (total > 1).then(|| Text::plain(format!("term {number}/{total}"))),
        if is_practice { step } else { Some(position(navigator)) },
    ];
    let notes = notes.into_iter().flatten().reduce(|all, note| all.and(" · ", Role::Plain).then(&note));
    let stale = Text::new(if session.is_stale { "last good version · " } else { "" }, Role::Bad);
    let title = format!("paso · {}", export::title(navigator.language(), navigator.task().title()));
    screen.header(Text::new(title, Role::Heading), stale.then(&notes.unwrap_or_default()));
}

/// While a tree is built, this says neither how it ends nor how long it is.
fn position(navigator: &Navigator) -> Text {
    let is_hidden = navigator.is_building();
    let Some(run) = &navigator.run else {
        let rule = format!("rule {}", grouped(navigator.viewpoint.selected.index() + 1));
        let outcome = navigator.ending().map(|ending| outcome_word(ending.outcome)).unwrap_or_default();
        return match navigator.tree() {
            Some(_) if is_hidden => Text::plain(format!("building · at {rule}")),
            Some(tree) if tree.fault.is_none() => {
                outcome.and(format!(" · {rule} of {}", grouped(tree.size())), Role::Plain)
            }
            _ => outcome,
        };
    };
    if let Some(ending) = navigator.ending() {
        return outcome_word(ending.outcome).and(format!(" after {}", count(run.steps(), "step")), Role::Plain);
    }
    let has_total = !is_hidden && run.ending.as_ref().is_some_and(|ending| ending.outcome.is_answer());
    let total = if has_total { format!(" of {}", grouped(run.steps())) } else { String::new() };
    Text::plain(format!("step {}{total}", grouped(navigator.scene.index + 1)))
}
