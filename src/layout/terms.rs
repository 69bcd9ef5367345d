//! Terms and states on their own, outside a tree.

use super::Page;
use crate::syntax::{Abbreviate, Mark, Printer, Request, Role, Text};
use crate::term::{Path, Term};

/// Leaves out every subterm that is larger than this.
struct Elide(usize);

impl Abbreviate for Elide {
    fn name(&mut self, term: &Term, whole: bool) -> Option<String> {
        (!whole && term.size() > self.0).then(|| "…".into())
    }
}

impl Page {
    /// A term in at most `height` lines. What the marks leave untouched is shortened first, and they are never hidden.
    pub fn term(&self, term: &Term, marks: &[(Path, Mark)], height: usize) -> Vec<Text> {
        let (room, depth) = (self.width * height, marks.first().map_or(0, |mark| mark.0.len()));
        let sizes = [usize::MAX, room, room / 4, room / 8, room / 16, 6, 2].map(|size| (size, None));
        let contexts = [32, 16, 8, 4, 2, 1, 0].map(|levels| (4, Some(levels)));
        let mut lines = Vec::new();
        for (size, context) in
            sizes.into_iter().chain(contexts).filter(|&(_, context)| context.unwrap_or(depth) <= room)
        {
            let marks = if context.is_some() { &marks[..marks.len().min(1)] } else { marks };
            let request =
                Request { marks, names: Some(&mut Elide(size)), context, budget: Some(4 * room), indented: false };
            lines = self.wrap(self.printer.print(term, request).0, 2);
            if lines.len() <= height || (marks.is_empty() && size < usize::MAX) {
                break;
            }
        }
        if lines.len() > height {
            // With no mark to find, the start of a term says more than its outline.
            if marks.is_empty() {
                lines = self.wrap(self.printer.brief(term, room + self.width), 2);
            }
            let rest = lines.split_off(height.saturating_sub(1).min(lines.len())).into_iter();
            lines.push(self.clip(rest.fold(Text::default(), |all, line| all.then(&line).and(" ", Role::Plain))));
        }
        lines
    }

    /// A program in indented lines, when its notation has them and the marks lie near enough to its start.
    pub fn program(&self, term: &Term, marks: &[(Path, Mark)]) -> Option<Vec<Text>> {
        let text =
            self.printer.print(term, Request { marks, indented: true, budget: Some(8_000), ..Request::default() }).0;
        (text.as_str().contains('\n') && (marks.is_empty() || text.has_mark())).then(|| self.wrap(text, 6))
    }
}

/// A state, with the variables that differ from the one before marked.
pub fn state(printer: &Printer, map: &Term, before: Option<&Term>) -> Text {
    let mut entries = map.entries();
    entries.sort_by_cached_key(|(key, _)| key.text());
    let mut text = Text::plain("{");
    for (index, (key, value)) in entries.into_iter().enumerate() {
        let entry = Text::new(key.text(), Role::Variable).and(" ↦ ", Role::Plain).then(&printer.brief(value, 2_000));
        let has_changed = before.is_some_and(|before| before.get(key) != Some(value));
        text = text.and(if index == 0 { "" } else { ", " }, Role::Plain).then(&if has_changed {
            entry.marked(Mark::Contractum)
        } else {
            entry
        });
    }
    text.and("}", Role::Plain)
}
