//! Results as text, JSON and typeset documents.

mod document;
mod ending;
pub mod grades;
mod graph;
mod html;
pub mod json;
mod latex;
mod markdown;
mod math;
mod parse;
mod report;
mod rules;
mod text;
mod trace;
mod typst;

pub use document::{Document, Format, Options};
pub use ending::result;
pub use graph::{graph, is_plain};
pub use parse::{parse, parse_fields};
pub use report::{Report, Unfolding, side_type, title};
pub use rules::{courses, rules};
pub use text::style;
pub use trace::{Detail, arrow, counts, step, trace};
