//! How the rows of the screen are shared among the panes, and keeping that the same from step to step.
//!
//! The tree gets its rows first, then the term, and the rule card and the trace get what is left.

use rustc_hash::FxHashMap;

use crate::render::layout::Layout;
use crate::syntax::Style;

/// The rows that one step needs to be shown whole, without the panes' titles.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    pub term: usize,
    /// The fewest rows in which the term, its result and its state each have a line.
    pub least_term: usize,
    /// `None` when the tree scrolls.
    pub tree: Option<usize>,
}

/// The rows under each pane's title. A pane with none is left out, title and all.
#[derive(Clone, Copy, Default)]
pub struct Heights {
    pub term: usize,
    pub tree: usize,
    pub side: usize,
    /// The height of the tallest tree among nearby steps. Every tree ends on the row where that one does.
    pub tallest_tree: usize,
}

/// The rows that the panes share, titles included, and whether the user has asked for the side panes or against them.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Room {
    pub rows: usize,
    pub side: Option<bool>,
}

/// The most rows that any of some neighbouring steps has needed, and the rows that the term got last.
#[derive(Clone, Copy, Default)]
pub struct LargestNeeds {
    term: usize,
    tree: usize,
    last_term: Option<usize>,
}

/// The largest needs around each step that has been shown, on each kind of screen, with the latest kind first.
/// It keeps the borders between the panes still while the user steps.
#[derive(Default)]
pub struct HeightCache(Vec<(HeightsKey, FxHashMap<usize, LargestNeeds>)>);

/// All that the needs of a step depend on, besides the step.
#[derive(Clone, Copy, PartialEq)]
pub struct HeightsKey {
    pub columns: usize,
    pub room: Room,
    pub style: Style,
    pub layout: Option<Layout>,
}

/// The rows of the side panes: the fewest that hold a rule, and those that hold most cards.
const LEAST_SIDE: usize = 3;
const USUAL_SIDE: usize = 6;
/// With this many rows, even a tree that scrolls leaves room for the side panes.
const TALL: usize = 32;
const REMEMBERED_KINDS: usize = 4;
const REMEMBERED_STEPS: usize = 4_096;

/// The rows of a prompt under the tree.
pub const PROMPT_ROWS: usize = 3;

/// The rows of a pane with its title.
pub fn titled(rows: usize) -> usize {
    if rows > 0 { rows + 1 } else { 0 }
}

impl Room {
    /// The rows for the tree and the term with its title.
    fn shared(self) -> usize {
        self.rows.saturating_sub(1 + titled(self.asked_side()))
    }

    fn asked_side(self) -> usize {
        let rows = (self.rows / 4).max(LEAST_SIDE);
        if self.side == Some(true) && self.rows >= rows + 2 * LEAST_SIDE + 2 { rows } else { 0 }
    }

    /// The rows that the tree can have: beside the term, beside one line of it, and alone.
    pub fn for_tree(self, least_term: usize) -> [usize; 3] {
        [least_term, 1, 0].map(|term| self.shared().saturating_sub(titled(term)))
    }
}

impl LargestNeeds {
    pub fn raise(&mut self, needs: Needs, room: Room) {
        self.term = self.term.max(needs.term);
        self.tree = self.tree.max(needs.tree.unwrap_or(room.shared()));
    }

    /// Shares out the rows at a step with these needs.
    pub fn share(&mut self, needs: Needs, room: Room) -> Heights {
        self.raise(needs, room);
        let shared = room.shared();
        let mut side = room.asked_side();
        let term = match (needs.tree, shared.checked_sub(titled(self.term) + self.tree)) {
            (None, _) => {
                if room.side.is_none() && shared >= TALL {
                    side = USUAL_SIDE;
                }
                needs.term.min(needs.least_term.max(shared / 5)).min(shared.saturating_sub(3) / 2)
            }
            (Some(_), Some(spare)) => {
                if room.side.is_none() && spare >= titled(LEAST_SIDE) {
                    side = (spare - 1).min(USUAL_SIDE.max(spare / 2));
                }
                self.term
            }
            (Some(tree), None) => {
                // No one border between the term and the tree suits all steps, so it moves as little as it must.
                let most = shared.saturating_sub(tree + 1);
                let usual = shared.saturating_sub(self.tree + 1).max(needs.least_term);
                self.last_term.unwrap_or(usual).clamp(needs.term.min(most), most)
            }
        };
        self.last_term = Some(term);
        let tree = room.rows.saturating_sub(1 + titled(term) + titled(side));
        Heights { term, tree, side, tallest_tree: self.tree.min(tree) }
    }
}

impl HeightCache {
    /// The entry of this step or of one beside it, if either has been shown on such a screen.
    pub fn near(&self, key: HeightsKey, index: usize) -> Option<LargestNeeds> {
        let (_, by_step) = self.0.iter().find(|(known, _)| *known == key)?;
        [index, index.saturating_sub(1), index + 1].iter().find_map(|near| by_step.get(near)).copied()
    }

    pub fn insert(&mut self, key: HeightsKey, index: usize, needs: LargestNeeds) {
        let known = self.0.iter().position(|(known, _)| *known == key);
        let mut by_step = known.map(|position| self.0.remove(position).1).unwrap_or_default();
        if by_step.len() >= REMEMBERED_STEPS {
            by_step.clear();
        }
        by_step.insert(index, needs);
        self.0.insert(0, (key, by_step));
        self.0.truncate(REMEMBERED_KINDS);
    }
}
