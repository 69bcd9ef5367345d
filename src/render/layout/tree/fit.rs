//! The order in which things give way, so that a tree is seen whole.
//!
//! First the tree is packed. Then contexts and long terms are named. Then it is shown as an outline. Only when that is
//! too high as well does it scroll, with subderivations set apart. Paper has rows to spare, so there it stays a tree.

use std::cell::OnceCell;

use super::figure::LEVELS;
use super::names::Changes;
use super::printer::TreePrinter;
use super::shorten::ShorteningPolicy;
use crate::engine::Board;
use crate::render::layout::{Figure, Layout, Legend, Page, PrintedTree, View};
use crate::syntax::Text;

/// A derivation for the screen.
pub struct Picture {
    pub figure: Figure,
    pub layout: Layout,
    pub legend: Placed,
    /// The names that are written in it so far.
    pub names: Legend,
}

pub enum Placed {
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
    /// The setter with as few names as make the tree one piece, or else each judgment one line.
    pub fn for_paper(board: Board<'a>, view: &'a View, page: &'a Page) -> TreePrinter<'a> {
        let mut setter = TreePrinter::new(board, view, page).with_states_named();
        if setter.levels() <= LEVELS
            && let Some(packed) = setter.packed(ShorteningPolicy::PAPER)
        {
            return packed;
        }
        setter.fit_to_bars(NAME_MARGIN, ShorteningPolicy::PAPER);
        setter.name_contexts();
        setter.drop_unused_names();
        setter
    }
}

impl PrintedTree {
    /// The sheet for paper.
    pub fn fitted(board: Board, page: &Page) -> PrintedTree {
        let view = View::usual(board.tree, &page.printer);
        TreePrinter::for_paper(board, &view, page).sheet(board, Changes::WhenLarge)
    }

    /// The sheet with every judgment written out.
    pub fn written_out(board: Board, page: &Page) -> PrintedTree {
        let view = View::default();
        let page = Page { width: Page::ENDLESS, ..page.clone() };
        let mut setter = TreePrinter::new(board, &view, &page);
        setter.has_notes = false;
        setter.sheet(board, Changes::Never)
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
    fn of(setter: &TreePrinter, layout: Layout, board: Board) -> Presentation {
        let sheet = setter.sheet(board, Changes::WhenLarge);
        let figure = Figure::on_screen(&sheet, layout, setter.page);
        Presentation {
            layout,
            figure,
            legend: sheet.legend,
            legend_of_changes: setter.names.has_states().then(|| setter.sheet(board, Changes::Always).legend),
            leaves_out: setter.leaves_out(),
            named_terms: setter.named_terms(),
        }
    }

    /// The picture in this many rows, with the entries of its legend cut to no fewer than `least` columns.
    fn within(&self, rows: usize, least: usize, page: &Page) -> Option<Picture> {
        let left = rows.checked_sub(self.figure.lines.len())?;
        let fitted = |legend: &Legend| legend.within(left, least, &self.figure.lines, page);
        let lines = fitted(&self.legend).or_else(|| fitted(self.legend_of_changes.as_ref()?))?;
        let names = self.legend.of_lines(&self.figure.lines);
        Some(Picture { figure: self.figure.clone(), layout: self.layout, legend: Placed::Below(lines), names })
    }
}

/// A way to show the derivation that is worked out only when the better ones have failed.
struct LazyPresentation<'a> {
    plain: &'a TreePrinter<'a>,
    board: Board<'a>,
    layout: Layout,
    has_notes: bool,
    means: ShorteningPolicy,
    candidate: OnceCell<Option<Presentation>>,
}

impl LazyPresentation<'_> {
    fn candidate(&self) -> Option<&Presentation> {
        let make = || {
            let mut setter = self.plain.clone();
            setter.has_notes = self.has_notes;
            match self.layout {
                Layout::Tree => setter = setter.packed(self.means)?,
                Layout::Outline => setter.fit_to_outline(self.means),
            }
            Some(Presentation::of(&setter, self.layout, self.board))
        };
        self.candidate.get_or_init(make).as_ref()
    }
}

/// The two ways of one kind: with a second line for a long judgment, and without.
struct SpacingVariants<'a> {
    roomy: LazyPresentation<'a>,
    tight: LazyPresentation<'a>,
}

impl SpacingVariants<'_> {
    /// The picture of the way that fits. If both do, it is that with fewer names, or else the tight one.
    fn picture(&self, within: &impl Fn(&Presentation) -> Option<Picture>) -> Option<Picture> {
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

/// The picture of the first kind that fits.
fn best(kinds: &[SpacingVariants], within: impl Fn(&Presentation) -> Option<Picture>) -> Option<Picture> {
    kinds.iter().find_map(|kind| kind.picture(&within))
}

impl Picture {
    /// The best picture in the first of `rooms` that has the rows for one. With `wish`, only in that layout.
    pub fn of(board: Board, view: &View, page: &Page, wish: Option<Layout>, rooms: &[usize]) -> Picture {
        let plain = TreePrinter::new(board, view, page).with_states_named();
        let most = rooms.iter().copied().max().unwrap_or(0);
        let way = |layout, has_notes, means| LazyPresentation {
            plain: &plain,
            board,
            layout,
            has_notes,
            means,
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
        let dotted = way(Layout::Outline, false, ShorteningPolicy::DOTS);

        let with_legend = |rows: usize, least: usize| {
            let complete =
                best(&kinds, |candidate| candidate.within(rows, least, page).filter(|_| !candidate.leaves_out));
            complete.or_else(|| best(&kinds, |candidate| candidate.within(rows, least, page)))
        };
        let with_dots = |rows: usize, least: usize| {
            if may_be_outline { dotted.candidate()?.within(rows, least, page) } else { None }
        };
        let rooms = || rooms.iter().copied();
        rooms()
            .find_map(|rows| with_legend(rows, page.width))
            .or_else(|| {
                rooms().find_map(|rows| with_legend(rows, SHORT_ENTRY).or_else(|| with_dots(rows, SHORT_ENTRY)))
            })
            .or_else(|| with_dots(most, SHORTEST_ENTRY))
            .unwrap_or_else(|| Picture::scrolling(plain.clone(), board, wish.unwrap_or(Layout::Outline)))
    }

    fn scrolling(mut setter: TreePrinter, board: Board, layout: Layout) -> Picture {
        match layout {
            Layout::Tree => setter.fit_to_bars(NAME_MARGIN, ShorteningPolicy::ALL),
            Layout::Outline => setter.fit_to_outline(ShorteningPolicy::ONE_LINE),
        }
        let sheet = setter.sheet(board, Changes::Never);
        let figure = Figure::on_screen(&sheet, layout, setter.page);
        let names = sheet.legend.of_lines(&figure.lines);
        Picture { figure, layout, legend: Placed::Following(sheet.legend), names }
    }

    /// The rows that it takes, unless it scrolls.
    pub fn height(&self) -> Option<usize> {
        match &self.legend {
            Placed::Below(lines) => Some(self.figure.lines.len() + lines.len()),
            Placed::Following(_) => None,
        }
    }
}
