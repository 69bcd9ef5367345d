//! Printing the judgments of a derivation, each shortened as its [`Cut`] says. `shorten.rs` chooses the cuts.

use super::names::{Changes, Naming, ShortNames};
use super::printed as tree;
use super::printed::{PrintedRow, RowProgress, SideConditionText};
use crate::engine::{Board, Flaw, NodeId, RedexMarks};
use crate::render::layout::{Page, PrintedTree, View, joined};
use crate::rules::Premise;
use crate::syntax::{Mark, PrintOptions, Region, Role, Text};
use crate::term::{Path, tag};

#[derive(Clone)]
pub struct TreePrinter<'a> {
    /// The finished tree. Nothing about its shape depends on how far it is built.
    pub board: Board<'a>,
    view: &'a View,
    pub page: &'a Page,
    pub names: ShortNames,
    pub lines: Vec<JudgmentLine>,
    pub has_notes: bool,
}

/// A node, and how its judgment is shortened.
#[derive(Clone)]
pub struct JudgmentLine {
    pub node: NodeId,
    pub depth: usize,
    pub marks: Option<RedexMarks>,
    pub cut: Cut,
}

/// How one judgment is shortened.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Cut {
    /// Its outputs stand on a second line.
    pub is_broken: bool,
    /// The columns at which its lines are wrapped.
    pub wrap: Option<usize>,
    pub names_terms: bool,
    /// As in a [`PrintOptions`].
    pub names_marked: bool,
    pub context: Option<usize>,
    pub levels: Option<usize>,
    /// The bytes that are left out at its start, and the columns after which the rest is.
    pub skipped: usize,
    pub columns: Option<usize>,
}

/// A row, and the subterms in it that could be named.
pub struct MeasuredRow {
    pub row: PrintedRow,
    pub regions: Vec<Region>,
}

/// A side condition wider than this is left to the rule card.
const NOTE_WIDTH: usize = 26;
/// The most bytes that one column of a term takes.
const COLUMN_BYTES: usize = 4;

impl<'a> TreePrinter<'a> {
    /// A printer that names nothing and leaves nothing out.
    pub fn new(board: Board<'a>, view: &'a View, page: &'a Page) -> TreePrinter<'a> {
        let tree = board.tree;
        let mut ancestors: Vec<NodeId> = Vec::new();
        let mut lines = Vec::new();
        for node in view.nodes(tree) {
            while ancestors.last().is_some_and(|&ancestor| tree.end(ancestor) <= node) {
                ancestors.pop();
            }
            let marks = RedexMarks::at(board.language, tree, node);
            lines.push(JudgmentLine { node, depth: ancestors.len(), marks, cut: Cut::default() });
            ancestors.push(node);
        }
        let names = ShortNames::new(page, board.language.judgment(tree.judgment(view.root)), tree.terms(view.root));
        let mut printer = TreePrinter { board: board.finished(), view, page, names, lines, has_notes: true };
        for index in 0..printer.lines.len() {
            printer.lines[index].cut = printer.least_cut(index);
        }
        printer
    }

    /// The rules of the longest branch.
    pub fn levels(&self) -> usize {
        self.lines.iter().map(|line| line.depth + 1).max().unwrap_or(0)
    }

    pub fn may_have_notes(&self) -> bool {
        let rules = self.lines.iter().filter_map(|line| self.board.tree.rule(line.node));
        let mut premises = rules.flat_map(|rule| &self.board.language.rules[rule].premises);
        premises.any(|premise| matches!(premise, Premise::Condition(formula) if !formula.is_equation()))
    }

    /// Whether any part of a judgment is left out.
    pub fn leaves_out(&self) -> bool {
        self.lines.iter().any(|line| line.cut.context.or(line.cut.levels).or(line.cut.columns).is_some())
    }

    pub fn named_terms(&self) -> usize {
        self.names.terms().filter(|term| term.tag() != tag::MAP).count()
    }

    /// The tree as far as a board has it written.
    pub fn print(&self, board: Board, changes: Changes) -> PrintedTree {
        let mut naming = self.names.naming();
        let rows = self.lines.iter().map(|line| self.row_of(board, line, &mut naming, None).row).collect();
        let budget = self.view.focus.map(|_| 20 * self.page.width);
        PrintedTree { rows, legend: naming.legend(changes, budget) }
    }

    /// The finished row.
    pub fn printed(&self, index: usize) -> MeasuredRow {
        self.row_of(self.board, &self.lines[index], &mut self.names.naming(), None)
    }

    /// The finished row, if it fits these columns. Of one that does not, little more than they hold is printed.
    pub fn row_within(&self, index: usize, room: usize) -> Option<PrintedRow> {
        let line = &self.lines[index];
        // A judgment that is wrapped or cut off fits however long it is.
        let may_overflow = line.cut.columns.is_none() && line.cut.wrap.is_none();
        let row = self.row_of(self.board, line, &mut self.names.naming(), may_overflow.then_some(room)).row;
        (row.text.width() <= room).then_some(row)
    }

    /// The bytes after which the printing of a term stops.
    fn budget(&self, room: Option<usize>) -> Option<usize> {
        let usual = (self.page.width < Page::ENDLESS).then(|| 40 * self.page.width)?;
        Some(room.map_or(usual, |room| usual.min(COLUMN_BYTES * room)))
    }

    /// The columns that the name of a line's rule takes after its bar.
    pub fn label_width(&self, index: usize) -> usize {
        tree::label_width(self.label(self.board, self.lines[index].node).as_ref())
    }

    /// The judgment of a row as far as a board has it written.
    pub fn draft(&self, board: Board, index: usize) -> Text {
        self.row_of(board, &self.lines[index], &mut self.names.naming(), None).row.text
    }

    pub fn rows(&self) -> Vec<PrintedRow> {
        (0..self.lines.len()).map(|index| self.printed(index).row).collect()
    }

    /// Takes back the names that no row uses, so that the others follow on from each other.
    pub fn drop_unused_names(&mut self) {
        let mut naming = self.names.naming();
        for line in &self.lines {
            self.row_of(self.board, line, &mut naming, None);
        }
        self.names = self.names.only(|term| naming.has_used(term));
    }

    /// With `room`, a judgment is printed only until it is seen to be wider than that.
    fn row_of(&self, board: Board, line: &JudgmentLine, naming: &mut Naming, room: Option<usize>) -> MeasuredRow {
        let node = line.node;
        naming.names_terms = line.cut.names_terms;
        let stage = match (board.has_goal(node), board.has_bar(node)) {
            (false, _) => RowProgress::Unwritten,
            (true, false) if board.tree.rule(node).is_some() => RowProgress::Goal,
            (true, _) => RowProgress::Applied,
        };
        let mut regions = Vec::new();
        let mut text = self.judgment(board, line, naming, room, &mut regions);
        let verdict = self.verdict(node);
        if let Some(columns) = line.cut.wrap {
            text = joined(text.wrapped(columns.saturating_sub(verdict.width()).max(2), 4), "\n");
        }
        if line.cut.skipped > 0 {
            text = self.page.spell(Text::new("…", Role::Faint)).then(&text.after(line.cut.skipped));
        }
        if let Some(columns) = line.cut.columns {
            text = self.page.with_width(columns.saturating_sub(verdict.width()).max(2)).clip(text);
        }
        let fault = self.board.tree.fault.as_ref().filter(|fault| fault.node == node);
        if board.moment.is_none() && fault.is_some_and(|fault| matches!(fault.flaw, Flaw::Underivable)) {
            text = text.marked(Mark::Fault);
        }
        text.append(&if board.moment.is_none() { verdict } else { verdict.hidden("") });
        let row = PrintedRow {
            node,
            depth: line.depth,
            text: if stage == RowProgress::Unwritten { text.hidden("") } else { text },
            label: self.label(board, node),
            notes: if self.has_notes { self.notes(board, node, naming) } else { Vec::new() },
            rest: self.rest(board, node),
            stage,
        };
        MeasuredRow { row, regions }
    }

    /// Prints the judgment of a line, and adds the subterms that could be named to `regions`.
    fn judgment(
        &self,
        board: Board,
        line: &JudgmentLine,
        naming: &mut Naming,
        room: Option<usize>,
        regions: &mut Vec<Region>,
    ) -> Text {
        let tree = board.tree;
        let printer = &self.page.printer;
        let form = board.language.judgment(tree.judgment(line.node));
        let known = board.moment.filter(|_| board.has_goal(line.node)).map(|_| board.terms(line.node));
        let parting = if line.cut.is_broken { "\n  " } else { " " };
        let consumed = printer.signature.hooks.consumed;
        let mut is_too_wide = false;
        let text = printer.claim_parted(form, tree.terms(line.node), parting, |slot, term| {
            if is_too_wide {
                return Text::default();
            }
            if board.has_result(line.node)
                && let Some(text) = consumed.and_then(|consumed| consumed(tree.terms(line.node), slot))
            {
                return text;
            }
            let marks: Vec<(Path, Mark)> = match &line.marks {
                Some(marks) if slot == form.subject => vec![(marks.redex.clone(), Mark::Redex)],
                Some(marks) if Some(slot) == form.result(&self.board.language.signature) => {
                    vec![(marks.contractum.clone(), Mark::Contractum)]
                }
                _ => Vec::new(),
            };
            let request = PrintOptions {
                marks: &marks,
                names: Some(naming),
                names_marked: line.cut.names_marked,
                context: line.cut.context,
                levels: line.cut.levels,
                budget: self.budget(room),
                known: known.as_ref().map(|known| known[slot].clone()),
                ..PrintOptions::default()
            };
            let (text, mut found) = printer.print_measured(term, request);
            if consumed.is_some() {
                // A name for the whole result would hide what is left of the input.
                found.retain(|region| slot < form.inputs || !term.children().contains(&region.term));
                // The last statements of a block are no term, and could not be read by themselves.
                let (sorts, subjects) = (&printer.signature.sorts, printer.signature.subjects());
                found.retain(|region| subjects.iter().any(|&sort| sorts[sort].admits(region.term.tag())));
            }
            regions.extend(found);
            is_too_wide = room.is_some_and(|room| text.width() > room);
            text
        });
        // While a step is being derived, the redex is what is being looked for.
        let is_found = line.marks.as_ref().is_none_or(|marks| board.has_rule(marks.axiom));
        self.page.spell(if is_found { text } else { text.unmarked() })
    }

    /// What follows the judgment at which the tree fails. Only one that has no derivation is crossed out.
    fn verdict(&self, node: NodeId) -> Text {
        let Some(fault) = self.board.tree.fault.as_ref().filter(|fault| fault.node == node) else {
            return Text::default();
        };
        let (wanted, after) = match &fault.flaw {
            Flaw::Underivable => return self.page.spell(Text::new(" ✗", Role::Bad)),
            Flaw::Expected(wanted) => (wanted, ""),
            Flaw::Claimed(wanted) => (wanted, " as claimed"),
        };
        let signature = &self.board.language.signature;
        let wanted = match signature.sort_of_metavariable(wanted) {
            Some(sort) => Text::plain(signature.sorts[sort].one()),
            None => self.page.printer.brief(wanted, self.page.width / 3),
        };
        let wanted = wanted.map(|text, _, mark| (text.into(), Role::Bad, mark));
        self.page.spell(Text::new(", not ", Role::Bad).then(&wanted).and(after, Role::Bad))
    }

    fn label(&self, board: Board, node: NodeId) -> Option<Text> {
        let name = self.page.spell(Text::new(&board.language.rules[board.tree.rule(node)?].name, Role::Rule));
        Some(match (board.has_bar(node), board.has_rule(node)) {
            (true, true) => name,
            (true, false) => name.hidden("?"),
            (false, _) => name.hidden(""),
        })
    }

    fn rest(&self, board: Board, node: NodeId) -> Option<Text> {
        let is_folded = self.view.folded.contains(&node);
        let last = self.lines.last().map_or(node, |line| line.node);
        let first = board.tree.premises(node).find(|&premise| is_folded || premise > last)?;
        let rest = tree::rest((board.tree.end(node) - first).index(), board.has_result(node), self.page);
        Some(if board.has_goal(first) { rest } else { rest.hidden("") })
    }

    /// The side conditions that decide whether the rule applies. Those that only compute are on the rule card.
    fn notes(&self, board: Board, node: NodeId, naming: &mut Naming) -> Vec<SideConditionText> {
        let tree = board.tree;
        let printer = &self.page.printer;
        let is_derived = tree.terms(node).len() == board.language.judgment(tree.judgment(node)).slots.len();
        let Some(rule) = tree.rule(node).filter(|_| is_derived) else { return Vec::new() };
        let premises = &board.language.rules[rule].premises;
        let first_claim = premises.iter().position(|premise| matches!(premise, Premise::Claim(_)));
        let mut notes = Vec::new();
        for (index, premise) in premises.iter().enumerate() {
            let Premise::Condition(formula) = premise else { continue };
            if formula.is_equation() {
                continue;
            }
            let finished = self.board.instance(node);
            let known = board.moment.filter(|_| board.has_result(node)).map(|_| board.instance(node));
            let text = self.page.spell(formula.text(&mut |pattern| {
                let term = finished.fill(pattern);
                let request = PrintOptions {
                    names: if term.tag() == tag::MAP { Some(&mut *naming) } else { None },
                    budget: Some(4 * NOTE_WIDTH),
                    known: known.as_ref().map(|known| known.fill(pattern)),
                    ..PrintOptions::default()
                };
                printer.print(&term, request)
            }));
            if text.width() <= NOTE_WIDTH {
                let text = if board.has_result(node) { text } else { text.hidden("") };
                notes.push(SideConditionText { text, is_before_premises: Some(index) < first_claim });
            }
        }
        notes
    }
}
