//! The screen put together from its panes. Nothing changes here but how far each pane is scrolled.

pub mod card;
mod dialog;
mod term;
mod trace;
mod tree;

use std::ops::Range;

use super::app::App;
use super::dialog::{Dialog, Question, Reading};
use super::keymap;
use super::menus::Menu;
use super::screen::{self, SMALLEST, Screen};
use super::walk::{Course, Walk};
use crate::engine::{NodeId, Outcome};
use crate::export;
use crate::layout::{Page, count};
use crate::limits::grouped;
use crate::syntax::{Notation, Printer, Role, Text};

/// What the last screen had where, for the mouse.
#[derive(Default)]
pub struct Targets {
    pub tree: Range<usize>,
    nodes: Vec<(usize, Range<usize>, NodeId)>,
    /// The row of each line of the trace, the column where it starts, and its step.
    steps: Vec<(usize, usize, usize)>,
    /// The row of each entry of a menu.
    pub menu: Vec<(usize, usize)>,
    pub drawing_scroll: usize,
}

impl Targets {
    pub fn node_at(&self, row: usize, column: usize) -> Option<NodeId> {
        self.nodes.iter().find(|target| target.0 == row && target.1.contains(&column)).map(|target| target.2)
    }

    pub fn step_at(&self, row: usize, column: usize) -> Option<usize> {
        self.steps.iter().find(|target| target.0 == row && target.1 <= column).map(|target| target.2)
    }
}

/// The least width of the trace, and the least height of the tree beside which side panes are shown.
const TRACE_WIDTH: usize = 26;
const TREE_HEIGHT: usize = 6;

pub fn outcome_word(outcome: Outcome) -> Text {
    Text::new(outcome.name(), if matches!(outcome, Outcome::Value | Outcome::Typed) { Role::Good } else { Role::Bad })
}

impl App {
    pub fn compose(&mut self, columns: usize, rows: usize) -> Screen {
        let printer = self.walk.as_ref().map_or_else(|| Printer::new(Notation::ALL[0]), |walk| walk.printer.clone());
        let (page, mut screen) = (Page { printer, width: columns, ascii: self.options.ascii }, Screen::default());
        self.targets = Targets { drawing_scroll: self.targets.drawing_scroll, ..Targets::default() };
        if columns < SMALLEST.0 || rows < SMALLEST.1 {
            return Screen::too_small(&page);
        }
        let (left, right) = self.header();
        screen.ends(&page, left, right);
        let is_covered = matches!(
            self.dialog,
            Some(
                Dialog::Menu(Menu::Examples, _)
                    | Dialog::Reading(Reading::Help | Reading::InFull, _)
                    | Dialog::Question(Question::Term, _)
            )
        );
        if let Some(walk) = self.walk.as_mut().filter(|_| !is_covered) {
            let (title, lines) = term::pane(walk, self.quiz.as_ref(), self.workspace.as_ref(), &page.narrowed(4), rows);
            screen.rule(&page, ["┌", "┐"], title, Text::default());
            let height = lines.len().min(rows - 7);
            screen.framed(&page, lines, height);
        }
        // The rows for the panes that are left, with the line above each.
        let room = rows - screen.lines.len() - 2;
        match &self.dialog {
            Some(Dialog::Question(question, _)) if *question != Question::Term && room > TREE_HEIGHT + 4 => {
                self.tree_pane(&mut screen, &page, room - 5);
                self.dialog_pane(&mut screen, &page, 3);
            }
            Some(_) => self.dialog_pane(&mut screen, &page, room - 1),
            None if self.quiz.is_some() => {
                let height = (room / 3).clamp(1, 5);
                self.tree_pane(&mut screen, &page, room - height - 2);
                self.quiz_pane(&mut screen, &page, height);
            }
            None => self.main_panes(&mut screen, &page, room),
        }
        if screen.lines.len() < rows - 1 {
            screen.rule(&page, ["└", "┘"], Text::default(), Text::default());
        }
        screen.lines.push(page.clip(self.footer(columns)));
        screen
    }

    fn main_panes(&mut self, screen: &mut Screen, page: &Page, room: usize) {
        let height = (room / 3).clamp(4, 10) - usize::from((15..24).contains(&room));
        if !self.has_side_panes || room < height + 2 + TREE_HEIGHT {
            return self.tree_pane(screen, page, room - 1);
        }
        self.tree_pane(screen, page, room - height - 2);
        let Some(walk) = &mut self.walk else { return };
        let has_trace = walk.task.has_steps() && page.width >= 2 * TRACE_WIDTH;
        let widest = page.narrowed(if has_trace { TRACE_WIDTH + 3 } else { 4 });
        let card = card::Card::of(walk, &widest);
        let split = if has_trace {
            (card.as_ref().map_or(0, card::Card::width) + 3).clamp(page.width / 2, widest.width + 3)
        } else {
            page.width - 1
        };
        let (left, right) = (Page { width: split + 1, ..page.clone() }, page.narrowed(split));
        let title = card.as_ref().map_or(Text::plain("Rule"), |card| card.title.clone());
        let question = walk.place.view.moment.map(|_| Text::new("Which rule concludes this goal?", Role::Faint));
        let lines = card.map_or_else(|| question.into_iter().collect(), |card| card.lines(&left.narrowed(4), height));
        if !has_trace {
            screen.rule(page, ["├", "┤"], title, Text::default());
            return screen.framed(page, lines, height);
        }
        let side = |corners: [&str; 3], titles: [Text; 2]| {
            let [card, trace] = titles;
            screen::rule(&left.narrowed(1), [corners[0], ""], card, Text::default()).then(&screen::rule(
                &right,
                [corners[1], corners[2]],
                trace,
                Text::default(),
            ))
        };
        screen.lines.push(side(["├", "┬", "┤"], [title, Text::plain("Trace")]));
        let mut steps = trace::pane(walk, &right.narrowed(4), height).into_iter();
        for line in lines.into_iter().chain(std::iter::repeat(Text::default())).take(height) {
            let step = steps.next();
            self.targets.steps.extend(step.as_ref().map(|step| (screen.lines.len(), split, step.0)));
            let edge = page.spell(Text::new("│", Role::Faint));
            screen.lines.push(
                screen::framed(&left, line).then(&screen::framed(&right, step.unwrap_or_default().1)).then(&edge),
            );
        }
        screen.lines.push(side(["└", "┴", "┘"], Default::default()));
    }

    fn header(&self) -> (Text, Text) {
        let Some(walk) = &self.walk else { return (Text::new("paso", Role::Heading), Text::default()) };
        let total: usize = self.inputs.iter().map(|opened| opened.terms).sum();
        let number = self.inputs[..self.at.0].iter().map(|opened| opened.terms).sum::<usize>() + self.at.1 + 1;
        let term = if total > 1 { format!("term {number}/{total} · ") } else { String::new() };
        let stale = Text::new(if self.is_stale { "last good version · " } else { "" }, Role::Bad);
        let right =
            stale.and(if self.playing.is_some() { "playing · " } else { "" }, Role::Plain).and(term, Role::Plain);
        (
            Text::new(format!("paso · {}", export::title(&walk.task.language, walk.task.title())), Role::Heading),
            right.then(&position(walk, self.quiz.is_some())),
        )
    }

    fn footer(&self, columns: usize) -> Text {
        match (&self.message, &self.dialog, &self.quiz) {
            (Some(message), ..) => Text::plain(" ").then(message),
            (_, Some(dialog), _) => keymap::hints(dialog::hints(dialog)),
            (.., Some(quiz)) => keymap::hints(quiz.words().1),
            _ if self.outer.is_some() => keymap::hints("←→ build  ↑↓ select  End whole tree  Esc back to the step"),
            _ => keymap::footer(columns, self.options.ascii),
        }
    }
}

fn position(walk: &Walk, is_practising: bool) -> Text {
    match (&walk.course, walk.ending(), walk.tree()) {
        (Course::Steps(run), Some(ending), _) => {
            outcome_word(ending.outcome).and(format!(" after {}", count(run.steps(), "step")), Role::Plain)
        }
        (Course::Steps(run), ..) => {
            let total = run
                .ending
                .as_ref()
                .filter(|ending| ending.outcome.is_answer() && !is_practising)
                .map(|_| format!(" of {}", grouped(run.steps())));
            Text::plain(format!("step {}{}", grouped(walk.index + 1), total.unwrap_or_default()))
        }
        (Course::Tree(_), ..) if is_practising => Text::plain("practice"),
        (Course::Tree(_), ending, tree) => {
            let rule =
                tree.map(|tree| format!("rule {} of {}", grouped(walk.place.selected + 1), grouped(tree.size())));
            let gap = if ending.is_some() && rule.is_some() { " · " } else { "" };
            ending
                .map(|ending| outcome_word(ending.outcome))
                .unwrap_or_default()
                .and(gap, Role::Plain)
                .and(rule.unwrap_or_default(), Role::Plain)
        }
    }
}
