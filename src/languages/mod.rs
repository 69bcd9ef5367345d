//! The built-in languages, and which rule files a user's flags or text ask for.
//!
//! A [`Setup`] is the user's choice. `detect` fills in the language where the user named none, `stack` lists the rule
//! files of a choice, and `load` hands them to `rules`.

pub mod catalog;
mod detect;
mod evidence;
mod load;
mod offers;
mod setup;
mod stack;
mod tapl;

pub use setup::Setup;
