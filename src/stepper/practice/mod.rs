//! Practice on the screen: going through a round of terms, and the keys that answer its questions.
//!
//! Each file uses only those listed before it.

mod keys;
mod saved;
mod turns;
