//! What LaTeX, Typst and Markdown each provide.

use crate::render::export::options::Options;
use crate::render::layout::Block;
use crate::syntax::Text;

/// How a typeset format writes each kind of thing.
pub struct Typesetter {
    pub opening: fn(&Options) -> String,
    pub closing: fn(&Options) -> &'static str,
    pub heading: fn(&str) -> String,
    pub prose: fn(&str) -> String,
    pub formula: fn(&Text, &Options) -> String,
    pub block: fn(&Block, &Options) -> String,
}
