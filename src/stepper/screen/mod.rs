//! What all panes are drawn with. Nothing here knows what they show.

pub mod builder;
pub mod heights;
pub mod help;
pub mod lines;
pub mod pane_state;
