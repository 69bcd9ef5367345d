//! Paths and cycles in a graph. They are called ways here, since a `Path` is a place in a term.
//!
//! Nothing here recurses, since a graph may be one long line.

use std::collections::VecDeque;

use super::Graph;

impl Graph {
    /// A shortest way from the start to this node.
    pub fn way_to(&self, node: usize) -> Vec<usize> {
        let mut way: Vec<_> = std::iter::successors(Some(node), |&node| self.nodes[node].parent).collect();
        way.reverse();
        way
    }

    /// A shortest way from one node to another, found breadth first from its end.
    pub fn way_between(&self, from: usize, to: usize) -> Option<Vec<usize>> {
        let predecessors = self.predecessors();
        let mut onward = vec![None; self.nodes.len()];
        let mut pending = VecDeque::from([to]);
        while let Some(node) = pending.pop_front() {
            if node == from {
                return Some(std::iter::successors(Some(from), |&node| onward[node]).collect());
            }
            for &before in &predecessors[node] {
                if before != to && onward[before].is_none() {
                    onward[before] = Some(node);
                    pending.push_back(before);
                }
            }
        }
        None
    }

    /// A lasso: a way from the start whose last node has come before, if there is a cycle.
    pub fn way_round(&self) -> Option<Vec<usize>> {
        // Nodes that lead to no cycle are peeled off. From what is left, one can always go on.
        let mut is_peeled = vec![false; self.nodes.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for node in (0..self.nodes.len()).rev() {
                if !is_peeled[node] && self.successors(node).all(|next| is_peeled[next]) {
                    is_peeled[node] = true;
                    has_changed = true;
                }
            }
        }
        let mut way = vec![0];
        loop {
            let next = self.successors(*way.last()?).find(|&next| !is_peeled[next])?;
            let comes_back = way.contains(&next);
            way.push(next);
            if comes_back {
                return Some(way);
            }
        }
    }

    /// For each edge, whether it lies on a cycle: whether its ends reach each other (Kosaraju's method).
    pub fn edges_on_cycles(&self) -> Vec<bool> {
        let predecessors = self.predecessors();
        let mut components = vec![None; self.nodes.len()];
        for root in self.finishing_order().into_iter().rev() {
            let mut pending = vec![root];
            while let Some(node) = pending.pop() {
                if components[node].is_none() {
                    components[node] = Some(root);
                    pending.extend(&predecessors[node]);
                }
            }
        }
        self.edges.iter().map(|edge| components[edge.from] == components[edge.to]).collect()
    }

    /// For each node, whether it can come back to itself.
    pub fn nodes_on_cycles(&self) -> Vec<bool> {
        let edges = self.edges_on_cycles();
        self.nodes.iter().map(|node| edges[node.edges.clone()].contains(&true)).collect()
    }

    fn predecessors(&self) -> Vec<Vec<usize>> {
        let mut predecessors = vec![Vec::new(); self.nodes.len()];
        for edge in &self.edges {
            predecessors[edge.to].push(edge.from);
        }
        predecessors
    }

    /// The nodes in depth-first postorder. Only a back edge, which closes a cycle, leads to a later one.
    pub fn finishing_order(&self) -> Vec<usize> {
        let mut order = Vec::new();
        let mut is_seen = vec![false; self.nodes.len()];
        is_seen[0] = true;
        let mut open = vec![(0, self.successors(0))];
        while let Some((node, successors)) = open.last_mut() {
            match successors.find(|&next| !is_seen[next]) {
                Some(next) => {
                    is_seen[next] = true;
                    open.push((next, self.successors(next)));
                }
                None => {
                    order.push(*node);
                    open.pop();
                }
            }
        }
        order
    }
}
