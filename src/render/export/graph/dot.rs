//! A graph in Graphviz's language, which lays it out for itself.

use std::io::{self, Write};

use crate::limits::GRAPH_COLUMNS;
use crate::render::layout::graph::{Captions, NodeStatus};
use crate::syntax::{Text, width};
use crate::term::tag;

/// The columns at which a label wraps.
const COLUMNS: usize = 48;

pub fn write(out: &mut dyn Write, captions: &Captions, heading: &str) -> io::Result<()> {
    let graph = &captions.graph;
    let caption = [Text::plain(heading)].into_iter().chain(captions.summary()).map(|line| line.spelled(captions.ascii));
    writeln!(out, "digraph reductions {{")?;
    writeln!(out, "  label={};", string(caption))?;
    writeln!(out, "  fontsize=11;\n  node [shape=box, style=rounded];\n  edge [fontsize=10];")?;
    for (node, &status) in captions.statuses.iter().enumerate() {
        let mut lines = configuration_lines(captions, node);
        let remark = format!("{} {}", captions.number(node).as_str(), status.word());
        lines.push(Text::plain(remark.trim_end()));
        writeln!(out, "  {node} [label={}{}];", string(lines), look(status))?;
    }
    for (number, (edge, is_on_cycle)) in graph.edges.iter().zip(graph.edges_on_cycles()).enumerate() {
        let label = string(captions.rules(number).wrapped(COLUMNS, 0));
        let look = if is_on_cycle { ", color=darkorange3, penwidth=2" } else { "" };
        writeln!(out, "  {} -> {} [label={label}{look}];", edge.from, edge.to)?;
    }
    writeln!(out, "}}")
}

/// A configuration that is too long for one line has its state on a line of its own.
fn configuration_lines(captions: &Captions, node: usize) -> Vec<Text> {
    let whole = captions.configuration(node, GRAPH_COLUMNS);
    let map = captions.graph.terms(node).iter().find(|term| term.tag() == tag::MAP);
    let state = map.map(|map| captions.printer.brief(map, GRAPH_COLUMNS).spelled(captions.ascii));
    match state.and_then(|state| whole.as_str().rfind(state.as_str())) {
        Some(start) if whole.width() > COLUMNS => {
            let (term, state) = whole.as_str().split_at(start);
            let mut lines = Text::plain(term.trim_end()).wrapped(COLUMNS, 0);
            lines.extend(state_lines(state));
            lines
        }
        _ => whole.wrapped(COLUMNS, 0),
    }
}

/// A state breaks between its entries, and inside one only if that is longer than a line.
fn state_lines(state: &str) -> Vec<Text> {
    let mut lines: Vec<String> = Vec::new();
    for entry in state.split_inclusive(", ") {
        match lines.last_mut() {
            Some(line) if width(line) + width(entry) <= COLUMNS => line.push_str(entry),
            _ => lines.push(entry.into()),
        }
    }
    lines.iter().flat_map(|line| Text::plain(line.trim_end()).wrapped(COLUMNS, 0)).collect()
}

fn look(status: NodeStatus) -> &'static str {
    match status {
        NodeStatus::Passing => "",
        NodeStatus::Cycle => ", color=darkorange3",
        NodeStatus::Value | NodeStatus::NormalForm => ", peripheries=2, color=darkgreen",
        NodeStatus::Stuck | NodeStatus::Error => ", peripheries=2, style=solid, color=firebrick",
        NodeStatus::Waiting | NodeStatus::Unexplored => ", style=\"rounded,dashed\"",
    }
}

/// Lines in quotes. Graphviz reads escapes such as `\l` and entities such as `&lt;` there, so neither is left to it.
fn string(lines: impl IntoIterator<Item = Text>) -> String {
    let escaped = |line: Text| line.as_str().replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.into_iter().map(escaped).collect::<Vec<_>>().join("\\n"))
}
