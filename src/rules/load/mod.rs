//! From the text of rule files to a signature and checked rules.

pub mod clauses;
pub mod generated;
pub mod grammar;
pub mod rules;
pub mod widen;
