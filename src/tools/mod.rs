//! The tools of a course's first weeks, which need no derivation.

pub mod bnf;
pub mod inspect;
