//! Practice on the screen. `teach::practice` asks the questions and judges the answers.

pub mod keys;
pub mod quiz;
pub mod reload;
pub mod round;
