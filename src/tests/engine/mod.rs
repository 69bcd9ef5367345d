//! The search and the run, each beside a plainer way to the same answer.

mod audit;
mod contexts;
mod mixed;
mod node_counts;
mod running;
mod search;
mod semantics;
mod tail_calls;
