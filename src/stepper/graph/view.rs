//! Exploring the graph around a walk, and finding the run in it.

use std::rc::Rc;

use super::part::{Direction, GraphSelection};
use crate::engine::graph::{Configuration, Graph};
use crate::engine::{Halt, Limits, Run, Task, graph};
use crate::limits::{NEAREST_TERMS, STEPPER_TERMS, STEPPER_WORK};
use crate::render::layout::graph::{Captions, Diagram, DiagramRoom, Point, is_drawable};
use crate::stepper::walk::Walk;
use crate::syntax::{Error, Result};

pub struct GraphView {
    pub captions: Captions,
    /// The steps of the run before the graph's first node.
    pub first_step: usize,
    /// The nodes that the run passes from there on, as far as it stays in the graph.
    pub trail: Vec<usize>,
    /// Where in the trail the walk is.
    pub current: usize,
    pub selected: GraphSelection,
    /// The first column and row in sight. With none, the view is set around the selection.
    pub scroll: Option<Point>,
    /// The wheel has moved the view away from the selection.
    pub is_loose: bool,
    /// The walk or its notation has changed since the graph was explored.
    pub is_outdated: bool,
    /// The diagram of the last screen, and the room that it was made for.
    pub diagram: Option<(DiagramRoom, Diagram)>,
}

/// The term nodes that a graph may have for each of its terms, so that it opens at once.
const NODES_PER_TERM: usize = 2_000;
/// The room for a diagram on a screen of 80×24.
const SMALL_SCREEN: DiagramRoom = DiagramRoom { columns: 76, rows: 19 };
/// The terms that a graph opens with even if they do not fit there.
const FEWEST_TERMS: usize = 4;

impl GraphView {
    /// The whole graph, or else as many of its nearest terms as a small screen shows at once.
    pub fn opening(walk: &mut Walk, ascii: bool) -> Result<GraphView> {
        let mut view = GraphView::of(walk, STEPPER_TERMS, ascii)?;
        while view.can_grow() && view.graph().nodes.len() > FEWEST_TERMS && !view.is_small() {
            let fewer = NEAREST_TERMS.min(view.graph().nodes.len() - 1);
            view = GraphView::of(walk, fewer, ascii)?;
        }
        Ok(view)
    }

    fn is_small(&self) -> bool {
        self.graph().nodes.len() <= NEAREST_TERMS
            && Diagram::scrolling(&self.captions, SMALL_SCREEN).is_some_and(|diagram| diagram.is_whole_in(SMALL_SCREEN))
    }

    /// The graph of up to this many terms from where the rules last changed, or else from the step on screen.
    pub fn of(walk: &mut Walk, terms: usize, ascii: bool) -> Result<GraphView> {
        let index = walk.scene.index;
        let mut task = walk.task().clone();
        let Some(run) = &mut walk.run else {
            let lack = graph::lack(&task).unwrap_or_default();
            let has_mode = task.language.small.is_some() && !task.judgment().is_step();
            return Err(Error::new(if has_mode { format!("{lack}; m changes the mode") } else { lack }));
        };
        // A graph of a few terms has the usual room and time, since those terms may be large.
        let shares = terms.max(STEPPER_TERMS);
        let size = task.limits.size.min(NODES_PER_TERM.saturating_mul(shares));
        let work = STEPPER_WORK.saturating_mul(shares as u64);
        task.limits = Limits { reachable: terms, size, work, ..task.limits };
        task.input = run.task.input.clone();
        let switches = run.switches().into_iter().map(|(step, _)| step);
        let mut first_step = switches.filter(|&step| step <= index).max().unwrap_or(0);
        let mut explored = None;
        if index - first_step < terms {
            let graph = explore(&mut task, configuration(run, first_step));
            let trail = trail(run, first_step, &graph, &task);
            explored = (index - first_step < trail.len()).then_some((graph, trail));
        }
        let (graph, trail) = explored.unwrap_or_else(|| {
            first_step = index;
            let graph = explore(&mut task, configuration(run, index));
            let trail = trail(run, index, &graph, &task);
            (graph, trail)
        });
        let current = index - first_step;
        Ok(GraphView {
            captions: Captions::new(graph, task, walk.printer.clone(), ascii),
            first_step,
            selected: GraphSelection::Node(trail[current]),
            trail,
            current,
            scroll: None,
            is_loose: false,
            is_outdated: false,
            diagram: None,
        })
    }

    pub fn graph(&self) -> &Graph {
        &self.captions.graph
    }

    /// The most terms that it may have.
    pub fn terms(&self) -> usize {
        self.captions.task.limits.reachable
    }

    /// The terms to allow for twice as much of what has run out.
    pub fn more_terms(&self) -> usize {
        let is_full = self.graph().halt == Some(Halt::Reachable);
        let shares = if is_full { self.terms() } else { self.terms().max(STEPPER_TERMS) };
        shares.saturating_mul(2)
    }

    /// Whether allowing more terms would show more.
    pub fn can_grow(&self) -> bool {
        matches!(self.graph().halt, Some(Halt::Reachable | Halt::Work | Halt::Size | Halt::Stopped))
    }

    /// The edges of the run, in its order.
    pub fn run_edges(&self) -> Vec<usize> {
        self.trail.windows(2).filter_map(|pair| self.graph().edge_between(pair[0], pair[1])).collect()
    }

    /// Makes the diagram for some room, unless it is there.
    pub fn fit(&mut self, frame: DiagramRoom) {
        if self.diagram.as_ref().is_none_or(|(fitted, _)| *fitted != frame) {
            self.diagram = Diagram::scrolling(&self.captions, frame).map(|diagram| (frame, diagram));
            self.scroll = None;
        }
    }

    pub fn select(&mut self, part: GraphSelection) {
        self.selected = part;
        self.is_loose = false;
    }

    pub fn select_towards(&mut self, direction: Direction) {
        let Some((_, diagram)) = &self.diagram else { return };
        let next = self.selected.neighbour(direction, self.graph(), &diagram.placement, &self.run_edges());
        self.select(next.unwrap_or(self.selected));
    }
}

/// Where a run is after this many steps.
pub fn configuration(run: &mut Run, steps: usize) -> Configuration {
    Configuration { terms: run.configuration(steps), read: run.read_by(steps) }
}

/// The graph from a configuration. Where that has too many edges to draw, the task is given fewer terms.
fn explore(task: &mut Task, start: Configuration) -> Graph {
    loop {
        let graph = Graph::starting_at(task, start.clone());
        if is_drawable(&graph) {
            return graph;
        }
        task.limits.reachable = graph.nodes.len() / 2;
    }
}

fn trail(run: &mut Run, first_step: usize, graph: &Graph, task: &Task) -> Vec<usize> {
    let mut trail = vec![0];
    let mut node = 0;
    // A run that is longer than that goes round a cycle.
    for step in first_step..first_step + graph.nodes.len() {
        if graph.nodes[node].edges.is_empty() {
            break;
        }
        run.reach(step + 1);
        if run.steps() <= step || !Rc::ptr_eq(run.language_at(step), &task.language) {
            break;
        }
        let Some(next) = graph.find(&configuration(run, step + 1)) else { break };
        if graph.edge_between(node, next).is_none() {
            break;
        }
        trail.push(next);
        node = next;
    }
    trail
}
