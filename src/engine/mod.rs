//! The one engine. It runs the rules of any language, and knows none.
//!
//! Each file uses only those listed before it, and a test keeps that so.

// Terms and trees.
mod derivation;
mod halt;
mod unify;

mod forest;
mod fresh;
mod membership;
mod waiting;

mod partial;

// One rule.
mod matcher;

mod build;

mod renaming;

mod holes;
mod narrow;
mod picking;

mod ways;

mod operations;
mod wording;

mod settle;

mod doubts;

// The machine.
mod sieve;
mod spine;
mod stack;

mod answers;
mod frames;
mod level;

mod machine;

mod guard;
mod shortcut;
mod tail;

mod retreat;

mod choose;

mod forward;

mod guess;
mod origin;

mod audit;

mod search;

// What is asked of it.
mod attempt;
mod focus;
mod goal;
mod instance;
mod listing;
mod outcome;

mod checkpoints;
mod open;
mod redex;
mod repeats;

mod explain;
mod graft;
mod unknowns;

mod circle;

mod board;
mod task;

mod retrace;
mod step;

mod run;
mod solve;

pub use attempt::why_not;
pub use audit::{Audit, audited, verified};
pub use board::Board;
pub use derivation::{Derivation, Flaw, NodeId};
pub use explain::{Explanation, explain};
pub use fresh::named_like;
pub use goal::Goal;
pub use graft::{Tried, try_rule};
pub use halt::{Halt, Limits, Watch};
pub use instance::Instance;
pub use listing::{Listing, Question};
pub use outcome::{Ending, Outcome};
pub use redex::{Marks, Substitution};
pub use run::Run;
pub use search::{Wanted, membership, referee};
pub use solve::{Solution, holds, solutions, solutions_as, solve, type_of};
pub use step::Step;
pub use task::Task;
pub use unify::{fits, fits_with_holes, rigid};
pub use unknowns::Unknowns;
