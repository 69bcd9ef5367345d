//! Reading a whole file: where its items end, which are definitions, and what each means.

mod declarations;
mod entries;
mod extents;
mod groups;
mod item;
mod letters;
mod predefined;
mod read;
mod remarks;
mod verbatim;

pub use entries::DEFINING_SIGNS;
pub use item::Item;
pub use read::Program;
