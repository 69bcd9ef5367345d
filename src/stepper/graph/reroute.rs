//! Taking a walk to the selected node or edge. The run keeps as many of the steps so far as it can.

use super::part::GraphSelection;
use super::view::{GraphView, configuration};
use crate::engine::graph::{self, Configuration};
use crate::stepper::walk::Walk;
use crate::syntax::{Error, Result};

/// Nodes that a run is to pass, of which the first is in the trail.
struct Detour {
    /// The place of that one in the trail.
    start: usize,
    nodes: Vec<usize>,
}

impl GraphView {
    /// Shows the step that leaves the selected node, or that is the selected edge.
    pub fn steer(&self, walk: &mut Walk) -> Result<()> {
        let (node, onward) = match self.selected {
            GraphSelection::Node(node) => (node, None),
            GraphSelection::Edge(edge) => (self.graph().edges[edge].from, Some(self.graph().edges[edge].to)),
        };
        let Detour { start, mut nodes } = self.detour(node);
        let first = self.first_step + start;
        let shown = first + nodes.len() - 1;
        nodes.extend(onward);
        if self.trail[start..].starts_with(&nodes) {
            walk.go(shown);
            return Ok(());
        }
        let mut steps = (first..).zip(&nodes[1..]);
        let outcome = steps.try_for_each(|(index, &to)| self.take(walk, index, &self.graph().nodes[to].configuration));
        walk.go_anew(shown);
        outcome
    }

    /// The shortest way to a node from the latest step so far that leads there.
    fn detour(&self, node: usize) -> Detour {
        let place_in = |trail: &[usize], node: usize| trail.iter().position(|&passed| passed == node);
        if let Some(start) = place_in(&self.trail, node) {
            return Detour { start, nodes: vec![node] };
        }
        let so_far = &self.trail[..=self.current];
        let way = so_far.iter().rev().find_map(|&passed| self.graph().way_between(passed, node)).unwrap_or_default();
        // A run ends where a term comes back, so the way starts at the last of its nodes that the run has passed.
        let mut passed = way.iter().enumerate().rev().filter_map(|(skip, &node)| Some((skip, place_in(so_far, node)?)));
        match passed.next() {
            Some((skip, start)) => Detour { start, nodes: way[skip..].into() },
            None => Detour { start: 0, nodes: self.graph().way_to(node) },
        }
    }

    /// Makes the step with this many before it lead to a configuration.
    fn take(&self, walk: &mut Walk, index: usize, to: &Configuration) -> Result<()> {
        let task = &self.captions.task;
        walk.steer(index, &task.language, None);
        let Some(run) = &mut walk.run else { return Ok(()) };
        run.reach(index + 1);
        if run.steps() <= index {
            return Err(Error::new("the run ends on the way there"));
        }
        if configuration(run, index + 1) != *to {
            let derivation = graph::derivation(task, &configuration(run, index), to);
            let derivation = derivation.ok_or_else(|| Error::new("gave up on a step of the way there"))?;
            walk.steer(index, &task.language, Some(derivation));
        }
        Ok(())
    }
}
