//! A reduction graph's diagram measured in points from its top left, for the formats that draw it themselves.

use crate::render::layout::graph::{Diagram, Point, Rect};
use crate::syntax::Text;

/// The size of a cell, in points.
const COLUMN: f64 = 5.0;
const ROW: f64 = 15.0;
/// The points between the frame of a node and its text, on each side.
const PADDING: f64 = 3.0;

pub struct PlacedText<'d> {
    pub text: &'d Text,
    pub area: Area,
    /// The label of an edge is small, and starts beside its line. The text of a node is centred.
    pub is_label: bool,
}

pub struct Area {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Area {
    fn of(rect: &Rect) -> Area {
        let [x, y, width, height] = [rect.x, rect.y, rect.width, rect.height].map(|cells| cells as f64);
        Area { x: PADDING + x * COLUMN, y: y * ROW, width: width * COLUMN, height: height * ROW }
    }

    /// The area of the frame around some cells.
    pub fn around(rect: &Rect) -> Area {
        let inside = Area::of(rect);
        Area { x: inside.x - PADDING, width: inside.width + 2.0 * PADDING, ..inside }
    }
}

pub fn texts(diagram: &Diagram) -> Vec<PlacedText<'_>> {
    let mut all = Vec::new();
    for (body, lines) in diagram.placement.nodes.iter().zip(&diagram.nodes) {
        for (row, text) in lines.iter().enumerate() {
            let area = Area::of(&Rect { y: body.y + row, height: 1, ..*body });
            all.push(PlacedText { text, area, is_label: false });
        }
    }
    for (route, text) in diagram.placement.edges.iter().zip(&diagram.labels) {
        if text.width() > 0 {
            all.push(PlacedText { text, area: Area::of(&route.label), is_label: true });
        }
    }
    all
}

/// The corners of each line.
pub fn lines(diagram: &Diagram) -> impl Iterator<Item = Vec<[f64; 2]>> {
    let routes = diagram.placement.edges.iter().filter(|route| !route.points.is_empty());
    routes.map(|route| route.line().into_iter().map(|[x, y]| [PADDING + x * COLUMN, y * ROW]).collect())
}

/// The centre of each dot at which a line forks.
pub fn dots(diagram: &Diagram) -> impl Iterator<Item = [f64; 2]> {
    let centre = |Point { x, y }| [PADDING + (x as f64 + 0.5) * COLUMN, (y as f64 + 0.5) * ROW];
    diagram.junctions().into_iter().map(centre)
}
