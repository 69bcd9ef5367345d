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

pub use crate::syntax::Primitive;
pub use category::{Categories, Category, RootTest, Shape};
pub use code::{
    Avoid, AvoidedNames, Branching, Build, Code, ContextSplit, DerivedOutput, Fresh, Matching, Name, Op, Place,
};
pub use file::RuleFile;
pub use formula::Formula;
pub use language::{Language, Variant};
pub use load::FileStack;
pub use names::{same_name, unknown_name};
#[cfg(test)]
pub use optimize::analysis::Analysis;
pub use optimize::instruction::{
    Address, BACKTRACK, Conclusion, Congruence, DIRECT_PREMISES, DirectOutput, DirectRule, Guard, HALT, Instruction,
    Instructions, Operand, PlanAction, PlannedPremise, Recipe, Redo, Roots,
};
pub use optimize::plan::{Plans, StableCongruence, StableContext};
pub use rule::{Clause, Premise, Rule, RuleCounts, RuleId, RuleKind, Rules, find};
