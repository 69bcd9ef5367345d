//! The panes under the tree: the rule card and the trace, or the card shrunk to a line of the frame.

use super::frame::{FRAME, all_remark};
use super::trace;
use crate::render::layout::Page;
use crate::stepper::app::App;
use crate::stepper::card::Card;
use crate::stepper::screen::{self, Screen};
use crate::syntax::{Role, Text};

/// The least width of the trace.
const TRACE_WIDTH: usize = 26;

impl App {
    pub(super) fn side_panes(&mut self, screen: &mut Screen, page: &Page, height: usize) {
        let Some(walk) = &mut self.walk else { return };
        self.shown.has_side_panes = height > 0;
        let has_trace = walk.run.is_some() && page.width >= 2 * TRACE_WIDTH;
        let widest = page.narrowed(if has_trace { TRACE_WIDTH + FRAME - 1 } else { FRAME });
        let card = Card::of(walk, &widest);
        if height == 0 {
            let line = if self.has_side_panes.is_none() { card.line } else { Text::default() };
            let is_cut = line.width() + FRAME > page.width;
            return screen.rule(page, ["└", "┘"], line, Text::new(if is_cut { "t card" } else { "" }, Role::Blank));
        }
        let title = if card.title.width() > 0 { card.title.clone() } else { Text::plain("Rule") };
        if !has_trace {
            let fitted = card.within(&widest, height);
            screen.rule(page, ["├", "┤"], title, all_remark(fitted.is_cut));
            return screen.framed(page, fitted.lines, height);
        }
        // The line between the two stays in its usual column unless the card needs more.
        let card_at = |split: usize| card.within(&Page { width: split + 1 - FRAME, ..page.clone() }, height);
        let usual = page.width * 11 / 20;
        let most = widest.width + FRAME - 1;
        let split = usual.max(card.least_width() + FRAME - 1).min(most);
        let split = if card_at(split).is_cut && !card_at(most).is_cut { most } else { split };
        let left = Page { width: split + 1, ..page.clone() };
        let right = page.narrowed(split);
        let fitted = card_at(split);
        let heads = screen::rule(&left.narrowed(1), ["├", ""], title, all_remark(fitted.is_cut));
        screen.lines.push(heads.then(&screen::rule(&right, ["┬", "┤"], Text::plain("Trace"), Text::default())));
        let mut lines = fitted.lines.into_iter();
        let mut steps = trace::pane(walk, &right.narrowed(FRAME), height).into_iter();
        for _ in 0..height {
            let step = steps.next();
            if let Some((index, _)) = step {
                self.shown.steps.add(screen.lines.len(), split..page.width, index);
            }
            let card = screen::framed(&left, lines.next().unwrap_or_default());
            let step = screen::framed(&right, step.map(|(_, line)| line).unwrap_or_default());
            screen.lines.push(card.then(&step).then(&page.spell(Text::new("│", Role::Faint))));
        }
        let foot = screen::rule(&left.narrowed(1), ["└", ""], Text::default(), Text::default());
        screen.lines.push(foot.then(&screen::rule(&right, ["┴", "┘"], Text::default(), Text::default())));
    }
}
