//! What is drawn and exported.

mod exports;
mod graph;
#[cfg(unix)]
mod terminal;
mod web_page;
