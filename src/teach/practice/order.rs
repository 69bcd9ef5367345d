//! The order of the questions, which is that of the blackboard: a goal's rule, then its premises, then its result.
//!
//! Where rival rules start with the same premise, that premise comes first, and the rule is asked for after it.

use super::state::{Practice, Question};
use crate::engine::{Board, Derivation, Flaw, NodeId};
use crate::syntax::Purpose;

impl Practice {
    /// Goes on to the next question, through whatever is not worth one.
    pub(super) fn ask_next(&mut self) {
        self.progress.question = self.next_question();
        // The premises of a step show their results only with the whole, or they would spell it out.
        if !(matches!(self.question(), Some(Question::Result(_))) && self.form().is_step()) {
            self.progress.moment = self.moment_here();
        }
        self.keep(Practice::has_the_results_shown);
    }

    /// Writes the rule of the current goal on the board.
    pub(super) fn name_rule(&mut self) {
        self.progress.named.insert(self.progress.node);
        self.progress.moment = self.moment_here();
        self.ask_next();
    }

    /// Writes the result of the current goal on the board.
    pub(super) fn write_result(&mut self) {
        self.progress.moment = self.derivation().result_moment(self.progress.node);
        if self.leave_premise() {
            self.ask_next();
        } else {
            self.progress.question = None;
        }
    }

    fn next_question(&mut self) -> Option<Question> {
        loop {
            let node = self.progress.node;
            if !self.progress.named.contains(&node) && !self.rule_must_wait() {
                return Some(Question::Rule(node));
            } else if let Some(premise) = self.next_premise(self.derivation()) {
                self.enter_premise(premise);
            } else if self.failing_node() == Some(node) || self.asks_result(node) {
                return Some(Question::Result(node));
            } else if !self.leave_premise() {
                return None;
            }
        }
    }

    fn enter_premise(&mut self, premise: NodeId) {
        // Unknowns are solved later, so finished trees may differ in a goal that is the same for now.
        let has_unknowns = self.progress.unknowns.is_some();
        self.keep(|practice, tree| {
            practice.next_premise(tree) == Some(premise) && (has_unknowns || practice.has_goal(tree, premise))
        });
        self.progress.node = premise;
        self.progress.derived = 0;
    }

    /// Goes back to the conclusion below, if there is one.
    fn leave_premise(&mut self) -> bool {
        let tree = self.derivation();
        let node = self.progress.node;
        let Some(parent) = tree.parent(node) else { return false };
        self.progress.derived = tree.premises(parent).take_while(|&premise| premise <= node).count();
        self.progress.node = parent;
        true
    }

    /// The moment at which the board has all that has been derived of the current goal.
    fn moment_here(&self) -> usize {
        let tree = self.derivation();
        let node = self.progress.node;
        match tree.premises(node).take(self.progress.derived).last() {
            Some(premise) => tree.result_moment(premise),
            None => tree.goal_moment(node) + usize::from(self.progress.named.contains(&node)),
        }
    }

    /// The next premise of the current goal. A rule that has failed does not come to those that are left.
    fn next_premise(&self, tree: &Derivation) -> Option<NodeId> {
        let premise = tree.premises(self.progress.node).nth(self.progress.derived)?;
        let is_reached = tree.rule(premise).is_some() || self.failing_node() != Some(self.progress.node);
        is_reached.then_some(premise)
    }

    /// Whether the rule cannot be known before the next premise is derived, which is the same in every candidate.
    fn rule_must_wait(&self) -> bool {
        let Some(premise) = self.next_premise(self.derivation()) else { return false };
        // Where rules guess, the premise is paso's choice, and the student may want another.
        if self.language().plans.traits[self.derivation().judgment(self.progress.node)].guesses {
            return false;
        }
        self.progress.candidates.iter().all(|tree| {
            self.next_premise(tree) == Some(premise)
                && self.has_goal(tree, premise)
                && Board::whole(self.language(), tree).undecided_premises(self.progress.node) > self.progress.derived
        })
    }

    /// The goals right below the selected one whose rules wait to be named, the nearest first.
    pub fn waiting_goals(&self) -> impl Iterator<Item = NodeId> {
        let tree = self.derivation();
        let below = std::iter::successors(tree.parent(self.selected()), |&node| tree.parent(node));
        below.take_while(|node| !self.progress.named.contains(node))
    }

    /// Only results that take some working out are asked for: not those of axioms, nor those inside a step or a run.
    fn asks_result(&self, node: NodeId) -> bool {
        let language = self.language();
        let tree = self.derivation();
        let form = language.judgment(tree.judgment(node));
        if language.result(tree.judgment(node)).is_none() {
            return false;
        }
        let Some(parent) = tree.parent(node) else { return true };
        match form.purpose {
            _ if self.is_step() => false,
            Purpose::Step => !language.judgment(tree.judgment(parent)).is_step(),
            Purpose::Run => false,
            _ => tree.premises(node).next().is_some(),
        }
    }

    /// In a tree that fails, the goal at which no rule gets any further.
    pub(super) fn failing_node(&self) -> Option<NodeId> {
        let tree = self.derivation();
        let fault = tree.fault.as_ref()?;
        let start = match fault.flaw {
            Flaw::Underivable => fault.node,
            Flaw::Expected(_) => tree.parent(fault.node)?,
            Flaw::Claimed(_) => return None,
        };
        let is_open = |&node: &NodeId| tree.terms(node).len() == self.language().judgment(tree.judgment(node)).inputs;
        std::iter::successors(Some(start), |&node| tree.parent(node)).find(is_open)
    }

    /// Whether the tree fails at a goal or above it.
    pub(super) fn is_underivable(&self, node: NodeId) -> bool {
        self.failing_node().is_some_and(|failing| (node..self.derivation().end(node)).contains(&failing))
    }

    /// Whether the question has no answer but to say that the tree ends here.
    pub(super) fn is_dead_end(&self) -> bool {
        let is_failing = self.failing_node() == Some(self.selected());
        match self.question() {
            // With no result to ask for later, the question for the rule is the last chance.
            Some(Question::Rule(_)) => {
                is_failing && (self.next_premise(self.derivation()).is_none() || self.form().outputs().is_empty())
            }
            Some(Question::Redex | Question::Result(_)) => is_failing,
            None => false,
        }
    }

    /// Whether a tree has the same goal at a node as the one on the board.
    fn has_goal(&self, tree: &Derivation, node: NodeId) -> bool {
        let current = self.derivation();
        let inputs = self.language().judgment(current.judgment(node)).inputs;
        tree.judgment(node) == current.judgment(node) && tree.terms(node)[..inputs] == current.terms(node)[..inputs]
    }

    /// The board shows some results unasked, and from then on a tree must have those.
    fn has_the_results_shown(&self, tree: &Derivation) -> bool {
        let current = self.derivation();
        let moment = self.progress.moment;
        let begun = current.nodes().take_while(|&node| current.goal_moment(node) < moment);
        let mut shown = begun.filter(|&node| current.result_moment(node) <= moment);
        shown.all(|node| {
            let has_shape = node < tree.size() && tree.end(node) == current.end(node);
            has_shape && (self.progress.unknowns.is_some() || tree.terms(node) == current.terms(node))
        })
    }
}
