//! Results as text, JSON, typeset documents and web pages.
//!
//! Each file uses only those before it. The blank lines keep them in that order.

mod options;

mod math;
mod text;
mod typesetter;

mod latex;
mod markdown;
mod typst;

mod html;

mod configuration;
mod document;
mod report;

mod ending;
pub mod grades;
pub mod json;
mod parse;
mod player;
mod rules;
mod trace;

mod graph;

pub use configuration::arrow;
pub use document::Document;
pub use ending::result;
pub use graph::{graph, graph_or_excerpt, is_plain};
pub use options::{Format, Options};
pub use parse::{parse, parse_fields};
pub use report::{Report, Unfolding, one_of, side_type, title};
pub use rules::{courses, rules};
pub use text::style;
pub use trace::{Detail, counts, exercise, step, trace};
