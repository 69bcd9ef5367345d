//! Places on the grid. Columns count from the left, and rows from the top.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: usize,
    pub y: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Size {
    pub width: usize,
    pub height: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
}

/// Where the nodes and the edges of a graph are, in the graph's own order.
#[derive(Default)]
pub struct Placement {
    pub size: Size,
    pub nodes: Vec<Rect>,
    pub edges: Vec<Route>,
}

#[derive(Clone, Default)]
pub struct Route {
    /// The cells at which it starts, turns and ends, from the tail to the head. The first and the last touch its nodes.
    ///
    /// An edge from a node to itself has none: its label stands beside the node, and says so.
    pub points: Vec<Point>,
    /// It goes back up, to close a cycle.
    pub is_upward: bool,
    pub label: Rect,
}

impl Rect {
    /// The cells from one corner to the opposite one.
    pub fn between(one: Point, other: Point) -> Rect {
        let width = one.x.abs_diff(other.x) + 1;
        let height = one.y.abs_diff(other.y) + 1;
        Rect { x: one.x.min(other.x), y: one.y.min(other.y), width, height }
    }

    pub fn right(&self) -> usize {
        self.x + self.width
    }

    pub fn bottom(&self) -> usize {
        self.y + self.height
    }

    pub fn middle(&self) -> usize {
        self.x + self.width / 2
    }
}

impl Route {
    /// The line in units of cells, through their centres and from the very border of one node to that of the other.
    pub fn line(&self) -> Vec<[f64; 2]> {
        let centre = |point: &Point| [point.x as f64 + 0.5, point.y as f64 + 0.5];
        let mut line: Vec<_> = self.points.iter().map(centre).collect();
        let reach = if self.is_upward { -0.5 } else { 0.5 };
        if let (Some(&[tail_x, tail_y]), Some(&[head_x, head_y])) = (line.first(), line.last()) {
            line.insert(0, [tail_x, tail_y - reach]);
            line.push([head_x, head_y + reach]);
        }
        // A point in the middle of a straight stretch is no corner.
        let is_straight = |index: usize| {
            let has_neighbours = index > 0 && index + 1 < line.len();
            has_neighbours && (0..2).any(|axis| line[index - 1][axis] == line[index + 1][axis])
        };
        (0..line.len()).filter(|&index| !is_straight(index)).map(|index| line[index]).collect()
    }
}
