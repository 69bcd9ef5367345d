//! Choosing how to show a tree so that it is seen whole.
//!
//! First the tree is packed as it is. Then contexts and long terms get names. Then it is shown as an outline. Only when
//! that is too high as well does it scroll, with subderivations set apart. On paper it always stays a tree.

use std::cell::OnceCell;

use super::figure::LEVELS;
use super::names::Changes;
use super::printer::TreePrinter;
use super::shorten::ShorteningPolicy;
use crate::engine::Board;
use crate::render::layout::{Figure, Layout, Legend, Page, PrintedTree, View};
use crate::syntax::Text;

/// A derivation for the screen.
pub struct ScreenTree {
    pub figure: Figure,
    pub layout: Layout,
    pub legend: LegendPlacement,
    /// The names that are written in it so far.
    pub names: Legend,
}

pub enum LegendPlacement {
    /// The tree is whole, with these lines under it.
    Below(Vec<Text>),
    /// The tree scrolls, and the entries for the rows in sight go with it.
    Following(Legend),
}

/// The columns that a block's name takes beside it, as in `D₁₂ = `.
const NAME_MARGIN: usize = 6;
/// An entry of the legend is cut to this many columns before terms lose their names, and to the fewest after that.
const SHORT_ENTRY: usize = 30;
pub const SHORTEST_ENTRY: usize = 10;

impl<'a> TreePrinter<'a> {
    /// The printer with as few names as make the tree one piece, or else each judgment one line.
    pub fn for_paper(board: Board<'a>, view: &'a View, page: &'a Page) -> TreePrinter<'a> {
        let mut printer = TreePrinter::new(board, view, page).with_states_named();
        if printer.levels() <= LEVELS
            && let Some(packed) = printer.packed(ShorteningPolicy::PAPER)
        {
            return packed;
        }
        printer.fit_to_bars(NAME_MARGIN, ShorteningPolicy::PAPER);
        printer.name_contexts();
        printer.drop_unused_names();
        printer
    }
}

impl PrintedTree {
    /// The tree for paper.
    pub fn fitted(board: Board, page: &Page) -> PrintedTree {
        let view = View::usual(board.tree, &page.printer);
        TreePrinter::for_paper(board, &view, page).print(board, Changes::WhenLarge)
    }

    /// The tree with every judgment written out.
    pub fn written_out(board: Board, page: &Page) -> PrintedTree {
        let view = View::default();
        let page = page.with_width(Page::ENDLESS);
        let mut printer = TreePrinter::new(board, &view, &page);
        printer.has_notes = false;
        printer.print(board, Changes::Never)
    }
}

/// One way to show the derivation.
struct Presentation {
    layout: Layout,
    figure: Figure,
    legend: Legend,
    /// The same with each state as a change to the one before, if it has states.
    legend_of_changes: Option<Legend>,
    leaves_out: bool,
    named_terms: usize,
}

impl Presentation {
    fn of(printer: &TreePrinter, layout: Layout, board: Board) -> Presentation {
        let tree = printer.print(board, Changes::WhenLarge);
        let figure = Figure::on_screen(&tree, layout, printer.page);
        let legend_of_changes = printer.names.has_states().then(|| printer.print(board, Changes::Always).legend);
        let (leaves_out, named_terms) = (printer.leaves_out(), printer.named_terms());
        Presentation { layout, figure, legend: tree.legend, legend_of_changes, leaves_out, named_terms }
    }

    /// The picture in this many rows, with the entries of its legend cut to no fewer than `least` columns.
    fn within(&self, rows: usize, least: usize, page: &Page) -> Option<ScreenTree> {
        let left = rows.checked_sub(self.figure.lines.len())?;
        let fitted = |legend: &Legend| legend.within(left, least, &self.figure.lines, page);
        let lines = fitted(&self.legend).or_else(|| fitted(self.legend_of_changes.as_ref()?))?;
        let names = self.legend.of_lines(&self.figure.lines);
        Some(ScreenTree {
            figure: self.figure.clone(),
            layout: self.layout,
            legend: LegendPlacement::Below(lines),
            names,
        })
    }
}

/// A way to show the derivation that is worked out only when the better ones have failed.
struct LazyPresentation<'a> {
    plain: &'a TreePrinter<'a>,
    board: Board<'a>,
    layout: Layout,
    has_notes: bool,
    policy: ShorteningPolicy,
    candidate: OnceCell<Option<Presentation>>,
}

impl LazyPresentation<'_> {
    fn candidate(&self) -> Option<&Presentation> {
        let make = || {
            let mut printer = self.plain.clone();
            printer.has_notes = self.has_notes;
            match self.layout {
                Layout::Tree => printer = printer.packed(self.policy)?,
                Layout::Outline => printer.fit_to_outline(self.policy),
            }
            Some(Presentation::of(&printer, self.layout, self.board))
        };
        self.candidate.get_or_init(make).as_ref()
    }
}

/// One layout in two variants: with a second line for a long judgment, and without.
struct SpacingVariants<'a> {
    roomy: LazyPresentation<'a>,
    tight: LazyPresentation<'a>,
}

impl SpacingVariants<'_> {
    /// The picture of the way that fits. If both do, it is that with fewer names, or else the tight one.
    fn picture(&self, within: &dyn Fn(&Presentation) -> Option<ScreenTree>) -> Option<ScreenTree> {
        let Some(roomy) = self.roomy.candidate() else { return within(self.tight.candidate()?) };
        let picture = within(roomy);
        if picture.is_some() && roomy.named_terms == 0 {
            return picture;
        }
        match self.tight.candidate() {
            Some(tight) if picture.is_none() || tight.named_terms <= roomy.named_terms => within(tight).or(picture),
            _ => picture,
        }
    }
}

impl ScreenTree {
    /// The best picture in the first of `rooms` that has the rows for one. With `wish`, only in that layout.
    pub fn of(board: Board, view: &View, page: &Page, wish: Option<Layout>, rooms: &[usize]) -> ScreenTree {
        let plain = TreePrinter::new(board, view, page).with_states_named();
        let most = rooms.iter().copied().max().unwrap_or(0);
        let way = |layout, has_notes, policy| LazyPresentation {
            plain: &plain,
            board,
            layout,
            has_notes,
            policy,
            candidate: OnceCell::new(),
        };
        let may_be_tree = wish != Some(Layout::Outline) && 2 * plain.levels() <= most + 1;
        let may_be_outline = wish != Some(Layout::Tree) && plain.lines.len() <= most;
        let kind = |layout, has_notes| SpacingVariants {
            roomy: way(layout, has_notes, ShorteningPolicy::ALL),
            tight: way(layout, has_notes, ShorteningPolicy::ONE_LINE),
        };
        let mut kinds = Vec::new();
        if may_be_tree {
            kinds.push(kind(Layout::Tree, true));
        }
        if may_be_tree && plain.may_have_notes() {
            kinds.push(kind(Layout::Tree, false));
        }
        if may_be_outline {
            kinds.push(kind(Layout::Outline, false));
        }
        let elided = way(Layout::Outline, false, ShorteningPolicy::ONLY_ELLIPSES);

        let first =
            |within: &dyn Fn(&Presentation) -> Option<ScreenTree>| kinds.iter().find_map(|kind| kind.picture(within));
        let with_legend = |rows: usize, least: usize| {
            let complete = first(&|candidate| candidate.within(rows, least, page).filter(|_| !candidate.leaves_out));
            complete.or_else(|| first(&|candidate| candidate.within(rows, least, page)))
        };
        let with_ellipses = |rows: usize, least: usize| {
            if may_be_outline { elided.candidate()?.within(rows, least, page) } else { None }
        };
        let rooms = || rooms.iter().copied();
        let with_short_entries = |rows| with_legend(rows, SHORT_ENTRY).or_else(|| with_ellipses(rows, SHORT_ENTRY));
        rooms()
            .find_map(|rows| with_legend(rows, page.width))
            .or_else(|| rooms().find_map(with_short_entries))
            .or_else(|| with_ellipses(most, SHORTEST_ENTRY))
            .unwrap_or_else(|| ScreenTree::scrolling(plain.clone(), board, wish.unwrap_or(Layout::Outline)))
    }

    fn scrolling(mut printer: TreePrinter, board: Board, layout: Layout) -> ScreenTree {
        match layout {
            Layout::Tree => printer.fit_to_bars(NAME_MARGIN, ShorteningPolicy::ALL),
            Layout::Outline => printer.fit_to_outline(ShorteningPolicy::ONE_LINE),
        }
        let tree = printer.print(board, Changes::Never);
        let figure = Figure::on_screen(&tree, layout, printer.page);
        let names = tree.legend.of_lines(&figure.lines);
        ScreenTree { figure, layout, legend: LegendPlacement::Following(tree.legend), names }
    }

    /// The rows that it takes, unless it scrolls.
    pub fn height(&self) -> Option<usize> {
        match &self.legend {
            LegendPlacement::Below(lines) => Some(self.figure.lines.len() + lines.len()),
            LegendPlacement::Following(_) => None,
        }
    }
}
