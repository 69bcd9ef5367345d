//! From text to words.

pub mod comments;
pub mod scan;
pub mod word;
pub mod words;
