//! The first phases of Sugiyama's method, in which sizes play no part.
//!
//! The back edges of a depth-first search are reversed, and layers are assigned by longest path. An edge gets a dummy
//! vertex in each layer that it passes through. Crossings are then reduced by the barycentre heuristic.

use crate::engine::graph::Graph;
use crate::limits::DRAWN_PLACES;

pub struct Layers {
    /// The graph's nodes under their own numbers, and then a dummy for each layer that an edge passes through.
    pub vertices: Vec<Vertex>,
    /// The vertices of each layer, from left to right.
    pub rows: Vec<Vec<usize>>,
    pub links: Vec<LayerEdge>,
    /// For each edge, its links from the top down. An edge from a node to itself has none.
    pub chains: Vec<Vec<usize>>,
    /// For each node, its edge to itself.
    pub loops: Vec<Option<usize>>,
}

#[derive(Clone, Default)]
pub struct Vertex {
    pub layer: usize,
    /// The links from the layer above, from left to right.
    pub above: Vec<usize>,
    pub below: Vec<usize>,
}

/// The part of an edge between one layer and the next.
pub struct LayerEdge {
    pub edge: usize,
    pub upper: usize,
    pub lower: usize,
    pub is_upward: bool,
}

/// Passes over the layers, down and up in turn.
const SWEEPS: usize = 8;

pub fn is_drawable(graph: &Graph) -> bool {
    let ranks = ranks(graph);
    let links: usize = graph.edges.iter().map(|edge| ranks[edge.from].abs_diff(ranks[edge.to])).sum();
    graph.nodes.len() + links <= DRAWN_PLACES
}

impl Layers {
    /// Fails for a graph that is too large to draw.
    pub fn of(graph: &Graph) -> Option<Layers> {
        let ranks = is_drawable(graph).then(|| ranks(graph))?;
        let mut layers = Layers {
            vertices: ranks.iter().map(|&layer| Vertex { layer, ..Vertex::default() }).collect(),
            rows: vec![Vec::new(); ranks.iter().max().map_or(0, |last| last + 1)],
            links: Vec::new(),
            chains: vec![Vec::new(); graph.edges.len()],
            loops: vec![None; graph.nodes.len()],
        };
        for (number, edge) in graph.edges.iter().enumerate() {
            layers.add_edge(number, edge.from, edge.to);
        }
        for (number, vertex) in layers.vertices.iter().enumerate() {
            layers.rows[vertex.layer].push(number);
        }
        layers.reduce_crossings();
        Some(layers)
    }

    pub fn is_node(&self, vertex: usize) -> bool {
        vertex < self.loops.len()
    }

    /// Whether each node leads to the next, and to no other.
    pub fn is_line(&self) -> bool {
        self.rows.iter().all(|row| row.len() == 1) && self.links.iter().all(|link| !link.is_upward)
    }

    fn add_edge(&mut self, edge: usize, from: usize, to: usize) {
        if from == to {
            self.loops[from] = Some(edge);
            return;
        }
        let is_upward = self.vertices[to].layer < self.vertices[from].layer;
        let (mut upper, bottom) = if is_upward { (to, from) } else { (from, to) };
        for layer in self.vertices[upper].layer + 1..=self.vertices[bottom].layer {
            let mut lower = bottom;
            if layer < self.vertices[bottom].layer {
                lower = self.vertices.len();
                self.vertices.push(Vertex { layer, ..Vertex::default() });
            }
            let link = self.links.len();
            self.links.push(LayerEdge { edge, upper, lower, is_upward });
            self.vertices[upper].below.push(link);
            self.vertices[lower].above.push(link);
            self.chains[edge].push(link);
            upper = lower;
        }
    }

    /// The vertices that one is linked to in the layer above, or else in the layer below.
    fn neighbours(&self, vertex: usize, is_above: bool) -> impl Iterator<Item = usize> {
        let Vertex { above, below, .. } = &self.vertices[vertex];
        let links = if is_above { above } else { below };
        links.iter().map(move |&link| if is_above { self.links[link].upper } else { self.links[link].lower })
    }

    /// Sorts each layer by where its neighbours are, and keeps the order that had the fewest crossings.
    fn reduce_crossings(&mut self) {
        let mut best = self.rows.clone();
        let mut fewest = self.crossings();
        for sweep in 0..SWEEPS {
            if fewest == 0 {
                break;
            }
            self.sweep(sweep % 2 == 0);
            let crossings = self.crossings();
            if crossings < fewest {
                fewest = crossings;
                best = self.rows.clone();
            }
        }
        self.rows = best;
        let places = self.places();
        for vertex in &mut self.vertices {
            vertex.above.sort_by_key(|&link| places[self.links[link].upper]);
        }
    }

    fn sweep(&mut self, is_downward: bool) {
        let mut places = self.places();
        for turn in 0..self.rows.len() {
            let layer = if is_downward { turn } else { self.rows.len() - 1 - turn };
            let barycentre = |vertex: usize| {
                let count = self.neighbours(vertex, is_downward).count();
                let sum: usize = self.neighbours(vertex, is_downward).map(|other| places[other]).sum();
                (1_000 * sum).checked_div(count).unwrap_or(1_000 * places[vertex])
            };
            let mut row = self.rows[layer].clone();
            row.sort_by_cached_key(|&vertex| barycentre(vertex));
            for (place, &vertex) in row.iter().enumerate() {
                places[vertex] = place;
            }
            self.rows[layer] = row;
        }
    }

    /// For each vertex, how many stand to its left.
    fn places(&self) -> Vec<usize> {
        let mut places = vec![0; self.vertices.len()];
        for (place, &vertex) in self.rows.iter().flat_map(|row| row.iter().enumerate()) {
            places[vertex] = place;
        }
        places
    }

    fn crossings(&self) -> usize {
        let places = self.places();
        let mut crossings = 0;
        for row in &self.rows {
            // The lower ends of the links that start further left, in order.
            let mut ends: Vec<usize> = Vec::new();
            for &vertex in row {
                let mut lower_ends: Vec<_> = self.neighbours(vertex, false).map(|lower| places[lower]).collect();
                lower_ends.sort_unstable();
                for end in lower_ends {
                    let place = ends.partition_point(|&other| other <= end);
                    crossings += ends.len() - place;
                    ends.insert(place, end);
                }
            }
        }
        crossings
    }
}

/// The layer of each node: the length of the longest way to it that closes no cycle.
fn ranks(graph: &Graph) -> Vec<usize> {
    let mut ranks = vec![0; graph.nodes.len()];
    let mut is_ranked = vec![false; graph.nodes.len()];
    for node in graph.finishing_order().into_iter().rev() {
        is_ranked[node] = true;
        for next in graph.successors(node).filter(|&next| !is_ranked[next]) {
            ranks[next] = ranks[next].max(ranks[node] + 1);
        }
    }
    ranks
}
