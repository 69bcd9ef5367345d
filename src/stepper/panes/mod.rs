//! The panes of the screen. Nothing changes here but how far each is scrolled, and how high it is.
//!
//! Each file uses only those listed before it.

mod compose;
mod dialog;
mod footer;
mod frame;
mod graph;
mod header;
mod practice_help;
mod quiz;
mod side;
mod step;
mod term;
mod term_pane;
mod texts;
mod trace;
mod tree;

#[cfg(test)]
pub use practice_help::KEYS as PRACTICE_KEYS;
