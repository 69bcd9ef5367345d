//! Applying one rule: matching its patterns, running its side conditions, and building its terms.

mod alpha_conversion;
mod branching;
mod build;
pub mod coroutining;
mod decomposition;
mod fresh_names;
pub mod fresh_renaming;
mod labelling;
pub mod matcher;
pub mod membership;
mod narrowing;
pub mod operations;
pub mod restart;
pub mod unify;
