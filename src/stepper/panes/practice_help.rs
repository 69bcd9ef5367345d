//! What `?` shows in practice: the selected goal in full, the keys, and the rules to choose from.

use super::frame::IN_FULL;
use crate::render::layout::Page;
use crate::stepper::app::App;
use crate::stepper::card::schema;
use crate::stepper::help::key_lines;
use crate::stepper::quiz::QuizState;
use crate::syntax::{PrintOptions, Role, Text};
use crate::teach::practice::Practice;

pub const KEYS: &[(&str, &str)] = &[
    ("Enter", "answer, or go on when a derivation is done"),
    ("← →", "point at another subterm as the redex"),
    ("Tab", "complete a name; with nothing typed, show the answer"),
    ("↓", "go through the names on offer"),
    ("↑", "bring back a wrong answer, or the term before the step"),
    ("PgUp PgDn", "scroll a long reason"),
    ("Ctrl-N", "skip the rest of this term"),
    ("Esc", "end, with a summary of what was missed"),
];

impl App {
    pub fn practice_help(&self, page: &Page) -> Vec<Text> {
        let mut sections = vec![KEYS.iter().flat_map(|(keys, help)| key_lines(keys, help, page)).collect()];
        if let Some(QuizState::Asking(practice, _)) = self.quiz.as_ref().map(|quiz| quiz.stage()) {
            sections.push(goal_in_full(practice, page));
            let language = practice.language();
            for rule in practice.rules_on_offer() {
                sections.push(schema(language, &language.rules[rule], true, page));
            }
        }
        sections.join(&Text::default())
    }
}

fn goal_in_full(practice: &Practice, page: &Page) -> Vec<Text> {
    let request = || PrintOptions { budget: Some(IN_FULL), ..PrintOptions::default() };
    let goal =
        page.printer.claim_with(practice.form(), &practice.inputs(), |_, term| page.printer.print(term, request()));
    let heading = Text::new("The selected goal, and every rule for a goal of its form:", Role::Heading);
    [page.wrap(heading, 0), page.wrap(goal, 2)].concat()
}
