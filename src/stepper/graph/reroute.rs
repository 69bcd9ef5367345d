//! Taking the run to the selected node or edge. It keeps as many of its steps so far as it can.

use super::selection::GraphSelection;
use super::view::{GraphView, configuration};
use crate::engine::graph;
use crate::stepper::session::navigator::Navigator;
use crate::syntax::{Error, Result};

/// Shows the step that leaves the selected node, or that is the selected edge.
pub fn go_to_selection(view: &GraphView, navigator: &mut Navigator) -> Result<()> {
    let (node, onward) = match view.selected {
        GraphSelection::Node(node) => (node, None),
        GraphSelection::Edge(edge) => (view.graph().edges[edge].from, Some(view.graph().edges[edge].to)),
    };
    let (start, mut nodes) = path_from_run(view, node);
    let first = view.first_step + start;
    let shown = first + nodes.len() - 1;
    nodes.extend(onward);
    if view.run_nodes[start..].starts_with(&nodes) {
        navigator.go_to_step(shown);
        return Ok(());
    }
    let outcome = (first..).zip(&nodes[1..]).try_for_each(|(index, &to)| reroute_step(view, navigator, index, to));
    navigator.show_rerouted(shown);
    outcome
}

/// The shortest path to a node from the latest step so far that leads there, and the index of its start in `run_nodes`.
fn path_from_run(view: &GraphView, node: usize) -> (usize, Vec<usize>) {
    let index_in = |nodes: &[usize], node: usize| nodes.iter().position(|&passed| passed == node);
    if let Some(start) = index_in(&view.run_nodes, node) {
        return (start, vec![node]);
    }
    let so_far = &view.run_nodes[..=view.current];
    let path = so_far.iter().rev().find_map(|&passed| view.graph().way_between(passed, node)).unwrap_or_default();
    // A run ends where a term comes back, so the path starts at the last of its nodes that the run has passed.
    match path.iter().enumerate().rev().find_map(|(skip, &node)| Some((skip, index_in(so_far, node)?))) {
        Some((skip, start)) => (start, path[skip..].into()),
        None => (0, view.graph().way_to(node)),
    }
}

/// Makes the step at `index` lead to a node.
fn reroute_step(view: &GraphView, navigator: &mut Navigator, index: usize, node: usize) -> Result<()> {
    let (task, to) = (&view.captions.task, &view.graph().nodes[node].configuration);
    navigator.reroute(index, &task.language, None);
    let Some(run) = &mut navigator.run else { return Ok(()) };
    run.reach(index + 1);
    if run.steps() <= index {
        return Err(Error::new("the run ends on the way there"));
    }
    if configuration(run, index + 1) != *to {
        let derivation = graph::derivation(task, &configuration(run, index), to);
        let derivation = derivation.ok_or_else(|| Error::new("gave up on a step of the way there"))?;
        navigator.reroute(index, &task.language, Some(derivation));
    }
    Ok(())
}
