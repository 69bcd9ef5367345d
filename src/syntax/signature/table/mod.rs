//! A language's forms as the parser and the printer use them: productions over kinds of node.

mod context;
mod holes;
mod index;
mod production;
mod productions;
mod vocabulary;

pub use context::Context;
pub use production::{
    Action, Kind, KindId, Makes, Origin, POSTFIX, PREFIX, Production, ProductionId, Step, WITH_BAR, WITH_SLASH, Wanted,
};
pub use productions::Table;
pub use vocabulary::{END, LEAF, Spelled, Spelling, Standing, TerminalId, Vocabulary};
