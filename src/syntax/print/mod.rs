//! The one printer. It writes each term by the form that reads it.

mod printer;
mod request;

mod grouping;
mod shared;
mod writer;

mod terms;

mod claim;

pub use printer::{Printer, Style};
pub use request::{Abbreviate, Region, Request};
