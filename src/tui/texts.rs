//! The texts that are opened to be read: the help, the reasons, and a judgment in full.

use super::app::App;
use super::dialog::Reading;
use super::keymap::KEYS;
use super::panes::card;
use super::walk::Walk;
use crate::engine::why_not;
use crate::layout::Page;
use crate::syntax::{Error, Request, Role, Text};

/// The most bytes of one term that are set out, which is thousands of screens.
const IN_FULL: usize = 400_000;

impl App {
    /// The title and the lines.
    pub fn text(&self, reading: &Reading, page: &Page) -> (&'static str, Vec<Text>) {
        match (reading, &self.walk) {
            (Reading::Problem(title, error), _) => (title, error_lines(error, page)),
            (Reading::Why, Some(walk)) => ("Why", why(walk).into_iter().flat_map(|line| page.wrap(line, 2)).collect()),
            (Reading::InFull, Some(walk)) => {
                ("In full", in_full(walk, page).unwrap_or_else(|| vec![Text::plain("No judgment is selected.")]))
            }
            _ => ("Keys", help(page)),
        }
    }
}

pub fn error_lines(error: &Error, page: &Page) -> Vec<Text> {
    let error = if page.ascii { &error.spelled() } else { error };
    let rendered = error.render(false, page.width);
    let lines = rendered
        .lines()
        .enumerate()
        .map(|(index, line)| Text::new(line, if index == 0 { Role::Bad } else { Role::Plain }));
    lines.flat_map(|line| page.wrap(line, 2)).collect()
}

fn help(page: &Page) -> Vec<Text> {
    let lines = KEYS.iter().flat_map(|binding| {
        let mut keys = page.spell(Text::new(binding.names().join(" "), Role::Heading));
        keys.pad(20.min(page.width / 2));
        page.wrap(keys.and(" ", Role::Plain).and(binding.help, Role::Plain), 4)
    });
    lines.collect()
}

fn why(walk: &Walk) -> Vec<Text> {
    let (task, item) = (&walk.task, |sentence: &String| Text::plain("• ").and(sentence, Role::Plain));
    if let Some(why) = &walk.why {
        return why
            .lines()
            .iter()
            .map(|line| Text::new(line, if line.starts_with('•') { Role::Plain } else { Role::Heading }))
            .collect();
    }
    let goal = walk.tree().map(|tree| (tree.judgment(walk.place.selected), tree.terms(walk.place.selected)));
    let ending = walk.ending().filter(|_| goal.is_none());
    let Some((judgment, terms)) = goal.or(ending.map(|ending| (task.goal.judgment, &ending.last[..]))) else {
        return Vec::new();
    };
    if let Some(reason) = ending.and_then(|ending| task.reason(ending, &walk.printer)) {
        return vec![Text::plain(reason)];
    }
    let form = task.language.judgment(judgment);
    let subject = walk.printer.quote(&terms[form.subject]);
    let summary = if ending.is_some() {
        format!("{subject} is a value, and no rule gives it a step")
    } else {
        format!("The rules for {subject}:")
    };
    let reasons = why_not(&task.language, judgment, &terms[..form.inputs], &walk.printer);
    [Text::new(summary, Role::Heading)].into_iter().chain(reasons.iter().map(|reason| item(&reason.1))).collect()
}

fn in_full(walk: &Walk, page: &Page) -> Option<Vec<Text>> {
    let whole = |term: &_| walk.printer.print(term, Request { budget: Some(IN_FULL), ..Request::default() }).0;
    let Some(tree) = walk.tree() else {
        return Some(walk.ending()?.last.iter().flat_map(|term| page.wrap(whole(term), 2)).collect());
    };
    let (node, view) = (walk.place.selected, &walk.place.view);
    let form = walk.task.language.judgment(tree.judgment(node));
    let terms = if view.has_result(tree, node) { tree.terms(node) } else { &tree.terms(node)[..form.inputs] };
    let mut lines = page.wrap(walk.printer.claim_with(form, terms, |_, term| whole(term)), 2);
    if let Some(card) = card::Card::of(walk, page) {
        lines
            .extend([Text::default(), card.title].into_iter().chain(card.schema).chain(page.wrap(card.explanation, 0)));
        lines.extend(
            card.bindings
                .iter()
                .flat_map(|(name, term)| page.wrap(name.clone().and(" = ", Role::Plain).then(&whole(term)), 4)),
        );
    }
    Some(lines)
}
