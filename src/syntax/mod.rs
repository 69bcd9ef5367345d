//! Text to terms and back, by one table of forms that a language's rule files declare.
//!
//! Each file uses only those listed before it, here and in each folder, and a test keeps that so.

// Text, in any language.
pub mod scan;
mod symbols;

mod source;
mod text;

mod error;

mod encoding;

// What a language declares.
mod dialect;
pub mod dots;
mod form;
mod function;
mod judgment;
mod sort;
mod table;

mod signature;

mod constructor;
mod goals;
mod store;
mod tabulate;

// From text to words.
mod comments;
mod findings;
mod word;

mod reader;
mod words;

mod courtesy;

// From words to terms, and back.
mod parse;

mod definitions;
mod print;

mod file;

pub use comments::without_comments;
pub use courtesy::{spells_lambda, uses_lis};
pub use definitions::Definitions;
pub use dialect::Courtesies;
pub use error::{Error, Result, closest};
pub use file::{DEFINING_SIGNS, Item, Program};
pub use form::{Associativity, Form, Hole, Level, Part, Piece, SortId, Sugar};
pub use function::{Function, FunctionId, OPERATORS, number_of};
pub use judgment::{Claim, Judgment, JudgmentId, Purpose};
pub use print::{Abbreviate, Printer, Region, Request, Style};
pub use reader::{Reader, Reading, TermTest, TypeNames};
pub use scan::Span;
pub use signature::{NameSpace, Offer, Offers, Signature, Start};
pub use sort::{Argument, Constructor, MapSort, Operators, Sort, Spread};
pub use source::{Source, printable};
pub use store::Store;
pub use symbols::{ascii, latex_name};
pub use table::Spelled;
pub use text::{Mark, Role, Text, subscript, width};
