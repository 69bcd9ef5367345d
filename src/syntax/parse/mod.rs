//! The one parser. It reads terms, rules and answers in any language, by that language's table of forms.
//!
//! ```text
//! words ─▶ senses ─search─▶ chart ─build─▶ term, or an ambiguity
//!                             └─ no reading ─▶ mistake
//! ```

mod ambiguity;
mod build;
mod chart;
mod costs;
mod diagnose;
mod lattice;
mod parser;
mod phrases;
mod search;

pub use parser::Parsed;
