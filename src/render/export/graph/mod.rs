//! A reduction graph in each format: drawn where it fits, and else as a list.

mod dot;
mod json;
mod web;

use std::io;

use super::formats::GraphStyle;
use super::{Document, Format, title};
use crate::limits::{NEAREST_TERMS, PRINTED_TERMS};
use crate::render::layout::graph::{Captions, Diagram, DiagramRoom, Emphasis};
use crate::render::layout::{Layout, count, joined};
use crate::syntax::{Role, Text};

pub fn graph(document: &mut Document, captions: &Captions) -> io::Result<()> {
    let ascii = document.options.ascii;
    match document.options.format {
        Format::Json => super::json::line(document.raw(), json::fields(captions), ascii),
        Format::Dot => dot::write(document.raw(), captions, &heading(captions)),
        Format::Html => web::write(document, captions, &heading(captions)),
        _ => {
            // An outline would turn sentences into comments, for a grader that reads no graph.
            let layout = std::mem::replace(&mut document.options.layout, Layout::Tree);
            let written = drawn_or_listed(document, captions, layout == Layout::Tree);
            document.options.layout = layout;
            written
        }
    }
}

/// The graph, or only its start where it is incomplete and its text would flood a terminal.
pub fn graph_or_excerpt(document: &mut Document, captions: &Captions) -> io::Result<()> {
    let is_text = document.options.format == Format::Text && document.options.layout == Layout::Tree;
    if is_text && captions.graph.halt.is_some() && captions.graph.nodes.len() > PRINTED_TERMS {
        excerpt(document, captions)
    } else {
        graph(document, captions)
    }
}

/// The nearest terms and the nearest normal forms, the summary of all that was explored, and how to see more or less.
fn excerpt(document: &mut Document, captions: &Captions) -> io::Result<()> {
    let mut nodes: Vec<usize> = (0..NEAREST_TERMS).collect();
    let normal_forms = captions.graph.normal_forms().into_iter().take(NEAREST_TERMS);
    nodes.extend(normal_forms.filter(|&node| node >= NEAREST_TERMS));
    let left_out = count(captions.graph.nodes.len() - nodes.len(), "term");
    document.heading(&heading(captions))?;
    document.blank()?;
    listed(document, captions, nodes)?;
    document.blank()?;
    for sentence in captions.summary() {
        document.prose(sentence)?;
    }
    document.say(format!("not shown: {left_out}; --layout outline lists them all"))?;
    document.say(format!("for a small drawing, try --max-search {NEAREST_TERMS}"))
}

/// Whether a format shows a graph in plain characters, which `--ascii` has a say in.
pub fn is_plain(format: Format) -> bool {
    matches!(format, Format::Text | Format::Dot) || matches!(style(format), Some(GraphStyle::Characters(_)))
}

fn style(format: Format) -> Option<&'static GraphStyle> {
    Some(&format.typesetter()?.graph)
}

fn heading(captions: &Captions) -> String {
    title(&captions.task.language, "reduction graph")
}

/// The graph in text or in a typeset format.
fn drawn_or_listed(document: &mut Document, captions: &Captions, may_draw: bool) -> io::Result<()> {
    document.heading(&heading(captions))?;
    let options = document.options;
    // A picture cannot break across pages.
    let rows = match style(options.format) {
        Some(GraphStyle::Picture(_)) if options.standalone => 44,
        Some(GraphStyle::Picture(_)) => 34,
        _ => usize::MAX,
    };
    let room = DiagramRoom { columns: options.page(&captions.printer).width, rows };
    let diagram = if may_draw { Diagram::within(captions, room) } else { None };
    document.summed_up(
        |document| {
            document.blank()?;
            match &diagram {
                Some(diagram) => drawn(document, captions, diagram)?,
                None => listed(document, captions, 0..captions.graph.nodes.len())?,
            }
            document.blank()
        },
        |document| captions.summary().into_iter().try_for_each(|sentence| document.prose(sentence)),
    )
}

/// The picture, and then what it has shortened.
fn drawn(document: &mut Document, captions: &Captions, diagram: &Diagram) -> io::Result<()> {
    let options = document.options;
    let lines = || diagram.lines(diagram.bounds(), &Emphasis::default(), captions.ascii);
    match style(options.format) {
        Some(GraphStyle::Picture(draw)) => writeln!(document.raw(), "{}", draw(diagram, options.standalone))?,
        Some(GraphStyle::Characters(quote)) => writeln!(document.raw(), "{}", quote(&lines()))?,
        None => lines().into_iter().try_for_each(|line| document.formula(line))?,
    }
    if !diagram.legend.is_empty() || !diagram.cut.is_empty() {
        document.blank()?;
    }
    diagram.legend.iter().try_for_each(|entry| document.prose(entry.clone()))?;
    diagram.cut.iter().try_for_each(|&node| document.formula(entry(captions, node)))
}

/// Each of these nodes, and under it the edges that leave it.
fn listed(document: &mut Document, captions: &Captions, nodes: impl IntoIterator<Item = usize>) -> io::Result<()> {
    for node in nodes {
        document.formula(entry(captions, node))?;
        for edge in captions.graph.nodes[node].edges.clone() {
            let target = captions.number(captions.graph.edges[edge].to);
            document.prose(Text::plain("  → ").then(&target).and(" by ", Role::Faint).then(&captions.rules(edge)))?;
        }
    }
    Ok(())
}

fn entry(captions: &Captions, node: usize) -> Text {
    joined([captions.numbered(node), captions.mark(node, true)].into_iter().filter(|text| text.width() > 0), "  ")
}
