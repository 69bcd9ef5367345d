//! Horizontal positions for the judgments of a tree, by one-dimensional compaction with difference constraints.
//!
//! Each constraint says that one judgment starts at least so far right of another. Bellman–Ford relaxation solves them
//! twice, with the tree pushed to the left and to the right. The mean of the two solutions meets the constraints too,
//! and centres the tree. As in Reingold and Tilford's drawings, only neighbours in one row keep each other away, so a
//! wide row may overhang another subtree. Unlike there, a subtree is not rigid.

use std::ops::Range;

/// A judgment or a side condition, in a list in pre-order.
#[derive(Clone, Copy)]
pub struct NodeBox {
    pub depth: usize,
    pub width: usize,
    /// The columns that its rule's name takes after its bar.
    pub label: usize,
}

pub struct Packing {
    /// Where each judgment starts.
    pub columns: Vec<usize>,
    /// The bar over each judgment, which spans it and its premises.
    pub bars: Vec<Range<usize>>,
    pub width: usize,
}

/// The least space between two premises, and between a rule's name and the next bar.
pub const GAP: usize = 3;
const LABEL_GAP: usize = 2;

/// `right` starts at least `distance` columns after `left` does.
struct MinimumDistance {
    left: usize,
    right: usize,
    distance: isize,
}

/// A judgment's first and last premise. If it has none, both are the judgment itself.
#[derive(Clone, Copy)]
struct PremiseRange {
    first: usize,
    last: usize,
    /// The width of the premises when they stand as close as they may.
    tightest: usize,
}

/// Centres the tree on its judgments where `room` allows, and else makes room for the names of the rules too.
pub fn pack(shapes: &[NodeBox], room: usize) -> Packing {
    let spans = spans(shapes);
    let constraints = constraints(shapes, &spans);
    let from_left = relax(vec![0; shapes.len()], &constraints, |constraint| (constraint.left, constraint.right));
    let halfway = |to_right_edge: Vec<isize>| {
        let from_right = relax(to_right_edge, &constraints, |constraint| (constraint.right, constraint.left));
        let middles: Vec<_> =
            from_left.iter().zip(from_right).map(|(left, right)| (left - right).div_euclid(2)).collect();
        let least = middles.iter().copied().min().unwrap_or(0);
        Packing::at(middles.into_iter().map(|middle| middle.abs_diff(least)).collect(), shapes, &spans)
    };
    let mut to_right_edge: Vec<_> = shapes.iter().map(|shape| shape.width as isize).collect();
    let centred = halfway(to_right_edge.clone());
    if centred.width <= room {
        return centred;
    }
    for (index, span) in spans.iter().enumerate() {
        for end in [index, span.last] {
            to_right_edge[end] = to_right_edge[end].max((shapes[end].width + shapes[index].label) as isize);
        }
    }
    halfway(to_right_edge)
}

fn spans(shapes: &[NodeBox]) -> Vec<PremiseRange> {
    let mut spans: Vec<_> =
        (0..shapes.len()).map(|index| PremiseRange { first: index, last: index, tightest: 0 }).collect();
    let mut ancestors: Vec<usize> = Vec::new();
    for (index, shape) in shapes.iter().enumerate() {
        ancestors.truncate(shape.depth);
        if let Some(&parent) = ancestors.last() {
            let span = &mut spans[parent];
            if span.first == parent {
                span.first = index;
            } else {
                span.tightest += gap_after(&shapes[span.last]);
            }
            span.last = index;
            span.tightest += shape.width;
        }
        ancestors.push(index);
    }
    spans
}

fn gap_after(shape: &NodeBox) -> usize {
    GAP.max(shape.label + LABEL_GAP)
}

fn constraints(shapes: &[NodeBox], spans: &[PremiseRange]) -> Vec<MinimumDistance> {
    let width = |index: usize| shapes[index].width as isize;
    let mut constraints = Vec::new();
    let mut last_at_depth: Vec<usize> = Vec::new();
    for (index, (shape, span)) in shapes.iter().zip(spans).enumerate() {
        // A bar keeps clear of the bar before it. So does a leaf, or its neighbour's bar would seem to be its own.
        if let Some(before) = last_at_depth.get_mut(shape.depth) {
            for left in [*before, spans[*before].last] {
                for right in [index, span.first] {
                    let distance = width(left) + gap_after(&shapes[*before]) as isize;
                    constraints.push(MinimumDistance { left, right, distance });
                }
            }
            *before = index;
        } else {
            last_at_depth.push(index);
        }
        // A conclusion sticks out beyond its premises only by as much as it is wider.
        if span.first != index {
            let excess = shape.width.saturating_sub(span.tightest) as isize;
            constraints.push(MinimumDistance { left: span.first, right: index, distance: -excess });
            let distance = width(index) - width(span.last) - excess;
            constraints.push(MinimumDistance { left: index, right: span.last, distance });
        }
    }
    constraints
}

/// Raises the distances from an edge until they meet the constraints. `ends` says which end of one pushes which.
fn relax(
    mut distances: Vec<isize>,
    constraints: &[MinimumDistance],
    ends: impl Fn(&MinimumDistance) -> (usize, usize),
) -> Vec<isize> {
    // The constraints can be met, by giving each subtree a box of its own, so this ends.
    let mut has_moved = true;
    while std::mem::take(&mut has_moved) {
        for constraint in constraints.iter().chain(constraints.iter().rev()) {
            let (pusher, pushed) = ends(constraint);
            if distances[pushed] < distances[pusher] + constraint.distance {
                distances[pushed] = distances[pusher] + constraint.distance;
                has_moved = true;
            }
        }
    }
    distances
}

impl Packing {
    fn at(columns: Vec<usize>, shapes: &[NodeBox], spans: &[PremiseRange]) -> Packing {
        let end = |index: usize| columns[index] + shapes[index].width;
        let bar = |(index, span): (usize, &PremiseRange)| {
            columns[index].min(columns[span.first])..end(index).max(end(span.last))
        };
        let bars: Vec<_> = spans.iter().enumerate().map(bar).collect();
        let width = bars.iter().zip(shapes).map(|(bar, shape)| bar.end + shape.label).max().unwrap_or(0);
        Packing { columns, bars, width }
    }
}
