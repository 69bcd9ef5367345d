//! The reduction graph: the configurations that one reaches by small steps, along every choice.

mod explore;
mod ways;

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Halt, Outcome};
use crate::rules::RuleId;
use crate::term::{Path, Term};
pub use explore::{derivation, lack};

#[derive(Clone, Default)]
pub struct Graph {
    /// In the order of their distance from the start, which is the first.
    pub nodes: Vec<GraphNode>,
    /// In the order of the nodes that they leave. Two nodes have at most one in each direction.
    pub edges: Vec<Edge>,
    /// Why some nodes are not explored.
    pub halt: Option<Halt>,
    /// Some step has more derivations than can be listed, so its edge may lack a rule.
    pub may_lack_rules: bool,
    numbers: FxHashMap<Configuration, usize>,
}

/// All that decides how a run goes on. What it has written does not, so that stands on the edges.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Configuration {
    /// The inputs of a step. Terms that are equal up to renaming compare as equal.
    pub terms: Vec<Term>,
    /// How many numbers of the input have been read.
    pub read: usize,
}

#[derive(Clone)]
pub struct GraphNode {
    pub configuration: Configuration,
    /// The edges that leave it.
    pub edges: Range<usize>,
    /// Whether those are sure to be all.
    pub is_explored: bool,
    /// What a normal form is, or `Waiting` where the input has run out.
    pub outcome: Option<Outcome>,
    /// The node from which it was first reached.
    parent: Option<usize>,
    /// The fewest steps that reach it.
    distance: usize,
}

#[derive(Clone)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// The steps that give it, in the order of the rules.
    pub reductions: Vec<Reduction>,
}

/// A step, without its congruence rules.
#[derive(Clone, PartialEq)]
pub struct Reduction {
    pub axiom: RuleId,
    pub redex: Path,
    pub label: Option<Term>,
}

impl GraphNode {
    pub fn is_normal_form(&self) -> bool {
        self.is_explored && self.edges.is_empty()
    }
}

impl Graph {
    fn new(start: Configuration) -> Graph {
        let mut graph = Graph::default();
        graph.add_node(start, None);
        graph
    }

    pub fn terms(&self, node: usize) -> &[Term] {
        &self.nodes[node].configuration.terms
    }

    pub fn find(&self, configuration: &Configuration) -> Option<usize> {
        self.numbers.get(configuration).copied()
    }

    pub fn edge_between(&self, from: usize, to: usize) -> Option<usize> {
        self.nodes[from].edges.clone().find(|&edge| self.edges[edge].to == to)
    }

    pub fn successors(&self, node: usize) -> impl Iterator<Item = usize> {
        self.edges[self.nodes[node].edges.clone()].iter().map(|edge| edge.to)
    }

    pub fn normal_forms(&self) -> Vec<usize> {
        (0..self.nodes.len()).filter(|&node| self.nodes[node].is_normal_form()).collect()
    }

    fn add_node(&mut self, configuration: Configuration, parent: Option<usize>) -> usize {
        let number = self.nodes.len();
        let distance = parent.map_or(0, |parent| self.nodes[parent].distance + 1);
        self.numbers.insert(configuration.clone(), number);
        self.nodes.push(GraphNode { configuration, edges: 0..0, is_explored: false, outcome: None, parent, distance });
        number
    }

    /// The edge between two nodes, which is added if it is new. The edges of one node are added together.
    fn join(&mut self, from: usize, to: usize) -> &mut Edge {
        if let Some(edge) = self.edge_between(from, to) {
            return &mut self.edges[edge];
        }
        let edge = self.edges.len();
        let first = edge - self.nodes[from].edges.len();
        self.nodes[from].edges = first..edge + 1;
        self.edges.push(Edge { from, to, reductions: Vec::new() });
        &mut self.edges[edge]
    }
}

/// The items without their repetitions, in the order in which they first come.
pub fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}
