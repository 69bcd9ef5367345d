//! The built-in languages, and which of them a flag or a text asks for.

pub mod catalog;
pub mod detect;
pub mod evidence;
pub mod offers;
pub mod setup;
pub mod stack;
pub mod tapl;
