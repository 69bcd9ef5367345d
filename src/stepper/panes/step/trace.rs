//! The steps up to the current one, each with the rule that computes. Later ones would give the run away.

use crate::engine::{ROOT, RedexMarks};
use crate::render::layout::Page;
use crate::stepper::panes::term_content::outcome_word;
use crate::stepper::session::navigator::Navigator;
use crate::syntax::{Role, Text};

/// Each line with its step.
pub fn lines(navigator: &mut Navigator, page: &Page, height: usize) -> Vec<(usize, Text)> {
    let current = navigator.scene.index;
    let is_building = navigator.is_building();
    let Some(run) = &mut navigator.run else { return Vec::new() };
    let lines = ((current + 1).saturating_sub(height)..=current).map(|index| {
        let is_hidden = is_building && index == current;
        let terms = run.configuration(index);
        let step = run.step(index).filter(|_| !is_hidden);
        let marks = step.as_ref().and_then(|step| RedexMarks::at(&step.language, &step.derivation, ROOT));
        let rule = step
            .as_ref()
            .zip(marks.as_ref())
            .and_then(|(step, marks)| Some(&step.language.rules[step.derivation.rule(marks.axiom)?]));
        let name = match (rule, &run.ending) {
            _ if is_hidden => Text::new("?", Role::Blank),
            (Some(rule), _) => Text::new(&rule.name, Role::Rule),
            (None, ending) => ending.as_ref().map(|ending| outcome_word(ending.outcome)).unwrap_or_default(),
        };
        let name = page.narrowed(page.width / 2).clip(name);
        let room = page.narrowed(name.width() + 3);
        let term = &navigator.scene.task.shown(&terms);
        let whole = page.spell(page.printer.brief(term, room.width + 2));
        // Of a long term, the redex says most about the step.
        let redex = marks.filter(|marks| whole.width() > room.width && !marks.redex.is_empty());
        let shown = match redex.and_then(|marks| term.at(&navigator.scene.task.in_shown(marks.redex))) {
            Some(redex) => Text::new("⋯ ", Role::Faint).then(&page.printer.brief(&redex, room.width)),
            None => whole,
        };
        let pointer = page.spell(Text::new(if index == current { "▸ " } else { "  " }, Role::Heading));
        let mut line = pointer.then(&room.clip(shown));
        line.pad(page.width - name.width());
        (index, line.then(&name))
    });
    lines.collect()
}
