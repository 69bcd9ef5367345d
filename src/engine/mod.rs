//! The one engine. It runs the rules of any language, and knows none.

mod attempt;
mod board;
mod derivation;
mod every;
mod explain;
mod forest;
mod guard;
mod instance;
mod machine;
mod matcher;
mod membership;
mod open;
mod outcome;
mod redex;
mod run;
mod solve;
mod spine;
mod task;
mod unify;
mod unknowns;
mod wording;

pub use attempt::why_not;
pub use board::Board;
pub use derivation::{Derivation, Fault, Flaw, NodeId};
pub use every::{every_derivation, successors};
pub use explain::{Explanation, explain};
pub use guard::{Limits, Watch};
pub use instance::{Instance, Misfit};
pub use membership::{has_step, is_error, is_value};
pub use outcome::{Ending, Outcome};
pub use redex::{Marks, Substitution};
pub use run::{Run, Step};
pub use solve::{holds, solve, type_of};
pub use task::{Goal, Mode, Task};
pub use unify::fits;
pub use unknowns::Unknowns;
