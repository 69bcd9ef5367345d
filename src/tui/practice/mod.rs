//! Practice on the screen: a round of terms, the questions on one derivation, and the keys that answer them.

mod help;
mod keys;
mod quiz;
mod round;
mod saved;

#[cfg(test)]
pub use help::KEYS;
pub use quiz::{Quiz, Stage};
pub use round::Round;
