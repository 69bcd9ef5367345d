//! Rule files to checked, compiled rules.

mod binders;
mod candidates;
pub mod catalog;
mod category;
mod code;
mod compile;
mod detect;
mod facts;
mod file;
mod formula;
mod generated;
mod grammar;
mod normal;
mod numerals;
mod plan;
mod program;
mod rule;
mod setup;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use category::{Category, Shape, Verdict};
pub use code::{Build, Code, Name, Op, Place};
pub use formula::{Formula, Primitive};
pub use plan::Plans;
pub use program::{Action, Again, Ask, BACKTRACK, Conclusion, Congruence, HALT, Instruction};
pub use rule::{Premise, Rule, find, same_name};
pub use setup::Setup;

use crate::syntax::{Definitions, Judgment, JudgmentId, Printer, Signature, SortId, Style};
use crate::term::{Term, tag};

pub type RuleId = usize;

/// A language with one choice of extensions and rules, ready to run.
pub struct Language {
    pub setup: Setup,
    pub about: String,
    pub signature: Signature,
    /// Indexed like the signature's sorts.
    pub categories: Vec<Category>,
    pub rules: Vec<Rule>,
    pub values: Option<SortId>,
    pub errors: Option<SortId>,
    pub definitions: Definitions,
    /// The judgment that `↛` speaks of.
    pub small: Option<JudgmentId>,
    /// Tells what terms remember about this language from what they remember about another.
    pub epoch: u16,
    pub plans: Plans,
    /// This language with one more extension, for those that have been asked for.
    offers: RefCell<FxHashMap<&'static str, Option<Rc<Language>>>>,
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

    /// The rules that rule files state, without those generated from the grammar.
    pub fn written_rules(&self) -> impl Iterator<Item = (RuleId, &Rule)> {
        self.rules.iter().enumerate().filter(|(_, rule)| !rule.is_generated())
    }

    /// The rules in force for the judgments of this name, and for those that their premises need.
    pub fn rules_of(&self, name: &str) -> Vec<RuleId> {
        let mut judgments: Vec<_> =
            (0..self.signature.judgments.len()).filter(|&id| self.judgment(id).name == name).collect();
        let is_used =
            |rule: &Rule, judgments: &[JudgmentId]| rule.enabled && judgments.contains(&rule.conclusion.judgment);
        loop {
            let premises = self.rules.iter().filter(|rule| is_used(rule, &judgments)).flat_map(Rule::claims);
            match premises.map(|claim| claim.judgment).find(|judgment| !judgments.contains(judgment)) {
                Some(judgment) => judgments.push(judgment),
                None => return (0..self.rules.len()).filter(|&rule| is_used(&self.rules[rule], &judgments)).collect(),
            }
        }
    }

    /// This language with a built-in extension that it lacks.
    pub fn offer(&self, extension: &'static str) -> Option<Rc<Language>> {
        let load = || self.setup.and(extension).load().ok().filter(|other| other.setup.with != self.setup.with);
        self.offers.borrow_mut().entry(extension).or_insert_with(load).clone()
    }

    pub fn printer(&self, style: Style, definitions: &Rc<Definitions>) -> Printer {
        Printer { notation: self.signature.notation, style, definitions: definitions.clone() }
    }

    /// Whether the term holds a constructor that only labelled steps can run.
    pub fn needs_labels(&self, judgment: JudgmentId, term: &Term) -> bool {
        let Some((small, label)) = self.small.and_then(|small| Some((small, self.judgment(small).label()?))) else {
            return false;
        };
        let speaks = |rule: RuleId| matches!(self.rules[rule].conclusion.terms[label].tag(), tag::READ | tag::WRITE);
        let rules = |judgment: JudgmentId, part: &Term| self.plans.rules_for(judgment, part.tag());
        term.subterms().any(|part| rules(judgment, part).is_empty() && rules(small, part).iter().copied().any(speaks))
    }

    fn planned(mut self) -> Language {
        EPOCH.set(EPOCH.get().checked_add(1).unwrap_or(1));
        self.epoch = EPOCH.get();
        self.plans = Plans::of(&self);
        self
    }
}
