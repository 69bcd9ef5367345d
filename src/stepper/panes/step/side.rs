//! The panes under the tree: the rule card and the trace, or the card shrunk to a line of the frame.

use super::card::RuleCard;
use super::trace;
use crate::render::layout::Page;
use crate::stepper::screen::builder::{FRAME, ScreenBuilder, border, framed};
use crate::stepper::screen::lines::cut_remark;
use crate::stepper::screen::pane_state::Target;
use crate::stepper::session::navigator::Navigator;
use crate::syntax::{Role, Text};

/// The least width of the trace.
const TRACE_WIDTH: usize = 26;

/// With no height, `has_line` says whether the rule is written on the frame.
pub fn draw(screen: &mut ScreenBuilder, navigator: &mut Navigator, height: usize, has_line: bool) {
    let page = screen.page.clone();
    screen.map.has_side_panes = height > 0;
    let has_trace = navigator.run.is_some() && page.width >= 2 * TRACE_WIDTH;
    let widest = page.narrowed(if has_trace { TRACE_WIDTH + FRAME - 1 } else { FRAME });
    let card = RuleCard::of(navigator, &widest);
    if height == 0 {
        let line = if has_line { card.line } else { Text::default() };
        let is_cut = line.width() + FRAME > page.width;
        return screen.close(line, Text::new(if is_cut { "t card" } else { "" }, Role::Blank));
    }
    let title = if card.title.width() > 0 { card.title.clone() } else { Text::plain("Rule") };
    if !has_trace {
        let fitted = card.within(&widest, height);
        screen.title(title, cut_remark(fitted.is_cut));
        return screen.body(fitted.lines, height);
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
    let heads = border(&left.narrowed(1), ["├", ""], title, cut_remark(fitted.is_cut));
    screen.lines.push(heads.then(&border(&right, ["┬", "┤"], Text::plain("Trace"), Text::default())));
    let mut lines = fitted.lines.into_iter();
    let mut steps = trace::lines(navigator, &right.narrowed(FRAME), height).into_iter();
    for _ in 0..height {
        let step = steps.next();
        if let Some((index, _)) = step {
            screen.target(Target::Step(index), screen.lines.len(), split..page.width, false);
        }
        let card = framed(&left, lines.next().unwrap_or_default());
        let step = framed(&right, step.map(|(_, line)| line).unwrap_or_default());
        screen.lines.push(card.then(&step).then(&page.spell(Text::new("│", Role::Faint))));
    }
    let foot = border(&left.narrowed(1), ["└", ""], Text::default(), Text::default());
    screen.lines.push(foot.then(&border(&right, ["┴", "┘"], Text::default(), Text::default())));
}
