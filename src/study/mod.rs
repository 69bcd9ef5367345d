//! What a course does with the rules besides running them: checking theorems, grading, setting exercises.

pub mod alpha;
pub mod check;
pub mod dice;
pub mod exercise;
pub mod generate;
pub mod grade;
pub mod grammar;
mod graph;
pub mod inhabit;
pub mod inspect;
mod instances;
pub mod practice;
pub mod property;
pub mod sets;
pub mod sketch;
pub mod trial;
pub mod typed;
