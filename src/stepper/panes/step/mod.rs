//! The panes of a step or of a whole derivation, and the heights that they keep from one step to the next.

pub mod card;
mod side;
mod trace;

use super::term_content::{Reveal, TermContent};
use super::{term, tree};
use crate::engine::{Board, ROOT};
use crate::render::layout::{Page, ScreenTree, View};
use crate::stepper::screen::builder::ScreenBuilder;
use crate::stepper::screen::heights::{HeightsKey, LargestNeeds, Needs, Room};
use crate::stepper::screen::lines::centred;
use crate::stepper::screen::pane_state::PaneState;
use crate::stepper::session::Session;
use crate::stepper::session::navigator::Navigator;
use crate::stepper::session::scene::Scene;
use crate::syntax::Text;
use crate::term::Term;
use crate::tools::inspect::{Inspection, syntax_tree};

/// This many steps are measured together, so that the panes have one height for them all, up to this many term nodes.
const NEARBY_STEPS: usize = 16;
const NEARBY_WEIGHT: usize = 6_000;

/// The term, the tree, and the side panes if they have the room.
pub fn draw(screen: &mut ScreenBuilder, session: &mut Session, panes: &mut PaneState, room: Room, has_prompt: bool) {
    let (inner, is_program, layout) = (screen.inner(), session.is_program(), panes.layout);
    let Some(navigator) = &mut session.navigator else { return };
    // What a scene needs once its tree is whole, and its tree as far as it is built.
    let measure = |scene: &Scene, board: Option<Board>, view: View| {
        let term = TermContent::of(scene, Reveal::All, is_program, &inner, room.rows);
        let picture = board.map(|board| ScreenTree::of(board, &view, &inner, layout, &room.for_tree(term.least())));
        let tree = picture.as_ref().map_or(Some(1), ScreenTree::height);
        (Needs { term: term.wanted(), least_term: term.least(), tree }, picture)
    };
    let selected = navigator.viewpoint.selected;
    let view = View { focus: Some(selected), ..navigator.viewpoint.view.clone() };
    let (mut needs, picture) = measure(&navigator.scene, navigator.board(), view);
    let syntax = panes.is_inspecting.then(|| syntax_lines(navigator, &inner));
    if let Some(lines) = &syntax {
        needs.tree = Some(lines.len()).filter(|&rows| rows <= room.for_tree(needs.least_term)[0]);
    }
    let mut largest = LargestNeeds::default();
    let heights = if navigator.viewpoint.view == View::default() && syntax.is_none() {
        let key = HeightsKey { columns: inner.width, room, style: navigator.printer.style, layout };
        match navigator.heights.near(key, navigator.scene.index) {
            Some(known) => largest = known,
            None => nearby_scenes(navigator).iter().for_each(|scene| {
                largest.raise(measure(scene, scene.board(None), View { focus: Some(ROOT), ..View::default() }).0, room)
            }),
        }
        let heights = largest.share(needs, room);
        navigator.heights.insert(key, navigator.scene.index, largest);
        heights
    } else {
        largest.share(needs, room)
    };

    term::draw(screen, session, None, heights.term, !has_prompt);
    let Some(navigator) = &mut session.navigator else { return };
    if let Some(lines) = syntax {
        screen.map.tree_rows = screen.lines.len()..screen.lines.len() + heights.tree + 1;
        screen.scrolled(Text::plain("Syntax tree"), lines, &mut panes.syntax_scroll, heights.tree);
    } else {
        tree::draw(screen, navigator, picture, selected, heights, false);
    }
    if !has_prompt {
        side::draw(screen, navigator, heights.side, panes.has_side_panes.is_none());
    }
}

/// The steps near this one, as far as they are quick to find.
fn nearby_scenes(navigator: &mut Navigator) -> Vec<Scene> {
    let Some(run) = &mut navigator.run else { return Vec::new() };
    let first = navigator.scene.index / NEARBY_STEPS * NEARBY_STEPS;
    let mut weight = 0;
    let steps = first..(first + NEARBY_STEPS).min(run.steps() + usize::from(run.ending.is_some()));
    let scenes = steps.map_while(|index| {
        weight += run.configuration(index).iter().map(Term::size).sum::<usize>();
        let scene = (weight <= NEARBY_WEIGHT).then(|| Scene::of_step(run, index, &navigator.printer))?;
        weight += scene.tree().map_or(0, |tree| tree.weight());
        (weight <= NEARBY_WEIGHT).then_some(scene)
    });
    scenes.collect()
}

/// The measures and the syntax tree of the term.
fn syntax_lines(navigator: &Navigator, page: &Page) -> Vec<Text> {
    let term = navigator.task().subject(&navigator.scene.before);
    let redex = navigator.scene.marks().filter(|_| !navigator.is_building()).map(|marks| marks.redex);
    let facts = Inspection::of(navigator.language(), term, &navigator.task().limits.aside(), &page.printer).lines();
    let drawing = syntax_tree(navigator.language(), term, redex.as_ref(), &page.printer).lines(page);
    facts.into_iter().flat_map(|line| page.wrap(Text::plain(line), 2)).chain(centred(&drawing, page)).collect()
}
