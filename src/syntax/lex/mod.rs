//! From text to words.

pub(super) mod comments;
pub mod scan;
pub(super) mod word;
mod words;
