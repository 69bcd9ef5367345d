//! The one engine. It runs the rules of any language, and knows none.

mod audit;
mod derivation;
mod explain;
mod goal;
pub mod graph;
mod halt;
mod listing;
pub mod matching;
mod outcome;
mod run;
mod search;
mod solve;
mod task;

pub use crate::kernel::{NodeId, ROOT};
pub use audit::{Audit, audited, verified};
pub use derivation::{Derivation, Flaw, nodes_in};
pub use explain::attempt::why_not;
pub use explain::board::Board;
pub use explain::graft::{RuleOutcome, try_rule};
pub use explain::instance::Instance;
pub use explain::unknowns::Unknowns;
pub use explain::{Explanation, explain};
pub use goal::Goal;
pub use halt::{Halt, Limits, Watch};
pub use listing::{Listing, Query};
pub use matching::fresh_renaming::named_like;
pub use matching::unify::{fits, fits_with_holes, rigid};
pub use outcome::{Ending, Outcome};
pub use run::Run;
pub use run::redex::{RedexMarks, Substitution};
pub use run::replay::Step;
pub use search::{Wanted, membership, referee};
pub use solve::{Solution, holds, solutions, solutions_as, solve, type_of};
pub use task::Task;
