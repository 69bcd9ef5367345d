//! Text to terms and back. Each notation has its reader and its table of printed forms side by side.

mod arith;
mod definitions;
mod error;
mod imp;
mod items;
mod judgment;
mod lambda;
mod minilisp;
mod notation;
mod pieces;
mod print;
mod program;
mod reader;
pub mod scan;
mod signature;
mod source;
mod stlc;
mod text;
mod types;

pub use definitions::Definitions;
pub use error::{Error, Result, closest};
pub use items::without_comments;
pub use judgment::{Claim, Judgment, JudgmentId, Part};
pub use notation::Notation;
pub use print::{Abbreviate, Printer, Region, Request, Style};
pub use program::{Item, Program};
pub use reader::{Reader, Reading};
pub use signature::{Argument, Constructor, MapSort, Signature, Sort, SortId};
pub use source::{Source, Span, printable};
pub use text::{Mark, Role, Text, ascii, subscript, width};
