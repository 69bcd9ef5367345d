//! Grading, and the search for counterexamples.

mod check;
mod homework;
mod kernel;
mod marks;
mod planted;
mod stores;
