//! Rule files to checked, compiled rules.

mod category;
pub mod code;
pub mod compile;
pub mod file;
mod formula;
pub mod load;
mod names;
pub mod optimize;
mod rule;

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use oxc_index::IndexVec;
use rustc_hash::FxHashMap;

pub use crate::languages::setup::Setup;
pub use category::{Categories, Category, RootTest, Shape};
pub use code::{
    Avoid, AvoidedNames, Branching, Build, Code, ContextSplit, DerivedOutput, Fresh, Matching, Name, Op, Place,
};
pub use formula::{Formula, Primitive};
pub use load::clauses::Clause;
pub use names::same_name;
#[cfg(test)]
pub use optimize::analysis::Analysis;
pub use optimize::plan::Plans;
pub use optimize::program::{Again, Ask, BACKTRACK, Conclusion, Congruence, HALT, Instruction, PlanAction, Roots};
pub use optimize::shortcut::{Guard, Operand, Recipe, SHORTCUT_PREMISES, Shortcut, ShortcutOutput};
pub use optimize::splitting::Splitting;
pub use optimize::transparent::Transparent;
pub use rule::{Premise, Rule, RuleCounts, RuleId, Rules, find};

use crate::syntax::{
    Definitions, Error, FunctionId, Judgment, JudgmentId, Printer, Purpose, Result, Signature, SortId, Style,
};
use crate::term::{Term, tag};

/// A language with one choice of extensions and rules, ready to run.
pub struct Language {
    pub setup: Setup,
    pub about: String,
    pub signature: Rc<Signature>,
    pub categories: Categories,
    pub rules: Rules,
    /// The clauses of each function.
    pub functions: IndexVec<FunctionId, Vec<Clause>>,
    pub values: Option<SortId>,
    pub errors: Option<SortId>,
    /// In format 2 the values test the result of an evaluation too, and not only where a run stops.
    pub tests_results: bool,
    pub definitions: Definitions,
    /// What is amiss in the rule files, but does not keep them from loading.
    pub warnings: Vec<Error>,
    /// The judgment that `↛` speaks of.
    pub small: Option<JudgmentId>,
    /// Tells what terms remember about this language from what they remember about another.
    pub epoch: u16,
    pub plans: Plans,
    /// Made when a name is first looked up.
    pub names: OnceCell<names::RuleNames>,
    /// This language with one more extension, for those that have been asked for.
    pub offers: RefCell<FxHashMap<&'static str, Option<Rc<Language>>>>,
}

thread_local! {
    static EPOCH: Cell<u16> = const { Cell::new(0) };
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
            let names: Vec<_> = self.signature.modes.iter().map(|&mode| self.judgment(mode).name.as_str()).collect();
            let error = Error::new(format!("{} has no mode `{name}`", self.name()));
            error.suggest(name, names.iter().copied()).help(format!("choose from {}", names.join(", ")))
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
        self.names.get_or_init(|| names::RuleNames::of(&self.rules)).rules(word)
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

    /// This language with a built-in extension that it lacks.
    pub fn offer(&self, extension: &'static str) -> Option<Rc<Language>> {
        let load = || self.setup.and(extension).load().ok().filter(|other| other.setup.with != self.setup.with);
        self.offers.borrow_mut().entry(extension).or_insert_with(load).clone()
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

    pub fn planned(mut self) -> Language {
        EPOCH.set(EPOCH.get().checked_add(1).unwrap_or(1));
        self.epoch = EPOCH.get();
        self.plans = Plans::of(&self);
        self
    }
}
