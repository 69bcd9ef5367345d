//! Parse trees, and the leftmost derivations that are read off them.

use super::grammar::{CfgSymbol, ContextFreeGrammar};
use crate::render::layout::{LabelledTree, subtree_ends};
use crate::syntax::{Mark, Role, Text};

/// A parse tree, indexed so that a sentential form takes time only for its own symbols.
#[derive(PartialEq)]
pub struct ParseTree {
    /// In pre-order, which is the order in which a leftmost derivation rewrites them.
    nodes: Vec<ParseTreeNode>,
    /// For each node, the first one after its subtree.
    after_subtree: Vec<usize>,
    nonterminals: Vec<usize>,
    terminals: Vec<usize>,
    /// What stands between the symbols of a form.
    gap: &'static str,
}

#[derive(PartialEq)]
pub(super) struct ParseTreeNode {
    pub depth: usize,
    pub piece: CfgSymbol,
}

/// A node at some step of the derivation.
struct NodeAtStep<'t> {
    node: &'t ParseTreeNode,
    is_rewritten: bool,
    /// The next to be rewritten is marked.
    mark: Mark,
}

impl ParseTree {
    pub(super) fn new(grammar: &ContextFreeGrammar, nodes: Vec<ParseTreeNode>) -> ParseTree {
        let after_subtree = subtree_ends(nodes.iter().map(|node| node.depth));
        let (nonterminals, terminals) = (0..nodes.len()).partition(|&node| nodes[node].piece.nonterminal().is_some());
        let has_helpers = nodes.iter().any(|node| grammar.is_helper(&node.piece));
        let gap = if has_helpers || grammar.has_words() { " " } else { "" };
        ParseTree { nodes, after_subtree, nonterminals, terminals, gap }
    }

    /// The steps of the leftmost derivation.
    pub fn steps(&self) -> usize {
        self.nonterminals.len()
    }

    /// The nodes that there are after some steps.
    fn after(&self, steps: usize) -> impl Iterator<Item = NodeAtStep<'_>> {
        let mut seen = 0;
        let mut hidden_below = usize::MAX;
        self.nodes.iter().filter_map(move |node| {
            if node.depth > hidden_below {
                return None;
            }
            let is_name = node.piece.nonterminal().is_some();
            seen += usize::from(is_name);
            hidden_below = if is_name && seen > steps { node.depth } else { usize::MAX };
            let mark = if is_name && seen == steps + 1 { Mark::Redex } else { Mark::None };
            Some(NodeAtStep { node, is_rewritten: is_name && seen <= steps, mark })
        })
    }

    /// The sentential form after some steps, with its leftmost nonterminal marked.
    pub fn form(&self, grammar: &ContextFreeGrammar, steps: usize) -> Text {
        let leftmost = self.nonterminals.get(steps).copied().unwrap_or(self.nodes.len());
        let derived = self.terminals.iter().copied().take_while(|&node| node < leftmost);
        let roots = std::iter::successors(Some(leftmost), |&node| self.after_subtree.get(node).copied());
        let mut form = Text::default();
        for node in derived.chain(roots.filter(|&node| node < self.nodes.len())) {
            if !form.as_str().is_empty() {
                form.push(self.gap, Role::Plain, Mark::None);
            }
            let mark = if node == leftmost { Mark::Redex } else { Mark::None };
            grammar.write(&self.nodes[node].piece, mark, &mut form);
        }
        if form.as_str().is_empty() { Text::plain("ε") } else { form }
    }

    pub fn drawing(&self, grammar: &ContextFreeGrammar, steps: usize) -> LabelledTree {
        let mut drawing = LabelledTree::default();
        let mut nodes = self.after(steps).peekable();
        while let Some(NodeAtStep { node, is_rewritten, mark }) = nodes.next() {
            drawing.nodes.push((node.depth, grammar.text(&node.piece).marked(mark)));
            if is_rewritten && nodes.peek().is_none_or(|next| next.node.depth <= node.depth) {
                drawing.nodes.push((node.depth + 1, Text::plain("ε")));
            }
        }
        drawing
    }
}
