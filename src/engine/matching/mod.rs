//! Applying one rule: matching its patterns, running its side conditions, and building its terms.

pub mod build;
pub mod doubts;
pub mod fresh;
pub mod holes;
pub mod matcher;
pub mod membership;
pub mod narrow;
pub mod operations;
pub mod partial;
pub mod picking;
pub mod renaming;
pub mod settle;
pub mod unify;
pub mod waiting;
pub mod ways;
