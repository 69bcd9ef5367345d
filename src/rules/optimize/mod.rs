//! Static analyses that make the search quick. They run when a language is loaded, and none may change an answer.
//!
//! `plan`, `instruction` and `numerals` hold the data that the machine reads. A `Language` contains that data, so they
//! do not import it. `planner` runs the analyses in the other files and fills the data in.

pub mod analysis;
mod direct_evaluation;
mod indexing;
pub mod instruction;
mod normal_forms;
mod numerals;
pub mod plan;
mod planner;
mod refocusing;
mod symbolic_execution;
mod tail_calls;
pub mod trust;
