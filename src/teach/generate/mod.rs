//! Terms made from a language: all of one size, at random, of a given type, or fit for an exercise.

pub mod dice;
pub mod exercise;
pub mod generator;
pub mod inhabit;
mod instances;
pub mod sets;
pub mod sketch;
pub mod typed;
