//! What a course does with derivations: setting exercises, practising, grading, and testing theorems.

pub mod check;
pub mod endings;
pub mod generate;
pub mod grade;
pub mod practice;
