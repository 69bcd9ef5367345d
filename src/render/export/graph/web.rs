//! A graph on a web page: a picture and a list, in both of which an edge is a link to its derivation.

use std::io;

use crate::engine::graph::derivation;
use crate::engine::{ROOT, Step};
use crate::limits::{TRACE_NODES, TRACE_STEPS};
use crate::render::export::document::Document;
use crate::render::export::formats::html::WebScene;
use crate::render::export::formats::html::markup::{escaped, inline};
use crate::render::export::player::{self, FirstView};
use crate::render::layout::graph::{Captions, Diagram, DiagramRoom, NodeStatus, Rect};
use crate::render::layout::{Layout, count};
use crate::syntax::{Role, Text};

/// The size of a cell, in units of which an em has `EM`.
const COLUMN: usize = 12;
const ROW: usize = 34;
const EM: usize = 20;
/// The units between the frame of a node and its text, and around the picture.
const PADDING: usize = 8;
const MARGIN: usize = 14;

const WIDE: DiagramRoom = DiagramRoom { columns: 110, rows: usize::MAX };
const PHONE: DiagramRoom = DiagramRoom { columns: 42, rows: usize::MAX };
/// A larger graph gets no second picture for a phone.
const PHONE_NODES: usize = 40;

pub fn write(document: &mut Document, captions: &Captions, heading: &str) -> io::Result<()> {
    document.web.term_heading(heading, &captions.task.problem(&captions.printer));
    captions.summary().into_iter().try_for_each(|sentence| document.prose(sentence))?;
    let steps = steps(captions);
    let links: Vec<_> = (0..steps.len()).map(|edge| document.web.next_link(&anchor(edge))).collect();
    let pictures = if document.options.layout == Layout::Tree { pictures(captions, &links) } else { String::new() };
    let open = if pictures.is_empty() { " open" } else { "" };
    let list = list(captions, &links);
    document.web.body +=
        &format!("{pictures}<details{open}><summary>The graph as a list</summary>\n{list}</details>\n");
    if steps.len() < captions.graph.edges.len() {
        let remark = format!("The page has the derivations of the first {} only.", count(steps.len(), "edge"));
        document.prose(Text::new(remark, Role::Faint))?;
    }
    if steps.is_empty() {
        return Ok(());
    }
    document.prose(Text::new("Each edge is a link to its derivation.", Role::Faint))?;
    player::open(document, "Edge", FirstView::Whole);
    for (number, (step, edge)) in steps.iter().zip(&captions.graph.edges).enumerate() {
        let mut remark = format!("from [{}] to [{}]", edge.from, edge.to);
        if edge.reductions.len() > 1 {
            remark += &format!(", as one of {} between them", count(edge.reductions.len(), "step"));
        }
        let named = WebScene::named(anchor(number), format!("Edge {}", number + 1));
        player::step(document, named, &captions.task, step, &captions.printer, &[remark], true)?;
    }
    document.web.close_player();
    Ok(())
}

fn anchor(edge: usize) -> String {
    format!("edge-{}", edge + 1)
}

/// A step for each of the first edges, as far as `trace` would print them.
fn steps(Captions { graph, task, .. }: &Captions) -> Vec<Step> {
    let mut steps = Vec::new();
    let mut weight = 0;
    for edge in graph.edges.iter().take(TRACE_STEPS) {
        let from = &graph.nodes[edge.from].configuration;
        let Some(tree) = derivation(task, from, &graph.nodes[edge.to].configuration) else { break };
        weight += tree.weight();
        if weight > TRACE_NODES {
            break;
        }
        let (before, after) = (from.terms.clone(), task.judgment().after(tree.terms(ROOT)));
        steps.push(Step { language: task.language.clone(), before, after, label: None, derivation: tree });
    }
    steps
}

/// Each node, and under it the edges that leave it.
fn list(captions: &Captions, links: &[String]) -> String {
    let mut html = String::from("<ul class=nodes>");
    for (number, node) in captions.graph.nodes.iter().enumerate() {
        let entry = captions.numbered(number);
        html += &format!("<li><span class=math>{}</span> {}<ul>", inline(&entry), inline(&captions.mark(number, true)));
        for edge in node.edges.clone() {
            let text = format!("to [{}] by {}", captions.graph.edges[edge].to, inline(&captions.rules(edge)));
            html += &match links.get(edge) {
                Some(link) => format!("<li><a href=#{link}>{text}</a>"),
                None => format!("<li>{text}"),
            };
        }
        html += "</ul>\n";
    }
    html + "</ul>"
}

/// The picture, and a narrower one for a phone if that needs it. A graph that is too tangled to draw has none.
fn pictures(captions: &Captions, links: &[String]) -> String {
    let scrolling = || Diagram::scrolling(captions, DiagramRoom { rows: 0, ..WIDE });
    let Some(wide) = Diagram::within(captions, WIDE).or_else(scrolling) else { return String::new() };
    let wants_narrow = wide.placement.size.width > PHONE.columns && wide.nodes.len() <= PHONE_NODES;
    match wants_narrow.then(|| Diagram::within(captions, PHONE)).flatten() {
        Some(narrow) => picture(captions, &wide, links, "wide") + &picture(captions, &narrow, links, "narrow"),
        None => picture(captions, &wide, links, "only"),
    }
}

fn picture(captions: &Captions, diagram: &Diagram, links: &[String], class: &str) -> String {
    let size = diagram.placement.size;
    let width = size.width * COLUMN + 2 * MARGIN;
    let height = size.height * ROW + 2 * MARGIN;
    let mut svg = format!(
        "<div class=graph tabindex=0><svg viewBox=\"-{MARGIN} -{MARGIN} {width} {height}\" \
         style=--width:{}em role=group aria-label=\"Reduction graph: {}\">\n",
        width.div_ceil(EM),
        captions.extent()
    );
    for (node, (body, lines)) in diagram.placement.nodes.iter().zip(&diagram.nodes).enumerate() {
        svg += &self::node(body, lines, captions.statuses[node]);
    }
    for (number, is_on_cycle) in captions.graph.edges_on_cycles().into_iter().enumerate() {
        let ends = &captions.graph.edges[number];
        let name = escaped(&format!("from [{}] to [{}] by {}", ends.from, ends.to, captions.rules(number).as_str()));
        let class = if is_on_cycle { "edge cycle" } else { "edge" };
        let shape = edge(diagram, number);
        svg += &match links.get(number) {
            Some(link) => format!("<a class=\"{class}\" href=\"#{link}\"><title>{name}</title>{shape}</a>\n"),
            None => format!("<g class=\"{class}\"><title>{name}</title>{shape}</g>\n"),
        };
    }
    let legend: String = diagram.legend.iter().map(|entry| format!("<p>{}</p>", inline(entry))).collect();
    format!("<div class={class}>{svg}</svg></div>{legend}</div>\n")
}

fn node(body: &Rect, lines: &[Text], status: NodeStatus) -> String {
    let class = match status {
        NodeStatus::Passing => "passing",
        NodeStatus::Cycle => "cycle",
        NodeStatus::Value | NodeStatus::NormalForm => "normal",
        NodeStatus::Stuck | NodeStatus::Error => "stuck",
        NodeStatus::Waiting | NodeStatus::Unexplored => "unexplored",
    };
    let left = (body.x * COLUMN) as isize - PADDING as isize;
    let (top, width, height) = (body.y * ROW, body.width * COLUMN + 2 * PADDING, body.height * ROW);
    let mut svg = format!("<g class=\"node {class}\"><rect x={left} y={top} width={width} height={height} rx=8 />");
    for (row, line) in (body.y..).zip(lines) {
        svg += &text(line, body.x, row);
    }
    svg + "</g>\n"
}

/// The line of an edge, its head, and its label.
fn edge(diagram: &Diagram, number: usize) -> String {
    let route = &diagram.placement.edges[number];
    let label = text(&diagram.labels[number], route.label.x, route.label.y);
    let corners: Vec<_> =
        route.line().iter().map(|[x, y]| format!("{} {}", x * COLUMN as f64, y * ROW as f64)).collect();
    let Some(tip) = corners.last() else { return label };
    let line = corners.join(" ");
    let back = if route.is_upward { 11 } else { -11 };
    // The wide copy of the line is there to be hit by a finger.
    format!(
        "<path class=reach d=\"M{line}\"/><path d=\"M{line}\"/><path class=head d=\"M{tip}l-5 {back}h10z\"/>{label}"
    )
}

/// A line of text, held to its cells whatever the font.
fn text(line: &Text, column: usize, row: usize) -> String {
    if line.width() == 0 {
        return String::new();
    }
    let run = |(text, role, _)| match role {
        Role::Faint => format!("<tspan class=faint>{}</tspan>", escaped(text)),
        Role::Good => format!("<tspan class=good>{}</tspan>", escaped(text)),
        Role::Bad => format!("<tspan class=bad>{}</tspan>", escaped(text)),
        Role::Abbreviation | Role::Blank => format!("<tspan class=name>{}</tspan>", escaped(text)),
        _ => escaped(text),
    };
    let baseline = row * ROW + (ROW + EM * 2 / 3) / 2;
    let runs: String = line.runs().map(run).collect();
    format!("<text x={} y={baseline} textLength={}>{runs}</text>", column * COLUMN, line.width() * COLUMN)
}
