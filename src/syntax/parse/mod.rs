//! The one parser. It reads terms, rules and answers in any language, by that language's table of forms.
//!
//! ```text
//! words ─▶ senses ─search─▶ chart ─build─▶ term, or an ambiguity
//!                             └─ no reading ─▶ mistake
//! ```

// Finding the readings.
mod senses;

mod chart;

mod costs;

mod search;

// Making terms of them.
mod ambiguity;
mod build;
mod parser;

// Saying why there is none.
mod offers;
mod stop;

mod misfit;
mod missing;
mod unknown;

mod mistake;

// What is asked of it.
mod phrases;

pub use parser::Parsed;
