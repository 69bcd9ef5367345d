//! The panes of the reduction graph: a window onto its diagram, and under it the selected node or edge in full.

use crate::limits::grouped;
use crate::render::layout::graph::{Diagram, DiagramRoom, Emphasis, Point, Rect};
use crate::render::layout::{Page, count};
use crate::stepper::graph::selection::GraphSelection;
use crate::stepper::graph::view::GraphView;
use crate::stepper::screen::builder::{FRAME, ScreenBuilder};
use crate::stepper::screen::lines::{scroll_marker, scroll_to_show};
use crate::stepper::screen::pane_state::Target;
use crate::syntax::{Mark, Role, Text};

/// The lines of the selection's pane under a diagram that scrolls, and the most that it takes.
const DETAIL: usize = 2;
const MOST_DETAIL: usize = 4;
/// The fewest columns that are worth giving to a term in a title.
const SHORTEST_TERM: usize = 10;
/// The rows and the columns that stay in sight around the selection.
const MARGIN: Point = Point { x: 12, y: 3 };

/// Fills this many rows, and closes the frame unless a prompt comes under them.
pub fn draw(screen: &mut ScreenBuilder, view: &mut GraphView, rows: usize, has_prompt: bool) {
    let inner = screen.inner();
    // The two titles always stand. A diagram that needs them takes the selection's lines.
    let room = rows.saturating_sub(2);
    // A prompt takes rows from the window, and leaves the diagram as it is.
    let kept = view.diagram.as_ref().filter(|_| has_prompt);
    view.fit(DiagramRoom { columns: inner.width, rows: kept.map_or(room, |(frame, _)| frame.rows) });
    let Some((_, diagram)) = &view.diagram else { return screen.body([], rows) };
    let size = diagram.placement.size;
    let legend = legend(diagram, &inner).filter(|_| room > 1);
    let legend_rows = usize::from(legend.is_some());
    let spare = room.checked_sub(size.height + legend_rows);
    let detail_rows = match spare {
        Some(spare) => spare.min(MOST_DETAIL),
        None if has_prompt => 0,
        None => DETAIL.min(room / 3),
    };
    let height = room - detail_rows - legend_rows;
    let window = window(view, diagram, inner.width.min(size.width), height.min(size.height));
    view.scroll = Some(Point { x: window.x, y: window.y });

    let title = format!("Graph · {}; {}", view.captions.extent(), view.captions.findings());
    screen.title(Text::plain(title), out_of_sight(window, diagram));
    let margin = Point { x: (inner.width - window.width) / 2, y: (height - window.height) / 2 };
    let corner = Point { x: FRAME / 2 + margin.x, y: screen.lines.len() + margin.y };
    let emphasis = Emphasis { edges: view.run_edges(), node: Some(view.run_nodes[view.current]) };
    let mut lines = vec![Text::default(); margin.y];
    for line in diagram.lines(window, &emphasis, inner.ascii) {
        lines.push(Text::plain(" ".repeat(margin.x)).then(&line));
    }
    lines.resize(height, Text::default());
    screen.body(lines.into_iter().chain(legend), height + legend_rows);

    for (part, area) in areas(diagram, view.selected) {
        let left = area.x.max(window.x);
        let right = area.right().min(window.right());
        for y in (area.y.max(window.y)..area.bottom().min(window.bottom())).filter(|_| left < right) {
            let row = corner.y + y - window.y;
            let columns = corner.x + left - window.x..corner.x + right - window.x;
            let target = match part {
                GraphSelection::Node(node) => Target::GraphNode(node),
                GraphSelection::Edge(edge) => Target::GraphEdge(edge),
            };
            screen.target(target, row, columns, part == view.selected);
        }
    }
    if rows > 1 {
        selection_pane(view, screen, detail_rows);
    }
    if !has_prompt {
        screen.close(foot(view, &inner), Text::default());
    }
}

/// What short labels stand for, in one line.
fn legend(diagram: &Diagram, page: &Page) -> Option<Text> {
    let line = diagram.legend.iter().cloned().reduce(|all, entry| all.and("   ", Role::Plain).then(&entry))?;
    Some(page.clip(line))
}

/// The part of the diagram that is in sight. It moves as little as keeps the selection in it.
fn window(view: &GraphView, diagram: &Diagram, width: usize, height: usize) -> Rect {
    let size = diagram.placement.size;
    let spot = view.selected.spot(&diagram.placement);
    let centred = Point { x: spot.x.saturating_sub(width / 2), y: spot.y.saturating_sub(height / 3) };
    let scroll = view.scroll.unwrap_or(centred);
    let first = |first: usize, at: usize, margin: usize, shown: usize, all: usize| {
        let margin = margin.min(shown.saturating_sub(1) / 2);
        let wanted = at.saturating_sub(margin)..at + margin + 1;
        if view.is_scrolled_away { first.min(all - shown) } else { scroll_to_show(first, &wanted, shown, all) }
    };
    let x = first(scroll.x, spot.x, MARGIN.x, width, size.width);
    let y = first(scroll.y, spot.y, MARGIN.y, height, size.height);
    Rect { x, y, width, height }
}

fn out_of_sight(window: Rect, diagram: &Diagram) -> Text {
    let size = diagram.placement.size;
    let mut signs = scroll_marker(window.y, window.height, size.height);
    for (sign, is_cut) in [("◂", window.x > 0), ("▸", window.right() < size.width)] {
        if is_cut {
            let gap = if signs.width() > 0 { " " } else { "" };
            signs = signs.and(format!("{gap}{sign}"), Role::Blank);
        }
    }
    signs
}

/// The cells of each part. Those of an edge are its label and its foot, and the whole line of the selected one.
fn areas(diagram: &Diagram, selected: GraphSelection) -> Vec<(GraphSelection, Rect)> {
    let placement = &diagram.placement;
    let mut areas: Vec<_> =
        placement.nodes.iter().enumerate().map(|(node, &body)| (GraphSelection::Node(node), body)).collect();
    for (edge, route) in placement.edges.iter().enumerate() {
        let part = GraphSelection::Edge(edge);
        let foot = part.spot(placement);
        areas.push((part, Rect::between(foot, foot)));
        areas.push((part, route.label));
        if part == selected {
            areas.extend(route.points.windows(2).map(|pair| (part, Rect::between(pair[0], pair[1]))));
        }
    }
    areas
}

fn selection_pane(view: &GraphView, screen: &mut ScreenBuilder, height: usize) {
    let inner = screen.inner();
    let captions = &view.captions;
    let (title, lines) = match view.selected {
        GraphSelection::Node(node) if height == 0 => {
            let number = captions.number(node).and(" ", Role::Plain);
            (number.then(&captions.configuration(node, inner.narrowed(FRAME + 2).width)), Vec::new())
        }
        GraphSelection::Node(node) => {
            let mark = captions.mark(node, true);
            let gap = if mark.width() > 0 { " " } else { "" };
            let lines = inner.wrap(captions.configuration(node, inner.width * height), 2);
            (captions.number(node).and(gap, Role::Plain).then(&mark), inner.at_most(lines, height))
        }
        GraphSelection::Edge(edge) => {
            let ends = &view.graph().edges[edge];
            let title = captions.number(ends.from).and(" → ", Role::Plain).then(&captions.number(ends.to));
            let title = title.and(" by ", Role::Plain).then(&captions.rules(edge));
            if height == 0 {
                (with_redex(title, view, edge, &inner.narrowed(2)), Vec::new())
            } else {
                (title, step_lines(view, edge, &inner, height))
            }
        }
    };
    screen.title(title, if height > 0 { place_in_run(view) } else { Text::default() });
    screen.body(lines, height);
}

/// The title of an edge, and in the rest of its line the term that the edge leaves.
fn with_redex(title: Text, view: &GraphView, edge: usize, page: &Page) -> Text {
    if title.width() + SHORTEST_TERM > page.width {
        return title;
    }
    let title = title.and(": ", Role::Plain);
    let lines = redex_lines(view, edge, &page.narrowed(title.width()), 1);
    lines.iter().fold(title, Text::then)
}

/// The term that an edge leaves, with its redex marked.
fn redex_lines(view: &GraphView, edge: usize, page: &Page, height: usize) -> Vec<Text> {
    let task = &view.captions.task;
    let edge = &view.graph().edges[edge];
    let redex = edge.reductions.first().map(|reduction| (task.in_shown(reduction.redex.clone()), Mark::Redex));
    page.term(&task.shown(view.graph().terms(edge.from)), redex.as_slice(), height)
}

/// The term that an edge leaves, with its redex, and the term that it comes to.
fn step_lines(view: &GraphView, edge: usize, page: &Page, height: usize) -> Vec<Text> {
    let arrow = page.spell(Text::plain("→ "));
    let room = page.narrowed(arrow.width());
    let before = redex_lines(view, edge, &room, height.div_ceil(2));
    let target = view.graph().edges[edge].to;
    let rest = height.saturating_sub(before.len());
    let after = room.at_most(room.wrap(view.captions.configuration(target, room.width * rest), 2), rest);
    let indent = Text::plain(" ".repeat(arrow.width()));
    let arrow_row = before.len();
    let lead = |row: usize| if row == arrow_row { arrow.clone() } else { indent.clone() };
    before.iter().chain(&after).enumerate().map(|(row, line)| lead(row).then(line)).collect()
}

fn place_in_run(view: &GraphView) -> Text {
    let words = match view.selected {
        GraphSelection::Node(node) => view.run_nodes.iter().position(|&passed| passed == node).map(|place| {
            let steps = view.first_step + place;
            if steps == 0 { "the start".into() } else { format!("after {}", count(steps, "step")) }
        }),
        GraphSelection::Edge(edge) => {
            let place = view.run_edges().iter().position(|&taken| taken == edge);
            place.map(|place| format!("step {}", grouped(view.first_step + place + 1)))
        }
    };
    Text::new(words.unwrap_or_else(|| "off the run".into()), Role::Faint)
}

/// What the graph leaves out, or else what its marks mean.
fn foot(view: &GraphView, page: &Page) -> Text {
    let start = match view.first_step {
        0 => Text::default(),
        steps => Text::new(format!("from step {} on · ", grouped(steps + 1)), Role::Blank),
    };
    match view.graph().reason(&view.captions.task, &page.printer) {
        Some(_) if view.can_grow() => start.and("incomplete", Role::Bad).and(": + explores further", Role::Plain),
        Some(reason) => start.and("incomplete", Role::Bad).and(format!(": {reason}"), Role::Plain),
        None => {
            let heavy = if page.ascii { "#V" } else { "━▼" };
            let here = view.run_nodes[view.current];
            start.and(format!("{heavy} the run  ▸{here}◂ where it is now"), Role::Faint)
        }
    }
}
