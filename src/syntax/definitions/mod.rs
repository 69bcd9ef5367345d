//! Definitions of terms and of types, which are unfolded on reading.

mod synonyms;
mod unfolding;

mod abbreviations;
mod terms;

pub use terms::{Definitions, defined_twice};
pub use unfolding::Written;
