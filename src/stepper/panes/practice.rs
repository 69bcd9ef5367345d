//! The panes of practice: the term, the tree as far as it is answered, and the question.

use super::{term, tree};
use crate::engine::ROOT;
use crate::render::layout::{Layout, Page, ScreenTree, View};
use crate::stepper::interface::Cell;
use crate::stepper::practice::quiz::{Quiz, QuizState};
use crate::stepper::practice::round::Round;
use crate::stepper::screen::builder::{FRAME, ScreenBuilder};
use crate::stepper::screen::heights::{Heights, LargestNeeds, Needs, PROMPT_ROWS, Room, titled};
use crate::stepper::screen::lines::{flowed, scroll_hint, scroll_to_show};
use crate::stepper::session::Session;
use crate::syntax::{Role, Text};
use crate::teach::practice::{Completion, Practice, Question};
use crate::term::Term;

/// The most rows of the question's pane.
const TALLEST: usize = 9;
const SIGN: &str = "> ";
const GAP: &str = "  ";

pub fn draw(screen: &mut ScreenBuilder, round: &mut Round, session: &mut Session, layout: Option<Layout>, rows: usize) {
    let Some(quiz) = &mut round.quiz else { return };
    let height = (rows / 4).clamp(PROMPT_ROWS, TALLEST);
    draw_work(screen, quiz, session, layout, Room { rows: rows - titled(height), side: Some(false) });
    draw_question(screen, quiz, height);
    screen.close(Text::plain(round.score.label()), Text::default());
}

/// The term and the tree. Their heights go by what is seen, and not by how the task ends.
pub fn draw_work(screen: &mut ScreenBuilder, quiz: &Quiz, session: &mut Session, layout: Option<Layout>, room: Room) {
    let inner = screen.inner();
    let term = term::visible(session, Some(quiz), &inner, room.rows);
    let (Some(navigator), Some(term)) = (&session.navigator, term) else { return };
    let fault = navigator.tree().and_then(|tree| tree.fault.as_ref());
    let (board, selected) = match quiz.state() {
        QuizState::Asking(practice, _) => (Some(practice.board()), practice.selected()),
        QuizState::Done(practice) if practice.derivation().fault.is_none() => (Some(practice.board()), ROOT),
        QuizState::Done(_) => (navigator.board(), fault.map_or(ROOT, |fault| fault.node)),
        QuizState::NothingToAsk => (None, ROOT),
    };
    let view = View { focus: Some(selected), ..View::default() };
    let picture = board.map(|board| ScreenTree::of(board, &view, &inner, layout, &room.for_tree(term.least())));
    for entry in picture.iter().flat_map(|picture| &picture.names.entries) {
        screen.map.legend.add(&entry.name, &entry.term);
    }
    let tree = picture.as_ref().map_or(Some(1), ScreenTree::height);
    let heights = LargestNeeds::default().share(Needs { term: term.wanted(), least_term: term.least(), tree }, room);
    term::draw(screen, session, Some(quiz), heights.term, false);
    let Some(navigator) = &mut session.navigator else { return };
    // Every tree stands on the foot of its pane, or the row of its root would tell how high it is.
    tree::draw(screen, navigator, picture, selected, Heights { tallest_tree: heights.tree, ..heights }, true);
}

/// The field, the feedback on the last answer, and the answers on offer, which get the rows that are left.
fn draw_question(screen: &mut ScreenBuilder, quiz: &mut Quiz, height: usize) {
    let inner = screen.inner();
    let (mut lines, cursor) = field_lines(quiz, &inner, height.div_ceil(3));
    let least_offers = offer_lines(quiz, &inner, 1).len().min(height.saturating_sub(lines.len() + 1));
    let feedback = feedback_lines(quiz, &inner);
    let shown = feedback.len().min(height - lines.len() - least_offers);
    quiz.field.scroll = quiz.field.scroll.min(feedback.len() - shown);
    let title = Text::new(title(quiz), Role::Heading);
    let mut remark = scroll_hint("PgUp PgDn", quiz.field.scroll, shown, feedback.len());
    if remark.width() == 0 {
        remark = selected_goal(quiz, &inner.narrowed(title.width() + FRAME));
    }
    screen.title(title, remark);
    screen.cursor =
        cursor.map(|Cell { row, column }| Cell { row: screen.lines.len() + row, column: FRAME / 2 + column });
    lines.extend(feedback.into_iter().skip(quiz.field.scroll).take(shown));
    let offers = offer_lines(quiz, &inner, height - lines.len());
    lines.resize(height - offers.len(), Text::default());
    screen.body(lines.into_iter().chain(offers), height);
}

fn title(quiz: &Quiz) -> String {
    match quiz.state() {
        QuizState::Asking(_, Question::Redex) => "Which subterm is the redex, if any?".into(),
        QuizState::Asking(_, Question::Rule(_)) => "Which rule derives the selected goal?".into(),
        QuizState::Asking(practice, Question::Result(_)) if practice.is_step() => {
            "What does the whole term step to?".into()
        }
        QuizState::Asking(practice, Question::Result(_)) => {
            format!("What goes in place of the {}? in the selected goal?", ordinal(practice))
        }
        QuizState::Done(practice) if practice.derivation().fault.is_none() => "The derivation is complete.".into(),
        QuizState::Done(practice) if practice.is_step() => "The run ends here.".into(),
        QuizState::Done(_) => "The derivation fails here.".into(),
        QuizState::NothingToAsk => "There is nothing to practise here:".into(),
    }
}

/// The selected goal, if it fits. It tells which is meant where the selection is hard to see.
fn selected_goal(quiz: &Quiz, page: &Page) -> Text {
    let QuizState::Asking(practice, _) = quiz.state() else { return Text::default() };
    let brief = |_, term: &Term| page.printer.brief(term, page.width + 2);
    let goal = page.spell(page.printer.claim_with(practice.form(), &practice.inputs(), brief));
    if goal.width() <= page.width && practice.board().tree.size() > 1 && !practice.is_step() {
        goal
    } else {
        Text::default()
    }
}

/// What was said of the last answer. Until a question is tried, also why a premise comes before its rule.
fn feedback_lines(quiz: &Quiz, page: &Page) -> Vec<Text> {
    let is_early = match quiz.state() {
        QuizState::Asking(practice, Question::Rule(_)) => practice.waiting_goals().next().is_some() && !quiz.has_tried,
        _ => false,
    };
    let note = Text::new(
        if is_early { "This premise comes first: its result decides the rule marked ?." } else { "" },
        Role::Faint,
    );
    let texts = [quiz.feedback.clone(), note].into_iter().filter(|text| text.width() > 0);
    texts.flat_map(|text| page.wrap(text, 2)).collect()
}

/// Which of the goal's blanks is asked for, where it has several.
fn ordinal(practice: &Practice) -> &'static str {
    let form = practice.form();
    let slots = form.form.holes().map(|hole| hole.path[0]);
    let blanks: Vec<_> = slots.filter(|&slot| slot >= form.inputs && Some(slot) != form.exchange).collect();
    match blanks.iter().position(|&slot| slot == practice.asked_slot()) {
        _ if blanks.len() < 2 => "",
        Some(0) => "first ",
        Some(1) => "second ",
        _ => "last ",
    }
}

/// At most this many rows of the field, with the cursor in them.
fn field_lines(quiz: &Quiz, page: &Page, most: usize) -> (Vec<Text>, Option<Cell>) {
    let QuizState::Asking(practice, question) = quiz.state() else { return (Vec::new(), None) };
    let page = page.narrowed(SIGN.len());
    // Until something is typed, the answer is the subterm that is pointed at.
    if question == Question::Redex
        && quiz.field.text().is_empty()
        && let Some(part) = quiz.pointed().and_then(|place| practice.subject().at(&place))
    {
        let part = page.narrowed(SIGN.len()).clip(page.printer.brief(&part, page.width));
        return (vec![page.spell(Text::new("◂ ", Role::Heading).then(&part).and(" ▸", Role::Heading))], None);
    }
    let (typed, cursor) = quiz.field.lines(&page);
    let shown = typed.len().min(most);
    let first = scroll_to_show(0, &(cursor.row..cursor.row + 1), shown, typed.len());
    let signs = [SIGN].into_iter().chain(std::iter::repeat(GAP));
    let lines = signs.zip(&typed[first..first + shown]).map(|(sign, line)| Text::new(sign, Role::Heading).then(line));
    (lines.collect(), Some(Cell { row: cursor.row - first, column: SIGN.len() + cursor.column }))
}

/// The offers in at most this many rows. Where rules are left out, the one in the field and the verdicts are not.
fn offer_lines(quiz: &Quiz, page: &Page, most: usize) -> Vec<Text> {
    let (rules, verdicts): (Vec<_>, Vec<_>) = quiz.offers().into_iter().partition(|offer| offer.is_rule);
    if most == 0 || (rules.is_empty() && verdicts.is_empty()) {
        return Vec::new();
    }
    let words: Vec<_> = verdicts.iter().map(|verdict| verdict.name.as_str()).collect();
    let ending = (!words.is_empty()).then(|| Text::new("or type: ", Role::Faint).and(words.join(" · "), Role::Keyword));
    let chosen = rules.iter().position(|rule| rule.name == quiz.field.text()).unwrap_or(0);
    let mut lines = Vec::new();
    for shown in (0..=rules.len()).rev() {
        let first = scroll_to_show(0, &(chosen..chosen + 1), shown, rules.len());
        let mut items: Vec<_> = rules[first..first + shown].iter().map(|rule| offer_text(rule, quiz)).collect();
        if shown < rules.len() {
            items.push(Text::new(format!("and {} more", rules.len() - shown), Role::Faint));
        }
        lines = flowed(items.into_iter().chain(ending.clone()).map(|item| page.clip(item)), GAP.len(), page.width);
        if lines.len() <= most {
            break;
        }
    }
    page.at_most(lines, most)
}

fn offer_text(offer: &Completion, quiz: &Quiz) -> Text {
    let name = Text::new(&offer.name, if offer.name == quiz.field.text() { Role::Heading } else { Role::Rule });
    if offer.nicknames.is_empty() { name } else { name.and(format!(" ({})", offer.nicknames.join(", ")), Role::Plain) }
}
