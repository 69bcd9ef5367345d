//! Derivations as something to look at. `layout` decides where things stand, and `export` writes them in a format.

pub mod export;
pub mod layout;
