//! Definitions of terms and of types, which are unfolded on reading.

mod abbreviations;
mod synonyms;
mod terms;
mod unfolding;

pub use terms::{Definitions, defined_twice};
pub use unfolding::DefinitionSides;
