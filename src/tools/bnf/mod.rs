//! Context-free grammars: whether a word is in the language, by which trees, and their leftmost derivations.

mod class;
mod earley;
pub mod export;
mod follow;
mod grammar;
mod read;
mod tree;

pub use earley::Parse;
pub use grammar::ContextFreeGrammar;
pub use tree::ParseTree;
