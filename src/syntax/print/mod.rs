//! The one printer. It writes each term by the form that reads it.

mod claim;
mod grouping;
mod printer;
mod request;
mod shared;
mod terms;
mod writer;

pub use printer::{Printer, Style};
pub use request::{Abbreviate, PrintOptions, Region};
