//! The derivation, or the syntax tree in its place.

use crate::engine::Outcome;
use crate::layout::{Figure, Layout, Page, Sheet, View, count};
use crate::limits::{CHOICES, grouped};
use crate::study::inspect::{Inspection, syntax_tree};
use crate::study::practice::Question;
use crate::syntax::{Role, Text};
use crate::tui::app::App;
use crate::tui::screen::{Screen, follow, more};

/// The most lines that the names of the selected judgment take from the tree.
const PINNED: usize = 2;

impl App {
    /// Adds the pane with its title, in `height` lines under that.
    pub(super) fn tree_pane(&mut self, screen: &mut Screen, page: &Page, height: usize) {
        self.targets.tree = screen.lines.len()..screen.lines.len() + height + 1;
        if self.is_inspecting && self.quiz.is_none() {
            return self.syntax_pane(screen, page, height);
        }
        let (Some(walk), inner) = (&mut self.walk, page.narrowed(4)) else { return };
        let (tree, view, selected) = match self.quiz.as_ref().map(|quiz| &quiz.practice) {
            Some(practice) => {
                let node =
                    if let Some(Question::Rule(node) | Question::Result(node)) = practice.question { node } else { 0 };
                (Some(practice.derivation()), View { moment: Some(practice.moment()), ..View::default() }, node)
            }
            None => (walk.tree(), walk.place.view.clone(), walk.place.selected),
        };
        let Some(tree) = tree else {
            let is_normal =
                walk.ending().is_some_and(|ending| matches!(ending.outcome, Outcome::Value | Outcome::Error));
            let remark = Text::new(
                if is_normal { "No rule applies: the run is over." } else { "There is no derivation to show." },
                Role::Faint,
            );
            screen.rule(page, ["├", "┤"], Text::plain("Derivation"), Text::default());
            return screen.framed(
                page,
                vec![Text::default(); height / 2].into_iter().chain([centred(&inner, remark.width(), &remark)]),
                height,
            );
        };
        let view = View { focus: Some(selected), ..view };
        let figure = Figure::of(&Sheet::fitted(&walk.task.language, tree, &view, &inner), self.layout, &inner);
        let (span, all) = (view.span(tree), figure.lines.len());
        let choices = Some(walk.alternatives.len()).filter(|&choices| choices > 1 && self.quiz.is_none());
        let notes = [
            (view.root > 0).then(|| "zoomed".into()),
            (span.len() < tree.end(view.root) - view.root)
                .then(|| format!("rules {} to {}", grouped(span.start + 1), grouped(span.end))),
            choices.map(|choices| {
                format!(
                    "one of {}{}: c chooses",
                    if choices >= CHOICES { "over " } else { "" },
                    count(choices, "derivation")
                )
            }),
            (view.moment == Some(0) && self.quiz.is_none())
                .then(|| "→ builds it, End shows it whole".into())
                .filter(|_| !walk.task.has_steps()),
        ];
        let title = Text::plain(if tree.fault.is_some() { "Derivation that fails" } else { "Derivation" });
        let title = notes
            .into_iter()
            .flatten()
            .fold(title, |title, note: String| title.and(format!(" · {note}"), Role::Abbreviation));
        let rows = figure.spot(selected).map_or(0..0, |spot| spot.rows.clone());
        let pinned =
            if all > height && height > 3 * PINNED { pinned(&figure, &rows, &inner.narrowed(6)) } else { Vec::new() };
        let shown = height - pinned.len();
        // The view starts with the first conclusion at its foot, and shows a judgment with its bar.
        let foot = figure
            .spots
            .first()
            .filter(|_| self.layout == Layout::Tree)
            .map_or(0, |root| root.rows.end.saturating_sub(shown));
        let wanted =
            rows.start.saturating_sub(if self.layout == Layout::Tree { (shown / 3).min(3) } else { 0 })..rows.end;
        let first = match walk.place.scroll.filter(|_| self.quiz.is_none()) {
            Some(first) if walk.place.is_loose => first.min(all.saturating_sub(shown)),
            first => follow(first.filter(|_| view.moment.is_none()).unwrap_or(foot), &wanted, shown, all),
        };
        walk.place.scroll = Some(first);
        screen.rule(page, ["├", "┤"], title, more(first, shown, all));
        let is_tree = self.layout == Layout::Tree;
        let (top, width) = (
            if is_tree { shown.saturating_sub(all).div_ceil(2) } else { 0 },
            if is_tree { figure.width() } else { inner.width },
        );
        let left = 2 + inner.width.saturating_sub(width) / 2;
        for spot in &figure.spots {
            for row in spot.rows.clone().filter(|row| (first..first + shown).contains(row)) {
                let place = (
                    screen.lines.len() + top + row - first,
                    left + spot.columns.start..(left + spot.columns.end).min(page.width - 1),
                );
                screen.selected.extend((spot.node == selected && !spot.is_name).then(|| place.clone()));
                self.targets.nodes.push((place.0, place.1, spot.node));
            }
        }
        let lines = figure.lines[first..].iter().map(|line| centred(&inner, width, line));
        screen.framed(page, vec![Text::default(); top].into_iter().chain(lines), shown);
        screen.framed(page, pinned, height - shown);
    }

    fn syntax_pane(&mut self, screen: &mut Screen, page: &Page, height: usize) {
        let (Some(walk), inner) = (&mut self.walk, page.narrowed(4)) else { return };
        let (configuration, language) = (walk.configuration(), &walk.task.language);
        let (term, redex) = (walk.task.subject(&configuration), walk.marks().map(|marks| marks.redex));
        let facts = Inspection::of(language, term, &page.printer)
            .lines()
            .into_iter()
            .flat_map(|line| inner.wrap(Text::plain(line), 2));
        let drawing = syntax_tree(language, term, redex.as_ref(), &page.printer).lines(&inner);
        let width = drawing.iter().map(Text::width).max().unwrap_or(0);
        let lines: Vec<_> = facts.chain(drawing.iter().map(|line| centred(&inner, width, line))).collect();
        let first = self.targets.drawing_scroll.min(lines.len().saturating_sub(height));
        self.targets.drawing_scroll = first;
        screen.rule(page, ["├", "┤"], Text::plain("Syntax tree"), more(first, height, lines.len()));
        screen.framed(page, lines.into_iter().skip(first), height);
    }
}

fn centred(page: &Page, width: usize, line: &Text) -> Text {
    Text::plain(" ".repeat(page.width.saturating_sub(width) / 2)).then(line)
}

/// The legend's entries for the names in these rows, packed into a few lines.
fn pinned(figure: &Figure, rows: &std::ops::Range<usize>, page: &Page) -> Vec<Text> {
    let names: Vec<_> = figure.lines[rows.clone()]
        .iter()
        .flat_map(Text::runs)
        .filter(|run| run.1 == Role::Abbreviation)
        .map(|run| run.0)
        .collect();
    let mut lines: Vec<Text> = Vec::new();
    for (_, row) in figure.legend.iter().filter(|(name, _)| names.contains(&name.as_str())) {
        let is_cut = figure.lines.get(row + 1).is_some_and(|next| next.as_str().starts_with(' '));
        let entry = figure.lines[*row].clone().and(if is_cut { " …" } else { "" }, Role::Faint);
        match lines.last_mut().filter(|line| line.width() + 4 + entry.width() <= page.width) {
            Some(line) => line.append(&Text::plain("    ").then(&entry)),
            None => lines.push(entry),
        }
    }
    lines.truncate(PINNED);
    lines.into_iter().map(|line| Text::new("where ", Role::Faint).then(&line)).collect()
}
