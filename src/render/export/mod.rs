//! Results as text, JSON, typeset documents and web pages. `formats` has the table of formats.

mod configuration;
mod document;
mod ending;
mod formats;
mod graph;
pub mod json;
mod options;
mod player;
mod report;
mod rules;
mod trace;

pub use configuration::arrow;
pub use document::Document;
pub use ending::result;
pub use formats::Format;
#[cfg(feature = "terminal")]
pub use formats::text::{FontEffect, style};
pub use graph::{graph, graph_or_excerpt, is_plain};
pub use options::Options;
pub use report::{Report, Unfolding, one_of, side_type, title};
pub use rules::{courses, rules};
pub use trace::{Detail, counts, exercise, step, trace};
