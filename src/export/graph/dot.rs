//! A graph in Graphviz's language, which lays it out for itself.

use std::io::{self, Write};

use crate::layout::graph::{Captions, Status};
use crate::limits::GRAPH_COLUMNS;
use crate::syntax::Text;

/// The columns at which a label wraps.
const COLUMNS: usize = 48;

pub fn write(out: &mut dyn Write, captions: &Captions, heading: &str) -> io::Result<()> {
    let graph = &captions.graph;
    let caption = [Text::plain(heading)].into_iter().chain(captions.summary()).map(|line| line.spelled(captions.ascii));
    writeln!(out, "digraph reductions {{")?;
    writeln!(out, "  label={};", string(caption))?;
    writeln!(out, "  fontsize=11;\n  node [shape=box, style=rounded];\n  edge [fontsize=10];")?;
    for (node, &status) in captions.statuses.iter().enumerate() {
        let mut lines = captions.configuration(node, GRAPH_COLUMNS).wrapped(COLUMNS, 0);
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

fn look(status: Status) -> &'static str {
    match status {
        Status::Passing => "",
        Status::Cycle => ", color=darkorange3",
        Status::Value | Status::NormalForm => ", peripheries=2, color=darkgreen",
        Status::Stuck | Status::Error => ", peripheries=2, style=solid, color=firebrick",
        Status::Waiting | Status::Unexplored => ", style=\"rounded,dashed\"",
    }
}

/// Lines in quotes. Graphviz reads escapes such as `\l` and entities such as `&lt;` there, so neither is left to it.
fn string(lines: impl IntoIterator<Item = Text>) -> String {
    let escaped = |line: Text| line.as_str().replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.into_iter().map(escaped).collect::<Vec<_>>().join("\\n"))
}
