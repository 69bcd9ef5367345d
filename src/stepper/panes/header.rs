//! The first line of the screen: the rules in force, and the place in the run.

use super::frame::outcome_word;
use crate::limits::grouped;
use crate::render::export;
use crate::render::layout::count;
use crate::stepper::app::App;
use crate::stepper::walk::Walk;
use crate::syntax::{Role, Text};

pub(super) struct Header {
    pub title: Text,
    pub notes: Text,
}

impl App {
    pub(super) fn header(&self) -> Header {
        let Some(walk) = &self.walk else {
            return Header { title: Text::new("paso", Role::Heading), notes: Text::default() };
        };
        let terms = |inputs: usize| self.inputs[..inputs].iter().map(|opened| opened.terms).sum::<usize>();
        let number = terms(self.at.input) + self.at.term + 1;
        let total = terms(self.inputs.len());
        let stale = Text::new(if self.is_stale { "last good version · " } else { "" }, Role::Bad);
        let mut notes = Vec::new();
        if self.playing.is_some() {
            notes.push(Text::plain("playing"));
        }
        if self.quiz.is_some() {
            notes.push(Text::plain("practice"));
        }
        if total > 1 {
            notes.push(Text::plain(format!("term {number}/{total}")));
        }
        match &self.quiz {
            Some(_) if walk.run.is_some() => notes.push(Text::plain(format!("step {}", grouped(walk.scene.index + 1)))),
            Some(_) => {}
            None => notes.push(position(walk)),
        }
        let notes = notes.into_iter().reduce(|all, note| all.and(" · ", Role::Plain).then(&note));
        let title = format!("paso · {}", export::title(walk.language(), walk.task().title()));
        Header { title: Text::new(title, Role::Heading), notes: stale.then(&notes.unwrap_or_default()) }
    }
}

/// While a tree is built, this says neither how it ends nor how long it is.
fn position(walk: &Walk) -> Text {
    let is_hidden = walk.is_building();
    let Some(run) = &walk.run else {
        let rule = format!("rule {}", grouped(walk.place.selected.index() + 1));
        let outcome = walk.ending().map(|ending| outcome_word(ending.outcome)).unwrap_or_default();
        return match walk.tree() {
            Some(_) if is_hidden => Text::plain(format!("building · at {rule}")),
            Some(tree) if tree.fault.is_none() => {
                outcome.and(format!(" · {rule} of {}", grouped(tree.size())), Role::Plain)
            }
            _ => outcome,
        };
    };
    if let Some(ending) = walk.ending() {
        return outcome_word(ending.outcome).and(format!(" after {}", count(run.steps(), "step")), Role::Plain);
    }
    let has_total = !is_hidden && run.ending.as_ref().is_some_and(|ending| ending.outcome.is_answer());
    let total = if has_total { format!(" of {}", grouped(run.steps())) } else { String::new() };
    Text::plain(format!("step {}{total}", grouped(walk.scene.index + 1)))
}
