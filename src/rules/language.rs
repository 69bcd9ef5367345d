//! A loaded language: all that the engine, the kernel and the tools know of its rule files.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::names::{RuleNames, unknown_name};
use super::rule::{Descent, Functions, RuleKind, is_error};
use super::{Categories, Plans, Rule, RuleId, Rules};
use crate::syntax::{
    Definitions, Error, Judgment, JudgmentId, Printer, Purpose, Result, Signature, SortId, Source, Style,
};
use crate::term::{Term, tag};

/// What a language was loaded with, beside the rule files of its name.
#[derive(Clone)]
pub struct Variant {
    pub strategy: Option<String>,
    /// The built-in extensions, with those that they need.
    pub with: Vec<String>,
    /// The names of the rules that are switched off.
    pub without: Vec<String>,
    /// The user's rule files.
    pub files: Vec<Arc<Source>>,
}

/// A language with one choice of extensions and rules, ready to run.
pub struct Language {
    pub variant: Variant,
    pub about: String,
    pub signature: Rc<Signature>,
    pub categories: Categories,
    pub rules: Rules,
    pub functions: Functions,
    pub values: Option<SortId>,
    pub errors: Option<SortId>,
    /// The result of an evaluation must be a value too, and not only the term at which a run stops.
    pub(super) tests_results: bool,
    pub definitions: Definitions,
    /// What is amiss in the rule files, but does not keep them from loading.
    pub warnings: Vec<Error>,
    /// The judgment that `↛` speaks of.
    pub small: Option<JudgmentId>,
    /// A term caches the categories that it is in. This number says for which language.
    pub epoch: u16,
    pub plans: Plans,
    /// Made when a name is first looked up.
    pub(super) names: OnceCell<RuleNames>,
    /// This language with one more extension, for those that have been asked for.
    pub(super) extended: RefCell<FxHashMap<&'static str, Option<Rc<Language>>>>,
}

impl Language {
    pub fn name(&self) -> &str {
        &self.signature.language
    }

    #[inline]
    pub fn judgment(&self, judgment: JudgmentId) -> &Judgment {
        &self.signature.judgments[judgment]
    }

    /// The judgment that `--mode` names.
    pub fn mode(&self, name: &str) -> Result<JudgmentId> {
        let mut modes = self.signature.modes.iter().copied();
        let exact = modes.clone().find(|&mode| self.judgment(mode).name == name);
        exact.or_else(|| modes.find(|&mode| self.judgment(mode).name.eq_ignore_ascii_case(name))).ok_or_else(|| {
            let names = self.signature.modes.iter().map(|&mode| self.judgment(mode).name.as_str());
            unknown_name(&format!("{} has no mode", self.name()), name, names)
        })
    }

    /// The judgment that checks a claim in this one. A claim about a run may stop at any term.
    pub fn claimed(&self, judgment: JudgmentId) -> JudgmentId {
        let has_rules = |claimed: &JudgmentId| self.rules.iter().any(|rule| rule.conclusion.judgment == *claimed);
        self.judgment(judgment).claimed.filter(has_rules).unwrap_or(judgment)
    }

    /// The output of a judgment that its subject becomes.
    pub fn result(&self, judgment: JudgmentId) -> Option<usize> {
        self.judgment(judgment).result(&self.signature)
    }

    /// Whether a result of this judgment that is no value is stuck. It is so where the result could be any value.
    pub fn tests_result(&self, judgment: JudgmentId) -> bool {
        let form = self.judgment(judgment);
        let sorts = &self.signature.sorts;
        let holds_values = |(slot, values): (usize, SortId)| sorts[form.slots[slot]].covers(&sorts[values]);
        self.tests_results
            && form.purpose == Purpose::Evaluation
            && self.result(judgment).zip(self.values).is_some_and(holds_values)
    }

    /// The rules that rule files state, without those generated from the grammar.
    pub fn written_rules(&self) -> impl Iterator<Item = (RuleId, &Rule)> {
        self.rules.iter_enumerated().filter(|(_, rule)| !rule.is_generated())
    }

    /// The rules that have this word as a name or an alias, in force or not.
    pub fn rules_named(&self, word: &str) -> Vec<RuleId> {
        self.names.get_or_init(|| RuleNames::of(&self.rules)).rules(word)
    }

    /// The rules in force for a judgment, and for those that their premises need.
    pub fn rules_of(&self, judgment: JudgmentId) -> Vec<RuleId> {
        let mut judgments = vec![judgment];
        let is_used =
            |rule: &Rule, judgments: &[JudgmentId]| rule.enabled && judgments.contains(&rule.conclusion.judgment);
        loop {
            let premises = self.rules.iter().filter(|rule| is_used(rule, &judgments)).flat_map(Rule::claims);
            match premises.map(|claim| claim.judgment).find(|judgment| !judgments.contains(judgment)) {
                Some(judgment) => judgments.push(judgment),
                None => return self.rules.indices().filter(|&rule| is_used(&self.rules[rule], &judgments)).collect(),
            }
        }
    }

    /// This language with one more extension. `load` makes it the first time that it is asked for.
    pub fn extended(&self, extension: &'static str, load: impl FnOnce() -> Option<Rc<Self>>) -> Option<Rc<Self>> {
        self.extended.borrow_mut().entry(extension).or_insert_with(load).clone()
    }

    pub fn printer(&self, style: Style, definitions: &Rc<Definitions>) -> Printer {
        Printer { signature: self.signature.clone(), style, definitions: definitions.clone() }
    }

    /// Whether the term holds a constructor that only labelled steps can run.
    pub fn needs_labels(&self, judgment: JudgmentId, term: &Term) -> bool {
        let Some((small, label)) = self.small.and_then(|small| Some((small, self.judgment(small).exchange?))) else {
            return false;
        };
        let speaks = |rule: RuleId| matches!(self.rules[rule].conclusion.terms[label].tag(), tag::READ | tag::WRITE);
        let rules = |judgment: JudgmentId, part: &Term| self.plans.rules_for(judgment, part.tag());
        term.subterms().any(|part| rules(judgment, part).is_empty() && rules(small, part).iter().copied().any(speaks))
    }

    /// Whether running the term may read a number.
    pub fn reads_input(&self, term: &Term) -> bool {
        let reads = |rule: &RuleId| self.rules[*rule].conclusion.terms.iter().any(|term| term.tag() == tag::READ);
        self.small
            .is_some_and(|small| term.subterms().any(|part| self.plans.rules_for(small, part.tag()).iter().any(reads)))
    }
}

impl Rule {
    pub fn concludes_error(&self, language: &Language) -> bool {
        let outputs = &self.conclusion.terms[language.judgment(self.conclusion.judgment).inputs..];
        language.errors.is_some_and(|errors| outputs.iter().any(|term| is_error(&language.signature, errors, term)))
    }

    pub fn kind(&self, language: &Language) -> RuleKind {
        let is_step = language.judgment(self.conclusion.judgment).is_step();
        match &self.descent {
            _ if self.guesses => RuleKind::Guessing,
            _ if self.concludes_error(language) => RuleKind::Error,
            Some(Descent { premise: Some(_), out: Some(_), .. }) if is_step => RuleKind::Congruence,
            _ if is_step => RuleKind::Computation,
            _ if self.claims().next().is_none() => RuleKind::Axiom,
            _ => RuleKind::Inference,
        }
    }
}
