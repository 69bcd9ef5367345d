//! Exploring the graph around the current step, and finding the run in it.

use std::rc::Rc;

use super::selection::GraphSelection;
use crate::engine::graph::{Configuration, Graph};
use crate::engine::{Halt, Limits, Run, Task, graph};
use crate::limits::{NEAREST_TERMS, STEPPER_TERMS, STEPPER_WORK};
use crate::render::layout::graph::{Captions, Diagram, DiagramRoom, Point, is_drawable};
use crate::stepper::interface::Direction;
use crate::stepper::session::navigator::Navigator;
use crate::syntax::{Error, Result};

pub struct GraphView {
    pub captions: Captions,
    /// The steps of the run before the graph's first node.
    pub first_step: usize,
    /// The nodes that the run passes from there on, as far as it stays in the graph.
    pub run_nodes: Vec<usize>,
    /// The index in `run_nodes` of the step on screen.
    pub current: usize,
    pub selected: GraphSelection,
    /// The first column and row in sight. With none, the view is set around the selection.
    pub scroll: Option<Point>,
    /// The wheel has moved the view away from the selection.
    pub is_scrolled_away: bool,
    /// The diagram of the last screen, and the room that it was made for.
    pub diagram: Option<(DiagramRoom, Diagram)>,
}

/// The average size that the terms of a graph may have, so that it opens at once.
const NODES_PER_TERM: usize = 2_000;
/// The room for a diagram on a screen of 80×24.
const SMALL_SCREEN: DiagramRoom = DiagramRoom { columns: 76, rows: 19 };
/// The terms that a graph opens with even if they do not fit there.
const FEWEST_TERMS: usize = 4;

impl GraphView {
    /// The whole graph, or else as many of its nearest terms as a small screen shows at once.
    pub fn opening(navigator: &mut Navigator, ascii: bool) -> Result<GraphView> {
        let mut view = GraphView::of(navigator, STEPPER_TERMS, ascii)?;
        while view.can_grow() && view.graph().nodes.len() > FEWEST_TERMS && !view.is_small() {
            let fewer = NEAREST_TERMS.min(view.graph().nodes.len() - 1);
            view = GraphView::of(navigator, fewer, ascii)?;
        }
        Ok(view)
    }

    fn is_small(&self) -> bool {
        self.graph().nodes.len() <= NEAREST_TERMS
            && Diagram::scrolling(&self.captions, SMALL_SCREEN).is_some_and(|diagram| diagram.is_whole_in(SMALL_SCREEN))
    }

    /// The graph of up to this many terms from where the rules last changed, or else from the step on screen.
    fn of(navigator: &mut Navigator, terms: usize, ascii: bool) -> Result<GraphView> {
        let index = navigator.scene.index;
        let mut task = navigator.task().clone();
        let Some(run) = &mut navigator.run else {
            let lack = graph::lack(&task).unwrap_or_default();
            let has_mode = task.language.small.is_some() && !task.judgment().is_step();
            return Err(Error::new(if has_mode { format!("{lack}; m changes the mode") } else { lack }));
        };
        // The limits grow with the number of terms, but never fall below the usual ones: a few terms may be large.
        let budget = terms.max(STEPPER_TERMS);
        let size = task.limits.size.min(NODES_PER_TERM.saturating_mul(budget));
        let work = STEPPER_WORK.saturating_mul(budget as u64);
        task.limits = Limits { reachable: terms, size, work, ..task.limits };
        task.input = run.task.input.clone();
        let switches = run.switches().into_iter().map(|(step, _)| step);
        let mut first_step = switches.filter(|&step| step <= index).max().unwrap_or(0);
        let mut explore_from = |step: usize| {
            let graph = explore(&mut task, configuration(run, step));
            let run_nodes = nodes_of_run(run, step, &graph, &task);
            (graph, run_nodes)
        };
        let explored = (index - first_step < terms).then(|| explore_from(first_step));
        let explored = explored.filter(|(_, run_nodes)| index - first_step < run_nodes.len());
        let (graph, run_nodes) = explored.unwrap_or_else(|| {
            first_step = index;
            explore_from(index)
        });
        let current = index - first_step;
        Ok(GraphView {
            captions: Captions::new(graph, task, navigator.printer.clone(), ascii),
            first_step,
            selected: GraphSelection::Node(run_nodes[current]),
            run_nodes,
            current,
            scroll: None,
            is_scrolled_away: false,
            diagram: None,
        })
    }

    pub fn graph(&self) -> &Graph {
        &self.captions.graph
    }

    /// The most terms that it may have.
    fn terms(&self) -> usize {
        self.captions.task.limits.reachable
    }

    /// The number of terms that doubles whichever limit has stopped the exploration.
    fn doubled_terms(&self) -> usize {
        let is_full = self.graph().halt == Some(Halt::Reachable);
        let budget = if is_full { self.terms() } else { self.terms().max(STEPPER_TERMS) };
        budget.saturating_mul(2)
    }

    /// Whether allowing more terms would show more.
    pub fn can_grow(&self) -> bool {
        matches!(self.graph().halt, Some(Halt::Reachable | Halt::Work | Halt::Size | Halt::Stopped))
    }

    /// Explores twice as far, and keeps the selected node.
    pub fn grow(&mut self, navigator: &mut Navigator, ascii: bool) -> Result<()> {
        if !self.can_grow() {
            let reason = self.graph().reason(&self.captions.task, &navigator.printer);
            return Err(Error::new(reason.unwrap_or_else(|| "this is the whole graph".into())));
        }
        let mut larger = GraphView::of(navigator, self.doubled_terms(), ascii)?;
        if larger.terms() <= self.terms() {
            return Err(Error::new("a larger graph cannot be drawn; `paso graph` lists it"));
        }
        if let GraphSelection::Node(node) = self.selected
            && let Some(same) = larger.graph().find(&self.graph().nodes[node].configuration)
        {
            larger.select(GraphSelection::Node(same));
        }
        *self = larger;
        Ok(())
    }

    /// The edges of the run, in its order.
    pub fn run_edges(&self) -> Vec<usize> {
        self.run_nodes.windows(2).filter_map(|pair| self.graph().edge_between(pair[0], pair[1])).collect()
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
        self.is_scrolled_away = false;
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

fn nodes_of_run(run: &mut Run, first_step: usize, graph: &Graph, task: &Task) -> Vec<usize> {
    let mut run_nodes = vec![0];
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
        run_nodes.push(next);
        node = next;
    }
    run_nodes
}
