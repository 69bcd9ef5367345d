//! The last line of the screen: the keys that matter now.

use crate::render::layout::Page;
use crate::stepper::app::App;
use crate::stepper::dialog::{Dialog, InfoText, Prompt};
use crate::stepper::help::{hints, joined};
use crate::stepper::walk::Walk;
use crate::syntax::Text;

/// The order in which the keys of the main screen stand.
const ORDER: [&str; 18] =
    ["←→", "End", "↑↓", "Esc", "b", "w", "c", "G", "p", "e", "x", "Tab", "m", "s", "r", "t", "?", "q"];

impl App {
    pub fn footer(&self, page: &Page) -> Text {
        match (&self.dialog, &self.quiz, &self.walk) {
            (Some(Dialog::Reading { reading: InfoText::Summary, .. }), ..) => hints(self.summary_hints(), page),
            (Some(Dialog::Reading { .. }), ..) => hints(&["↑↓ scroll", "Esc close"], page),
            (Some(Dialog::Question { question: Prompt::Term, .. }), ..) => {
                hints(&["Enter run", "↑↓ history", "Ctrl-U clear", "Ctrl-J new line", "Esc keep for later"], page)
            }
            (Some(Dialog::Question { .. }), ..) => hints(&["Enter go on", "Esc cancel"], page),
            (Some(Dialog::Menu(list)), ..) => hints(self.menu_hints(list.menu), page),
            (None, ..) if self.graph.is_some() => hints(&self.graph_hints(), page),
            (None, Some(quiz), _) => hints(&self.quiz_hints(quiz), page),
            (None, None, Some(walk)) => fitting(&self.wishes(walk), page),
            (None, None, None) => Text::default(),
        }
    }

    /// The keys that do something now, the most useful first.
    fn wishes(&self, walk: &Walk) -> Vec<&'static str> {
        let is_tree = walk.run.is_none() || walk.is_building();
        let has_strategies = walk.language().variant.strategy.is_some();
        let is_inside = self.is_inspecting || self.outer.is_some() || !walk.place.zooms.is_empty();
        let can_practise = walk.tree().is_some_and(|tree| tree.fault.is_none() || walk.is_building());
        let has_terms = self.inputs.iter().map(|opened| opened.terms).sum::<usize>() > 1;
        let wishes = [
            ("? help", true),
            ("q quit", true),
            (if is_tree { "←→ build" } else { "←→ step" }, true),
            ("Esc back", is_inside),
            ("w why", walk.ending().is_some() && walk.scene.why.is_some()),
            ("G graph", walk.run.is_some() && walk.has_choices()),
            ("p practise", can_practise),
            ("x save", true),
            ("Tab next term", has_terms),
            ("e edit term", true),
            ("End whole", walk.is_building()),
            (if is_tree { "b whole" } else { "b build" }, walk.scene.step.is_some()),
            ("↑↓ select", walk.tree().is_some_and(|tree| tree.size() > 1)),
            ("c choose", walk.has_choices()),
            ("m mode", true),
            ("s strategy", has_strategies),
            ("r rules", true),
            ("t panes", true),
        ];
        wishes.into_iter().filter(|&(_, matters)| matters).map(|(hint, _)| hint).collect()
    }
}

/// As many of the wishes as fit, in their usual order.
fn fitting(wishes: &[&str], page: &Page) -> Text {
    let mut kept: Vec<&str> = Vec::new();
    for &wish in wishes {
        kept.push(wish);
        if joined(&kept, page).width() > page.width {
            kept.pop();
        }
    }
    kept.sort_by_key(|hint| ORDER.iter().position(|&key| hint.split(' ').next() == Some(key)));
    joined(&kept, page)
}
