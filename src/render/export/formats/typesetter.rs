//! What a typeset format, such as LaTeX, has to provide.

use crate::render::layout::Block;
use crate::render::layout::graph::Diagram;
use crate::syntax::Text;

/// How a format writes each kind of thing. Each function must escape the user's text.
///
/// `standalone` asks for a whole document, and not for a fragment to paste into one.
pub struct Typesetter {
    pub widths: fn(standalone: bool) -> Widths,
    pub opening: fn(standalone: bool) -> String,
    pub closing: fn(standalone: bool) -> &'static str,
    pub heading: fn(&str) -> String,
    /// Sentences, in which terms stand between backquotes.
    pub prose: fn(&str) -> String,
    /// A line of mathematics. `math::set` divides it into words and symbols.
    pub formula: fn(&Text, standalone: bool) -> String,
    /// A derivation tree that has been cut to fit the page.
    pub block: fn(&Block, standalone: bool) -> String,
    pub graph: GraphStyle,
}

/// The columns to which things are fitted. `--width` overrides those of trees and formulas.
pub struct Widths {
    pub tree: usize,
    pub formula: usize,
    /// A longer word gets spaces at which the typesetter can break it.
    pub word: usize,
}

/// How a format draws a reduction graph.
pub enum GraphStyle {
    /// With lines and frames of its own. `picture.rs` says where they stand.
    Picture(fn(&Diagram, standalone: bool) -> String),
    /// By quoting the rows of characters that a terminal would show.
    Characters(fn(&[Text]) -> String),
}
