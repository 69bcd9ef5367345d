//! A written tree as the kernel takes it: each line with its one rule, and its premises in the rule's order.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Grader;
use super::defaults::in_full;
use super::mistake::{Fault, MistakeKind};
use super::work::{WrittenNode, WrittenNodeId};
use crate::engine::{NodeId, referee};
use crate::kernel::{Checked, Refusal, Statement, Tree};
use crate::rules::RuleId;
use crate::syntax::{Claim, Printer};

/// How a line follows. One with no rule and one premise only points to a part that is derived elsewhere.
pub struct Inference {
    pub rule: Option<RuleId>,
    pub premises: Vec<WrittenNodeId>,
}

#[derive(Default)]
pub struct Whole {
    inferences: FxHashMap<WrittenNodeId, Inference>,
}

/// The lines, each before its premises.
struct Sorted {
    claims: Vec<Claim>,
    inferences: Vec<Inference>,
}

impl Tree for Sorted {
    fn size(&self) -> usize {
        self.claims.len()
    }

    fn rule(&self, node: NodeId) -> Option<RuleId> {
        self.inferences[node.index()].rule
    }

    fn statement(&self, node: NodeId) -> Statement<'_> {
        (&self.claims[node.index()]).into()
    }

    fn premises(&self, node: NodeId) -> Vec<NodeId> {
        self.inferences[node.index()].premises.iter().copied().map(NodeId::new).collect()
    }
}

impl Whole {
    pub fn has(&self, node: WrittenNodeId) -> bool {
        self.inferences.contains_key(&node)
    }

    pub fn add(&mut self, node: WrittenNodeId, inference: Inference) {
        self.inferences.insert(node, inference);
    }

    /// The line that derives a judgment, where another only points to it.
    fn deriving(&self, node: WrittenNodeId) -> WrittenNodeId {
        let pointed = |node: &WrittenNodeId| match &self.inferences[node] {
            Inference { rule: None, premises } => premises.first().copied(),
            _ => None,
        };
        std::iter::successors(Some(node), pointed).take(self.inferences.len()).last().unwrap_or(node)
    }

    /// A line may be a premise of several, and comes after them all.
    fn order(&self, root: WrittenNodeId) -> Vec<WrittenNodeId> {
        let mut finished = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![(self.deriving(root), false)];
        while let Some((node, has_its_premises)) = pending.pop() {
            if has_its_premises {
                finished.push(node);
            } else if seen.insert(node) {
                pending.push((node, true));
                pending.extend(self.inferences[&node].premises.iter().map(|&premise| (self.deriving(premise), false)));
            }
        }
        finished.reverse();
        finished
    }

    pub fn check(
        &self,
        grader: &Grader,
        nodes: &[WrittenNode],
        root: WrittenNodeId,
        printer: &Printer,
    ) -> Result<Checked, Fault> {
        let Grader { language, limits, .. } = grader;
        let order = self.order(root);
        let numbers: FxHashMap<_, _> = order.iter().enumerate().map(|(number, &node)| (node, number)).collect();
        let renumbered = |node: &WrittenNodeId| {
            let Inference { rule, premises } = &self.inferences[node];
            Inference { rule: *rule, premises: premises.iter().map(|&it| numbers[&self.deriving(it)]).collect() }
        };
        let claims = order.iter().map(|&node| nodes[node].claim.clone()).collect();
        let mut tree = Sorted { claims, inferences: order.iter().map(renumbered).collect() };
        let referee = referee(language, limits);
        let verdict = referee.check(&tree).or_else(|refusal| {
            tree.claims = in_full(language, &tree.claims).ok_or(refusal)?;
            referee.check(&tree)
        });
        verdict.map_err(|refusal| match refusal {
            Refusal::Halted(limit) => Fault::Undecided(nodes[root].place.clone(), referee.halt(limit)),
            Refusal::Refuted(number, why) => {
                let reason =
                    tree.rule(number).map(|rule| why.describe(&language.signature, &language.rules[rule], printer));
                MistakeKind::NoRule
                    .at(&nodes[order[number.index()]].place, reason.unwrap_or("nothing derives this line".into()))
            }
        })
    }
}
