//! The theorems of a first course, each as a question about one term.

use crate::rules::Language;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Property {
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

    fn words(self) -> (&'static str, &'static str) {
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
        self.words().0
    }

    pub fn statement(self) -> &'static str {
        self.words().1
    }

    pub fn needs_types(self) -> bool {
        matches!(self, Property::Progress | Property::Preservation)
    }

    /// What the language lacks for the property to make sense.
    pub fn lacks(self, language: &Language) -> Option<&'static str> {
        let has = |name: &str| language.signature.judgment_named(name).is_some();
        match self {
            _ if !has("small") => Some("small-step rules"),
            Property::BigSmall if !has("big") => Some("big-step rules"),
            _ if self.needs_types() && !has("type") => Some("typing rules"),
            Property::ValuesNormal | Property::NormalValues | Property::Progress if language.values.is_none() => {
                Some("values")
            }
            _ => None,
        }
    }
}
