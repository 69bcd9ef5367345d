//! Orthogonal edge routing, which also gives each layer its rows.
//!
//! The edges that leave a node form a fork: they share one vertical stem and one horizontal track, and each comes down
//! in a column of its own, its foot. No other lines run together, so every line can be followed.

use std::collections::BTreeSet;

use super::coordinates::{Sizes, Slot, arrange};
use super::geometry::{Placement, Point, Rect, Route, Size};
use super::layers::Layers;

/// The links that leave a vertex downward, or those that come up to it.
struct Fork {
    vertex: usize,
    is_upward: bool,
    links: Vec<usize>,
    /// The column in which each link comes down.
    feet: Vec<usize>,
    stem: usize,
    left: usize,
    right: usize,
    /// Its row among the tracks. A straight line needs none.
    track: Option<usize>,
}

struct Router<'a> {
    layers: &'a Layers,
    sizes: &'a Sizes,
    slots: Vec<Slot>,
    /// The column in which each link comes down, and its corners from the top.
    feet: Vec<usize>,
    corners: Vec<Vec<Point>>,
    placement: Placement,
}

/// Places a graph whose texts have these sizes. It is wider than `columns` only where a layer must be.
pub fn place(layers: &Layers, sizes: &Sizes, columns: usize) -> Placement {
    let slots = arrange(layers, sizes, columns);
    let mut feet = vec![0; layers.links.len()];
    for (vertex, slot) in layers.vertices.iter().zip(&slots) {
        for (&link, port) in vertex.above.iter().zip(&slot.ports) {
            feet[link] = slot.x + port.x;
        }
    }
    let placement = Placement {
        size: Size { width: slots.iter().map(|slot| slot.x + slot.width).max().unwrap_or(0), height: 0 },
        nodes: vec![Rect::default(); sizes.nodes.len()],
        edges: vec![Route::default(); sizes.labels.len()],
    };
    let mut router = Router { layers, sizes, slots, feet, corners: vec![Vec::new(); layers.links.len()], placement };
    let mut top = 0;
    for row in &layers.rows {
        let bottom = router.place_nodes(row, top);
        router.placement.size.height = bottom;
        top = router.route_below(row, top, bottom);
    }
    router.finish()
}

/// Places a graph that is one line with no rows between its nodes: each arrow stands before the node that it leads to.
pub fn place_in_column(layers: &Layers, sizes: &Sizes) -> Placement {
    let x = column_indent(layers, sizes);
    let mut placement = Placement { edges: vec![Route::default(); sizes.labels.len()], ..Placement::default() };
    for (node, size) in sizes.nodes.iter().enumerate() {
        let y = placement.size.height;
        let mut right = x + size.width;
        for &link in &layers.vertices[node].above {
            let edge = layers.links[link].edge;
            let label = Rect { x: 2, y, width: sizes.labels[edge], height: 1 };
            placement.edges[edge] = Route { points: vec![Point { x: 0, y }], is_upward: false, label };
        }
        if let Some(edge) = layers.loops[node] {
            placement.edges[edge].label = Rect { x: right + 1, y, width: sizes.labels[edge], height: 1 };
            right = placement.edges[edge].label.right();
        }
        placement.nodes.push(Rect { x, y, width: size.width, height: size.height });
        placement.size = Size { width: placement.size.width.max(right), height: y + size.height };
    }
    placement
}

/// The columns that the arrows of such a line take.
pub fn column_indent(layers: &Layers, sizes: &Sizes) -> usize {
    layers.links.iter().map(|link| sizes.labels[link.edge] + 4).max().unwrap_or(0)
}

impl Router<'_> {
    /// Places the nodes of a layer and their labels, and gives the first row under them.
    fn place_nodes(&mut self, row: &[usize], top: usize) -> usize {
        let mut bottom = top + 1;
        for &node in row.iter().filter(|&&vertex| self.layers.is_node(vertex)) {
            let slot = &self.slots[node];
            let body =
                Rect { x: slot.x + slot.body_x, y: top, width: slot.body_width, height: self.sizes.nodes[node].height };
            let mut label = |edge: usize, x: usize, y: usize| {
                self.placement.edges[edge].label = Rect { x, y, width: self.sizes.labels[edge], height: 1 };
            };
            for (&link, port) in self.layers.vertices[node].above.iter().zip(&slot.ports) {
                label(self.layers.links[link].edge, slot.x + port.label_x, top - 1);
            }
            if let Some(edge) = self.layers.loops[node] {
                label(edge, body.right() + 1, top);
            }
            self.placement.nodes[node] = body;
            bottom = bottom.max(body.bottom());
        }
        bottom
    }

    /// Routes the links under a layer that fills these rows, and gives the first row of the next.
    fn route_below(&mut self, row: &[usize], top: usize, bottom: usize) -> usize {
        let mut forks = self.forks(row);
        assign_tracks(&mut forks);
        let has_arrowheads = forks.iter().any(|fork| fork.is_upward && self.layers.is_node(fork.vertex));
        let first_track = bottom + usize::from(has_arrowheads);
        let last_row = first_track + forks.iter().filter_map(|fork| fork.track).max().map_or(0, |track| track + 1);
        for fork in &forks {
            for (&link, &foot) in fork.links.iter().zip(&fork.feet) {
                let corners = &mut self.corners[link];
                if self.layers.is_node(fork.vertex) {
                    corners.push(Point { x: fork.stem, y: self.placement.nodes[fork.vertex].bottom() });
                } else {
                    corners.push(Point { x: self.slots[fork.vertex].x, y: top });
                    corners.push(Point { x: fork.stem, y: top });
                }
                if let Some(track) = fork.track.filter(|_| foot != fork.stem) {
                    corners.push(Point { x: fork.stem, y: first_track + track });
                    corners.push(Point { x: foot, y: first_track + track });
                }
                corners.push(Point { x: foot, y: last_row });
            }
        }
        last_row + 1
    }

    fn forks(&self, row: &[usize]) -> Vec<Fork> {
        let below = |&vertex: &usize| self.layers.vertices[vertex].below.iter().copied();
        let mut taken: BTreeSet<usize> = row.iter().flat_map(below).map(|link| self.feet[link]).collect();
        let mut forks = Vec::new();
        for &vertex in row {
            for is_upward in [false, true] {
                let links: Vec<_> =
                    below(&vertex).filter(|&link| self.layers.links[link].is_upward == is_upward).collect();
                if links.is_empty() {
                    continue;
                }
                let feet: Vec<_> = links.iter().map(|&link| self.feet[link]).collect();
                let stem = self.stem(vertex, &feet, &taken);
                taken.insert(stem);
                let left = feet.iter().copied().fold(stem, usize::min);
                let right = feet.iter().copied().fold(stem, usize::max);
                forks.push(Fork { vertex, is_upward, links, feet, stem, left, right, track: None });
            }
        }
        forks
    }

    /// The column in which a fork leaves its vertex: over one of its own feet, or else in one that no other line has.
    fn stem(&self, vertex: usize, feet: &[usize], taken: &BTreeSet<usize>) -> usize {
        let slot = &self.slots[vertex];
        let start = slot.x + slot.body_x;
        let columns = start..start + slot.body_width.max(2);
        let middle = slot.middle();
        // A lone line may leave anywhere, but a fork looks like one only if it leaves near the middle.
        let reach = if feet.len() == 1 { slot.body_width } else { slot.body_width / 4 };
        let is_over_a_foot = |x: &usize| feet.contains(x) && x.abs_diff(middle) <= reach;
        let is_crowded = |x: usize| taken.contains(&(x + 1)) || (x > 0 && taken.contains(&(x - 1)));
        let is_node = self.layers.is_node(vertex);
        let open = columns.filter(|x| feet.contains(x) || !taken.contains(x));
        open.min_by_key(|&x| (!is_over_a_foot(&x), is_node && is_crowded(x), x.abs_diff(middle))).unwrap_or(middle)
    }

    fn finish(mut self) -> Placement {
        for (route, chain) in self.placement.edges.iter_mut().zip(&self.layers.chains) {
            route.points = chain.iter().flat_map(|&link| self.corners[link].iter().copied()).collect();
            route.points.dedup();
            route.is_upward = chain.iter().any(|&link| self.layers.links[link].is_upward);
            if route.is_upward {
                route.points.reverse();
            }
        }
        self.placement
    }
}

impl Fork {
    fn overlaps(&self, other: &Fork) -> bool {
        self.left <= other.right + 1 && other.left <= self.right + 1
    }

    /// The crossings of the two, if this one has the higher track.
    fn crossings_above(&self, other: &Fork) -> isize {
        let feet = self.feet.iter().filter(|&foot| (other.left..=other.right).contains(foot)).count();
        feet as isize + isize::from((self.left..=self.right).contains(&other.stem))
    }
}

/// Gives each fork that turns the highest track that is free. The one that gains most by a high track goes first.
fn assign_tracks(forks: &mut [Fork]) {
    let mut order: Vec<_> = (0..forks.len()).filter(|&fork| forks[fork].left < forks[fork].right).collect();
    order.sort_by_cached_key(|&index| {
        let fork = &forks[index];
        let others = forks.iter().filter(|other| other.left < other.right && fork.overlaps(other));
        others.map(|other| fork.crossings_above(other) - other.crossings_above(fork)).sum::<isize>()
    });
    for index in order {
        let overlapping = forks.iter().filter(|other| other.overlaps(&forks[index]));
        let used: BTreeSet<_> = overlapping.filter_map(|other| other.track).collect();
        forks[index].track = (0..).find(|track| !used.contains(track));
    }
}
