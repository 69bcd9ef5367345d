//! Terms made from a language: all of one size, at random, of a given type, or fit for an exercise.

pub mod exercise;
pub mod from_rule;
pub mod generator;
pub mod inhabit;
mod instances;
pub mod random;
pub mod sets;
pub mod typed;
