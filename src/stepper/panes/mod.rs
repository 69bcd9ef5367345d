//! The panes of the screen. Nothing changes here but how far each is scrolled, and how high it is.
//!
//! Each file uses only those listed before it.

mod frame;

mod footer;
mod graph;
mod header;
mod practice_help;
mod term;
mod trace;
mod tree;

mod side;
mod term_pane;

mod quiz;
mod step;
mod texts;

mod dialog;

mod compose;

#[cfg(test)]
pub use practice_help::KEYS as PRACTICE_KEYS;
