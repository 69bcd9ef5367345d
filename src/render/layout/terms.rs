//! Terms and states on their own, outside a tree.

use super::{Page, joined};
use crate::syntax::{Mark, PrintOptions, Printer, Role, Text};
use crate::term::{Path, Term, tag};

/// The levels to which a term is cut, one after the other, while the whole way to its mark is kept.
const LEVELS: [usize; 12] = [usize::MAX, 32, 20, 14, 10, 8, 6, 5, 4, 3, 2, 1];
/// After those, less and less of that way is kept: the `levels` and the `context` of a [`PrintOptions`].
const CLOSE_UPS: [(usize, usize); 7] = [(3, 16), (3, 8), (3, 4), (2, 2), (2, 1), (1, 0), (0, 0)];

impl Page {
    /// A term in at most `height` lines. What the marks leave untouched is shortened first, and they are never hidden.
    pub fn term(&self, term: &Term, marks: &[(Path, Mark)], height: usize) -> Vec<Text> {
        let room = self.width * height;
        let depth = marks.first().map_or(0, |(path, _)| path.len());
        let whole_way = LEVELS.map(|levels| (levels, None));
        let close_ups = CLOSE_UPS.map(|(levels, context)| (levels, Some(context)));
        let mut lines = Vec::new();
        for (levels, context) in whole_way.into_iter().chain(close_ups) {
            if context.unwrap_or(depth) > room {
                continue;
            }
            let marks = if context.is_some() { &marks[..marks.len().min(1)] } else { marks };
            let budget = Some(4 * room);
            let request = PrintOptions { marks, levels: Some(levels), context, budget, ..PrintOptions::default() };
            lines = self.wrap(self.printer.print(term, request), 2);
            if lines.len() <= height {
                return lines;
            }
        }
        let rest = lines.split_off(height.saturating_sub(1).min(lines.len())).into_iter();
        lines.push(self.clip(rest.fold(Text::default(), |all, line| all.then(&line).and(" ", Role::Plain))));
        lines
    }

    /// A program in indented lines, when its notation has them and the marks lie near enough to its start.
    pub fn program(&self, term: &Term, marks: &[(Path, Mark)], height: usize) -> Option<Vec<Text>> {
        let budget = Some((4 * self.width * height).max(8_000));
        let text = self.printer.print(term, PrintOptions { marks, indented: true, budget, ..PrintOptions::default() });
        (text.as_str().contains('\n') && (marks.is_empty() || text.has_mark())).then(|| self.wrap(text, 6))
    }
}

/// A configuration in backquotes: its one term, or the tuple of its terms.
pub fn quote_configuration(printer: &Printer, terms: &[Term]) -> String {
    match terms {
        [term] => printer.quote(term),
        _ => printer.quote(&Term::new(tag::TUPLE, terms.into())),
    }
}

/// A state, with the variables that differ from the one before marked.
pub fn state(printer: &Printer, map: &Term, before: Option<&Term>) -> Text {
    state_with(map, before, |value| printer.brief(value, VALUE_BYTES))
}

/// How much of each value of a state is printed.
pub(super) const VALUE_BYTES: usize = 2_000;

/// A state whose values are printed in some other way.
pub(super) fn state_with(map: &Term, before: Option<&Term>, mut print: impl FnMut(&Term) -> Text) -> Text {
    let entries = map.entries_by_name().into_iter().map(|(key, value)| {
        let entry = Text::new(key.text(), Role::Variable).and(" ↦ ", Role::Plain).then(&print(value));
        let has_changed = before.is_some_and(|before| before.get(key) != Some(value));
        if has_changed { entry.marked(Mark::Contractum) } else { entry }
    });
    Text::plain("{").then(&joined(entries, ", ")).and("}", Role::Plain)
}
