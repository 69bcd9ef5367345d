//! What loading works out about the rules to make the search quick. None of it may change an answer.

pub mod analysis;
pub mod candidates;
pub mod direct_evaluation;
pub mod indexing;
pub mod instruction;
pub mod normal_forms;
pub mod numerals;
pub mod plan;
pub mod planner;
pub mod refocusing;
pub mod splitting;
pub mod symbolic_execution;
pub mod tail_calls;
pub mod trust;
