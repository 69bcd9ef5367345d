//! Terms made from a language: all of one size, at random, of a given type, or fit for an exercise.

pub mod exercise;
mod from_rule;
mod generator;
pub mod inhabit;
mod instances;
mod random;
pub mod sets;
mod typed;

#[cfg(test)]
pub use from_rule::built_from;
pub use generator::Generator;
pub(super) use generator::{constants, needs_only_a_term};
pub use random::WyRand;
pub(super) use typed::TypedGenerator;
