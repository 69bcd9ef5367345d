//! A language's forms as the parser and the printer use them: productions over kinds of node.

mod vocabulary;

mod production;

mod context;

mod productions;

mod holes;
mod index;

pub use context::Context;
pub use production::{
    Action, Kind, KindId, Makes, Origin, POSTFIX, PREFIX, Production, ProductionId, Step, WITH_BAR, WITH_SLASH, Wanted,
};
pub use productions::Table;
pub use vocabulary::{END, LEAF, Spelled, Spelling, Standing, TerminalId, Vocabulary};
