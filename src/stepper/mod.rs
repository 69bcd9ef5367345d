//! The stepper. It knows no terminal, clock or file: `interface.rs` is all that it shares with a back end.
//!
//! `events.rs` hands each event to a part of the state in `app.rs`, and `panes` turns that state into a screen.

mod actions;
pub mod app;
mod dialog_keys;
pub mod dialogs;
mod events;
pub mod grammar;
pub mod graph;
pub mod interface;
pub mod keymap;
mod panes;
pub mod practice;
mod screen;
pub mod session;
