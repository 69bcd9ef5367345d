//! The one printer. It writes each term by the form that reads it.

mod claim;
mod options;
mod parentheses;
mod printer;
mod shared;
mod terms;
mod writer;

pub use options::{Abbreviate, PrintOptions, Region};
pub use printer::{Printer, Style};
