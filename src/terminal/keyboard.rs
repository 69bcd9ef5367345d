//! Reading the keyboard on a thread of its own.
//!
//! crossterm blocks on a key sequence that it does not know until the next key comes. Here that holds up nothing else.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode, KeyEventKind, KeyModifiers, MouseEventKind};

pub enum KeyboardInput {
    Event(Event),
    /// Characters that came faster than anyone types.
    Burst(String),
}

pub struct Keyboard {
    events: Receiver<io::Result<Event>>,
    /// The event that ended the last burst.
    next: Option<Event>,
    is_wanted: Arc<AtomicBool>,
}

/// How often the thread looks whether it is still wanted.
const PATIENCE: Duration = Duration::from_millis(100);
/// A character that follows within the first gap starts a burst, and the second gap ends it.
const FIRST_GAP: Duration = Duration::from_millis(3);
const LAST_GAP: Duration = Duration::from_millis(25);

impl Keyboard {
    pub fn start() -> io::Result<Keyboard> {
        // crossterm sets itself up on the first look, and sees no resize before that.
        event::poll(Duration::ZERO)?;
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
    pub fn read(&mut self, wait: Duration) -> io::Result<Option<KeyboardInput>> {
        let Some(first) = self.event(wait)? else { return Ok(None) };
        let Some(mut burst) = character(&first).map(String::from) else { return Ok(Some(KeyboardInput::Event(first))) };
        let mut gap = FIRST_GAP;
        while let Some(event) = self.event(gap)? {
            let Some(next) = character(&event) else {
                self.next = Some(event);
                break;
            };
            burst.push(next);
            // A key that is held down repeats too slowly to keep a burst going.
            if !burst.starts_with(next) {
                gap = LAST_GAP;
            }
        }
        Ok(Some(if burst.chars().count() == 1 { KeyboardInput::Event(first) } else { KeyboardInput::Burst(burst) }))
    }

    fn event(&mut self, wait: Duration) -> io::Result<Option<Event>> {
        if self.next.is_some() {
            return Ok(self.next.take());
        }
        match self.events.recv_timeout(wait) {
            Ok(event) => event.map(Some),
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

fn listen(sender: &Sender<io::Result<Event>>, is_wanted: &AtomicBool) -> io::Result<()> {
    let mut held = Vec::new();
    while is_wanted.load(Ordering::Relaxed) {
        if event::poll(PATIENCE)?
            && let Some(event) = meant(event::read()?, &mut held)
        {
            let _unheard = sender.send(Ok(event));
        }
    }
    Ok(())
}

/// The event, unless it is a movement of the mouse or the release of a key.
///
/// On Windows a character typed by its Alt-code arrives as a release with no press, which counts as one.
pub fn meant(event: Event, held: &mut Vec<KeyCode>) -> Option<Event> {
    match event {
        Event::Mouse(mouse) if matches!(mouse.kind, MouseEventKind::Moved | MouseEventKind::Drag(_)) => None,
        Event::Key(key) if key.kind == KeyEventKind::Release => {
            let was_pressed = held.contains(&key.code);
            held.retain(|&code| code != key.code);
            let is_typed = !was_pressed && key.code.as_char().is_some_and(|c| !c.is_ascii());
            is_typed.then(|| Event::Key(key.code.into()))
        }
        Event::Key(key) if !held.contains(&key.code) => {
            held.push(key.code);
            Some(event)
        }
        _ => Some(event),
    }
}

/// The character of a text that a key would stand for.
fn character(event: &Event) -> Option<char> {
    let key = event.as_key_event()?;
    let control = key.modifiers.contains(KeyModifiers::CONTROL);
    let alt = key.modifiers.contains(KeyModifiers::ALT);
    match key.code {
        KeyCode::Char('j') | KeyCode::Enter if control && !alt => Some('\n'),
        // AltGr arrives on Windows as Ctrl and Alt together.
        KeyCode::Char(c) if control == alt => Some(c),
        KeyCode::Enter if !alt => Some('\r'),
        KeyCode::Tab => Some('\t'),
        _ => None,
    }
}
