//! Derivations, rules and terms as positioned, styled text. Nothing here knows a terminal.

mod drawing;
pub mod graph;
mod schema;
mod terms;
mod tree;

pub use drawing::LabelledTree;
pub use schema::{clauses, kind_in_words, premise_texts, productions};
pub use terms::{quote_configuration, state};
pub use tree::blocks::{Block, BlockNode};
pub use tree::figure::{Figure, Layout};
pub use tree::fit::{LegendPlacement, SHORTEST_ENTRY, ScreenTree};
pub use tree::legend::Legend;
pub use tree::printed::PrintedTree;
pub use tree::timeline::{NodeTimes, Timeline};
pub use tree::variants::WidthVariant;
pub use tree::view::View;

use crate::syntax::{Printer, Role, Text};

/// What text is fitted to.
#[derive(Clone)]
pub struct Page {
    pub printer: Printer,
    pub width: usize,
    pub ascii: bool,
}

impl Page {
    /// The width of a page on which nothing wraps.
    pub const ENDLESS: usize = usize::MAX / 64;

    pub fn with_width(&self, width: usize) -> Page {
        Page { width, ..self.clone() }
    }

    pub fn narrowed(&self, columns: usize) -> Page {
        self.with_width(self.width.saturating_sub(columns).max(2))
    }

    pub fn spell(&self, text: Text) -> Text {
        text.spelled(self.ascii)
    }

    /// The text in lines that fit.
    pub fn wrap(&self, text: Text, indent: usize) -> Vec<Text> {
        self.spell(text).wrapped(self.width.max(2), indent)
    }

    /// The first of some lines, of which the last ends in `…` where there were more.
    pub fn at_most(&self, mut lines: Vec<Text>, height: usize) -> Vec<Text> {
        if lines.len() > height {
            lines.truncate(height);
            if let Some(last) = lines.pop() {
                lines.push(self.clip(last.and(" …", Role::Faint)));
            }
        }
        lines
    }

    /// The text on one line that fits.
    pub fn clip(&self, text: Text) -> Text {
        self.spell(text).clipped(self.width, if self.ascii { "..." } else { "…" })
    }
}

/// Some texts with a separator between each two.
pub fn joined(texts: impl IntoIterator<Item = Text>, separator: &str) -> Text {
    texts.into_iter().reduce(|all, next| all.and(separator, Role::Plain).then(&next)).unwrap_or_default()
}

fn indented(columns: usize, text: &Text) -> Text {
    Text::plain(" ".repeat(columns)).then(text)
}

/// For a tree that is given by the depths of its nodes in pre-order, the index of the first node after each subtree.
pub fn subtree_ends(depths: impl ExactSizeIterator<Item = usize>) -> Vec<usize> {
    let mut ends = vec![depths.len(); depths.len()];
    let mut open: Vec<(usize, usize)> = Vec::new();
    for (index, depth) in depths.enumerate() {
        while let Some((closed, _)) = open.pop_if(|(_, open_depth)| *open_depth >= depth) {
            ends[closed] = index;
        }
        open.push((index, depth));
    }
    ends
}

/// A number of things, as in "1 step" and "2,000 steps".
pub fn count(number: usize, thing: &str) -> String {
    format!("{} {thing}{}", crate::limits::grouped(number), if number == 1 { "" } else { "s" })
}
