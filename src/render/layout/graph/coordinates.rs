//! Coordinate assignment. Each vertex gets a slot: the columns that it takes with the labels above it.
//!
//! Sweeps down and up the layers move each slot towards the mean of its neighbours. Slots that would then overlap are
//! set apart by the pool-adjacent-violators algorithm of isotonic regression.

use super::geometry::Size;
use super::layers::Layers;

/// How large the texts of a graph are.
pub struct Sizes {
    pub nodes: Vec<Size>,
    /// The columns of each edge's label.
    pub labels: Vec<usize>,
}

/// The room of a vertex. The other columns count from its `x`.
pub struct Slot {
    pub x: usize,
    pub width: usize,
    pub body_x: usize,
    pub body_width: usize,
    /// One for each link from above.
    pub ports: Vec<Port>,
}

/// Where a link comes down, and where its label starts.
pub struct Port {
    pub x: usize,
    pub label_x: usize,
}

/// The columns between two slots.
const GAP: usize = 2;
/// A node has room for two lines to leave it, wherever others come down.
const NARROWEST: usize = 4;
/// Passes that move each slot towards its neighbours.
const SWEEPS: usize = 7;

impl Slot {
    pub fn of(layers: &Layers, vertex: usize, sizes: &Sizes) -> Slot {
        if !layers.is_node(vertex) {
            // A dummy vertex has a second column, to step aside where another line comes down under it.
            return Slot { x: 0, width: 2, body_x: 0, body_width: 1, ports: vec![Port { x: 0, label_x: 0 }] };
        }
        let text = sizes.nodes[vertex].width.max(NARROWEST);
        let links = &layers.vertices[vertex].above;
        let labels: Vec<_> = links.iter().map(|&link| sizes.labels[layers.links[link].edge]).collect();
        let mut strides: Vec<_> = labels.iter().map(|&label| if label == 0 { 2 } else { label + 4 }).collect();
        strides.pop();
        // Over a narrow node the first label goes to the left of its line, which brings the lines together.
        let mut left_label = 0;
        if !strides.is_empty() && labels[0] > 0 && strides.iter().sum::<usize>() >= text {
            left_label = labels[0] + 1;
            strides[0] = 2;
        }
        let span = strides.iter().sum::<usize>() + 1;
        let body_width = text.max(span);
        let inset = (body_width - span) / 2;
        let body_x = left_label.saturating_sub(inset);
        let mut width = body_x + body_width + layers.loops[vertex].map_or(0, |edge| sizes.labels[edge] + 1);
        let mut ports = Vec::new();
        let mut x = body_x + inset;
        for (index, &label) in labels.iter().enumerate() {
            let label_x = if index == 0 && left_label > 0 { x - left_label } else { x + 2 };
            if label > 0 {
                width = width.max(label_x + label);
            }
            ports.push(Port { x, label_x });
            x += strides.get(index).unwrap_or(&0);
        }
        Slot { x: 0, width, body_x, body_width, ports }
    }

    /// The column of the picture from which its lines would best leave.
    pub fn middle(&self) -> usize {
        self.x + self.body_x + (self.body_width - 1) / 2
    }
}

/// The fewest columns in which a layer fits.
pub fn layer_width(layers: &Layers, layer: usize, sizes: &Sizes) -> usize {
    let widths = layers.rows[layer].iter().map(|&vertex| Slot::of(layers, vertex, sizes).width + GAP);
    widths.sum::<usize>() - GAP
}

/// The slot of each vertex, within these columns or else those of the widest layer.
pub fn arrange(layers: &Layers, sizes: &Sizes, columns: usize) -> Vec<Slot> {
    let mut slots: Vec<_> = (0..layers.vertices.len()).map(|vertex| Slot::of(layers, vertex, sizes)).collect();
    let widths: Vec<_> = (0..layers.rows.len()).map(|layer| layer_width(layers, layer, sizes)).collect();
    let widest = widths.iter().copied().max().unwrap_or(0);
    let columns = columns.clamp(widest, 2 * widest);
    for (row, width) in layers.rows.iter().zip(widths) {
        let mut x = (columns - width) / 2;
        for &vertex in row {
            slots[vertex].x = x;
            x += slots[vertex].width + GAP;
        }
    }
    for sweep in 0..SWEEPS {
        let is_downward = sweep % 2 == 0;
        for turn in 0..layers.rows.len() {
            let row = &layers.rows[if is_downward { turn } else { layers.rows.len() - 1 - turn }];
            let targets: Vec<_> = row.iter().map(|&vertex| target(layers, &slots, vertex, is_downward)).collect();
            pool_adjacent_violators(row, &targets, columns, &mut slots);
        }
    }
    let margin = slots.iter().map(|slot| slot.x).min().unwrap_or(0);
    for slot in &mut slots {
        slot.x -= margin;
    }
    slots
}

/// The `x` at which the links of a vertex to the layer above, or else to that below, would be the straightest.
fn target(layers: &Layers, slots: &[Slot], vertex: usize, looks_up: bool) -> isize {
    let slant = |link: &usize| {
        let ends = &layers.links[*link];
        let port = layers.vertices[ends.lower].above.iter().position(|other| other == link).unwrap_or(0);
        let foot = slots[ends.lower].x + slots[ends.lower].ports[port].x;
        foot as isize - slots[ends.upper].middle() as isize
    };
    let links = if looks_up { &layers.vertices[vertex].above } else { &layers.vertices[vertex].below };
    let mean = links.iter().map(slant).sum::<isize>().checked_div(links.len() as isize).unwrap_or(0);
    slots[vertex].x as isize + if looks_up { -mean } else { mean }
}

/// Slots that touch, and so move together.
struct Pool {
    slots: isize,
    /// The sum of the free columns that each would like to have on its left.
    targets: isize,
}

/// Puts the slots of a layer as near to their targets as they can be without overlapping, by pooling those that push.
fn pool_adjacent_violators(row: &[usize], targets: &[isize], columns: usize, slots: &mut [Slot]) {
    let mut pools: Vec<Pool> = Vec::new();
    let mut taken = 0;
    for (&vertex, target) in row.iter().zip(targets) {
        let mut pool = Pool { slots: 1, targets: target - taken as isize };
        while let Some(left) = pools.pop_if(|left| left.targets * pool.slots > pool.targets * left.slots) {
            pool.slots += left.slots;
            pool.targets += left.targets;
        }
        pools.push(pool);
        taken += slots[vertex].width + GAP;
    }
    let free = (columns + GAP - taken) as isize;
    let shifts = pools.iter().flat_map(|pool| (0..pool.slots).map(|_| (pool.targets / pool.slots).clamp(0, free)));
    let mut x = 0;
    for (&vertex, shift) in row.iter().zip(shifts) {
        slots[vertex].x = x + shift as usize;
        x += slots[vertex].width + GAP;
    }
}
