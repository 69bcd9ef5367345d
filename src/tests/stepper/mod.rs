//! The stepper, driven by its keys and read from its screens.

mod building;
mod graph_keys;
mod keys;
mod practice;
mod practice_everywhere;
mod screens;
#[cfg(unix)]
mod terminal;
mod typing;
mod web_page;
mod whole;
