//! The steps around the current one, each with the rule that computes.

use super::outcome_word;
use crate::engine::Marks;
use crate::layout::Page;
use crate::syntax::{Role, Text};
use crate::tui::walk::{Course, Walk};

/// Each line with its step.
pub fn pane(walk: &mut Walk, page: &Page, height: usize) -> Vec<(usize, Text)> {
    let (Course::Steps(run), language) = (&mut walk.course, &walk.task.language) else { return Vec::new() };
    run.look_ahead(walk.index + height);
    let all = run.steps() + usize::from(run.ending.is_some());
    let first = walk.index.saturating_sub((height - 1) / 2).min(all.saturating_sub(height));
    let lines = (first..all.min(first + height)).map(|index| {
        let (terms, step) = (run.configuration(index), run.step(index));
        let marks = step.as_ref().and_then(|step| Marks::at(language, &step.derivation, 0));
        let rule = step.as_ref().zip(marks.as_ref()).and_then(|(step, marks)| step.derivation.rule(marks.axiom));
        let name = match (rule, &run.ending) {
            // A step that is being built is not given away.
            _ if index == walk.index && walk.place.view.moment.is_some() => Text::new("?", Role::Abbreviation),
            (Some(rule), _) => Text::new(&language.rules[rule].name, Role::Rule),
            (None, ending) => ending.as_ref().map(|ending| outcome_word(ending.outcome)).unwrap_or_default(),
        };
        let name = page.narrowed(page.width / 2).clip(name);
        let room = page.narrowed(name.width() + 3);
        let term = walk.task.subject(&terms);
        let whole = page.spell(page.printer.brief(term, room.width + 2));
        // Of a long term, the redex says most about the step.
        let redex = marks
            .filter(|marks| whole.width() > room.width && !marks.redex.is_empty())
            .and_then(|marks| term.at(&marks.redex));
        let shown =
            redex.map_or(whole, |redex| Text::new("⋯ ", Role::Faint).then(&page.printer.brief(&redex, room.width)));
        let mut line =
            page.spell(Text::new(if index == walk.index { "▸ " } else { "  " }, Role::Heading)).then(&room.clip(shown));
        line.pad(page.width - name.width());
        (index, line.then(&name))
    });
    lines.collect()
}
