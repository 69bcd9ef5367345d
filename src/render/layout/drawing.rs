//! Syntax trees and parse trees, which grow downward.
//!
//! Each subtree gets a box of its own, with its root centred over its children. Unlike in Reingold and Tilford's
//! drawings, no subtree reaches under its neighbour.

use super::tree::printed::PrintedRow;
use super::{Page, PrintedTree};
use crate::engine::NodeId;
use crate::syntax::{Role, Text};

/// The labels of a tree in pre-order, each with its depth.
#[derive(Clone, Default)]
pub struct LabelledTree {
    pub nodes: Vec<(usize, Text)>,
}

/// Where a subtree stands: its width, and the column of its root within it.
#[derive(Clone, Copy, Default)]
struct SubtreeSize {
    width: usize,
    middle: usize,
    indent: usize,
}

const GAP: usize = 2;

impl LabelledTree {
    fn children(&self) -> Vec<Vec<usize>> {
        let mut children = vec![Vec::new(); self.nodes.len()];
        let mut open: Vec<usize> = Vec::new();
        for (index, &(depth, _)) in self.nodes.iter().enumerate() {
            open.truncate(depth);
            if let Some(&parent) = open.last() {
                children[parent].push(index);
            }
            open.push(index);
        }
        children
    }

    /// The tree with its children side by side, or one under the other where that is too wide.
    pub fn lines(&self, page: &Page) -> Vec<Text> {
        let labels: Vec<_> = self.nodes.iter().map(|(_, label)| page.spell(label.clone())).collect();
        let children = self.children();
        let mut extents = vec![SubtreeSize::default(); labels.len()];
        for node in (0..labels.len()).rev() {
            let below =
                children[node].iter().map(|&child| extents[child].width + GAP).sum::<usize>().saturating_sub(GAP);
            let first = children[node].first().map_or(0, |&child| extents[child].middle);
            let last = children[node].last().map_or(0, |&child| below - extents[child].width + extents[child].middle);
            let label = labels[node].width().max(1);
            let middle = (first + last) / 2;
            let indent = ((label - 1) / 2).saturating_sub(middle);
            let width = (indent + below).max(indent + middle + label / 2 + 1);
            extents[node] = SubtreeSize { width, middle: indent + middle, indent };
        }
        if extents.first().is_none_or(|root| root.width > page.width) {
            return self.stacked(&children, page);
        }
        let mut lines: Vec<Text> = Vec::new();
        let mut lefts = vec![0; labels.len()];
        for (node, &(depth, _)) in self.nodes.iter().enumerate() {
            lines.resize(lines.len().max(2 * depth + 1 + children[node].len().min(1)), Text::default());
            let middle = lefts[node] + extents[node].middle;
            let mut left = lefts[node] + extents[node].indent;
            let mut feet = Vec::new();
            lines[2 * depth].pad(middle - labels[node].width().saturating_sub(1) / 2);
            lines[2 * depth].append(&labels[node]);
            for &child in &children[node] {
                feet.push(left + extents[child].middle);
                lefts[child] = left;
                left += extents[child].width + GAP;
            }
            if let (Some(&first), Some(&last)) = (feet.first(), feet.last()) {
                let stroke = |column: usize| match (column == middle, feet.contains(&column)) {
                    _ if first == last => '│',
                    _ if column == first => '┌',
                    _ if column == last => '┐',
                    (true, true) => '┼',
                    (true, false) => '┴',
                    (false, true) => '┬',
                    (false, false) => '─',
                };
                lines[2 * depth + 1].pad(first);
                lines[2 * depth + 1]
                    .append(&page.spell(Text::new((first..=last).map(stroke).collect::<String>(), Role::Faint)));
            }
        }
        lines
    }

    fn stacked(&self, children: &[Vec<usize>], page: &Page) -> Vec<Text> {
        let mut open: Vec<usize> = Vec::new();
        // For each level above a node, whether a later sibling follows there.
        let mut follows = Vec::new();
        let shown = (page.width / 6).max(1);
        let lines = self.nodes.iter().enumerate().map(|(node, (depth, label))| {
            open.truncate(*depth);
            follows.truncate(depth.saturating_sub(1));
            follows.extend(open.last().map(|&parent| children[parent].last() != Some(&node)));
            open.push(node);
            let skipped = depth.saturating_sub(1) / shown * shown;
            let strokes =
                follows.iter().enumerate().skip(skipped).map(|(level, more)| match (level + 1 == *depth, more) {
                    (true, true) => "├─ ",
                    (true, false) => "└─ ",
                    (false, true) => "│  ",
                    (false, false) => "   ",
                });
            let lead = if skipped > 0 { format!("[+{skipped}] ") } else { String::new() };
            page.clip(Text::new(lead + &strokes.collect::<String>(), Role::Faint).then(label))
        });
        lines.collect()
    }

    /// The tree the other way up, as the typesetters take it.
    pub fn upside_down(&self) -> PrintedTree {
        let rows = self.nodes.iter().enumerate().map(|(node, (depth, text))| {
            let has_children = self.nodes.get(node + 1).is_some_and(|(next_depth, _)| next_depth > depth);
            let label = has_children.then(Text::default);
            PrintedRow { node: NodeId::new(node), depth: *depth, text: text.clone(), label, ..PrintedRow::default() }
        });
        PrintedTree { rows: rows.collect(), ..PrintedTree::default() }
    }
}
