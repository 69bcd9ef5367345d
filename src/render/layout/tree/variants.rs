//! A derivation printed for several widths. A web page holds them all, and its script shows the fullest that fits.

use super::names::Changes;
use super::printer::TreePrinter;
use super::timeline::Timeline;
use crate::engine::Board;
use crate::render::layout::{Page, PrintedTree, View};
use crate::syntax::Text;

pub struct WidthVariant {
    /// The whole tree, with a row for each node.
    pub tree: PrintedTree,
    /// For each node, how its judgment reads at each of its changes. `None` where it is finished.
    pub drafts: Vec<Vec<Option<Text>>>,
}

/// A judgment with more term nodes than this is wider than any screen.
const WRITTEN_OUT: usize = 300;
/// A tree of more rules is never seen in one piece, so only the widths of its judgments count.
const IN_ONE_PIECE: usize = 48;

impl WidthVariant {
    /// The tree written out, and then shortened for each of these widths that it would not fit, widest first.
    pub fn all(timeline: &Timeline, board: Board, page: &Page, widths: &[usize]) -> Vec<WidthVariant> {
        let view = View::default();
        let weight = |node| board.tree.terms(node).iter().map(|term| term.size()).sum::<usize>();
        let mut variants: Vec<WidthVariant> = Vec::new();
        if board.tree.nodes().all(|node| weight(node) <= WRITTEN_OUT) {
            let page = page.with_width(Page::ENDLESS);
            let printer = TreePrinter::new(board, &view, &page);
            variants.push(WidthVariant::of(&printer, printer.print(board, Changes::Never), timeline));
        }
        for &width in widths {
            if variants.last().is_some_and(|last| last.width() <= width) {
                continue;
            }
            let page = page.with_width(width);
            let printer = TreePrinter::for_paper(board, &view, &page);
            let tree = printer.print(board, Changes::WhenLarge);
            if !variants.last().is_some_and(|last| last.reads_as(&tree)) {
                variants.push(WidthVariant::of(&printer, tree, timeline));
            }
        }
        variants
    }

    fn of(printer: &TreePrinter, tree: PrintedTree, timeline: &Timeline) -> WidthVariant {
        let mut drafts = Vec::new();
        for (node, times) in timeline.times.iter().enumerate() {
            let changes = times.changes.iter();
            let texts =
                changes.map(|change| (!change.is_finished).then(|| printer.draft(timeline.at(change.time), node)));
            drafts.push(texts.collect());
        }
        WidthVariant { tree, drafts }
    }

    fn width(&self) -> usize {
        let rows = &self.tree.rows;
        if rows.len() > IN_ONE_PIECE {
            return rows.iter().map(|row| row.text.width() + row.label_width()).max().unwrap_or(0);
        }
        let page = Page { printer: Default::default(), width: Page::ENDLESS, ascii: false };
        PrintedTree::whole(rows, &page).packed(0).width
    }

    fn reads_as(&self, tree: &PrintedTree) -> bool {
        self.tree.rows.iter().zip(&tree.rows).all(|(row, other)| row.text == other.text)
    }
}
