//! A derivation set for several widths, from which a reader whose width is not yet known takes the fullest that fits.

use oxc_index::IndexVec;

use super::names::Changes;
use super::printer::TreePrinter;
use super::timeline::{NodeTimes, Timeline};
use crate::engine::{Board, NodeId};
use crate::render::layout::{Page, PrintedTree, View};
use crate::syntax::Text;

pub struct WidthVariant {
    /// The whole tree, with a row for each node.
    pub sheet: PrintedTree,
    /// For each node, how its judgment reads at each of its changes. `None` where it is finished.
    pub drafts: Vec<Vec<Option<Text>>>,
}

/// A judgment with more term nodes than this is wider than any screen.
const WRITTEN_OUT: usize = 300;
/// A tree of more rules is never seen in one piece, so only the widths of its judgments count.
const IN_ONE_PIECE: usize = 48;

impl WidthVariant {
    /// The tree written out, and then shortened for each of these widths that it would not fit, widest first.
    pub fn all(
        timeline: &Timeline,
        times: &IndexVec<NodeId, NodeTimes>,
        board: Board,
        page: &Page,
        widths: &[usize],
    ) -> Vec<WidthVariant> {
        let view = View::default();
        let weight = |node| board.tree.terms(node).iter().map(|term| term.size()).sum::<usize>();
        let mut editions: Vec<WidthVariant> = Vec::new();
        if board.tree.nodes().all(|node| weight(node) <= WRITTEN_OUT) {
            let page = Page { width: Page::ENDLESS, ..page.clone() };
            let setter = TreePrinter::new(board, &view, &page);
            editions.push(WidthVariant::of(&setter, setter.sheet(board, Changes::Never), timeline, times));
        }
        for &width in widths {
            if editions.last().is_some_and(|last| last.width() <= width) {
                continue;
            }
            let page = Page { width, ..page.clone() };
            let setter = TreePrinter::for_paper(board, &view, &page);
            let sheet = setter.sheet(board, Changes::WhenLarge);
            if !editions.last().is_some_and(|last| last.reads_as(&sheet)) {
                editions.push(WidthVariant::of(&setter, sheet, timeline, times));
            }
        }
        editions
    }

    fn of(
        setter: &TreePrinter,
        sheet: PrintedTree,
        timeline: &Timeline,
        times: &IndexVec<NodeId, NodeTimes>,
    ) -> WidthVariant {
        let mut drafts = Vec::new();
        for (node, times) in times.iter().enumerate() {
            let changes = times.changes.iter();
            let texts =
                changes.map(|change| (!change.is_finished).then(|| setter.draft(timeline.at(change.time), node)));
            drafts.push(texts.collect());
        }
        WidthVariant { sheet, drafts }
    }

    fn width(&self) -> usize {
        let rows = &self.sheet.rows;
        if rows.len() > IN_ONE_PIECE {
            return rows.iter().map(|row| row.text.width() + row.label_width()).max().unwrap_or(0);
        }
        let page = Page { printer: Default::default(), width: Page::ENDLESS, ascii: false };
        PrintedTree::whole(rows, &page).packed(0).width
    }

    fn reads_as(&self, sheet: &PrintedTree) -> bool {
        self.sheet.rows.iter().zip(&sheet.rows).all(|(row, other)| row.text == other.text)
    }
}
