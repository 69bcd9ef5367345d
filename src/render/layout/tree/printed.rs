//! The judgments of a derivation as text, ready to be set in any layout or format.

use crate::engine::NodeId;
use crate::render::layout::{Legend, Page, count};
use crate::syntax::{Role, Text};

/// A tree of texts in pre-order.
#[derive(Default)]
pub struct PrintedTree {
    pub rows: Vec<PrintedRow>,
    pub legend: Legend,
}

#[derive(Clone, Default)]
pub struct PrintedRow {
    pub node: NodeId,
    /// 0 starts a tree. A page of a large derivation has several.
    pub depth: usize,
    pub text: Text,
    /// The name of the rule. A row without one has no bar.
    pub label: Option<Text>,
    pub notes: Vec<SideConditionText>,
    /// Stands for the rules above this one that are folded, or on another page.
    pub rest: Option<Text>,
    pub stage: RowProgress,
}

/// A side condition.
#[derive(Clone)]
pub struct SideConditionText {
    pub text: Text,
    pub is_before_premises: bool,
}

/// How much of a row is written. A tree that is being built has the shape of the finished one, with the rest hidden.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum RowProgress {
    Unwritten,
    Goal,
    #[default]
    Applied,
}

impl PrintedRow {
    /// The columns that the name of its rule takes after a bar.
    pub fn label_width(&self) -> usize {
        label_width(self.label.as_ref())
    }
}

pub fn label_width(label: Option<&Text>) -> usize {
    label.map(Text::width).filter(|&width| width > 0).map_or(0, |width| width + 1)
}

/// What stands for some rules that are left out. Until they are derived, their number is hidden.
pub fn rest(rules: usize, are_derived: bool, page: &Page) -> Text {
    let number = Text::new(format!(" {}", count(rules, "rule")), Role::Faint);
    page.spell(Text::new("⋮", Role::Faint).then(&if are_derived { number } else { number.hidden("") }))
}
