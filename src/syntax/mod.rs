//! Text to terms and back, by one table of forms that a language's rule files declare.
//!
//! ```text
//! bytes ─source─▶ text ─program─▶ items ─lex─▶ words ─parse─▶ term ─definitions─▶ unfolded term ─print─▶ text
//! ```
//!
//! A `signature` holds what a language declares, and `table` holds the same as productions.

mod definitions;
mod dialect;
pub mod dots;
mod error;
mod findings;
pub mod lex;
mod parse;
mod print;
mod program;
mod reader;
mod reading_hooks;
mod signature;
mod source;
mod symbols;
mod table;
mod text;

pub use definitions::Definitions;
pub use dialect::{DialectHooks, Quote, usual_comment_opener};
pub use error::{Error, Mistakes, Result, closest};
pub use lex::comments::without_comments;
pub use lex::scan::Span;
pub use lex::word::{Word, WordClass};
pub use parse::ConditionTree;
pub use print::{Abbreviate, PrintOptions, Printer, Region, Style};
pub use program::{DEFINING_SIGNS, Item, Program};
pub use reader::{Reader, ReadingMode, TermTest, TypeNames};
pub use reading_hooks::ReadingHooks;
pub use signature::condition::Primitive;
pub use signature::form::{Associativity, Form, FormPart, FormSymbol, Hole, Precedence, SortId};
pub use signature::function::{Function, FunctionId, OPERATORS, number_of};
pub use signature::judgment::{Claim, Judgment, JudgmentId, Purpose};
pub use signature::sort::{Argument, Constructor, MapSort, Operators, Sort, Spread};
pub use signature::store::Store;
pub use signature::{NameSpace, Offer, Offers, Signature, StartGoal, Sugar};
pub use source::{Source, printable};
pub use symbols::{ascii, latex_name, spells_lambda};
pub use table::{Spelled, UpdateNotation};
pub use text::{Mark, Role, Text, subscript, width};
