//! The one engine. It runs the rules of any language, and knows none.

mod attempt;
mod derivation;
mod every;
mod explain;
mod forest;
mod guard;
mod instance;
mod machine;
mod matcher;
mod membership;
mod outcome;
mod redex;
mod run;
mod solve;
mod spine;
mod task;
mod unify;
mod wording;

pub use attempt::why_not;
pub use derivation::{Derivation, NodeId};
pub use every::{every_derivation, successors};
pub use explain::{Explanation, explain};
pub use guard::{Limits, Watch};
pub use instance::{Instance, Misfit};
pub use membership::{has_step, is_error, is_value};
pub use outcome::{Ending, Outcome};
pub use redex::{Marks, Substitution};
pub use run::{Run, Step};
pub use solve::{Solution, holds, solve, type_of};
pub use task::{Goal, Mode, Task};
pub use unify::fits;
