//! The derivation, or the syntax tree in its place.

use std::ops::Range;

use super::frame::FRAME;
use crate::engine::{Flaw, NodeId, Outcome, ROOT};
use crate::limits::grouped;
use crate::render::export::one_of;
use crate::render::layout::{Figure, Layout, Legend, Page, Picture, Placed, SHORTEST_ENTRY, View};
use crate::stepper::app::App;
use crate::stepper::heights::Heights;
use crate::stepper::screen::{ColumnRange, Screen, centred, follow, more};
use crate::stepper::walk::{Viewpoint, Walk};
use crate::syntax::{Role, Text};
use crate::tools::inspect::{Inspection, syntax_tree};

/// The rows of a figure that are in sight, and the legend under them.
struct Window {
    rows: Range<usize>,
    legend: Vec<Text>,
}

/// The rows that a tree which scrolls always keeps for its legend, so that the legend's changes move little.
const LEGEND_ROWS: usize = 2;

impl App {
    pub(super) fn tree_pane(
        &mut self,
        screen: &mut Screen,
        page: &Page,
        picture: Option<Picture>,
        selected: NodeId,
        heights: Heights,
    ) {
        let inner = page.narrowed(FRAME);
        let height = heights.tree;
        self.shown.tree = screen.lines.len()..screen.lines.len() + height + 1;
        if self.is_inspecting && self.quiz.is_none() {
            let lines = self.syntax_lines(&inner);
            return screen.scrolled(page, Text::plain("Syntax tree"), lines, &mut self.shown.drawing_scroll, height);
        }
        let Some(walk) = &mut self.walk else { return };
        let title = if self.quiz.is_some() { Text::plain("Derivation") } else { title(walk) };
        let Some(picture) = picture else {
            let is_over = walk.ending().is_some_and(|ending| matches!(ending.outcome, Outcome::Value | Outcome::Error));
            let remark = if is_over { "No rule applies: the run is over." } else { "There is no derivation to show." };
            screen.rule(page, screen.corners(), title, Text::default());
            let lines = centred(&[Text::new(remark, Role::Faint)], &inner);
            return screen.framed(page, vec![Text::default(); height / 2].into_iter().chain(lines), height);
        };
        self.shown.layout = picture.layout;
        let figure = &picture.figure;
        let all = picture.figure.lines.len();
        // A whole tree stands on the foot of the stage and an outline hangs from its top, so the root keeps its row.
        let above = (height - heights.stage) / 2;
        let (window, top) = match (&picture.legend, picture.layout) {
            (Placed::Below(legend), Layout::Outline) => (Window { rows: 0..all, legend: legend.clone() }, above),
            (Placed::Below(legend), Layout::Tree) => (
                Window { rows: 0..all, legend: legend.clone() },
                above + heights.stage.saturating_sub(all + legend.len()),
            ),
            (Placed::Following(legend), _) => {
                (Window::following(&picture, legend, selected, &walk.place, height, &inner), 0)
            }
        };
        walk.place.scroll = Some(window.rows.start);
        // The rows that are kept for what is still to come would tell a student how the tree goes on.
        let written = |lines: &[Text]| lines.iter().filter(|&line| is_written(line)).count();
        let remark = if self.quiz.is_some() {
            let above = written(&figure.lines[..window.rows.start]);
            more(above, 0, above + written(&figure.lines[window.rows.end..]))
        } else {
            more(window.rows.start, window.rows.len(), all)
        };
        screen.rule(page, screen.corners(), title, remark);
        self.add_spots(screen, page, figure, &window, top, selected);
        let mut lines = vec![Text::default(); top];
        lines.extend_from_slice(&centred(&figure.lines, &inner)[window.rows.clone()]);
        if picture.height().is_none() {
            lines.resize(height - window.legend.len(), Text::default());
            lines.extend(window.legend);
        } else {
            lines.extend(centred(&window.legend, &inner));
        }
        screen.framed(page, lines, height);
    }

    /// Marks the selected judgment, and notes where each can be clicked, for a window that starts `top` rows further down.
    fn add_spots(
        &mut self,
        screen: &mut Screen,
        page: &Page,
        figure: &Figure,
        window: &Window,
        top: usize,
        selected: NodeId,
    ) {
        let left = FRAME / 2 + page.narrowed(FRAME).width.saturating_sub(figure.width()) / 2;
        for spot in &figure.spots {
            let columns = left + spot.columns.start..(left + spot.columns.end).min(page.width - 1);
            for row in spot.rows.clone().filter(|row| window.rows.contains(row)) {
                let row = screen.lines.len() + top + row - window.rows.start;
                if spot.node == selected && !spot.is_name {
                    screen.selected.push(ColumnRange { row, columns: columns.clone() });
                }
                self.shown.nodes.add(row, columns.clone(), spot.node.index());
            }
        }
    }

    pub(super) fn syntax_lines(&self, page: &Page) -> Vec<Text> {
        let Some(walk) = &self.walk else { return Vec::new() };
        let term = walk.task().subject(&walk.scene.before);
        let redex = walk.scene.marks().filter(|_| !walk.is_building()).map(|marks| marks.redex);
        let facts = Inspection::of(walk.language(), term, &walk.task().limits.aside(), &page.printer).lines();
        let drawing = syntax_tree(walk.language(), term, redex.as_ref(), &page.printer).lines(page);
        facts.into_iter().flat_map(|line| page.wrap(Text::plain(line), 2)).chain(centred(&drawing, page)).collect()
    }
}

impl Window {
    /// The rows around the selected judgment, with as many under them as their names need.
    fn following(
        picture: &Picture,
        legend: &Legend,
        selected: NodeId,
        place: &Viewpoint,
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
            let first = match place.scroll {
                Some(first) if place.is_loose => first.min(all.saturating_sub(shown)),
                first => follow(first.unwrap_or(start), &wanted, shown, all),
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

fn title(walk: &Walk) -> Text {
    let Some(tree) = walk.tree() else { return Text::plain("Derivation") };
    let place = &walk.place;
    let span = View { focus: Some(place.selected), ..place.view.clone() }.span(tree);
    let is_paged = span.end - span.start < tree.end(place.view.root) - place.view.root;
    let choices = &walk.alternatives.found;
    // Other ways to the same result are no news where the whole task is one tree.
    let is_news = walk.run.is_some() || choices.iter().any(|other| other.terms(ROOT) != choices[0].terms(ROOT));
    let is_offered = walk.has_choices() && is_news;
    let has_letters = walk.scene.unknowns.as_ref().is_some_and(|unknowns| unknowns.has_letters());
    let notes = [
        (place.view.root > 0).then(|| "zoomed".into()),
        is_paged.then(|| format!("from rule {}", grouped(span.start.index() + 1))),
        is_offered.then(|| format!("{}: c chooses", one_of(&walk.alternatives))),
        (place.moment == Some(0) && !is_offered).then(|| "→ builds it, End shows it whole".into()),
        (has_letters && place.moment > Some(0)).then(|| "a, b, … are unknown types, filled in once solved".into()),
    ];
    let title = Text::plain(match tree.fault.as_ref().filter(|_| !walk.is_building()).map(|fault| &fault.flaw) {
        None => "Derivation",
        Some(Flaw::Claimed(_)) if walk.task().judgment().is_typing() => "Derivation of another type",
        Some(Flaw::Claimed(_)) => "Derivation of another result",
        Some(Flaw::Underivable | Flaw::Expected(_)) => "Derivation that fails",
    });
    notes.into_iter().flatten().fold(title, |title, note: String| title.and(format!(" · {note}"), Role::Blank))
}
