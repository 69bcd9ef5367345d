//! The panes of practice: the term, the tree as far as it is answered, and the question.

use super::frame::{FRAME, PROMPT, more_by};
use crate::engine::ROOT;
use crate::render::layout::{Page, Picture, View};
use crate::stepper::app::App;
use crate::stepper::heights::{Heights, Needs, Peak, Room, titled};
use crate::stepper::quiz::{Quiz, QuizState};
use crate::stepper::screen::{Cursor, Screen, follow};
use crate::syntax::{Role, Text};
use crate::teach::practice::{Completion, Practice, Question};
use crate::term::Term;

/// The most rows of the question's pane.
const TALLEST: usize = 9;
const SIGN: &str = "> ";
const GAP: &str = "  ";

impl App {
    pub(super) fn quiz_panes(&mut self, screen: &mut Screen, page: &Page, rows: usize) {
        let height = (rows / 4).clamp(PROMPT, TALLEST);
        self.practised_panes(screen, page, Room { rows: rows - titled(height), side: Some(false) });
        self.question_pane(screen, page, height);
        screen.rule(page, ["└", "┘"], Text::plain(self.round.score.label()), Text::default());
    }

    /// The term and the tree. Their heights go by what is seen, and not by how the task ends.
    pub(super) fn practised_panes(&mut self, screen: &mut Screen, page: &Page, room: Room) {
        let inner = page.narrowed(FRAME);
        let (Some(quiz), Some(walk), Some(term)) = (&self.quiz, &self.walk, self.term_so_far(&inner, room.rows)) else {
            return;
        };
        let (board, selected) = match quiz.stage() {
            QuizState::Asking(practice, _) => (Some(practice.board()), practice.selected()),
            QuizState::Done(practice) if practice.derivation().fault.is_none() => (Some(practice.board()), ROOT),
            QuizState::Done(_) => {
                (walk.board(), walk.tree().and_then(|tree| tree.fault.as_ref()).map_or(ROOT, |fault| fault.node))
            }
            QuizState::NothingToAsk => (None, ROOT),
        };
        let view = View { focus: Some(selected), ..View::default() };
        let picture = board.map(|board| Picture::of(board, &view, &inner, self.layout, &room.for_tree(term.least())));
        for entry in picture.iter().flat_map(|picture| &picture.names.entries) {
            self.shown.legend.add(&entry.name, &entry.term);
        }
        let tree = picture.as_ref().map_or(Some(1), Picture::height);
        let heights = Peak::default().share(Needs { term: term.wanted(), least_term: term.least(), tree }, room);
        self.term_pane(screen, page, heights.term);
        // Every tree stands on the foot of its pane, or the row of its root would tell how high it is.
        self.tree_pane(screen, page, picture, selected, Heights { stage: heights.tree, ..heights });
    }

    /// The field, what was said of the last answer, and the answers on offer, which get the rows that are left.
    fn question_pane(&mut self, screen: &mut Screen, page: &Page, height: usize) {
        let inner = page.narrowed(FRAME);
        let Some(quiz) = &mut self.quiz else { return };
        let (mut lines, cursor) = field_lines(quiz, &inner, height.div_ceil(3));
        let least_offers = offer_lines(quiz, &inner, 1).len().min(height.saturating_sub(lines.len() + 1));
        let said = said_lines(quiz, &inner);
        let shown = said.len().min(height - lines.len() - least_offers);
        quiz.field.scroll = quiz.field.scroll.min(said.len() - shown);
        let title = Text::new(title(quiz), Role::Heading);
        let mut remark = more_by("PgUp PgDn", quiz.field.scroll, shown, said.len());
        if remark.width() == 0 {
            remark = selected_goal(quiz, &inner.narrowed(title.width() + FRAME));
        }
        screen.rule(page, screen.corners(), title, remark);
        screen.cursor =
            cursor.map(|Cursor { row, column }| Cursor { row: screen.lines.len() + row, column: FRAME / 2 + column });
        lines.extend(said.into_iter().skip(quiz.field.scroll).take(shown));
        let offers = offer_lines(quiz, &inner, height - lines.len());
        lines.resize(height - offers.len(), Text::default());
        screen.framed(page, lines.into_iter().chain(offers), height);
    }
}

fn title(quiz: &Quiz) -> String {
    match quiz.stage() {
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
    let QuizState::Asking(practice, _) = quiz.stage() else { return Text::default() };
    let brief = |_, term: &Term| page.printer.brief(term, page.width + 2);
    let goal = page.spell(page.printer.claim_with(practice.form(), &practice.inputs(), brief));
    if goal.width() <= page.width && practice.board().tree.size() > 1 && !practice.is_step() {
        goal
    } else {
        Text::default()
    }
}

/// What was said of the last answer. Until a question is tried, also why a premise comes before its rule.
fn said_lines(quiz: &Quiz, page: &Page) -> Vec<Text> {
    let is_early = match quiz.stage() {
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
fn field_lines(quiz: &Quiz, page: &Page, most: usize) -> (Vec<Text>, Option<Cursor>) {
    let QuizState::Asking(practice, question) = quiz.stage() else { return (Vec::new(), None) };
    let page = page.narrowed(SIGN.len());
    // Until something is typed, the answer is the subterm that is pointed at.
    if question == Question::Redex
        && quiz.field.text().is_empty()
        && let Some(part) = quiz.pointed().and_then(|place| practice.subject().at(&place))
    {
        let part = page.narrowed(SIGN.len()).clip(page.printer.brief(&part, page.width));
        return (vec![page.spell(Text::new("◂ ", Role::Heading).then(&part).and(" ▸", Role::Heading))], None);
    }
    let typed = quiz.field.lines(&page);
    let shown = typed.lines.len().min(most);
    let first = follow(0, &(typed.row..typed.row + 1), shown, typed.lines.len());
    let signs = [SIGN].into_iter().chain(std::iter::repeat(GAP));
    let lines =
        signs.zip(&typed.lines[first..first + shown]).map(|(sign, line)| Text::new(sign, Role::Heading).then(line));
    (lines.collect(), Some(Cursor { row: typed.row - first, column: SIGN.len() + typed.column }))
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
        let first = follow(0, &(chosen..chosen + 1), shown, rules.len());
        let mut items: Vec<_> = rules[first..first + shown].iter().map(|rule| offer_text(rule, quiz)).collect();
        if shown < rules.len() {
            items.push(Text::new(format!("and {} more", rules.len() - shown), Role::Faint));
        }
        lines = flowed(items.into_iter().chain(ending.clone()), page);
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

/// Items side by side, in as many lines as they need.
fn flowed(items: impl Iterator<Item = Text>, page: &Page) -> Vec<Text> {
    let mut lines: Vec<Text> = Vec::new();
    for item in items.map(|item| page.clip(item)) {
        match lines.last_mut().filter(|line| line.width() + GAP.len() + item.width() <= page.width) {
            Some(line) => line.append(&Text::plain(GAP).then(&item)),
            None => lines.push(item),
        }
    }
    lines
}
