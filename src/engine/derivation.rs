//! A derivation as everything above the engine sees it: a flat list of nodes, root first, in pre-order.

use std::ops::Range;

use oxc_index::IndexVec;

use crate::kernel::{NodeId, ROOT};
use crate::rules::{Language, RuleId};
use crate::syntax::{JudgmentId, Purpose};
use crate::term::Term;

pub fn nodes_in(range: Range<NodeId>) -> impl DoubleEndedIterator<Item = NodeId> + Clone {
    (range.start.index()..range.end.index()).map(NodeId::new)
}

#[derive(Clone, Default, PartialEq)]
pub struct Derivation {
    nodes: IndexVec<NodeId, DerivationNode>,
    terms: Vec<Term>,
    /// Where a partial tree fails.
    pub fault: Option<FlawedNode>,
}

#[derive(Clone, PartialEq)]
pub struct FlawedNode {
    pub node: NodeId,
    pub flaw: Flaw,
}

#[derive(Clone, PartialEq)]
pub enum Flaw {
    /// No rule derives the goal.
    Underivable,
    /// The judgment holds, but the rule below it needs a result that fits this pattern.
    Expected(Term),
    /// The judgment holds, but the user claimed this result.
    Claimed(Term),
}

#[derive(Clone, PartialEq)]
struct DerivationNode {
    rule: u32,
    judgment: JudgmentId,
    terms: u32,
    depth: u32,
    parent: u32,
    end: u32,
}

const NONE: u32 = u32::MAX;

impl Derivation {
    /// Adds the next node in pre-order. An open goal has only its inputs.
    pub(super) fn push(
        &mut self,
        depth: usize,
        judgment: JudgmentId,
        rule: Option<RuleId>,
        terms: impl Iterator<Item = Term>,
    ) {
        let rule = rule.map_or(NONE, RuleId::raw);
        let at = self.terms.len() as u32;
        self.nodes.push(DerivationNode { rule, judgment, terms: at, depth: depth as u32, parent: NONE, end: 0 });
        self.terms.extend(terms);
    }

    /// Adds a copy of another tree's node, this many levels deeper.
    pub(super) fn push_copy(&mut self, from: &Derivation, node: NodeId, lift: usize) {
        self.push(from.depth(node) + lift, from.judgment(node), from.rule(node), from.terms(node).iter().cloned());
    }

    /// Works out parents and extents from the depths.
    pub(super) fn finished(mut self) -> Derivation {
        let mut open: Vec<u32> = Vec::new();
        for index in 0..=self.nodes.len() {
            let depth = self.nodes.raw.get(index).map_or(0, |node| node.depth as usize);
            for done in open.drain(depth..) {
                self.nodes.raw[done as usize].end = index as u32;
            }
            if let Some(node) = self.nodes.raw.get_mut(index) {
                node.parent = open.last().copied().unwrap_or(NONE);
                open.push(index as u32);
            }
        }
        self
    }

    /// The tree without the nodes of premises with dots, whose own premises take their place.
    pub(super) fn flattened(self, language: &Language) -> Derivation {
        let is_hidden = |node: NodeId| language.judgment(self.judgment(node)).purpose == Purpose::Each;
        if !self.nodes().any(is_hidden) {
            return self.finished();
        }
        let mut flat = Derivation::default();
        // The depth in the flat tree at which the premises of each open node stand.
        let mut depths = vec![0];
        for node in self.nodes() {
            depths.truncate(self.depth(node) + 1);
            let depth = depths[self.depth(node)];
            depths.push(depth + usize::from(!is_hidden(node)));
            if !is_hidden(node) {
                flat.push(depth, self.judgment(node), self.rule(node), self.terms(node).iter().cloned());
            }
            if let Some(fault) = self.fault.as_ref().filter(|fault| fault.node == node) {
                flat.fault = Some(FlawedNode { node: flat.last(), ..fault.clone() });
            }
        }
        flat.finished()
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + Clone + use<> {
        self.nodes.indices()
    }

    pub fn last(&self) -> NodeId {
        self.nodes.last_idx()
    }

    /// The node that would be added next.
    pub fn next(&self) -> NodeId {
        self.nodes.next_idx()
    }

    pub fn rule(&self, node: NodeId) -> Option<RuleId> {
        Some(self.nodes[node].rule).filter(|&rule| rule != NONE).map(RuleId::from_raw)
    }

    pub fn judgment(&self, node: NodeId) -> JudgmentId {
        self.nodes[node].judgment
    }

    pub fn terms(&self, node: NodeId) -> &[Term] {
        let end = self.nodes.get(node + 1).map_or(self.terms.len(), |next| next.terms as usize);
        &self.terms[self.nodes[node].terms as usize..end]
    }

    /// Term nodes in all judgments, as printing them would count.
    pub fn weight(&self) -> usize {
        self.terms.iter().map(Term::size).sum()
    }

    pub fn depth(&self, node: NodeId) -> usize {
        self.nodes[node].depth as usize
    }

    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        Some(self.nodes[node].parent).filter(|&parent| parent != NONE).map(|parent| NodeId::new(parent as usize))
    }

    /// The first node after this one's subtree.
    pub fn end(&self, node: NodeId) -> NodeId {
        NodeId::new(self.nodes[node].end as usize)
    }

    pub fn premises(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let within = move |premise: NodeId| (premise < self.end(node)).then_some(premise);
        std::iter::successors(within(node + 1), move |&premise| within(self.end(premise)))
    }

    /// The moment at which a person deriving the tree writes this goal. Its rule comes one moment later.
    pub fn goal_moment(&self, node: NodeId) -> usize {
        3 * node.index() - self.depth(node)
    }

    /// The moment at which the node's result comes back down.
    pub fn result_moment(&self, node: NodeId) -> usize {
        self.goal_moment(node) + 3 * (self.end(node) - node).index() - 1
    }

    /// The node to which something happens at this moment.
    pub fn node_at(&self, moment: usize) -> NodeId {
        let mut low = ROOT;
        let mut high = self.nodes.next_idx();
        while high - low > 1 {
            let middle = NodeId::new(low.index().midpoint(high.index()));
            if self.goal_moment(middle) <= moment { low = middle } else { high = middle }
        }
        let returns = (moment - self.goal_moment(low)).saturating_sub(2);
        (0..returns).fold(low, |node, _| self.parent(node).unwrap_or(node))
    }
}
