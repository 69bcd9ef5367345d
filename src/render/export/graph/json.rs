//! The fields of a graph in JSON, with definitions unfolded and no term shortened.

use serde_json::{Value, json};

use crate::engine::Task;
use crate::engine::graph::{Edge, GraphNode, distinct};
use crate::render::export::json::{configuration, state};
use crate::render::layout::graph::Captions;
use crate::syntax::Printer;

pub fn fields(Captions { graph, task, printer, .. }: &Captions) -> Value {
    let printer = printer.unfolded();
    let nodes = graph.nodes.iter().zip(graph.nodes_on_cycles());
    let edges = graph.edges.iter().zip(graph.edges_on_cycles());
    json!({
        "language": task.language.name(),
        "mode": task.judgment().name,
        "strategy": task.language.variant.strategy,
        "nodes": nodes.map(|(node, is_on_cycle)| node_fields(node, is_on_cycle, task, &printer)).collect::<Value>(),
        "edges": edges.map(|(edge, is_on_cycle)| edge_fields(edge, is_on_cycle, task, &printer)).collect::<Value>(),
        "complete": graph.halt.is_none(),
        "all_rules": !graph.may_lack_rules,
        "reason": graph.reason(task, &printer),
    })
}

fn node_fields(node: &GraphNode, is_on_cycle: bool, task: &Task, printer: &Printer) -> Value {
    let terms = &node.configuration.terms;
    let mut fields = json!({
        "term": printer.string(task.subject(terms)),
        "normal_form": node.is_normal_form(),
        "explored": node.is_explored,
        "cycle": is_on_cycle,
    });
    if let Some(outcome) = node.outcome {
        fields["outcome"] = outcome.name().into();
    }
    if let Some(state) = state(terms, printer) {
        fields["state"] = state;
    }
    if let Some(configuration) = configuration(task, terms, printer) {
        fields["configuration"] = configuration.into();
    }
    if !task.input.is_empty() {
        fields["read"] = node.configuration.read.into();
    }
    fields
}

fn edge_fields(edge: &Edge, is_on_cycle: bool, task: &Task, printer: &Printer) -> Value {
    let axioms = distinct(edge.reductions.iter().map(|reduction| reduction.axiom));
    let rules: Value = axioms.into_iter().map(|rule| task.language.rules[rule].name.as_str()).collect();
    let mut fields =
        json!({"from": edge.from, "to": edge.to, "rules": rules, "steps": edge.reductions.len(), "cycle": is_on_cycle});
    let labels = distinct(edge.reductions.iter().filter_map(|reduction| reduction.label.as_ref()));
    if !labels.is_empty() {
        fields["labels"] = labels.into_iter().map(|label| printer.string(label)).collect();
    }
    fields
}
