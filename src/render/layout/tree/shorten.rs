//! Choosing what to name, and at last what to leave out, so that judgments fit. No more is hidden than must be.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::blocks::Flattened;
use super::outline;
use super::pack::pack;
use super::printed::PrintedRow;
use super::printer::{Cut, MeasuredRow, TreePrinter};
use crate::render::layout::PrintedTree;
use crate::syntax::Region;
use crate::term::{Term, tag};

/// A step's axiom up to this width is written in full.
const AXIOM_WIDTH: usize = 60;
/// A term or a context is worth a name when it is wider than this.
const WORTH_A_NAME: usize = 8;
/// With more names for terms than this, a tree is harder to read than its outline.
const MOST_NAMES: usize = 4;
/// Names are weighed against each other only in a tree of at most this many rules.
const SMALL_TREE: usize = 48;
/// The candidates for a name that are tried in the packed tree.
const CANDIDATES: usize = 12;
/// A judgment is wrapped to at most this many lines.
const MOST_LINES: usize = 4;
/// The levels to which a term is cut, one after the other, when parts of it must be left out.
const LEVELS: [usize; 6] = [6, 4, 3, 2, 1, 0];

/// What may be done to a judgment that is too wide, in this order.
#[derive(Clone, Copy)]
pub struct ShorteningPolicy {
    /// A second line for its outputs.
    pub breaks: bool,
    pub names: bool,
    /// Leaving parts out as `…`. On paper a line wraps instead, since no key there shows the rest.
    pub ellipses: bool,
}

impl ShorteningPolicy {
    pub const PAPER: ShorteningPolicy = ShorteningPolicy { breaks: true, names: true, ellipses: false };
    pub const ALL: ShorteningPolicy = ShorteningPolicy { breaks: true, names: true, ellipses: true };
    pub const ONE_LINE: ShorteningPolicy = ShorteningPolicy { breaks: false, names: true, ellipses: true };
    /// For when no rows are left for a legend.
    pub const ONLY_ELLIPSES: ShorteningPolicy = ShorteningPolicy { breaks: false, names: false, ellipses: true };
}

impl TreePrinter<'_> {
    /// Names the states, in the order in which the program reaches them.
    pub fn with_states_named(mut self) -> Self {
        if self.names.has_states() {
            self.name_maps(|_| true);
        }
        self
    }

    /// Names the contexts that are worth it, and says whether that gave a new name.
    pub fn name_contexts(&mut self) -> bool {
        let printer = &self.page.printer;
        !self.names.has_states() && self.name_maps(|map| printer.brief(map, 2 * WORTH_A_NAME).width() > WORTH_A_NAME)
    }

    fn name_maps(&mut self, is_worth_it: impl Fn(&Term) -> bool) -> bool {
        let tree = self.board.tree;
        let mut maps = Vec::new();
        for node in self.lines.iter().map(|line| line.node) {
            let inputs = self.board.language.judgment(tree.judgment(node)).inputs;
            for (slot, term) in tree.terms(node).iter().enumerate() {
                let moment = if slot < inputs { tree.goal_moment(node) } else { tree.result_moment(node) };
                // An error comes paired with its state, and a closure with its environment.
                let parts = if term.tag() == tag::MAP { std::slice::from_ref(term) } else { term.children() };
                let unnamed = parts.iter().filter(|part| part.tag() == tag::MAP && !self.names.has(part));
                maps.extend(unnamed.filter(|map| is_worth_it(map)).map(|map| (moment, map)));
            }
        }
        maps.sort_by_key(|(moment, _)| *moment);
        for (_, map) in &maps {
            self.names.give(map);
        }
        !maps.is_empty()
    }

    /// Shortens each judgment to a line of a tree, with `margin` columns left beside it.
    pub fn fit_to_bars(&mut self, margin: usize, policy: ShorteningPolicy) {
        let room = |index| self.page.width.saturating_sub(self.label_width(index) + margin);
        let rooms: Vec<_> = (0..self.lines.len()).map(room).collect();
        self.fit_each(self.widths(&rooms), rooms, policy);
    }

    /// Shortens each judgment to a row of the outline.
    pub fn fit_to_outline(&mut self, policy: ShorteningPolicy) {
        self.has_notes = false;
        // Shorter rows may be indented further, which takes room again.
        for _ in 0..2 {
            let rows = self.rows();
            let rooms = outline::rooms(&rows, self.page);
            self.fit_each(rows.iter().map(|row| row.text.width()).collect(), rooms, policy);
        }
    }

    /// The width of each judgment. One that a few lines of its room could not hold is not measured to its end.
    fn widths(&self, rooms: &[usize]) -> Vec<usize> {
        let width =
            |index| self.row_within(index, MOST_LINES * rooms[index]).map_or(usize::MAX, |row| row.text.width());
        (0..rooms.len()).map(width).collect()
    }

    fn fit_each(&mut self, widths: Vec<usize>, rooms: Vec<usize>, policy: ShorteningPolicy) {
        let wide: Vec<_> = (0..widths.len()).filter(|&index| widths[index] > rooms[index]).collect();
        if wide.is_empty() {
            return;
        }
        let widths = if self.name_contexts() { self.widths(&rooms) } else { widths };
        for &index in &wide {
            self.fit(index, widths[index], rooms[index], policy);
        }
        // A line that is cut off fits whatever its names.
        if self.lines.len() <= SMALL_TREE && self.lines.iter().all(|line| line.cut.columns.is_none()) {
            self.take_back_names(&rooms, |rows| rows.iter().zip(&rooms).all(|(row, &room)| row.text.width() <= room));
        }
    }

    /// If a redex lies too deep for a line, how many levels of the term around it are kept.
    fn context(&self, index: usize) -> Option<usize> {
        let depth = self.lines[index].marks.as_ref()?.redex.len();
        (depth > self.page.width / 6).then_some(self.page.width / 24)
    }

    /// The cut that a judgment starts with. In a large tree, one with a deep redex is not even tried whole.
    pub fn least_cut(&self, index: usize) -> Cut {
        Cut { context: self.context(index).filter(|_| self.lines.len() > SMALL_TREE), ..Cut::default() }
    }

    /// Shortens a judgment that is `width` columns wide.
    fn fit(&mut self, index: usize, width: usize, room: usize, policy: ShorteningPolicy) {
        let depth = self.lines[index].marks.as_ref().map_or(0, |marks| marks.redex.len());
        // On paper a small tree leaves nothing out, so that it can be checked.
        let may_leave_out = policy.ellipses || self.lines.len() > SMALL_TREE;
        let context = self.context(index).filter(|_| may_leave_out);
        let plain = self.least_cut(index);
        let broken = Cut { is_broken: true, ..plain };
        // Printing a long judgment in full is slow, so it is done only where more lines could hold it.
        let may_be_whole = width <= MOST_LINES * room;
        if may_be_whole
            && (self.fits_with(index, room, plain) || (policy.breaks && self.fits_with(index, room, broken)))
        {
            return;
        }
        // Each attempt starts from the names that there were.
        let names = self.names.clone();
        let named = Cut { names_terms: true, context, ..plain };
        let attempts = [
            policy.names.then_some(named),
            (policy.names && policy.breaks).then_some(Cut { is_broken: true, ..named }),
            (policy.breaks && may_be_whole).then_some(Cut { wrap: Some(room), ..broken }),
            policy.names.then_some(Cut { is_broken: policy.breaks, names_marked: true, ..named }),
        ];
        for cut in attempts.into_iter().flatten() {
            self.names = names.clone();
            if self.fits_with(index, room, cut) || (cut.names_terms && self.name_parts(index, room)) {
                return;
            }
        }
        let mut cut = Cut { context, ..self.lines[index].cut };
        // The terms around the redex give way first, and then the depths of those that are left.
        let arounds =
            std::iter::successors(Some(context.unwrap_or(depth)), |&around| (around > 0).then_some(around / 2));
        for around in arounds.filter(|&around| may_leave_out && around + 1 < depth) {
            cut.context = Some(around);
            if self.fits_with(index, room, cut) {
                return;
            }
        }
        let shallower = LEVELS.map(|levels| Cut { levels: Some(levels), ..cut });
        if !policy.ellipses {
            self.lines[index].cut = cut;
        } else if !shallower.into_iter().any(|cut| self.fits_with(index, room, cut)) {
            // What is left to cut is the line itself, which then starts no later than its redex.
            self.lines[index].cut = Cut { is_broken: false, levels: Some(LEVELS[2]), ..cut };
            let skipped = self.printed(index).row.text.first_mark().filter(|&start| start > room / 2).unwrap_or(0);
            self.lines[index].cut = Cut { skipped, columns: Some(room), ..self.lines[index].cut };
        }
    }

    /// Cuts a judgment in some way, and says whether it fits then.
    fn fits_with(&mut self, index: usize, room: usize, cut: Cut) -> bool {
        self.lines[index].cut = cut;
        self.row_within(index, room).is_some_and(|row| row.text.as_str().lines().count() <= MOST_LINES)
    }

    /// Names parts of a judgment until it fits, and says whether it does.
    fn name_parts(&mut self, index: usize, room: usize) -> bool {
        loop {
            let MeasuredRow { row, regions } = self.printed(index);
            let Some(excess @ 1..) = row.text.width().checked_sub(room) else { return true };
            // One name for a large piece reads better than several for small ones, and types are best left in sight.
            let savings = Savings::of(&regions);
            let best = self.candidates(&regions).min_by_key(|region| {
                let saving = savings.by(region);
                let is_short_type = self.is_type(&region.term) && region.width < room / 3;
                (is_short_type, saving < excess, saving.abs_diff(excess + room / 4))
            });
            let Some(term) = best.map(|region| region.term.clone()) else { return false };
            self.names.give(&term);
        }
    }

    fn candidates<'r>(&self, regions: &'r [Region]) -> impl Iterator<Item = &'r Region> {
        regions.iter().filter(|region| region.width > WORTH_A_NAME && !self.names.has(&region.term))
    }

    fn is_type(&self, term: &Term) -> bool {
        let signature = &self.board.language.signature;
        signature.types().is_some_and(|types| signature.sorts[types].admits(term.tag()))
    }

    /// The printer with which the tree is in one piece, if a few names make it so.
    pub fn packed(&self, policy: ShorteningPolicy) -> Option<Self> {
        let room = self.page.width;
        let fits = |rows: &[PrintedRow]| {
            rows.iter().all(|row| row.text.width() + row.label_width() <= room)
                && PrintedTree::whole(rows, self.page).packed(room).width <= room
        };
        // The rows of one page of a large tree may have several roots.
        if self.lines.len() > SMALL_TREE || self.lines.iter().skip(1).any(|line| line.depth == 0) {
            return None;
        }
        let mut printer = self.clone();
        printer.fit_to_bars(0, policy);
        if fits(&printer.rows()) {
            return Some(printer);
        }
        printer.name_contexts();
        let axiom = printer.short_axiom();
        for (index, line) in printer.lines.iter_mut().enumerate() {
            line.cut.names_terms |= Some(index) != axiom;
        }
        while !fits(&printer.rows()) {
            if printer.named_terms() >= MOST_NAMES {
                return None;
            }
            let term = printer.most_narrowing()?;
            printer.names.give(&term);
        }
        printer.take_back_names(&vec![room; self.lines.len()], fits);
        Some(printer)
    }

    /// The line of the step's axiom, if it is short enough to be written in full.
    fn short_axiom(&self) -> Option<usize> {
        let axiom = self.lines.first()?.marks.as_ref()?.axiom;
        let index = self.lines.iter().position(|line| line.node == axiom)?;
        (self.lines[index].cut == Cut::default() && self.printed(index).row.text.width() <= AXIOM_WIDTH)
            .then_some(index)
    }

    /// The subterm whose name makes the packed tree narrowest. Of those that make it fit, the one that hides least.
    fn most_narrowing(&self) -> Option<Term> {
        let mut rows = Vec::new();
        let mut regions = Vec::new();
        for (index, line) in self.lines.iter().enumerate() {
            let printed = self.printed(index);
            rows.push(printed.row);
            regions.push(if line.cut.names_terms { printed.regions } else { Vec::new() });
        }
        let mut candidates: Vec<Nameable> = Vec::new();
        for region in regions.iter().flat_map(|regions| self.candidates(regions)) {
            match candidates.iter_mut().find(|other| other.region.term == region.term) {
                Some(other) => other.total_width += region.width,
                None => candidates.push(Nameable { region, total_width: region.width }),
            }
        }
        candidates.retain(|Nameable { region, .. }| !self.is_type(&region.term) || region.width > self.page.width / 3);
        candidates.sort_by_key(|candidate| Reverse(candidate.total_width));
        candidates.truncate(CANDIDATES);

        let root = PrintedTree::whole(&rows, self.page);
        let Flattened { subtrees, shapes } = root.flattened();
        let savings: Vec<_> = regions.iter().map(|regions| Savings::of(regions)).collect();
        let width_with = |candidate: &Region| {
            let mut shapes = shapes.clone();
            for (subtree, shape) in subtrees.iter().zip(&mut shapes) {
                if let Some(index) = self.lines.iter().position(|line| Some(line.node) == subtree.node) {
                    shape.width = shape.width.saturating_sub(savings[index].by(candidate));
                }
            }
            pack(&shapes, 0).width
        };
        let best = candidates.into_iter().min_by_key(|&Nameable { region, total_width }| match width_with(region) {
            width if width <= self.page.width => (0, region.width as isize),
            width => (width, -(total_width as isize)),
        });
        best.map(|candidate| candidate.region.term.clone())
    }

    /// Takes back each name that the rows fit without, and then writes out each judgment that has the room.
    ///
    /// `rooms` only saves time: `fits` must be false whenever a row is wider than its room.
    fn take_back_names(&mut self, rooms: &[usize], fits: impl Fn(&[PrintedRow]) -> bool) {
        let is_state = |term: &Term| term.tag() == tag::MAP && self.names.has_states();
        let mut named: Vec<_> = self.names.terms().filter(|term| !is_state(term)).cloned().collect();
        named.sort_by_key(Term::size);
        // A long context that is written out beside a short one that is named would look like a mistake.
        let mut has_named_context = false;
        for term in named.iter().take(2 * MOST_NAMES) {
            let is_context = term.tag() == tag::MAP;
            if is_context && has_named_context {
                continue;
            }
            let fewer = self.names.only(|other| other != term);
            let all = std::mem::replace(&mut self.names, fewer);
            let rows: Option<Vec<_>> = (0..rooms.len()).map(|index| self.row_within(index, rooms[index])).collect();
            if !rows.is_some_and(|rows| fits(&rows)) {
                self.names = all;
                has_named_context |= is_context;
            }
        }
        let mut rows = self.rows();
        for index in 0..rows.len() {
            if !std::mem::take(&mut self.lines[index].cut.names_terms) {
                continue;
            }
            let named = self.row_within(index, rooms[index]).map(|row| std::mem::replace(&mut rows[index], row));
            if named.is_none() || !fits(&rows) {
                self.lines[index].cut.names_terms = true;
                if let Some(named) = named {
                    rows[index] = named;
                }
            }
        }
        self.drop_unused_names();
    }
}

/// A subterm that could be named, with the columns that it takes in all its places.
struct Nameable<'r> {
    region: &'r Region,
    total_width: usize,
}

/// The columns that a judgment saves when a subterm of it is named, by the subterm and its width.
struct Savings<'r>(FxHashMap<(&'r Term, usize), usize>);

impl<'r> Savings<'r> {
    fn of(regions: &'r [Region]) -> Self {
        let mut savings = FxHashMap::default();
        for region in regions {
            *savings.entry((&region.term, region.width)).or_default() += region.width.saturating_sub(1);
        }
        Savings(savings)
    }

    /// What stands on both sides of a step is saved twice, with or without its parentheses.
    fn by(&self, named: &Region) -> usize {
        let widths = named.width.saturating_sub(2)..=named.width + 2;
        widths.filter_map(|width| self.0.get(&(&named.term, width))).sum()
    }
}
