//! A tree cut into blocks that fit the page. A subderivation that does not fit is named D₁, D₂, … and set apart.

use super::pack::{GAP, NodeBox, Packing, pack};
use super::printed::{PrintedRow, RowProgress, label_width};
use crate::engine::NodeId;
use crate::render::layout::{Page, PrintedTree};
use crate::syntax::{Role, Text, subscript};

pub struct Block {
    pub name: Option<Text>,
    pub root: BlockNode,
}

/// A conclusion under its premises.
#[derive(Default)]
pub struct BlockNode {
    pub node: Option<NodeId>,
    pub lines: Vec<Text>,
    pub label: Option<Text>,
    pub above: Vec<BlockNode>,
    /// If it is only a name such as D₁, the root of the block that has this name.
    pub names: Option<NodeId>,
    pub stage: RowProgress,
    /// It stands for rules that are folded. Without it, the rule below would look like an axiom.
    pub is_rest: bool,
}

/// A subtree and those above it in pre-order, with the shape of each.
pub struct Flattened<'a> {
    pub subtrees: Vec<&'a BlockNode>,
    pub shapes: Vec<NodeBox>,
}

/// A premise is not wrapped to fewer columns than this.
const NARROWEST: usize = 16;

impl BlockNode {
    pub fn leaf(lines: Vec<Text>) -> BlockNode {
        BlockNode { lines, ..BlockNode::default() }
    }

    fn of(row: &PrintedRow, premises: Vec<BlockNode>, page: &Page) -> BlockNode {
        let notes = |is_before: bool| {
            let notes = row.notes.iter().filter(move |note| note.is_before_premises == is_before);
            notes.map(|note| BlockNode::leaf(vec![note.text.clone()]))
        };
        let rest = row.rest.iter().map(|rest| BlockNode { is_rest: true, ..BlockNode::leaf(vec![rest.clone()]) });
        BlockNode {
            node: Some(row.node),
            lines: page.narrowed(row.label_width().min(page.width / 2)).wrap(row.text.clone(), 2),
            label: row.label.clone(),
            above: notes(true).chain(premises).chain(rest).chain(notes(false)).collect(),
            stage: row.stage,
            ..BlockNode::default()
        }
    }

    pub fn flattened(&self) -> Flattened<'_> {
        let mut subtrees = Vec::new();
        let mut shapes = Vec::new();
        let mut pending = vec![(self, 0)];
        while let Some((subtree, depth)) = pending.pop() {
            let width = subtree.lines.iter().map(Text::width).max().unwrap_or(0);
            shapes.push(NodeBox { depth, width, label: label_width(subtree.label.as_ref()) });
            subtrees.push(subtree);
            pending.extend(subtree.above.iter().rev().map(|premise| (premise, depth + 1)));
        }
        Flattened { subtrees, shapes }
    }

    pub fn packed(&self, room: usize) -> Packing {
        pack(&self.flattened().shapes, room)
    }

    fn levels(&self) -> usize {
        1 + self.above.iter().map(BlockNode::levels).max().unwrap_or(0)
    }

    /// Whether more than its own rule stands in it.
    fn has_several_rules(&self) -> bool {
        self.above.iter().any(|premise| premise.node.is_some() && premise.label.is_some())
    }

    fn has_references(&self) -> bool {
        self.above.iter().any(|premise| premise.names.is_some())
    }

    /// Wraps the premises that are single rules, so that each takes its share of the page.
    fn share(&mut self, page: &Page) {
        let share =
            (page.width.saturating_sub(label_width(self.label.as_ref())) / self.above.len().max(1)).saturating_sub(GAP);
        for premise in self.above.iter_mut().filter(|premise| premise.node.is_some()) {
            let room = share.saturating_sub(label_width(premise.label.as_ref())).max(NARROWEST);
            premise.lines = premise.lines.iter().flat_map(|line| line.wrapped(room, 2)).collect();
        }
    }

    fn rename(&mut self, name: &impl Fn(NodeId, RowProgress) -> Text) {
        if let Some(node) = self.names {
            self.lines = vec![name(node, self.stage)];
        }
        for premise in &mut self.above {
            premise.rename(name);
        }
    }
}

pub fn block_name(number: usize, page: &Page) -> Text {
    page.spell(Text::new(format!("D{}", subscript(number)), Role::Abbreviation))
}

/// Cuts subtrees down until they fit.
struct Cutter<'a> {
    /// Narrowed, so that a name has room beside each block.
    page: &'a Page,
    levels: usize,
    /// The widest name that a block may get.
    name: Text,
    apart: Vec<BlockNode>,
}

impl Cutter<'_> {
    fn fit(&mut self, subtree: &mut BlockNode, room: usize) {
        while subtree.levels() > self.levels && self.set_apart(subtree, BlockNode::levels) {}
        while subtree.packed(room).width > room {
            if self.set_apart(subtree, |premise| premise.packed(0).width) {
                continue;
            }
            // What is left are single rules, which stay. The rule card has the side conditions.
            let is_note = |subtree: &BlockNode| subtree.node.is_none() && subtree.names.is_none() && !subtree.is_rest;
            if let Some(note) = subtree.above.iter().rposition(is_note) {
                subtree.above.remove(note);
            } else if let Some(premise) = subtree.above.iter_mut().find(|premise| premise.above.iter().any(is_note)) {
                premise.above.retain(|subtree| subtree.is_rest);
            } else {
                return subtree.share(&self.page.with_width(room));
            }
        }
    }

    /// Puts a name in the place of the largest premise that is more than one rule, and says whether there is one.
    fn set_apart(&mut self, subtree: &mut BlockNode, size: impl Fn(&BlockNode) -> usize) -> bool {
        let large = subtree.above.iter_mut().filter(|premise| premise.has_several_rules() || premise.has_references());
        let Some(largest) = large.max_by_key(|premise| (premise.has_several_rules(), size(premise))) else {
            return false;
        };
        let reference =
            BlockNode { names: largest.node, stage: largest.stage, ..BlockNode::leaf(vec![self.name.clone()]) };
        self.apart.push(std::mem::replace(largest, reference));
        true
    }
}

impl PrintedTree {
    /// The tree in one piece, however wide.
    pub fn whole(rows: &[PrintedRow], page: &Page) -> BlockNode {
        PrintedTree::trees(rows, page, |_, _| {}).pop().unwrap_or_default()
    }

    /// Builds the subtrees from the leaves down, and lets `adjust` change each, given its depth.
    fn trees(rows: &[PrintedRow], page: &Page, mut adjust: impl FnMut(&mut BlockNode, usize)) -> Vec<BlockNode> {
        let mut pending: Vec<(usize, BlockNode)> = Vec::new();
        for row in rows.iter().rev() {
            let premises = std::iter::from_fn(|| pending.pop_if(|(depth, _)| *depth > row.depth));
            let mut subtree = BlockNode::of(row, premises.map(|(_, premise)| premise).collect(), page);
            adjust(&mut subtree, row.depth);
            pending.push((row.depth, subtree));
        }
        pending.into_iter().map(|(_, subtree)| subtree).collect()
    }

    /// The blocks, root first, none higher than `levels` rules. One is wider than the page only if its single rules are.
    pub fn blocks(&self, page: &Page, levels: usize) -> Vec<Block> {
        if let Some(root) = self.in_one_piece(page, levels) {
            return vec![Block { name: None, root }];
        }
        let name = block_name(self.rows.len() / 2, page);
        let beside = page.narrowed(name.width() + " = ".len());
        let mut cutter = Cutter { page: &beside, levels, name, apart: Vec::new() };
        let roots = PrintedTree::trees(&self.rows, &beside, |subtree, depth| {
            cutter.fit(subtree, if depth == 0 { page.width } else { beside.width });
        });
        let mut named: Vec<_> = cutter.apart.iter().filter_map(|subtree| subtree.node).collect();
        named.sort_unstable();
        let name = |node: NodeId, stage: RowProgress| {
            let name = block_name(named.partition_point(|&other| other <= node), page);
            if stage == RowProgress::Unwritten { name.hidden("") } else { name }
        };
        let apart =
            cutter.apart.into_iter().map(|root| Block { name: root.node.map(|node| name(node, root.stage)), root });
        let mut blocks: Vec<_> = roots.into_iter().map(|root| Block { name: None, root }).chain(apart).collect();
        blocks.sort_by_key(|block| block.root.node);
        for block in &mut blocks {
            block.root.rename(&name);
        }
        blocks
    }

    fn in_one_piece(&self, page: &Page, levels: usize) -> Option<BlockNode> {
        let is_one_low_tree = self.rows.iter().skip(1).all(|row| (1..levels).contains(&row.depth));
        let root = is_one_low_tree.then(|| PrintedTree::whole(&self.rows, page))?;
        (root.packed(page.width).width <= page.width).then_some(root)
    }
}
