//! A burst of keys: a paste from a terminal that does not mark pastes, or keys that a slow line has bunched together.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use super::screen::{InputMode, Interactive};

/// Keys that are pressed many times in a row.
const REPEATED: &str = "hjklnN \t\r";

/// Hands the burst to the app, as keys while it could be commands, and as pasted text from where it could not.
pub fn deliver(app: &mut impl Interactive, mut burst: &str) {
    while let Some(first) = burst.chars().next().filter(|_| !app.is_done()) {
        let length = match app.focus() {
            InputMode::Commands if !starts_with_command(burst) => burst.len(),
            // A line break inside the burst is text, and one at its end runs the term.
            InputMode::Editor => burst.strip_suffix('\r').unwrap_or(burst).len(),
            InputMode::Commands | InputMode::Prompt => 0,
        };
        if length > 0 {
            app.handle(&Event::Paste(burst[..length].into()));
            burst = &burst[length..];
        } else {
            app.handle(&Event::Key(key(first)));
            burst = &burst[first.len_utf8()..];
        }
    }
}

/// One or two keys, a key held down, keys that move, and `g` or `f` with their answer are commands.
fn starts_with_command(burst: &str) -> bool {
    let mut keys = burst.chars();
    let first = keys.next().unwrap_or_default();
    let rest = keys.as_str();
    if keys.count() < 2 || rest.chars().all(|key| key == first) || burst.chars().all(|key| REPEATED.contains(key)) {
        return true;
    }
    let answer = rest.split_once('\r').map(|(answer, _)| answer).filter(|answer| !answer.is_empty());
    match first {
        '\r' => true,
        'g' => answer.unwrap_or(rest).chars().all(|c| c.is_ascii_digit()),
        'f' => answer.is_some_and(|name| name.starts_with(char::is_uppercase) && !name.contains(' ')),
        _ => false,
    }
}

fn key(character: char) -> KeyEvent {
    match character {
        '\r' => KeyCode::Enter.into(),
        '\n' => KeyEvent::new(KeyCode::Char('j'), KeyModifiers::CONTROL),
        '\t' => KeyCode::Tab.into(),
        _ => KeyCode::Char(character).into(),
    }
}
