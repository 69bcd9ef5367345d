//! Telling an unmarked paste from commands. Some terminals send a paste as keys, and a slow line bunches keys together.

use super::driver::Driver;
use crate::stepper::interface::{Event, InputMode, Interactive, KeyCode, KeyPress, Modifiers};

/// Keys that are pressed many times in a row.
const REPEATED: &str = "hjklnN \t\r";

/// Sends the characters as keys while they could be commands, and as pasted text from where they could not.
pub fn send_rapid_keys(driver: &mut Driver<impl Interactive>, mut text: &str) {
    while let Some(first) = text.chars().next().filter(|_| !driver.has_quit) {
        let length = match driver.stepper.input_mode() {
            InputMode::Commands if !starts_with_command(text) => text.len(),
            // A line break in the middle is text, and one at its end runs the term.
            InputMode::Editor => text.strip_suffix('\r').unwrap_or(text).len(),
            InputMode::Commands | InputMode::Prompt => 0,
        };
        if length > 0 {
            driver.send(&Event::Paste(text[..length].into()));
            text = &text[length..];
        } else {
            driver.send(&Event::Key(key(first)));
            text = &text[first.len_utf8()..];
        }
    }
}

/// One or two keys, a key held down, keys that move, and `g` or `f` with their answer are commands.
fn starts_with_command(text: &str) -> bool {
    let mut keys = text.chars();
    let first = keys.next().unwrap_or_default();
    let rest = keys.as_str();
    if keys.count() < 2 || rest.chars().all(|key| key == first) || text.chars().all(|key| REPEATED.contains(key)) {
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

fn key(character: char) -> KeyPress {
    match character {
        '\r' => KeyCode::Enter.into(),
        '\n' => KeyPress { code: KeyCode::Char('j'), modifiers: Modifiers::CTRL },
        '\t' => KeyCode::Tab.into(),
        _ => KeyCode::Char(character).into(),
    }
}
