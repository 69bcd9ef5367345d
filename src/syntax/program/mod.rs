//! Reading a whole file: where its items end, which are definitions, and what each means.

mod extents;
mod letters;
mod verbatim;

mod entries;
mod item;
mod remarks;

mod haskell;
mod stretch;

mod predefined;
mod program;

pub use entries::DEFINING_SIGNS;
pub use item::Item;
pub use program::Program;
