//! A reduction graph as a picture in layers, after Sugiyama, Tagawa and Toda.
//!
//! Everything stands on a grid of character cells, which a terminal paints and other formats scale.
//! Each file uses only those listed before it.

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
