//! Applying one rule: matching its patterns, running its side conditions, and building its terms.

pub mod alpha_conversion;
pub mod branching;
pub mod build;
pub mod coroutining;
pub mod decomposition;
pub mod fresh_names;
pub mod fresh_renaming;
pub mod labelling;
pub mod matcher;
pub mod membership;
pub mod narrowing;
pub mod operations;
pub mod partial;
pub mod restart;
pub mod unify;
