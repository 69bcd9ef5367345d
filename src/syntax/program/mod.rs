//! Reading a whole file: where its items end, which are definitions, and what each means.

mod entries;
mod extents;
mod haskell;
mod item;
mod letters;
mod predefined;
pub mod read;
mod remarks;
mod stretch;
mod verbatim;

pub use entries::DEFINING_SIGNS;
pub use item::Item;
pub use read::Program;
