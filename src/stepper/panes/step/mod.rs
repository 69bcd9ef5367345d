//! The panes of a step or of a whole derivation, and the heights that they keep from one step to the next.

use super::frame::FRAME;
use super::term::{Reveal, TermPane};
use crate::engine::{Board, ROOT};
use crate::render::layout::{Page, Picture, View};
use crate::stepper::app::App;
use crate::stepper::heights::{Heights, HeightsKey, Needs, Peak, Room};
use crate::stepper::scene::Scene;
use crate::stepper::screen::Screen;
use crate::term::Term;

/// The steps that are looked at together, so that the panes have one height for them all, and the term nodes that may cost.
const SURVEYED_STEPS: usize = 16;
const SURVEYED_WEIGHT: usize = 6_000;

impl App {
    /// The term, the tree, and the side panes if they have the room.
    pub(super) fn step_panes(&mut self, screen: &mut Screen, page: &Page, room: Room) {
        let inner = page.narrowed(FRAME);
        let Some(walk) = &self.walk else { return };
        let board = walk.board();
        let selected = walk.place.selected;
        let view = walk.place.view.clone();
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
        let kind = HeightsKey { columns: page.width, room, style: walk.printer.style, layout: self.layout };
        let index = walk.scene.index;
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
                weight += run.configuration(index).iter().map(Term::size).sum::<usize>();
                if weight > SURVEYED_WEIGHT {
                    break;
                }
                let scene = Scene::of_step(run, index, &walk.printer);
                weight += scene.tree().map_or(0, |tree| tree.weight());
                if weight <= SURVEYED_WEIGHT {
                    scenes.push(scene);
                }
            }
        }
        let mut peak = Peak::default();
        for scene in scenes {
            let view = View { focus: Some(ROOT), ..View::default() };
            let (needs, _) = self.needs(&scene, scene.board(None), &view, page, room);
            peak.raise(needs, room);
        }
        peak
    }
}
