//! What loading works out about the rules to make the search quick. None of it may change an answer.

pub mod analysis;
pub mod candidates;
pub mod facts;
pub mod normal;
pub mod numerals;
pub mod outline;
pub mod plan;
pub mod planner;
pub mod program;
pub mod shortcut;
pub mod splitting;
pub mod tail;
pub mod transparent;
pub mod trust;
