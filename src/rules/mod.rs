//! Rule files to checked, compiled rules.
//!
//! The files of this folder hold the data, up to a whole [`Language`]. The folders hold the passes that make it: `load`
//! reads the rule files, `compile` turns each rule into operations, and `optimize` joins those into plans.

mod category;
mod code;
mod compile;
mod file;
mod formula;
mod language;
mod load;
mod names;
mod optimize;
mod rule;

pub use category::{Categories, Category, RootTest, Shape};
pub use code::{
    Avoid, AvoidedNames, Branching, Build, Code, ContextSplit, DerivedOutput, Fresh, Matching, Name, Op, Place,
};
pub use file::RuleFile;
pub use formula::{Formula, Primitive};
pub use language::{Language, Variant};
pub use load::FileStack;
pub use names::{same_name, unknown_name};
#[cfg(test)]
pub use optimize::analysis::Analysis;
pub use optimize::plan::Plans;
pub use optimize::program::{Again, Ask, BACKTRACK, Conclusion, Congruence, HALT, Instruction, PlanAction, Roots};
pub use optimize::shortcut::{Guard, Operand, Recipe, SHORTCUT_PREMISES, Shortcut, ShortcutOutput};
pub use optimize::splitting::Splitting;
pub use optimize::transparent::Transparent;
pub use rule::{Clause, Premise, Rule, RuleCounts, RuleId, RuleKind, Rules, find};
