//! Assembling the checked lines of a written tree into one derivation, which the kernel checks as a whole.

use oxc_index::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::{NodeId, referee};
use crate::kernel::{Checked, Refusal, Statement, Tree};
use crate::rules::RuleId;
use crate::syntax::{Claim, Printer};
use crate::teach::grade::defaults::with_defaults;
use crate::teach::grade::grader::Grader;
use crate::teach::grade::mistake::{Fault, MistakeKind};
use crate::teach::grade::work::{WrittenNodeId, WrittenNodes};

/// The rule of a line, and its premises in the rule's order. With no rule, it only refers to its one premise.
pub struct Inference {
    pub rule: Option<RuleId>,
    pub premises: Vec<WrittenNodeId>,
}

pub type Inferences = FxHashMap<WrittenNodeId, Inference>;

struct AssembledTree {
    claims: IndexVec<NodeId, Claim>,
    rules: IndexVec<NodeId, Option<RuleId>>,
    premises: IndexVec<NodeId, Vec<NodeId>>,
}

impl Tree for AssembledTree {
    fn size(&self) -> usize {
        self.claims.len()
    }

    fn rule(&self, node: NodeId) -> Option<RuleId> {
        self.rules[node]
    }

    fn statement(&self, node: NodeId) -> Statement<'_> {
        (&self.claims[node]).into()
    }

    fn premises(&self, node: NodeId) -> Vec<NodeId> {
        self.premises[node].clone()
    }
}

/// Follows references to the line that derives a judgment.
fn deriving_line(inferences: &Inferences, line: WrittenNodeId) -> WrittenNodeId {
    let referred = |line: &WrittenNodeId| match &inferences[line] {
        Inference { rule: None, premises } => premises.first().copied(),
        _ => None,
    };
    std::iter::successors(Some(line), referred).take(inferences.len()).last().unwrap_or(line)
}

/// A topological sort by depth-first search. A line may be a premise of several, and comes after them all.
fn sorted(inferences: &Inferences, root: WrittenNodeId) -> IndexVec<NodeId, WrittenNodeId> {
    let mut finished = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending = vec![(deriving_line(inferences, root), false)];
    while let Some((line, has_its_premises)) = pending.pop() {
        if has_its_premises {
            finished.push(line);
        } else if seen.insert(line) {
            pending.push((line, true));
            pending.extend(inferences[&line].premises.iter().map(|&it| (deriving_line(inferences, it), false)));
        }
    }
    finished.into_iter().rev().collect()
}

pub fn check_whole(
    grader: &Grader,
    nodes: &WrittenNodes,
    inferences: &Inferences,
    root: WrittenNodeId,
    printer: &Printer,
) -> Result<Checked, Fault> {
    let Grader { language, limits, .. } = grader;
    let lines = sorted(inferences, root);
    let ids: FxHashMap<_, _> = lines.iter_enumerated().map(|(id, &line)| (line, id)).collect();
    let id = |&line: &WrittenNodeId| ids[&deriving_line(inferences, line)];
    let mut tree = AssembledTree {
        claims: lines.iter().map(|&line| nodes[line].claim.clone()).collect(),
        rules: lines.iter().map(|line| inferences[line].rule).collect(),
        premises: lines.iter().map(|line| inferences[line].premises.iter().map(id).collect()).collect(),
    };
    let referee = referee(language, limits);
    let verdict = referee.check(&tree).or_else(|refusal| {
        tree.claims = with_defaults(language, &tree.claims.raw).ok_or(refusal)?.into();
        referee.check(&tree)
    });
    verdict.map_err(|refusal| match refusal {
        Refusal::Halted(limit) => Fault::Undecided(nodes[root].place.clone(), referee.halt(limit)),
        Refusal::Refuted(id, why) => {
            let reason = tree.rules[id].map(|rule| why.describe(&language.signature, &language.rules[rule], printer));
            MistakeKind::NoRule.at(&nodes[lines[id]].place, reason.unwrap_or("nothing derives this line".into()))
        }
    })
}
