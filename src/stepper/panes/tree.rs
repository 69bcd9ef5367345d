//! The pane of the derivation.

use std::ops::Range;

use crate::engine::{Flaw, NodeId, Outcome, ROOT};
use crate::limits::grouped;
use crate::render::export::one_of;
use crate::render::layout::{Layout, Legend, LegendPlacement, Page, SHORTEST_ENTRY, ScreenTree, View};
use crate::stepper::screen::builder::{FRAME, ScreenBuilder};
use crate::stepper::screen::heights::Heights;
use crate::stepper::screen::lines::{centred, scroll_marker, scroll_to_show};
use crate::stepper::screen::pane_state::Target;
use crate::stepper::session::navigator::Navigator;
use crate::stepper::session::viewpoint::Viewpoint;
use crate::syntax::{Role, Text};

/// The rows of a figure that are in sight, and the legend under them.
struct Window {
    rows: Range<usize>,
    legend: Vec<Text>,
}

/// The rows that a tree which scrolls always keeps for its legend, so that the legend's changes move little.
const LEGEND_ROWS: usize = 2;

pub fn draw(
    screen: &mut ScreenBuilder,
    navigator: &mut Navigator,
    picture: Option<ScreenTree>,
    selected: NodeId,
    heights: Heights,
    is_practice: bool,
) {
    let (inner, height) = (screen.inner(), heights.tree);
    screen.map.tree_rows = screen.lines.len()..screen.lines.len() + height + 1;
    let title = if is_practice { Text::plain("Derivation") } else { title(navigator) };
    let Some(picture) = picture else {
        let is_over =
            navigator.ending().is_some_and(|ending| matches!(ending.outcome, Outcome::Value | Outcome::Error));
        let remark = if is_over { "No rule applies: the run is over." } else { "There is no derivation to show." };
        screen.title(title, Text::default());
        let lines = centred(&[Text::new(remark, Role::Faint)], &inner);
        return screen.body(vec![Text::default(); height / 2].into_iter().chain(lines), height);
    };
    screen.map.layout = picture.layout;
    let figure = &picture.figure;
    let all = picture.figure.lines.len();
    // Trees are aligned at the bottom and outlines at the top, so the root keeps its row from step to step.
    let above = (height - heights.tallest_tree) / 2;
    let (window, top) = match (&picture.legend, picture.layout) {
        (LegendPlacement::Below(legend), Layout::Outline) => (Window { rows: 0..all, legend: legend.clone() }, above),
        (LegendPlacement::Below(legend), Layout::Tree) => (
            Window { rows: 0..all, legend: legend.clone() },
            above + heights.tallest_tree.saturating_sub(all + legend.len()),
        ),
        (LegendPlacement::Following(legend), _) => {
            (Window::following(&picture, legend, selected, &navigator.viewpoint, height, &inner), 0)
        }
    };
    navigator.viewpoint.scroll = Some(window.rows.start);
    // The rows that are kept for what is still to come would tell a student how the tree goes on.
    let written = |lines: &[Text]| lines.iter().filter(|&line| is_written(line)).count();
    let remark = if is_practice {
        let above = written(&figure.lines[..window.rows.start]);
        scroll_marker(above, 0, above + written(&figure.lines[window.rows.end..]))
    } else {
        scroll_marker(window.rows.start, window.rows.len(), all)
    };
    screen.title(title, remark);
    let left = FRAME / 2 + inner.width.saturating_sub(figure.width()) / 2;
    for spot in &figure.spots {
        let columns = left + spot.columns.start..(left + spot.columns.end).min(screen.page.width - 1);
        for row in spot.rows.clone().filter(|row| window.rows.contains(row)) {
            let row = screen.lines.len() + top + row - window.rows.start;
            screen.target(Target::Node(spot.node), row, columns.clone(), spot.node == selected && !spot.is_name);
        }
    }
    let mut lines = vec![Text::default(); top];
    lines.extend_from_slice(&centred(&figure.lines, &inner)[window.rows.clone()]);
    if picture.height().is_none() {
        lines.resize(height - window.legend.len(), Text::default());
        lines.extend(window.legend);
    } else {
        lines.extend(centred(&window.legend, &inner));
    }
    screen.body(lines, height);
}

impl Window {
    /// The rows around the selected judgment, with as many under them as their names need.
    fn following(
        picture: &ScreenTree,
        legend: &Legend,
        selected: NodeId,
        viewpoint: &Viewpoint,
        height: usize,
        page: &Page,
    ) -> Window {
        let figure = &picture.figure;
        let all = picture.figure.lines.len();
        let is_tree = picture.layout == Layout::Tree;
        let rows_with = |shown: usize| {
            // A tree starts with its first conclusion at the foot, and shows a judgment with its bar.
            let start = figure.spots.first().filter(|_| is_tree).map_or(0, |root| root.rows.end.saturating_sub(shown));
            let mut wanted = figure.spot(selected).map_or(0..0, |spot| spot.rows.clone());
            if is_tree {
                wanted.start = wanted.start.saturating_sub((shown / 3).min(3));
            } else {
                wanted.end += (shown / 3).min(2);
            }
            let first = match viewpoint.scroll {
                Some(first) if viewpoint.is_scrolled_away => first.min(all.saturating_sub(shown)),
                first => scroll_to_show(first.unwrap_or(start), &wanted, shown, all),
            };
            first..all.min(first + shown)
        };
        for legend_rows in legend.entries.len().min(LEGEND_ROWS)..height {
            let rows = rows_with(height - legend_rows);
            let lines = &figure.lines[rows.clone()];
            let least = if legend_rows < height / 3 { page.width } else { SHORTEST_ENTRY };
            if let Some(legend) = legend.of_lines(lines).within(legend_rows, least, lines, page) {
                return Window { rows, legend };
            }
        }
        Window { rows: rows_with(height), legend: Vec::new() }
    }
}

/// Whether a row has more to see than guide lines.
fn is_written(line: &Text) -> bool {
    line.clone().seen(false).runs().any(|(text, role, _)| role != Role::Faint && !text.trim().is_empty())
}

fn title(navigator: &Navigator) -> Text {
    let Some(tree) = navigator.tree() else { return Text::plain("Derivation") };
    let viewpoint = &navigator.viewpoint;
    let span = View { focus: Some(viewpoint.selected), ..viewpoint.view.clone() }.span(tree);
    let is_paged = span.end - span.start < tree.end(viewpoint.view.root) - viewpoint.view.root;
    let choices = &navigator.alternatives.found;
    // Where the whole task is one tree, other derivations are mentioned only if one has another result.
    let is_worth_choosing =
        navigator.run.is_some() || choices.iter().any(|other| other.terms(ROOT) != choices[0].terms(ROOT));
    let is_offered = navigator.has_choices() && is_worth_choosing;
    let has_letters = navigator.scene.unknowns.as_ref().is_some_and(|unknowns| unknowns.has_letters());
    let notes = [
        (viewpoint.view.root > 0).then(|| "zoomed".into()),
        is_paged.then(|| format!("from rule {}", grouped(span.start.index() + 1))),
        is_offered.then(|| format!("{}: c chooses", one_of(&navigator.alternatives))),
        (viewpoint.moment == Some(0) && !is_offered).then(|| "→ builds it, End shows it whole".into()),
        (has_letters && viewpoint.moment > Some(0)).then(|| "a, b, … are unknown types, filled in once solved".into()),
    ];
    let title = Text::plain(match tree.fault.as_ref().filter(|_| !navigator.is_building()).map(|fault| &fault.flaw) {
        None => "Derivation",
        Some(Flaw::Claimed(_)) if navigator.task().judgment().is_typing() => "Derivation of another type",
        Some(Flaw::Claimed(_)) => "Derivation of another result",
        Some(Flaw::Underivable | Flaw::Expected(_)) => "Derivation that fails",
    });
    notes.into_iter().flatten().fold(title, |title, note: String| title.and(format!(" · {note}"), Role::Blank))
}
