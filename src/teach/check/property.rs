//! The theorems of a first course, each as a question about one term.

use crate::rules::Language;
use crate::syntax::{JudgmentId, Purpose};
use crate::teach::generate::needs_only_a_term;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Property {
    #[default]
    Determinism,
    UniqueNormalForms,
    Termination,
    ValuesNormal,
    NormalValues,
    BigSmall,
    Progress,
    Preservation,
}

impl Property {
    pub const ALL: [Property; 8] = {
        use Property::*;
        [Determinism, UniqueNormalForms, Termination, ValuesNormal, NormalValues, BigSmall, Progress, Preservation]
    };

    fn name_and_statement(self) -> (&'static str, &'static str) {
        match self {
            Property::Determinism => ("determinism", "a term steps to at most one term"),
            Property::UniqueNormalForms => ("unique-normal-forms", "a term reaches at most one normal form"),
            Property::Termination => ("termination", "every run ends"),
            Property::ValuesNormal => ("values-normal", "no value takes a step"),
            Property::NormalValues => ("normal-values", "every normal form is a value or an error"),
            Property::BigSmall => ("big-small", "big steps and small steps give the same results"),
            Property::Progress => ("progress", "a well-typed term is a value or takes a step"),
            Property::Preservation => ("preservation", "a step keeps the type of a term"),
        }
    }

    pub fn name(self) -> &'static str {
        self.name_and_statement().0
    }

    pub fn statement(self) -> &'static str {
        self.name_and_statement().1
    }

    /// Whether a counterexample is best seen in its reduction graph.
    pub fn is_about_paths(self) -> bool {
        matches!(self, Property::Determinism | Property::UniqueNormalForms | Property::Termination)
    }

    /// Whether it compares the ends of runs, and so says nothing against a run that has none.
    pub fn allows_endless_runs(self) -> bool {
        matches!(self, Property::UniqueNormalForms | Property::BigSmall)
    }

    pub fn needs_types(self) -> bool {
        matches!(self, Property::Progress | Property::Preservation)
    }

    /// What the language lacks for the property to make sense.
    pub fn lacks(self, language: &Language) -> Option<&'static str> {
        let signature = &language.signature;
        let has = |purpose: Purpose| signature.judgment_for(purpose).is_some();
        let is_about_runs = |purpose: Purpose| {
            let sort = |judgment: JudgmentId| &signature.sorts[signature.bare_sort(judgment)];
            let judgments = signature.judgment_for(purpose).zip(language.small);
            judgments.is_some_and(|(judgment, step)| sort(judgment).overlaps(sort(step)))
        };
        match self {
            _ if !has(Purpose::Step) => Some("small-step rules"),
            _ if !language.small.is_some_and(|step| needs_only_a_term(signature, step)) => {
                Some("`start` line to say how a run of a term begins")
            }
            Property::BigSmall if !has(Purpose::Evaluation) => Some("big-step rules"),
            Property::BigSmall if !is_about_runs(Purpose::Evaluation) => {
                Some("big-step rules for the terms that take steps")
            }
            _ if self.needs_types() && !has(Purpose::Typing) => Some("typing rules"),
            _ if self.needs_types() && !is_about_runs(Purpose::Typing) => {
                Some("typing rules for the terms that take steps")
            }
            Property::ValuesNormal | Property::NormalValues | Property::Progress if language.values.is_none() => {
                Some("values")
            }
            _ => None,
        }
    }
}
