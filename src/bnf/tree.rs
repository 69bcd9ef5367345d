//! Parse trees, and the leftmost derivations that are read off them.

use super::{Grammar, Piece, join};
use crate::layout::Drawing;
use crate::syntax::{Mark, Text};

/// A parse tree in pre-order.
#[derive(PartialEq)]
pub struct Tree(pub(super) Vec<Node>);

#[derive(PartialEq)]
pub(super) struct Node {
    pub depth: usize,
    pub piece: Piece,
}

/// A node at some step of the derivation.
struct Grown<'t> {
    node: &'t Node,
    is_rewritten: bool,
    /// The next to be rewritten is marked.
    mark: Mark,
}

impl Tree {
    /// The steps of the leftmost derivation.
    pub fn steps(&self) -> usize {
        self.0.iter().filter(|node| node.piece.nonterminal().is_some()).count()
    }

    /// The nodes that there are after some steps.
    fn after(&self, steps: usize) -> impl Iterator<Item = Grown<'_>> {
        let mut seen = 0;
        let mut hidden_below = usize::MAX;
        self.0.iter().filter_map(move |node| {
            if node.depth > hidden_below {
                return None;
            }
            let is_name = node.piece.nonterminal().is_some();
            seen += usize::from(is_name);
            hidden_below = if is_name && seen > steps { node.depth } else { usize::MAX };
            let mark = if is_name && seen == steps + 1 { Mark::Redex } else { Mark::None };
            Some(Grown { node, is_rewritten: is_name && seen <= steps, mark })
        })
    }

    /// The sentential form after some steps, with its leftmost nonterminal marked.
    pub fn form(&self, grammar: &Grammar, steps: usize) -> Text {
        let is_word = |piece: &Piece| {
            let is_named = !grammar.is_helper(piece) && !matches!(piece, Piece::Class(_));
            is_named && grammar.text(piece).as_str().chars().filter(|c| c.is_alphabetic()).count() > 1
        };
        let has_words = grammar.productions.iter().flat_map(|production| &production.body).any(is_word);
        let has_helpers = self.0.iter().any(|node| grammar.is_helper(&node.piece));
        let leaves = self.after(steps).filter(|grown| !grown.is_rewritten);
        let texts = leaves.map(|leaf| grammar.text(&leaf.node.piece).marked(leaf.mark));
        join(texts, if has_words || has_helpers { " " } else { "" })
    }

    pub fn drawing(&self, grammar: &Grammar, steps: usize) -> Drawing {
        let mut drawing = Drawing::default();
        let mut nodes = self.after(steps).peekable();
        while let Some(Grown { node, is_rewritten, mark }) = nodes.next() {
            drawing.nodes.push((node.depth, grammar.text(&node.piece).marked(mark)));
            if is_rewritten && nodes.peek().is_none_or(|next| next.node.depth <= node.depth) {
                drawing.nodes.push((node.depth + 1, Text::plain("ε")));
            }
        }
        drawing
    }
}
