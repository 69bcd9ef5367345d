//! Text to terms and back, by one table of forms that a language's rule files declare.

mod abbreviations;
mod courtesy;
mod definitions;
pub mod dots;
mod error;
mod form;
mod function;
mod items;
mod judgment;
mod letters;
mod parse;
mod print;
mod program;
mod reader;
pub mod scan;
mod signature;
mod sort;
mod source;
mod stretch;
mod symbols;
mod text;

pub use courtesy::{Courtesies, uses_lis};
pub use definitions::Definitions;
pub use error::{Error, Result, closest};
pub use form::{Associativity, Form, Hole, Level, Part, Piece, Sugar};
pub use function::{Function, FunctionId, OPERATORS, number_of};
pub use items::without_comments;
pub use judgment::{Claim, Judgment, JudgmentId, Purpose};
pub use print::{Abbreviate, Printer, Region, Request, Style};
pub use program::{Item, Program};
pub use reader::{Reader, Reading};
pub use signature::{Habits, NameSpace, Offer, Offers, Signature, Spelled, Start};
pub use sort::{Argument, Constructor, MapSort, Sort, SortId};
pub use source::{Source, Span, printable};
pub use symbols::{ascii, latex_name};
pub use text::{Mark, Role, Text, subscript, width};
