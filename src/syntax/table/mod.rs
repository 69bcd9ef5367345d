//! A language's forms as the parser and the printer use them: productions over kinds of node.

mod build;
mod context;
mod holes;
mod index;
mod production;
mod productions;
mod vocabulary;

pub use build::SUBSTITUTIONS;
pub use context::ParseContext;
pub use production::{
    HoleKinds, Makes, POSTFIX, PREFIX, PhraseKind, PhraseKindId, Production, ProductionId, ProductionOrigin,
    ProductionSymbol, SemanticAction, WITH_BAR, WITH_SLASH,
};
pub use productions::ParseTable;
pub use vocabulary::{END, LEAF, Spelled, Spelling, TerminalId, TerminalStatus, Vocabulary};
