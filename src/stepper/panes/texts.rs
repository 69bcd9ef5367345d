//! The texts that are opened to be read: the help, the reasons, and everything on screen in full.

use super::step::card::{RuleCard, STANDS_FOR, schema};
use super::term;
use crate::engine::why_not;
use crate::render::export;
use crate::render::layout::Page;
use crate::stepper::dialogs::InfoText;
use crate::stepper::practice::quiz::{Quiz, QuizState};
use crate::stepper::practice::round::Round;
use crate::stepper::screen::help::{help, key_table};
use crate::stepper::session::Session;
use crate::stepper::session::navigator::Navigator;
use crate::stepper::{graph, practice};
use crate::syntax::{Error, PrintOptions, Role, Text};
use crate::term::Term;

/// The most bytes of one term that are set out, which is thousands of screens.
const IN_FULL: usize = 400_000;

/// The title and the lines.
pub fn text(
    text: &InfoText,
    session: &Session,
    round: &Round,
    in_graph: bool,
    page: &Page,
) -> (&'static str, Vec<Text>) {
    let wrapped = |lines: Vec<Text>, indent| lines.into_iter().flat_map(|line| page.wrap(line, indent)).collect();
    match (text, &session.navigator) {
        (InfoText::ReloadError(error), _) => {
            ("The saved file has a mistake; the last good version still runs", error_lines(error, page))
        }
        (InfoText::Why, Some(navigator)) => ("Why", wrapped(why(navigator), 2)),
        (InfoText::InFull, Some(navigator)) => ("In full", in_full(session, navigator, page)),
        (InfoText::PracticeHelp, _) => ("Practice", practice_help(round.quiz.as_ref(), page)),
        (InfoText::PracticeSummary, _) => ("Summary", wrapped(round.summary(), 4)),
        (InfoText::Help, _) if in_graph => ("Keys of the graph", key_table(graph::keys::KEYS.iter().copied(), page)),
        _ => ("Keys", help(page)),
    }
}

fn whole(term: &Term, page: &Page) -> Text {
    page.printer.print(term, PrintOptions { budget: Some(IN_FULL), ..PrintOptions::default() })
}

/// The keys of practice, the selected goal in full, and the rules to choose from.
fn practice_help(quiz: Option<&Quiz>, page: &Page) -> Vec<Text> {
    let mut sections = vec![key_table(practice::keys::KEYS.iter().copied(), page)];
    if let Some(QuizState::Asking(practice, _)) = quiz.map(Quiz::state) {
        let heading = Text::new("The selected goal, and every rule for a goal of its form:", Role::Heading);
        let goal = page.printer.claim_with(practice.form(), &practice.inputs(), |_, term| whole(term, page));
        sections.push([page.wrap(heading, 0), page.wrap(goal, 2)].concat());
        let language = practice.language();
        for rule in practice.rules_on_offer() {
            sections.push(schema(language, &language.rules[rule], true, page));
        }
    }
    sections.join(&Text::default())
}

/// The selected judgment, its rule, the term and the rules in force, with no name and nothing left out.
fn in_full(session: &Session, navigator: &Navigator, page: &Page) -> Vec<Text> {
    let mut sections: Vec<Vec<Text>> = Vec::new();
    if let Some(board) = navigator.board() {
        let form = board.language.judgment(board.tree.judgment(navigator.viewpoint.selected));
        let mut terms = board.terms(navigator.viewpoint.selected);
        terms.truncate(if board.has_result(navigator.viewpoint.selected) { form.slots.len() } else { form.inputs });
        sections.push(page.wrap(navigator.printer.claim_with(form, &terms, |_, term| whole(term, page)), 2));
    }
    let card = RuleCard::of(navigator, page);
    if !card.schema.is_empty() {
        let bindings = card
            .bindings
            .iter()
            .map(|binding| binding.metavariable.clone().and(STANDS_FOR, Role::Plain).then(&whole(&binding.term, page)));
        let words = [Text::plain(&card.explanation)].into_iter().chain(bindings).flat_map(|text| page.wrap(text, 4));
        sections.push(page.wrap(card.title.clone(), 2).into_iter().chain(card.schema.clone()).chain(words).collect());
    }
    if let Some(term) = term::visible(session, None, page, IN_FULL / page.width) {
        let title = page.wrap(Text::new(term.title.as_str(), Role::Heading), 2);
        sections.push([title, term.lines(term.wanted())].concat());
    }
    sections.push(page.wrap(Text::new(export::title(navigator.language(), navigator.task().title()), Role::Faint), 2));
    sections.join(&Text::default())
}

pub fn error_lines(error: &Error, page: &Page) -> Vec<Text> {
    let error = if page.ascii { &error.spelled() } else { error };
    let rendered = error.render(false, page.width);
    let lines = rendered.lines().enumerate();
    lines
        .flat_map(|(index, line)| page.wrap(Text::new(line, if index == 0 { Role::Bad } else { Role::Plain }), 2))
        .collect()
}

fn why(navigator: &Navigator) -> Vec<Text> {
    let task = navigator.task();
    let node = navigator.viewpoint.selected;
    if let Some(why) = navigator.scene.why.as_ref().filter(|_| !navigator.is_building()) {
        let reasons = why.reasons.iter().flat_map(|reason| bulleted(&reason.heading, &reason.rules));
        return reasons.chain(why.hint.iter().map(|hint| Text::new(hint, Role::Heading))).collect();
    }
    let (judgment, terms) = match (navigator.board(), navigator.ending()) {
        (Some(board), _) => (board.tree.judgment(node), board.terms(node)),
        (None, Some(ending)) => match task.reason(ending, &navigator.printer) {
            Some(reason) => return vec![Text::plain(reason)],
            None => (task.goal.judgment, ending.last.clone()),
        },
        (None, None) => return Vec::new(),
    };
    if navigator.board().is_some_and(|board| !board.is_ready(node)) {
        return vec![Text::plain("This goal waits for the premises before it.")];
    }
    let form = task.language.judgment(judgment);
    let subject = navigator.printer.quote(&terms[form.subject]);
    let summary = match navigator.tree() {
        Some(_) => format!("The rules for {subject}:"),
        None => format!("{subject} is a value, and no rule gives it a step"),
    };
    let reasons = why_not(&task.language, judgment, &terms[..form.inputs], &navigator.printer);
    bulleted(&summary, reasons.iter().map(|(_, sentence)| sentence))
}

fn bulleted<'a>(heading: &str, items: impl IntoIterator<Item = &'a String>) -> Vec<Text> {
    let items = items.into_iter().map(|item| Text::plain(format!("• {item}")));
    [Text::new(heading, Role::Heading)].into_iter().chain(items).collect()
}
