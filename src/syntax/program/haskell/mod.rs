//! The files of the parsers' Haskell, whose definitions are equations.

mod equations;

mod declarations;

pub use declarations::read;
pub use equations::predefine;
