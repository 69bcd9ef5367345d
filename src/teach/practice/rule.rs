//! The question for the rule that derives a goal.

use super::state::{Practice, Reply};
use crate::engine::{Board, Derivation, NodeId, ROOT, RuleOutcome, try_rule};
use crate::rules::RuleId;

impl Practice {
    pub(super) fn judge_rule(&mut self, node: NodeId, text: &str) -> Reply {
        let named = self.rules_called(text);
        let Some(&first) = named.first() else { return self.no_such_rule(text) };
        let is_by_it = |_: &Practice, tree: &Derivation| tree.rule(node).is_some_and(|rule| named.contains(&rule));
        if !self.is_dead_end() && self.keep(is_by_it) {
            return self.accept_rule(node);
        }
        let language = self.language().clone();
        let inputs = self.inputs();
        let name = &language.rules[first].name;
        let mut reply = Reply::Wrong(self.has_another_form(first));
        for rule in self.rules_on_offer().into_iter().filter(|rule| named.contains(rule)) {
            match try_rule(&language, rule, &inputs, self.problem.number.as_ref(), self.printer()) {
                RuleOutcome::Derived(branch) if self.graft(node, &branch) => return self.accept_rule(node),
                RuleOutcome::Derived(_) => return self.leads_elsewhere(name),
                RuleOutcome::Undecided => {
                    return Reply::Again(format!("{name} may apply, but paso finds no end to a derivation by it."));
                }
                // It is no worse a start than the rule of the tree, which fails too.
                RuleOutcome::FailsAbove(reason) if self.is_underivable(node) && !self.is_dead_end() => {
                    reply = Reply::Again(format!("The conclusion fits, but {reason}."));
                }
                RuleOutcome::FailsAbove(reason) | RuleOutcome::DoesNotFit(reason) => reply = Reply::Wrong(reason),
                RuleOutcome::OtherForm => {}
            }
        }
        if self.is_rival_below(&named) {
            return Reply::Again(format!(
                "{name} is for a goal that waits. First name the rule of the selected premise."
            ));
        }
        reply
    }

    fn accept_rule(&mut self, node: NodeId) -> Reply {
        let name = self.rule_name(node);
        self.name_rule();
        Reply::Right(format!("The rule is {name}."))
    }

    /// Takes a derivation of the goal that the list of trees lacks, if the rest of the tree can stay as it is.
    fn graft(&mut self, node: NodeId, branch: &Derivation) -> bool {
        let tree = self.derivation();
        let may_conclude_anything = node == ROOT && self.problem.task.goal.expected.is_empty();
        let fits = may_conclude_anything || branch.terms(ROOT) == tree.terms(node);
        if !fits || self.is_step() || tree.fault.is_some() || self.progress.derived > 0 {
            return false;
        }
        self.take_candidates(vec![tree.grafted(node, branch)]);
        true
    }

    /// The reply to a rule that derives the goal, though in no tree that fits the answers so far.
    fn leads_elsewhere(&self, name: &str) -> Reply {
        if self.progress.derived > 0 && self.problem.has_every_tree {
            Reply::Wrong(format!("{name} needs another result of the premise than the one that you derived"))
        } else if self.has_redexes() && self.problem.has_every_tree {
            Reply::Wrong(format!("{name} applies, but does not lead to a step at the redex that you picked"))
        } else {
            Reply::Again(format!("{name} applies here, but paso finds no way to finish the tree from it. Try another."))
        }
    }

    /// Whether one of these rules could derive the goal that waits for the selected one.
    fn is_rival_below(&self, rules: &[RuleId]) -> bool {
        let board = Board { moment: Some(self.progress.moment), ..Board::whole(self.language(), self.derivation()) };
        self.waiting_goals().any(|goal| board.candidates(goal).iter().any(|rival| rules.contains(rival)))
    }

    fn has_another_form(&self, rule: RuleId) -> String {
        let rule = &self.language().rules[rule];
        let form = self.language().judgment(rule.conclusion.judgment);
        let conclusion = self.printer().unfolded().quote_claim(form, &rule.conclusion.terms);
        format!("{} concludes {conclusion}, and this goal has another form", rule.name)
    }

    pub(super) fn reveal_rule(&mut self, node: NodeId) -> String {
        let rule = self.derivation().rule(node);
        let name = self.rule_name(node);
        self.keep(|_, tree| tree.rule(node) == rule);
        self.name_rule();
        name
    }
}
