//! Rule files to checked, compiled rules.

pub mod catalog;
mod category;
mod compile;
mod detect;
mod file;
mod formula;
mod generated;
mod grammar;
mod rule;
mod setup;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use category::{Category, Shape, Verdict};
pub use compile::{Build, Code, Op, Place};
pub use formula::{Formula, Primitive};
pub use rule::{Premise, Rule, find, same_name};
pub use setup::Setup;

use crate::syntax::{Definitions, Judgment, JudgmentId, Printer, Signature, SortId, Style};
use crate::term::{Symbol, Term, tag};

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
    /// The same judgment, when a step depends on the term alone.
    pub stateless: Option<JudgmentId>,
    /// The most rows that a rule uses.
    pub most_rows: usize,
    /// Tells what terms remember about this language from what they remember about another.
    pub epoch: u16,
    /// Lists of the rules to try, each ended by [`Candidate::END`].
    pub candidates: Vec<Candidate>,
    /// For each judgment and each root of its subject, where its list of candidates starts.
    dispatch: Vec<Vec<u32>>,
    /// This language with one more extension, for those that have been asked for.
    offers: RefCell<FxHashMap<&'static str, Option<Rc<Language>>>>,
}

/// A rule to try, and the first of its operations that the choice of the list has not already settled.
#[derive(Clone, Copy, PartialEq)]
pub struct Candidate {
    pub rule: u32,
    pub entry: u32,
}

impl Candidate {
    pub const END: Candidate = Candidate { rule: u32::MAX, entry: 0 };
}

/// The start of the empty list of candidates.
pub const NO_CANDIDATES: u32 = 0;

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

    /// Where the rules that could conclude this judgment about a term with this root are listed.
    #[inline]
    pub fn first_candidate(&self, judgment: JudgmentId, root: Symbol) -> u32 {
        self.dispatch[judgment].get(root.index()).copied().unwrap_or(NO_CANDIDATES)
    }

    pub fn rules_for(&self, judgment: JudgmentId, root: Symbol) -> impl Iterator<Item = RuleId> {
        let list = &self.candidates[self.first_candidate(judgment, root) as usize..];
        list.iter().take_while(|&&candidate| candidate != Candidate::END).map(|candidate| candidate.rule as RuleId)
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
        term.subterms().any(|part| {
            self.first_candidate(judgment, part.tag()) == NO_CANDIDATES && self.rules_for(small, part.tag()).any(speaks)
        })
    }

    /// Fills in the tables by which the engine finds its rules.
    fn indexed(mut self) -> Language {
        EPOCH.set(EPOCH.get().checked_add(1).unwrap_or(1));
        self.epoch = EPOCH.get();
        self.stateless = self.small.filter(|&small| self.judgment(small).inputs == 1);
        self.most_rows = self.rules.iter().map(|rule| rule.code.rows).max().unwrap_or(1);
        self.candidates = vec![Candidate::END];
        let roots = self.signature.roots();
        let length = roots.iter().map(|root| root.index() + 1).max().unwrap_or(0);
        for judgment in 0..self.signature.judgments.len() {
            let mut starts = vec![NO_CANDIDATES; length];
            for &root in &roots {
                let list = self.candidates_for(judgment, root);
                if !list.is_empty() {
                    starts[root.index()] = self.candidates.len() as u32;
                    self.candidates.extend(list.into_iter().chain([Candidate::END]));
                }
            }
            self.dispatch.push(starts);
        }
        self
    }

    fn candidates_for(&self, judgment: JudgmentId, root: Symbol) -> Vec<Candidate> {
        let subject = self.judgment(judgment).subject;
        let rules = self.rules.iter().enumerate();
        let rules = rules.filter(|(_, rule)| rule.enabled && rule.conclusion.judgment == judgment);
        let fitting = rules.filter_map(|(index, rule)| {
            let pattern = &rule.conclusion.terms[subject];
            let verdict = match self.signature.sort_of_metavariable(pattern) {
                Some(sort) => self.categories[sort].verdict(root),
                None if pattern.tag() == root => Verdict::Yes,
                None => Verdict::No,
            };
            let is_settled = matches!(rule.code.ops.first(), Some(Op::Head(place, _) | Op::Is(place, _))
                if verdict == Verdict::Yes && *place == Place::input(subject));
            (verdict != Verdict::No).then_some(Candidate { rule: index as u32, entry: u32::from(is_settled) })
        });
        fitting.collect()
    }
}
