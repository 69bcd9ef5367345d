//! The files of the parsers' Haskell, whose definitions are equations.

mod declarations;
mod equations;

pub use declarations::read;
pub use equations::predefine;
