//! The texts that are opened to be read: the help, the reasons, and everything on screen in full.

use super::frame::IN_FULL;
use crate::engine::why_not;
use crate::render::export;
use crate::render::layout::Page;
use crate::stepper::app::App;
use crate::stepper::card::{Card, STANDS_FOR};
use crate::stepper::dialog::InfoText;
use crate::stepper::graph_keys;
use crate::stepper::help::{help, key_lines};
use crate::stepper::walk::Walk;
use crate::syntax::{Error, PrintOptions, Role, Text};
use crate::term::Term;

impl App {
    /// The title and the lines.
    pub fn text(&self, reading: &InfoText, page: &Page) -> (&'static str, Vec<Text>) {
        match (reading, &self.walk) {
            (InfoText::Problem { title, error }, _) => (title, error_lines(error, page)),
            (InfoText::Why, Some(walk)) => ("Why", why(walk).into_iter().flat_map(|line| page.wrap(line, 2)).collect()),
            (InfoText::InFull, Some(walk)) => ("In full", self.in_full(walk, page)),
            (InfoText::PracticeHelp, _) => ("Practice", self.practice_help(page)),
            (InfoText::Summary, _) => {
                ("Summary", self.summary().into_iter().flat_map(|line| page.wrap(line, 4)).collect())
            }
            (InfoText::Help, _) if self.graph.is_some() => {
                let keys = graph_keys::HELP.iter().flat_map(|(keys, help)| key_lines(keys, help, page));
                ("Keys of the graph", keys.collect())
            }
            _ => ("Keys", help(page)),
        }
    }

    /// The selected judgment, its rule, the term and the rules in force, with no name and nothing left out.
    fn in_full(&self, walk: &Walk, page: &Page) -> Vec<Text> {
        let whole =
            |term: &Term| walk.printer.print(term, PrintOptions { budget: Some(IN_FULL), ..PrintOptions::default() });
        let mut sections: Vec<Vec<Text>> = Vec::new();
        if let Some(board) = walk.board() {
            let form = board.language.judgment(board.tree.judgment(walk.place.selected));
            let mut terms = board.terms(walk.place.selected);
            terms.truncate(if board.has_result(walk.place.selected) { form.slots.len() } else { form.inputs });
            sections.push(page.wrap(walk.printer.claim_with(form, &terms, |_, term| whole(term)), 2));
        }
        let card = Card::of(walk, page);
        if !card.schema.is_empty() {
            let bindings = card
                .bindings
                .iter()
                .map(|binding| binding.metavariable.clone().and(STANDS_FOR, Role::Plain).then(&whole(&binding.term)));
            let words =
                [Text::plain(&card.explanation)].into_iter().chain(bindings).flat_map(|text| page.wrap(text, 4));
            sections
                .push(page.wrap(card.title.clone(), 2).into_iter().chain(card.schema.clone()).chain(words).collect());
        }
        if let Some(term) = self.term_so_far(page, IN_FULL / page.width) {
            let title = page.wrap(Text::new(term.title.as_str(), Role::Heading), 2);
            sections.push([title, term.lines(term.wanted())].concat());
        }
        sections.push(page.wrap(Text::new(export::title(walk.language(), walk.task().title()), Role::Faint), 2));
        sections.join(&Text::default())
    }
}

pub fn error_lines(error: &Error, page: &Page) -> Vec<Text> {
    let error = if page.ascii { &error.spelled() } else { error };
    let rendered = error.render(false, page.width);
    let lines = rendered.lines().enumerate();
    lines
        .flat_map(|(index, line)| page.wrap(Text::new(line, if index == 0 { Role::Bad } else { Role::Plain }), 2))
        .collect()
}

fn why(walk: &Walk) -> Vec<Text> {
    let task = walk.task();
    let node = walk.place.selected;
    if let Some(why) = walk.scene.why.as_ref().filter(|_| !walk.is_building()) {
        let line = |line: &String| Text::new(line, if line.starts_with('•') { Role::Plain } else { Role::Heading });
        return why.lines().iter().map(line).collect();
    }
    let (judgment, terms) = match (walk.board(), walk.ending()) {
        (Some(board), _) => (board.tree.judgment(node), board.terms(node)),
        (None, Some(ending)) => match task.reason(ending, &walk.printer) {
            Some(reason) => return vec![Text::plain(reason)],
            None => (task.goal.judgment, ending.last.clone()),
        },
        (None, None) => return Vec::new(),
    };
    if walk.board().is_some_and(|board| !board.is_ready(node)) {
        return vec![Text::plain("This goal waits for the premises before it.")];
    }
    let form = task.language.judgment(judgment);
    let subject = walk.printer.quote(&terms[form.subject]);
    let summary = match walk.tree() {
        Some(_) => format!("The rules for {subject}:"),
        None => format!("{subject} is a value, and no rule gives it a step"),
    };
    let reasons = why_not(&task.language, judgment, &terms[..form.inputs], &walk.printer);
    let items = reasons.iter().map(|(_, sentence)| Text::plain(format!("• {sentence}")));
    [Text::new(summary, Role::Heading)].into_iter().chain(items).collect()
}
