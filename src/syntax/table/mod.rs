//! The parse table: a language's forms as productions over kinds of phrase. The parser and the printer both use it.

mod build;
mod context;
mod holes;
mod id_set;
mod index;
mod production;
mod productions;
mod vocabulary;

pub use build::SUBSTITUTIONS;
pub use context::{ContextId, ParseContext};
pub use id_set::IdSet;
pub use production::{
    HoleKinds, HoleKindsId, PhraseKind, PhraseKindId, Production, ProductionId, ProductionOrigin, ProductionSymbol,
    ResultKind, SemanticAction, UpdateNotation,
};
pub use productions::ParseTable;
pub use vocabulary::{END, LEAF, Spelled, Spelling, TerminalId, TerminalStatus, Vocabulary};
