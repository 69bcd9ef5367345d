//! The reduction graph of a walk, with the run in it and a node or an edge selected.
//!
//! Each file uses only those listed before it.

mod part;
mod steer;
mod view;

pub use part::{Direction, GraphSelection};
pub use view::GraphView;
