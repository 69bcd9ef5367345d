//! The one parser. It reads terms, rules and answers in any language, by that language's parse table.
//!
//! It is a memoised left-corner chart parser. A hole is predicted top-down, and all its readings at a place are found
//! once and kept. They grow bottom-up from their left corners, so left recursion needs no case of its own. Equivalent
//! readings are packed into one node, as in a shared packed parse forest. It departs from the usual in four ways:
//!
//! - The input is a lattice of tokens, since a word may be a terminal or a name, and `<=` may be one terminal or two.
//! - The memo table is keyed by a context, which adds one token of lookahead to the prediction (`table/context.rs`).
//! - Precedence and associativity filter readings as they are made (`table/production.rs`).
//! - Readings have costs, and only the cheapest are kept. Those that tie must give the same term.
//!
//! ```text
//! words ─▶ lattice ─search─▶ chart ─build─▶ a term, or an ambiguity
//!                              └─ no reading ─diagnose─▶ an error
//! ```
//!
//! A *place* is the index of a word, and a *reading* is one parse of the words between two places.

mod ambiguity;
mod build;
mod chart;
mod conditions;
mod costs;
mod diagnose;
mod lattice;
mod parser;
mod phrases;
mod search;

pub use conditions::ConditionTree;
pub use parser::Parsed;
