//! Deriving one goal of a tree by a rule that somebody has chosen, and putting that derivation in the tree.

use std::rc::Rc;

use super::attempt::{attempt, attempt_limits, rules_for_root};
use super::wording::describe;
use crate::engine::derivation::{Derivation, Flaw, FlawedNode};
use crate::engine::search::Next;
use crate::engine::search::machine::Machine;
use crate::engine::{NodeId, ROOT, nodes_in};
use crate::rules::{Language, RuleId};
use crate::syntax::{JudgmentId, Printer};
use crate::term::Term;

/// What becomes of a goal under one rule.
pub enum RuleOutcome {
    Derived(Derivation),
    /// Its conclusion fits the goal, and it fails at a premise or after one, for this reason.
    FailsAbove(String),
    DoesNotFit(String),
    /// The rule is about terms with another root.
    OtherForm,
    /// A limit was met first.
    Undecided,
}

/// Tries a rule on the inputs of a goal. `input` is the number that would be read.
pub fn try_rule(
    language: &Rc<Language>,
    rule: RuleId,
    inputs: &[Term],
    input: Option<&Term>,
    printer: &Printer,
) -> RuleOutcome {
    let judgment = language.rules[rule].conclusion.judgment;
    if !rules_for_root(language, judgment, &inputs[language.judgment(judgment).subject]).contains(&rule) {
        return RuleOutcome::OtherForm;
    }
    let mut machine = Machine::showing(language, attempt_limits(language, judgment));
    machine.matcher.input = input.cloned();
    let inputs = machine.matcher.goal_inputs(judgment, inputs);
    let mark = machine.matcher.unifier.mark();
    match machine.first_by(rule, &inputs).0 {
        Next::Found(root) => return RuleOutcome::Derived(machine.derivation(root, &inputs)),
        Next::Halted(_) => return RuleOutcome::Undecided,
        Next::Exhausted if machine.matcher.suspended.has_skipped_alternative => return RuleOutcome::Undecided,
        Next::Exhausted => machine.matcher.unifier.undo(mark),
    }
    let attempt = attempt(&mut machine, rule, &inputs);
    let Some(op) = attempt.failed() else { return RuleOutcome::Undecided };
    let reason = describe(&machine.matcher, rule, op, printer);
    if attempt.open.is_some() || !attempt.premises.is_empty() {
        RuleOutcome::FailsAbove(reason)
    } else {
        RuleOutcome::DoesNotFit(reason)
    }
}

impl Derivation {
    /// A goal alone, with no rule above it.
    pub fn of_goal(judgment: JudgmentId, inputs: &[Term]) -> Derivation {
        let mut tree = Derivation::default();
        tree.push(0, judgment, None, inputs.iter().cloned());
        tree.finished()
    }

    /// A goal alone, which has no derivation.
    pub fn of_failure(judgment: JudgmentId, inputs: &[Term]) -> Derivation {
        let mut tree = Derivation::of_goal(judgment, inputs);
        tree.fault = Some(FlawedNode { node: ROOT, flaw: Flaw::Underivable });
        tree
    }

    /// This tree, which does not fail, with another derivation in the place of a node's.
    pub fn grafted(&self, node: NodeId, branch: &Derivation) -> Derivation {
        let mut tree = Derivation::default();
        nodes_in(ROOT..node).for_each(|before| tree.push_copy(self, before, 0));
        branch.nodes().for_each(|new| tree.push_copy(branch, new, self.depth(node)));
        nodes_in(self.end(node)..self.next()).for_each(|after| tree.push_copy(self, after, 0));
        tree.finished()
    }
}
