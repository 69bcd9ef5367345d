//! The texts that are opened to be read: the help, the reasons, and everything on screen in full.

use super::app::App;
use super::dialog::Reading;
use super::keymap::{GROUPS, Group, SYNONYMS, name};
use super::panes::card::{Card, STANDS_FOR};
use super::walk::Walk;
use crate::engine::why_not;
use crate::export;
use crate::layout::Page;
use crate::syntax::{Error, Request, Role, Text};
use crate::term::Term;

/// The most bytes of one term that are set out, which is thousands of screens.
pub const IN_FULL: usize = 400_000;
/// The columns of a key in the help, and of one column of keys.
const KEY_WIDTH: usize = 10;
const HELP_WIDTH: usize = 37;

impl App {
    /// The title and the lines.
    pub fn text(&self, reading: &Reading, page: &Page) -> (&'static str, Vec<Text>) {
        match (reading, &self.walk) {
            (Reading::Problem { title, error }, _) => (title, error_lines(error, page)),
            (Reading::Why, Some(walk)) => ("Why", why(walk).into_iter().flat_map(|line| page.wrap(line, 2)).collect()),
            (Reading::InFull, Some(walk)) => ("In full", self.in_full(walk, page)),
            (Reading::PracticeHelp, _) => ("Practice", self.practice_help(page)),
            (Reading::Summary, _) => {
                ("Summary", self.summary().into_iter().flat_map(|line| page.wrap(line, 4)).collect())
            }
            _ => ("Keys", help(page)),
        }
    }

    /// The selected judgment, its rule, the term and the rules in force, with no name and nothing left out.
    fn in_full(&self, walk: &Walk, page: &Page) -> Vec<Text> {
        let whole = |term: &Term| walk.printer.print(term, Request { budget: Some(IN_FULL), ..Request::default() }).0;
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

/// The keys by task, in two columns where there is room for them.
fn help(page: &Page) -> Vec<Text> {
    let mut lines = if page.width >= 2 * HELP_WIDTH + 2 {
        let column = Page { width: page.width / 2, ..page.clone() };
        let (left, right) = GROUPS.split_at(GROUPS.len() / 2);
        let (mut lines, right) = (keys(left, &column), keys(right, &column));
        lines.resize(lines.len().max(right.len()), Text::default());
        for (line, part) in lines.iter_mut().zip(&right) {
            line.pad(column.width);
            line.append(part);
        }
        lines
    } else {
        keys(GROUPS, page)
    };
    let mut synonyms = Text::new("Also: ", Role::Faint);
    for same in SYNONYMS.chunk_by(|(_, one), (_, other)| one == other) {
        let names: Vec<_> = same.iter().map(|&(synonym, _)| name(synonym)).collect();
        synonyms = synonyms
            .and(format!("{} ", names.join(" ")), Role::Plain)
            .and(format!("= {}  ", name(same[0].1)), Role::Faint);
    }
    lines.extend(page.wrap(synonyms, 6));
    lines
}

fn keys(groups: &[Group], page: &Page) -> Vec<Text> {
    let mut lines = Vec::new();
    for group in groups {
        lines.push(Text::new(group.title, Role::Rule));
        for binding in group.bindings {
            lines.extend(key_lines(&binding.names().join(" "), binding.help, page));
        }
    }
    lines
}

/// Some keys in their column, and what they do beside them.
pub fn key_lines(keys: &str, help: &str, page: &Page) -> Vec<Text> {
    let mut keys = page.spell(Text::new(keys, Role::Heading));
    keys.pad(KEY_WIDTH.min(page.width / 2) - 1);
    page.wrap(keys.and(" ", Role::Plain).and(help, Role::Plain), KEY_WIDTH)
}

fn why(walk: &Walk) -> Vec<Text> {
    let (task, node) = (walk.task(), walk.place.selected);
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
