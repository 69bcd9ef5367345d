//! What can be selected in a diagram, and where the arrow keys lead from there.

use crate::engine::graph::Graph;
use crate::render::layout::graph::{Placement, Point};
use crate::stepper::interface::Direction;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GraphSelection {
    Node(usize),
    Edge(usize),
}

impl GraphSelection {
    /// The middle of a node's first row, or the place where an edge passes its label.
    pub fn spot(self, placement: &Placement) -> Point {
        match self {
            GraphSelection::Node(node) => Point { x: placement.nodes[node].middle(), y: placement.nodes[node].y },
            GraphSelection::Edge(edge) => {
                let route = &placement.edges[edge];
                let foot = if route.is_upward { route.points.first() } else { route.points.last() };
                foot.copied().unwrap_or(Point { x: route.label.x, y: route.label.y })
            }
        }
    }

    /// The next part in a direction: sideways in the same row, and up or down along the edges, those of the run first.
    pub fn neighbour(
        self,
        direction: Direction,
        graph: &Graph,
        placement: &Placement,
        run: &[usize],
    ) -> Option<GraphSelection> {
        let here = self.spot(placement);
        let lies_there = |part: &GraphSelection| {
            let spot = part.spot(placement);
            match direction {
                Direction::Left => spot.y == here.y && spot.x < here.x,
                Direction::Right => spot.y == here.y && spot.x > here.x,
                Direction::Up => spot.y < here.y,
                Direction::Down => spot.y > here.y,
            }
        };
        let rank = |&part: &GraphSelection| {
            let spot = part.spot(placement);
            let is_joined = spot.y != here.y && self.touches(part, graph);
            let is_run = is_joined && matches!(part, GraphSelection::Edge(edge) if run.contains(&edge));
            (!is_run, !is_joined, spot.y.abs_diff(here.y), spot.x.abs_diff(here.x))
        };
        let all =
            (0..graph.nodes.len()).map(GraphSelection::Node).chain((0..graph.edges.len()).map(GraphSelection::Edge));
        all.filter(lies_there).min_by_key(rank)
    }

    fn touches(self, other: GraphSelection, graph: &Graph) -> bool {
        match (self, other) {
            (GraphSelection::Node(node), GraphSelection::Edge(edge))
            | (GraphSelection::Edge(edge), GraphSelection::Node(node)) => {
                graph.edges[edge].from == node || graph.edges[edge].to == node
            }
            _ => false,
        }
    }
}
