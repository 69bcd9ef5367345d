//! What is typed or pasted is text, and is never lost.

use crate::terminal::console::keyboard::filter;
use crate::terminal::console::paste::send_rapid_keys;
use crate::tests::*;

#[test]
fn the_editor_has_a_history_which_quitting_prints() {
    let mut stepper = Stepper::open("arith", "small", "0");
    stepper.press("e<Backspace>pred 1<Enter>e<Home>succ (<End>)<Enter>e<Home>((<Esc>");
    stepper.shows("e", &["│ ((succ (pred 1) "]);
    stepper.shows("<Up>", &["│ succ (pred 1) "]);
    stepper.shows("<Up>", &["│ pred 1 "]);
    stepper.shows("<Down><Down>", &["│ ((succ (pred 1) "]);
    stepper.shows("<Up><Up><Enter>", &["│   pred 1 "]);
    stepper.press("e<Home>iszero ");
    assert_eq!(
        stepper.app_mut().exit_text(),
        ["# typed in paso", "pred 1", "succ (pred 1)", "((succ (pred 1)", "iszero pred 1"]
    );
    let mut untouched = Stepper::open("arith", "small", "0");
    untouched.press("e<Esc>e<Enter>q");
    assert!(untouched.app_mut().exit_text().is_empty());
}

#[test]
fn rapid_keys_are_text_unless_they_are_plainly_commands() {
    for text in ["x := 1;\rq := 2;", "q := 1", "false", "e := 1;\r\nq := e", "fst\rq", "g x", "true"] {
        for keys in ["", "?", "r", "E"] {
            let mut stepper = Stepper::with(Settings::default(), "pred 1", Options::default());
            stepper.press(keys);
            send_rapid_keys(&mut stepper.driver, text);
            assert!(!stepper.driver.has_quit);
            stepper.shows("", &["Type or paste"]);
            assert_eq!(stepper.app_mut().exit_text()[1], text.replace("\r\n", "\n").replace('\r', "\n"));
        }
    }
    let mut stepper = Stepper::with(Settings::default(), "pred (pred (pred (pred (pred 9))))", Options::default());
    for (keys, wanted) in [("lll", "step 4"), ("g2\r", "step 2"), ("fE-PredSucc\r", "step 3"), (" l h", "step 5")] {
        send_rapid_keys(&mut stepper.driver, keys);
        stepper.shows("", &[wanted]);
    }
    stepper.press(&format!("e{}", "<Backspace>".repeat(40)));
    send_rapid_keys(&mut stepper.driver, "x := 1;\rq := 2\r");
    stepper.shows("<End>", &["paso · imp", "q ↦ 2"]);
}

#[test]
fn a_release_is_no_key_unless_nothing_was_pressed() {
    use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
    let event = |c: char, kind| Event::Key(KeyEvent::new_with_kind(KeyCode::Char(c), KeyModifiers::NONE, kind));
    let mut held = Vec::new();
    let events = [
        ('λ', KeyEventKind::Press),
        ('λ', KeyEventKind::Release),
        ('q', KeyEventKind::Release),
        ('ñ', KeyEventKind::Release),
    ];
    let heard: Vec<_> = events.into_iter().filter_map(|(c, kind)| filter(event(c, kind), &mut held)).collect();
    assert_eq!(heard, [event('λ', KeyEventKind::Press), event('ñ', KeyEventKind::Press)]);
}
