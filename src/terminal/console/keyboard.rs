//! Reading the keyboard and the mouse on a thread of their own, and translating them into the stepper's events.
//!
//! crossterm blocks on a key sequence that it does not know until the next key comes. Here that holds up nothing else.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use crossterm::event::{self as raw, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind};

use crate::stepper::interface::{Cell, Direction, Event, KeyCode, KeyPress, Modifiers};

pub enum TerminalInput {
    Event(Event),
    /// Characters that came faster than anyone types.
    RapidKeys(String),
    /// A resize, or something else that the stepper has no use for.
    Other,
}

pub struct Keyboard {
    events: Receiver<io::Result<raw::Event>>,
    /// The input that came right after the last characters.
    next: Option<TerminalInput>,
    is_wanted: Arc<AtomicBool>,
}

/// How often the thread looks whether it is still wanted.
const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// A character that follows within the first gap starts a series of rapid keys, and the second gap ends it.
const FIRST_GAP: Duration = Duration::from_millis(3);
const LAST_GAP: Duration = Duration::from_millis(25);

impl Keyboard {
    pub fn start() -> io::Result<Keyboard> {
        // crossterm sets itself up on the first look, and sees no resize before that.
        raw::poll(Duration::ZERO)?;
        let (sender, events) = channel();
        let is_wanted = Arc::new(AtomicBool::new(true));
        let flag = is_wanted.clone();
        std::thread::Builder::new().spawn(move || {
            if let Err(error) = listen(&sender, &flag) {
                let _unheard = sender.send(Err(error));
            }
        })?;
        Ok(Keyboard { events, next: None, is_wanted })
    }

    /// The next input, if one comes in time.
    pub fn read(&mut self, wait: Duration) -> io::Result<Option<TerminalInput>> {
        let Some(first) = self.receive(wait)? else { return Ok(None) };
        let Some(mut keys) = character(&first).map(String::from) else { return Ok(Some(first)) };
        let mut gap = FIRST_GAP;
        while let Some(input) = self.receive(gap)? {
            let Some(next) = character(&input) else {
                self.next = Some(input);
                break;
            };
            keys.push(next);
            // A key that is held down must not keep the series going, so it gets the short gap.
            if !keys.starts_with(next) {
                gap = LAST_GAP;
            }
        }
        Ok(Some(if keys.chars().count() == 1 { first } else { TerminalInput::RapidKeys(keys) }))
    }

    fn receive(&mut self, wait: Duration) -> io::Result<Option<TerminalInput>> {
        if self.next.is_some() {
            return Ok(self.next.take());
        }
        match self.events.recv_timeout(wait) {
            Ok(event) => Ok(Some(translate(event?).map_or(TerminalInput::Other, TerminalInput::Event))),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(io::ErrorKind::BrokenPipe.into()),
        }
    }
}

impl Drop for Keyboard {
    fn drop(&mut self) {
        self.is_wanted.store(false, Ordering::Relaxed);
    }
}

fn listen(sender: &Sender<io::Result<raw::Event>>, is_wanted: &AtomicBool) -> io::Result<()> {
    let mut held = Vec::new();
    while is_wanted.load(Ordering::Relaxed) {
        if raw::poll(POLL_INTERVAL)?
            && let Some(event) = filter(raw::read()?, &mut held)
        {
            let _unheard = sender.send(Ok(event));
        }
    }
    Ok(())
}

/// The event, unless it is a movement of the mouse or the release of a key.
///
/// On Windows a character typed by its Alt-code arrives as a release with no press, which counts as one.
pub fn filter(event: raw::Event, held: &mut Vec<raw::KeyCode>) -> Option<raw::Event> {
    match event {
        raw::Event::Mouse(mouse) if matches!(mouse.kind, MouseEventKind::Moved | MouseEventKind::Drag(_)) => None,
        raw::Event::Key(key) if key.kind == KeyEventKind::Release => {
            let was_pressed = held.contains(&key.code);
            held.retain(|&code| code != key.code);
            let is_typed = !was_pressed && key.code.as_char().is_some_and(|c| !c.is_ascii());
            is_typed.then(|| raw::Event::Key(key.code.into()))
        }
        raw::Event::Key(key) if !held.contains(&key.code) => {
            held.push(key.code);
            Some(event)
        }
        _ => Some(event),
    }
}

fn translate(event: raw::Event) -> Option<Event> {
    match event {
        raw::Event::Key(key) => {
            let held = [KeyModifiers::CONTROL, KeyModifiers::ALT, KeyModifiers::SHIFT];
            let [ctrl, alt, shift] = held.map(|modifier| key.modifiers.contains(modifier));
            Some(Event::Key(KeyPress { code: key_code(key.code), modifiers: Modifiers { ctrl, alt, shift } }))
        }
        raw::Event::Mouse(mouse) => {
            let cell = Cell { row: mouse.row.into(), column: mouse.column.into() };
            match mouse.kind {
                MouseEventKind::Down(MouseButton::Left) => Some(Event::Click(cell)),
                MouseEventKind::ScrollUp => Some(Event::Wheel(Direction::Up, cell)),
                MouseEventKind::ScrollDown => Some(Event::Wheel(Direction::Down, cell)),
                MouseEventKind::ScrollLeft => Some(Event::Wheel(Direction::Left, cell)),
                MouseEventKind::ScrollRight => Some(Event::Wheel(Direction::Right, cell)),
                _ => None,
            }
        }
        raw::Event::Paste(text) => Some(Event::Paste(text)),
        _ => None,
    }
}

fn key_code(code: raw::KeyCode) -> KeyCode {
    match code {
        raw::KeyCode::Char(c) => KeyCode::Char(c),
        raw::KeyCode::F(number) => KeyCode::F(number),
        raw::KeyCode::Enter => KeyCode::Enter,
        raw::KeyCode::Esc => KeyCode::Esc,
        raw::KeyCode::Tab => KeyCode::Tab,
        raw::KeyCode::BackTab => KeyCode::BackTab,
        raw::KeyCode::Backspace => KeyCode::Backspace,
        raw::KeyCode::Delete => KeyCode::Delete,
        raw::KeyCode::Left => KeyCode::Left,
        raw::KeyCode::Right => KeyCode::Right,
        raw::KeyCode::Up => KeyCode::Up,
        raw::KeyCode::Down => KeyCode::Down,
        raw::KeyCode::Home => KeyCode::Home,
        raw::KeyCode::End => KeyCode::End,
        raw::KeyCode::PageUp => KeyCode::PageUp,
        raw::KeyCode::PageDown => KeyCode::PageDown,
        _ => KeyCode::Other,
    }
}

/// The character of a text that a key would stand for.
fn character(input: &TerminalInput) -> Option<char> {
    let TerminalInput::Event(Event::Key(KeyPress { code, modifiers })) = *input else { return None };
    match code {
        KeyCode::Char('j') | KeyCode::Enter if modifiers.ctrl && !modifiers.alt => Some('\n'),
        KeyCode::Char(c) if modifiers.allow_text() => Some(c),
        KeyCode::Enter if !modifiers.alt => Some('\r'),
        KeyCode::Tab => Some('\t'),
        _ => None,
    }
}
