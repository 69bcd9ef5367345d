//! The user's choice of language, strategy, extensions and rule files.

use std::sync::Arc;

use super::catalog;
use crate::rules::{RuleFile, Variant};
use crate::syntax::{Result, Source};

/// Files load in this order: the language and those it extends, the strategy, the extensions, the user's files.
#[derive(Clone, Default)]
pub struct Setup {
    pub language: String,
    pub strategy: Option<String>,
    pub with: Vec<String>,
    pub without: Vec<String>,
    pub files: Vec<Arc<Source>>,
    /// A state was given, or types were asked for, which is evidence of the language.
    pub has_state: bool,
    pub has_types: bool,
}

impl Setup {
    pub fn of(language: &str) -> Setup {
        Setup { language: language.into(), ..Setup::default() }
    }

    /// The choice that loads this variant of a language.
    pub(super) fn of_variant(language: &str, variant: &Variant) -> Setup {
        let Variant { strategy, with, without, files } = variant.clone();
        Setup { strategy, with, without, files, ..Setup::of(language) }
    }

    /// The language that the user's files ask for: one that they define, or else the most derived one they extend.
    pub fn language_of_files(&self) -> Result<Option<String>> {
        let files = self.user_files()?;
        let defined = files.iter().rev().find_map(|file| Some(file.text(file.language.as_ref()?)));
        let extended = files.iter().filter_map(|file| Some(file.text(file.extends.as_ref()?)));
        let rank = |name: &&str| catalog::languages().position(|language| language.name.eq_ignore_ascii_case(name));
        Ok(defined.or(extended.max_by_key(rank)).map(String::from))
    }

    pub(super) fn user_files(&self) -> Result<Vec<RuleFile>> {
        self.files.iter().map(RuleFile::parse).collect()
    }

    /// The flags that make this choice, given the names of its rule files.
    pub fn flags(&self) -> Vec<String> {
        let mut flags = vec!["--lang".into(), self.language.clone()];
        let mut add = |flag: &str, value: String| flags.extend([flag.into(), value]);
        if let Some(strategy) = &self.strategy {
            add("--strategy", strategy.clone());
        }
        if !self.with.is_empty() {
            add("--with", self.with.join(","));
        }
        for file in &self.files {
            add("--rules", file.name.clone());
        }
        for rule in &self.without {
            add("--without", rule.clone());
        }
        flags
    }

    /// The same choice with one more extension.
    pub fn and(&self, extension: &str) -> Setup {
        Setup { with: self.with.iter().cloned().chain([extension.into()]).collect(), ..self.clone() }
    }
}
