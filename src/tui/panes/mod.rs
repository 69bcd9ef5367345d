//! The screen put together from its panes. Nothing changes here but how far each pane is scrolled, and how high it is.

pub mod card;
mod dialog;
mod header;
mod quiz;
mod side;
pub mod term;
mod trace;
mod tree;

use std::ops::Range;

use super::app::App;
use super::dialog::{Dialog, Question, Reading};
use super::heights::{Heights, Kind, Needs, Peak, Room, titled};
use super::menus::Menu;
use super::scene::Scene;
use super::screen::{SMALLEST, Screen};
use crate::engine::{Board, Outcome};
use crate::layout::{Layout, Page, Picture, View};
use crate::practice::Legend;
use crate::syntax::{Printer, Role, Text};
use term::{Reveal, TermPane};

/// What the last screen had where, for the mouse and for the keys that switch it.
#[derive(Default)]
pub struct Shown {
    pub layout: Layout,
    pub has_side_panes: bool,
    /// The rows of the tree's pane.
    pub tree: Range<usize>,
    pub nodes: Targets,
    pub steps: Targets,
    pub entries: Targets,
    pub drawing_scroll: usize,
    /// The short names in the tree, which an answer may use.
    pub legend: Legend,
}

/// Places that can be clicked, each standing for a node, a step or an entry of a menu.
#[derive(Default)]
pub struct Targets(Vec<Target>);

struct Target {
    row: usize,
    columns: Range<usize>,
    number: usize,
}

impl Targets {
    fn add(&mut self, row: usize, columns: Range<usize>, number: usize) {
        self.0.push(Target { row, columns, number });
    }

    pub fn at(&self, row: usize, column: usize) -> Option<usize> {
        self.0.iter().find(|target| target.row == row && target.columns.contains(&column)).map(|target| target.number)
    }
}

/// The columns of the frame and its margins.
const FRAME: usize = 4;
/// The rows of a question under the tree.
const PROMPT: usize = 3;
/// The steps that are looked at together, so that the panes have one height for them all, and the term nodes that may cost.
const SURVEYED_STEPS: usize = 16;
const SURVEYED_WEIGHT: usize = 6_000;

pub fn outcome_word(outcome: Outcome) -> Text {
    Text::new(outcome.name(), if outcome.is_good() { Role::Good } else { Role::Bad })
}

impl App {
    pub fn compose(&mut self, columns: usize, rows: usize) -> Screen {
        let printer = self.walk.as_ref().map_or_else(Printer::default, |walk| walk.printer.clone());
        let page = Page { printer, width: columns, ascii: self.options.ascii };
        self.shown = Shown { drawing_scroll: self.shown.drawing_scroll, layout: self.shown.layout, ..Shown::default() };
        if columns < SMALLEST.0 || rows < SMALLEST.1 {
            return Screen::too_small(&page);
        }
        let mut screen = Screen::default();
        let (left, right) = self.header();
        screen.ends(&page, left, right);
        // The rows between the header and the frame's last line.
        let body = rows - 3;
        match &self.dialog {
            None if self.quiz.is_none() => {
                self.main_panes(&mut screen, &page, Room { rows: body, side: self.has_side_panes })
            }
            None => self.quiz_panes(&mut screen, &page, body),
            Some(Dialog::Question { question, .. }) if *question != Question::Term => {
                self.main_panes(&mut screen, &page, Room { rows: body - titled(PROMPT), side: Some(false) });
                self.dialog_pane(&mut screen, &page, PROMPT);
            }
            Some(dialog) => {
                if is_about_the_term(dialog) && body > 3 * PROMPT {
                    self.term_above_dialog(&mut screen, &page, body / 4);
                }
                let height = body - screen.lines.len();
                self.dialog_pane(&mut screen, &page, height);
            }
        }
        if screen.lines.len() < rows - 1 {
            screen.rule(&page, ["└", "┘"], Text::default(), Text::default());
        }
        screen.lines.push(page.clip(self.footer(&page)));
        if let Some(message) = &self.message {
            let lines = page.narrowed(1).wrap(message.clone(), 0);
            screen.cover_foot(page.narrowed(1).at_most(lines, rows - 1));
        }
        screen
    }

    /// The term, the tree, and the side panes if they have the room.
    fn main_panes(&mut self, screen: &mut Screen, page: &Page, room: Room) {
        let inner = page.narrowed(FRAME);
        let Some(walk) = &self.walk else { return };
        if self.quiz.is_some() {
            return self.practised_panes(screen, page, room);
        }
        let (board, selected, view) = (walk.board(), walk.place.selected, walk.place.view.clone());
        let is_usual = view == View::default() && !self.is_inspecting;
        let (mut needs, picture) =
            self.needs(&walk.scene, board, &View { focus: Some(selected), ..view }, &inner, room);
        if self.is_inspecting {
            needs.tree =
                Some(self.syntax_lines(&inner).len()).filter(|&rows| rows <= room.for_tree(needs.least_term)[0]);
        }
        let heights =
            if is_usual { self.steady_heights(needs, &inner, room) } else { Peak::default().share(needs, room) };
        self.term_pane(screen, page, heights.term);
        self.tree_pane(screen, page, picture, selected, heights);
        if self.dialog.is_none() {
            self.side_panes(screen, page, heights.side);
        }
    }

    /// What a scene needs once its tree is whole, and its tree as far as it is built.
    fn needs(
        &self,
        scene: &Scene,
        board: Option<Board>,
        view: &View,
        page: &Page,
        room: Room,
    ) -> (Needs, Option<Picture>) {
        let term = TermPane::of(scene, Reveal::All, self.is_program(), page, room.rows);
        let rooms = room.for_tree(term.least());
        let picture = board.map(|board| Picture::of(board, view, page, self.layout, &rooms));
        let tree = picture.as_ref().map_or(Some(1), Picture::height);
        (Needs { term: term.wanted(), least_term: term.least(), tree }, picture)
    }

    /// The heights that suit this step, and the steps around it.
    fn steady_heights(&mut self, needs: Needs, page: &Page, room: Room) -> Heights {
        let Some(walk) = &mut self.walk else { return Heights::default() };
        let (kind, index) =
            (Kind { columns: page.width, room, style: walk.printer.style, layout: self.layout }, walk.scene.index);
        let mut peak = walk.steady.peak(kind, index).unwrap_or_else(|| self.survey(page, room));
        let heights = peak.share(needs, room);
        if let Some(walk) = &mut self.walk {
            walk.steady.remember(kind, index, peak);
        }
        heights
    }

    /// The most that the steps near this one need, as far as that is quick to find out.
    fn survey(&mut self, page: &Page, room: Room) -> Peak {
        let mut scenes = Vec::new();
        if let Some(walk) = &mut self.walk
            && let Some(run) = &mut walk.run
        {
            let first = walk.scene.index / SURVEYED_STEPS * SURVEYED_STEPS;
            let mut weight = 0;
            for index in first..(first + SURVEYED_STEPS).min(run.steps() + usize::from(run.ending.is_some())) {
                weight += run.configuration(index).iter().map(crate::term::Term::size).sum::<usize>();
                if weight > SURVEYED_WEIGHT {
                    break;
                }
                let scene = Scene::of_step(run, index, &walk.printer);
                weight += scene.tree().map_or(0, |tree| tree.weight());
                scenes.extend((weight <= SURVEYED_WEIGHT).then_some(scene));
            }
        }
        let mut peak = Peak::default();
        for scene in scenes {
            let view = View { focus: Some(0), ..View::default() };
            peak.raise(self.needs(&scene, scene.board(None), &view, page, room).0, room);
        }
        peak
    }

    /// Whether the term was written on several lines, as a program is.
    pub fn is_program(&self) -> bool {
        let Some(program) = self.workspace.as_ref().map(|workspace| &workspace.program) else { return false };
        program.source.text[program.items[self.at.term].span.clone()].contains('\n')
    }

    /// The term with as much of its step as may be seen now.
    pub fn term_so_far(&self, page: &Page, most_rows: usize) -> Option<TermPane> {
        let walk = self.walk.as_ref()?;
        let reveal = match &self.quiz {
            Some(quiz) => quiz::reveal(quiz),
            None if walk.is_building() => Reveal::Goal,
            None => Reveal::All,
        };
        Some(TermPane::of(&walk.scene, reveal, self.is_program(), page, most_rows))
    }

    fn term_pane(&self, screen: &mut Screen, page: &Page, height: usize) {
        let Some(term) = self.term_so_far(&page.narrowed(FRAME), height + 1).filter(|_| height > 0) else { return };
        let is_cut = term.is_cut(height) && self.dialog.is_none() && self.quiz.is_none();
        screen.rule(page, screen.corners(), term.title.clone(), all_remark(is_cut));
        screen.framed(page, term.lines(height), height);
    }

    fn term_above_dialog(&self, screen: &mut Screen, page: &Page, most_rows: usize) {
        let wanted = self.term_so_far(&page.narrowed(FRAME), most_rows).map_or(0, |term| term.wanted());
        self.term_pane(screen, page, wanted.min(most_rows));
    }
}

fn is_about_the_term(dialog: &Dialog) -> bool {
    match dialog {
        Dialog::Reading { reading, .. } => matches!(reading, Reading::Why | Reading::Problem { .. }),
        Dialog::Menu(list) => matches!(list.menu, Menu::Rules | Menu::Export),
        Dialog::Question { .. } => false,
    }
}

/// Says where to find what a pane has cut.
fn all_remark(is_cut: bool) -> Text {
    Text::new(if is_cut { "v shows all" } else { "" }, Role::Blank)
}
