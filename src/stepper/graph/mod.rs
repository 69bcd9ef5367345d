//! The reduction graph around the current run, with a node or an edge selected.

pub mod keys;
mod reroute;
pub mod selection;
pub mod view;
