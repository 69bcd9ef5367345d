//! What the keys do in practice, and the footer that says so.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use crate::stepper::app::App;
use crate::stepper::dialog::{Dialog, InfoText, movement};
use crate::stepper::quiz::{Quiz, QuizState};
use crate::syntax::Text;
use crate::teach::practice::{Question, Reply};

/// What a key means at a question.
enum Move {
    Answer,
    ShowAnswer,
    Complete { is_forward: bool },
    Point { is_forward: bool },
    GoOn,
    SkipTerm,
    Help,
    Why,
    Leave,
    Edit,
    Nothing,
}

/// Letters are text, except for the few that move or help while the field is empty.
fn meaning(quiz: &Quiz, key: KeyEvent) -> Move {
    use KeyCode::{BackTab, Char, Down, Enter, Esc, F, Left, PageDown, PageUp, Right, Tab, Up};
    let is_empty = quiz.field.text().trim().is_empty();
    let is_pointing = is_empty && quiz.question() == Some(Question::Redex);
    match key.code {
        Esc => Move::Leave,
        Char('n') if key.modifiers == KeyModifiers::CONTROL => Move::SkipTerm,
        F(1) => Move::Help,
        Char('?') if is_empty => Move::Help,
        PageUp | PageDown => Move::Edit,
        Enter | Right | Char(' ') if quiz.question().is_none() => Move::GoOn,
        Char('w') if quiz.question().is_none() => Move::Why,
        _ if quiz.question().is_none() => Move::Nothing,
        Right | Down | Char('l' | 'j' | ' ') if is_pointing => Move::Point { is_forward: true },
        Left | Char('h' | 'k') if is_pointing => Move::Point { is_forward: false },
        Up if is_pointing && !quiz.has_tried => Move::Point { is_forward: false },
        Enter if is_empty && !is_pointing => Move::Nothing,
        Enter => Move::Answer,
        Tab if tab_shows_the_answer(quiz) => Move::ShowAnswer,
        Tab => Move::Complete { is_forward: true },
        Down if quiz.field.left_behind().is_empty() && !quiz.field.text().contains('\n') => {
            Move::Complete { is_forward: true }
        }
        BackTab => Move::Complete { is_forward: false },
        Up if quiz.is_completing() => Move::Complete { is_forward: false },
        _ => Move::Edit,
    }
}

/// With text in the field, Tab must not give away the answer to one who only wanted a name completed.
fn tab_shows_the_answer(quiz: &Quiz) -> bool {
    let is_a_term = matches!(quiz.question(), Some(Question::Result(_))) && quiz.offers().is_empty();
    quiz.field.text().trim().is_empty() || is_a_term
}

impl App {
    pub fn answer_quiz(&mut self, event: &Event) {
        let has_failed = self.has_failed();
        let Some(quiz) = &mut self.quiz else { return };
        let chosen = match event {
            Event::Key(key) => meaning(quiz, *key),
            Event::Paste(_) if quiz.question().is_some() => Move::Edit,
            _ => {
                quiz.field.scroll = quiz.field.scroll.saturating_add_signed(movement(event));
                Move::Nothing
            }
        };
        match chosen {
            Move::Answer => self.give_answer(),
            Move::ShowAnswer => self.show_answer(),
            Move::Complete { is_forward } => quiz.complete(is_forward),
            Move::Point { is_forward } => quiz.point(is_forward),
            Move::GoOn => self.go_on(),
            Move::SkipTerm => {
                self.round.remember(quiz.field.text());
                self.next_term();
            }
            Move::Help => self.read(InfoText::PracticeHelp),
            Move::Why if has_failed => self.read(InfoText::Why),
            Move::Leave => {
                self.round.remember(quiz.field.text());
                self.leave_practice();
            }
            Move::Edit => {
                quiz.stop_completing();
                quiz.field.edit(event);
            }
            Move::Why | Move::Nothing => {}
        }
    }

    /// Whether the goal has no derivation, and there is a reason to read.
    fn has_failed(&self) -> bool {
        self.walk.as_ref().is_some_and(|walk| walk.scene.why.is_some())
    }

    fn give_answer(&mut self) {
        let Some(quiz) = &mut self.quiz else { return };
        let text = quiz.field.text().to_string();
        let pointed = quiz.pointed();
        let Some(practice) = &mut quiz.practice else { return };
        let reply = match pointed.filter(|_| text.trim().is_empty()) {
            Some(place) => practice.pick(&place, &mut self.round.score),
            None => practice.answer(&text, &self.shown.legend, &mut self.round.score),
        };
        let is_right = matches!(reply, Reply::Right(_));
        quiz.has_tried = !is_right && (quiz.has_tried || !text.trim().is_empty());
        quiz.hear(reply);
        self.after_answer(if is_right { "" } else { &text });
    }

    fn show_answer(&mut self) {
        let Some(quiz) = &mut self.quiz else { return };
        let Some(practice) = &mut quiz.practice else { return };
        quiz.feedback = Text::plain(format!("The answer is {}.", practice.reveal(&mut self.round.score)));
        quiz.has_tried = false;
        let text = quiz.field.text().to_string();
        self.after_answer(&text);
    }

    /// Empties the field, and keeps what was typed in it and not used.
    fn after_answer(&mut self, unused: &str) {
        let (Some(quiz), Some(walk)) = (&mut self.quiz, &mut self.walk) else { return };
        for text in quiz.field.left_behind().iter().map(String::as_str).chain([unused]) {
            self.round.remember(text);
        }
        quiz.clear_field(&self.round.answers);
        if quiz.question().is_none() {
            walk.build(usize::MAX);
        }
    }

    /// The keys that matter now, the most useful first, and Esc last.
    pub fn quiz_hints(&self, quiz: &Quiz) -> Vec<&'static str> {
        let QuizState::Asking(_, question) = quiz.stage() else {
            let has_next_step = self.walk.as_ref().is_some_and(|walk| walk.scene.step.is_some());

            let enter = if self.is_waiting() {
                "Enter give the number"
            } else if has_next_step && quiz.practice.is_some() {
                "Enter next step"
            } else if self.has_next_term() {
                "Enter next term"
            } else {
                "Enter summary"
            };
            return [enter].into_iter().chain(self.has_failed().then_some("w why")).chain(["Esc end"]).collect();
        };
        let is_empty = quiz.field.text().trim().is_empty();
        let is_pointing = is_empty && question == Question::Redex;
        let is_untried = is_empty && !quiz.has_tried;
        let hints = [
            ("←→ move", is_pointing),
            (if is_pointing { "Enter pick" } else { "Enter answer" }, true),
            ("↑ edit the term", is_untried && quiz.term_to_edit().is_some()),
            ("↑ recall", is_empty && quiz.has_tried),
            ("↓ choose", is_untried && matches!(question, Question::Rule(_))),
            (if tab_shows_the_answer(quiz) { "Tab show the answer" } else { "Tab complete" }, true),
            ("? help", is_empty),
            ("Ctrl-U clear", !is_empty),
            ("Ctrl-N skip term", self.has_next_term()),
            ("Esc end", true),
        ];
        hints.into_iter().filter(|&(_, matters)| matters).map(|(hint, _)| hint).collect()
    }

    pub fn answer_summary(&mut self, event: &Event) {
        match event.as_key_event().map(|key| key.code) {
            Some(KeyCode::Char('q') | KeyCode::Enter | KeyCode::Esc) => self.is_done = true,
            Some(KeyCode::Char('p')) => {
                self.dialog = None;
                if self.round.is_over {
                    self.practise_again();
                }
            }
            _ => {
                if let Some(Dialog::Reading { first_line, .. }) = &mut self.dialog {
                    *first_line = first_line.saturating_add_signed(movement(event));
                }
            }
        }
    }

    pub fn summary_hints(&self) -> &'static [&'static str] {
        if self.round.is_over { &["p practise again", "q quit"] } else { &["p go on practising", "q quit"] }
    }
}
