//! The kernel decides what a derivation is.
//!
//! A node is valid when some values of its rule's metavariables, each in its category, make the rule's premises and
//! conclusion those of the node, up to the names of bound variables, and make its side conditions true.
//!
//! It reads the rules as their file states them, and uses neither their compiled operations nor their plans. Only
//! [`Kernel::check`] makes a [`Checked`], and no claim holds without one. Read `instance.rs` first.

mod checker;
pub mod constraints;
mod convention;
mod dots;
mod fresh;
mod grammar;
mod guess;
mod instance;
mod reason;
mod schema;
mod state;
mod value;
mod verdict;

pub use checker::{Assumption, Bounds, Kernel};
pub use verdict::{Limit, NodeId, ROOT, Refusal, Sequel, Statement, Tree, Why};

use crate::rules::{Formula, RuleId};
use crate::syntax::{Claim, Purpose};
use crate::term::tag;
use fresh::{FreshNames, PickedNames};
use guess::NodeAttempt;
use instance::FailedInstance;
use schema::{NodeTerms, Schema};
use state::{Fitting, State, Stop};

/// A judgment that has a derivation.
#[derive(Clone)]
pub struct Checked {
    conclusion: Claim,
    assumed: Vec<Assumption>,
}

impl Checked {
    pub fn conclusion(&self) -> &Claim {
        &self.conclusion
    }

    pub fn assumed(&self) -> &[Assumption] {
        &self.assumed
    }
}

/// A rule does not fit. It may be that this is only for want of a better guess.
struct Miss<'r> {
    failure: Box<FailedInstance<'r>>,
    is_in_doubt: bool,
}

impl Kernel {
    pub fn check(&self, tree: &impl Tree) -> Result<Checked, Refusal> {
        self.assumed.take();
        let root = tree.statement(ROOT);
        let mut fresh = FreshNames::new(tree.size(), &root.terms[..self.language.signature.given(root.judgment)]);
        for node in (0..tree.size()).map(NodeId::new) {
            let premises = tree.premises(node);
            let rule = tree.rule(node).filter(|_| premises.iter().all(|&premise| premise > node));
            let rule = rule.ok_or(Refusal::Refuted(node, Why::Malformed))?;
            let statements: Vec<_> = premises.iter().map(|&premise| tree.statement(premise)).collect();
            let names = self.instance(rule, tree.statement(node), &statements).map_err(|it| it.at(node))?;
            fresh.add(node, &premises, names).map_err(|name| Refusal::Refuted(node, Why::Taken(name)))?;
        }
        let conclusion = Claim { judgment: root.judgment, terms: root.terms.into() };
        Ok(Checked { conclusion, assumed: self.assumed.take() })
    }

    /// Checks one node alone, as if its premises held.
    pub fn check_node(&self, rule: RuleId, conclusion: Statement, premises: &[Statement]) -> Result<(), Refusal> {
        self.instance(rule, conclusion, premises).map(drop)
    }

    /// Checks the start of a node whose result is not known: the rule takes its inputs, and asks for these premises first.
    pub fn check_start(&self, rule: RuleId, conclusion: Statement, premises: &[Statement]) -> Result<Sequel, Refusal> {
        let node = self.node(rule, conclusion, premises, false)?;
        let Err(miss) = self.attempts(rule, node).map_err(Refusal::Halted)? else { return Ok(Sequel::GoesOn) };
        match miss.failure.premises_reached() {
            Some(reached) if reached >= premises.len() => {
                Ok(if miss.is_in_doubt || miss.failure.is_at_a_premise() { Sequel::GoesOn } else { Sequel::Fails })
            }
            _ => Err(self.refusal(rule, node, miss)),
        }
    }

    /// Whether a side condition holds that has terms in the place of metavariables.
    pub fn is_true(&self, condition: &Formula) -> Result<bool, Limit> {
        self.work.set(0);
        let node = NodeTerms { inputs: &[], outputs: None, premises: &[] };
        let attempt = NodeAttempt::new(node, Vec::new());
        let schema = Schema { inputs: Vec::new().into(), subject: 0, premises: Vec::new().into(), outputs: Vec::new() };
        match self
            .fitting(&attempt, node, Purpose::Other)
            .formula(&State::new(&self.language.signature, schema), condition)
        {
            Ok(value) => Ok(value.tag() == tag::TRUE),
            Err(Stop::Flaw(_)) => Ok(false),
            Err(Stop::Limit(limit)) => Err(limit),
        }
    }

    fn instance(&self, rule: RuleId, conclusion: Statement, premises: &[Statement]) -> Result<PickedNames, Refusal> {
        let node = self.node(rule, conclusion, premises, true)?;
        match self.attempts(rule, node).map_err(Refusal::Halted)? {
            Ok(state) => Ok(PickedNames::of(&state, node.outputs.unwrap_or_default())),
            Err(miss) => Err(self.refusal(rule, node, miss)),
        }
    }

    fn node<'t>(
        &self,
        rule: RuleId,
        conclusion: Statement<'t>,
        premises: &'t [Statement<'t>],
        is_whole: bool,
    ) -> Result<NodeTerms<'t>, Refusal> {
        let rule = &self.language.rules[rule];
        let is_written_out = |it: &Statement| match self.language.judgment(it.judgment) {
            form if is_whole => it.terms.len() == form.slots.len(),
            form => it.terms.len() >= form.inputs,
        };
        let is_its_rule = rule.enabled && rule.conclusion.judgment == conclusion.judgment;
        if !is_its_rule || !premises.iter().chain([&conclusion]).all(is_written_out) {
            return Err(Refusal::Refuted(ROOT, Why::Malformed));
        }
        let (inputs, outputs) = conclusion.terms.split_at(self.language.judgment(conclusion.judgment).inputs);
        Ok(NodeTerms { inputs, outputs: is_whole.then_some(outputs), premises })
    }

    /// The first attempt keeps the names of binders. If that fails, the next gives them new ones, and each lead is followed.
    fn attempts(&self, rule: RuleId, node: NodeTerms) -> Result<Result<State<'_>, Miss<'_>>, Limit> {
        let rule = &self.language.rules[rule];
        let purpose = self.language.judgment(rule.conclusion.judgment).purpose;
        self.work.set(0);
        let binders = self.binders.get();
        let mut attempts = vec![(true, Vec::new()), (false, Vec::new())];
        let mut furthest = None;
        let mut is_in_doubt = false;
        while let Some((renames, guesses)) = attempts.pop() {
            let attempt = NodeAttempt::new(node, guesses);
            let fitting = Fitting { renames, ..self.fitting(&attempt, node, purpose) };
            if renames && (self.binders.get() == binders || fitting.is_literal) {
                break;
            } else if let Some(state) = fitting.fit(Schema::of_rule(&self.language, rule), &mut furthest)? {
                return Ok(Ok(state));
            }
            is_in_doubt |= attempt.is_in_doubt.get();
            attempts.extend(attempt.next_guesses().into_iter().rev().map(|guesses| (renames, guesses)));
        }
        furthest.map(|failure| Err(Miss { failure: Box::new(failure), is_in_doubt })).ok_or(Limit::Undetermined)
    }

    fn refusal(&self, rule: RuleId, node: NodeTerms, miss: Miss) -> Refusal {
        if miss.is_in_doubt {
            return Refusal::Halted(Limit::Undetermined);
        }
        let attempt = NodeAttempt::new(node, Vec::new());
        Refusal::Refuted(
            ROOT,
            self.fitting(&attempt, node, Purpose::Other).why(&self.language.rules[rule], *miss.failure),
        )
    }

    fn fitting<'a>(&'a self, attempt: &'a NodeAttempt<'a>, node: NodeTerms<'a>, purpose: Purpose) -> Fitting<'a> {
        let is_literal = matches!(purpose, Purpose::Formation | Purpose::Substitution);
        let chooses_annotations = purpose == Purpose::Typing;
        Fitting { kernel: self, attempt, node, renames: false, is_clause: false, is_literal, chooses_annotations }
    }
}
