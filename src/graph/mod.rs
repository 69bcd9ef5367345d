//! The configurations that one reaches by small steps, along every choice.

use rustc_hash::FxHashMap;

use crate::engine::{Halt, Listing};
use crate::term::{Term, nodes_built};

pub struct Graph {
    /// In the order of their distance from the start.
    pub nodes: Vec<Vec<Term>>,
    /// The node from which each was first reached.
    parents: Vec<usize>,
    /// The successors of each node that was explored.
    edges: Vec<Vec<usize>>,
    /// Why some nodes were not explored.
    pub halt: Option<Halt>,
}

/// The nodes that may be built for each term that may be explored.
const BUILT_PER_TERM: u64 = 40;

impl Graph {
    /// Explores at most this many configurations, none with more nodes than that.
    pub fn explore(start: Vec<Term>, most: usize, next: impl Fn(&[Term]) -> Listing<Vec<Term>>) -> Graph {
        let mut numbers = FxHashMap::from_iter([(start.clone(), 0)]);
        let mut graph = Graph { nodes: vec![start], parents: vec![0], edges: Vec::new(), halt: None };
        let built = nodes_built();
        while let Some(node) = graph.nodes.get(graph.edges.len()) {
            let is_near = graph.nodes.len() <= most
                && node.iter().all(|term| term.size() <= most)
                && nodes_built() - built <= BUILT_PER_TERM.saturating_mul(most as u64);
            let successors = match if is_near { next(node).complete() } else { Err(Halt::Reachable) } {
                Ok(successors) => successors,
                Err(halt) => return Graph { halt: Some(halt), ..graph },
            };
            let mut targets = Vec::new();
            for after in successors {
                let number = *numbers.entry(after.clone()).or_insert(graph.nodes.len());
                if number == graph.nodes.len() {
                    graph.nodes.push(after);
                    graph.parents.push(graph.edges.len());
                }
                targets.push(number);
            }
            graph.edges.push(targets);
        }
        graph
    }

    pub fn normal_forms(&self) -> Vec<usize> {
        (0..self.edges.len()).filter(|&node| self.edges[node].is_empty()).collect()
    }

    /// The nodes from the start to this one.
    pub fn way_to(&self, node: usize) -> Vec<usize> {
        let parent = |&node: &usize| (node > 0).then(|| self.parents[node]);
        let mut way: Vec<_> = std::iter::successors(Some(node), parent).collect();
        way.reverse();
        way
    }

    /// The nodes from the start to one that has come before.
    pub fn way_round(&self) -> Option<Vec<usize>> {
        // Nodes that lead to no circle are peeled off. From what is left, one can always go on.
        let mut is_peeled: Vec<_> = (0..self.nodes.len()).map(|node| node >= self.edges.len()).collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for node in (0..self.edges.len()).rev() {
                if !is_peeled[node] && self.edges[node].iter().all(|&next| is_peeled[next]) {
                    is_peeled[node] = true;
                    has_changed = true;
                }
            }
        }
        let mut way = vec![0];
        loop {
            let next = *self.edges.get(*way.last()?)?.iter().find(|&&next| !is_peeled[next])?;
            let comes_back = way.contains(&next);
            way.push(next);
            if comes_back {
                return Some(way);
            }
        }
    }
}
