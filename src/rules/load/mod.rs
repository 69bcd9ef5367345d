//! From the text of rule files to a signature and checked rules.

pub mod file;
pub mod gather;
pub mod generated;
pub mod grammar;
pub mod widen;
