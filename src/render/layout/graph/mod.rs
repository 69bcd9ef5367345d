//! A reduction graph drawn in layers, by the method of Sugiyama, Tagawa and Toda.
//!
//! Its phases are `layers` (cycle removal, layer assignment and crossing reduction), `coordinates` (horizontal
//! positions) and `routes` (the edges). Unlike in the usual method, everything stands on a grid of character cells,
//! which a terminal paints and other formats scale, and `fit` shortens the texts until the drawing has a given width.

mod captions;
pub mod coordinates;
mod fit;
mod geometry;
mod layers;
mod paint;
mod routes;

pub use captions::{Captions, NodeStatus};
pub use fit::{Diagram, DiagramRoom};
pub use geometry::{Placement, Point, Rect};
pub use layers::is_drawable;
pub use paint::Emphasis;
