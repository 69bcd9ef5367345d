//! The real terminal: taking it over, the event loop, and giving it back whatever happens.

pub mod keyboard;
pub mod watched;

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture, Event, KeyCode, KeyModifiers,
};
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode};
use crossterm::{cursor, execute};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::engine::Watch;
use crate::limits::grouped;
use crate::render::export::Options;
use crate::stepper::burst;
use crate::stepper::screen::{Cursor, Interactive, Screen};
use crate::syntax::{Role, Text};
use keyboard::{Keyboard, KeyboardInput};

pub struct Console(Rc<Shared>);

/// What the loop shares with the watch that long searches call.
struct Shared {
    /// It is never dropped: ratatui would then show the cursor, and panic if the terminal is closed.
    terminal: RefCell<ManuallyDrop<Terminal<CrosstermBackend<BufWriter<Stdout>>>>>,
    keyboard: RefCell<Keyboard>,
    last: RefCell<Screen>,
    /// What came during a search.
    queue: RefCell<VecDeque<KeyboardInput>>,
    /// When the screen was last drawn, or the event came that is being handled.
    since: Cell<Instant>,
    is_stopped: Cell<bool>,
    is_quitting: Cell<bool>,
    /// The number of the signal that asks us to end.
    signal: Arc<AtomicUsize>,
    has_color: bool,
}

const TICK: Duration = Duration::from_millis(100);

fn take_over() -> io::Result<()> {
    enable_raw_mode()?;
    execute!(io::stdout(), EnterAlternateScreen, EnableMouseCapture)?;
    // Old Windows consoles lack bracketed paste, and work without it.
    execute!(io::stdout(), EnableBracketedPaste).or(Ok(()))
}

fn give_back() {
    let _gone = (
        execute!(io::stdout(), DisableBracketedPaste),
        execute!(io::stdout(), DisableMouseCapture, LeaveAlternateScreen, cursor::Show),
        disable_raw_mode(),
    );
}

/// A terminal that has been closed is one no longer, whether or not a signal told us.
fn is_closed() -> bool {
    !io::stdout().is_terminal()
}

fn is_control(event: &Event, letter: char) -> bool {
    event.as_key_event().is_some_and(|key| key.code == KeyCode::Char(letter) && key.modifiers == KeyModifiers::CONTROL)
}

impl Console {
    pub fn enter(options: Options) -> io::Result<Console> {
        let signal = Arc::new(AtomicUsize::new(0));
        for number in [SIGTERM, SIGINT] {
            signal_hook::flag::register_usize(number, signal.clone(), number as usize)?;
        }
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            give_back();
            report(panic);
        }));
        let terminal = Terminal::new(CrosstermBackend::new(BufWriter::new(io::stdout())))?;
        let keyboard = take_over().and_then(|()| Keyboard::start()).inspect_err(|_| give_back())?;
        Ok(Console(Rc::new(Shared {
            terminal: RefCell::new(ManuallyDrop::new(terminal)),
            keyboard: RefCell::new(keyboard),
            last: RefCell::default(),
            queue: RefCell::default(),
            since: Cell::new(Instant::now()),
            is_stopped: Cell::new(false),
            is_quitting: Cell::new(false),
            signal,
            has_color: options.color,
        })))
    }

    /// Shows a counter during a long search, and stops it on Esc.
    pub fn watch(&self) -> Watch {
        let shared = Rc::downgrade(&self.0);
        Rc::new(move |done, unit| shared.upgrade().is_some_and(|shared| shared.count(done, unit).unwrap_or(false)))
    }

    pub fn run(self, app: &mut impl Interactive) -> io::Result<()> {
        let outcome = self.0.run(app);
        let signal = self.0.signal.load(Ordering::Relaxed);
        drop(self);
        if is_closed() {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        for line in app.farewell() {
            writeln!(io::stdout(), "{line}")?;
        }
        // With the terminal back in order, the signal takes its usual course.
        if signal > 0 { signal_hook::low_level::emulate_default_handler(signal as i32) } else { outcome }
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            give_back();
        }
    }
}

impl Shared {
    fn run(&self, app: &mut impl Interactive) -> io::Result<()> {
        // The size at which the screen is up to date.
        let mut drawn = None;
        while !app.is_done() && !self.is_ending() {
            let size = self.terminal.borrow().size()?;
            if drawn.replace(size) != Some(size) {
                let screen = app.screen(size.width.into(), size.height.into());
                self.draw(&screen)?;
                self.last.replace(screen);
            }
            let queued = self.queue.borrow_mut().pop_front();
            let input = if queued.is_some() { queued } else { self.keyboard.borrow_mut().read(TICK)? };
            self.since.set(Instant::now());
            self.is_stopped.set(false);
            if app.tick() || input.is_some() {
                drawn = None;
            }
            match input {
                Some(KeyboardInput::Event(event)) if is_control(&event, 'c') => break,
                Some(KeyboardInput::Event(event)) if is_control(&event, 'z') => self.suspend()?,
                Some(KeyboardInput::Event(event)) => app.handle(&event),
                Some(KeyboardInput::Burst(keys)) => burst::deliver(app, &keys),
                None => {}
            }
        }
        Ok(())
    }

    fn is_ending(&self) -> bool {
        self.is_quitting.get() || self.signal.load(Ordering::Relaxed) > 0 || is_closed()
    }

    fn draw(&self, screen: &Screen) -> io::Result<()> {
        let mut terminal = self.terminal.borrow_mut();
        terminal.draw(|frame| {
            screen.paint(frame.buffer_mut(), self.has_color);
            if let Some(Cursor { row, column }) = screen.cursor {
                frame.set_cursor_position((column as u16, row as u16));
            }
        })?;
        Ok(())
    }

    fn suspend(&self) -> io::Result<()> {
        give_back();
        #[cfg(unix)]
        signal_hook::low_level::raise(signal_hook::consts::SIGTSTP)?;
        take_over()?;
        let mut terminal = self.terminal.borrow_mut();
        let size = terminal.size()?;
        terminal.resize(size.into())
    }

    /// Says whether the search may go on.
    fn count(&self, done: usize, unit: &str) -> io::Result<bool> {
        if self.since.get().elapsed() > TICK / 2 && !self.is_stopped.get() {
            let mut screen = self.last.borrow().clone();
            screen.lines.pop();
            screen.lines.push(Text::new(format!(" working: {} {unit}. Esc stops", grouped(done)), Role::Heading));
            self.draw(&screen)?;
            while let Some(input) = self.keyboard.borrow_mut().read(Duration::ZERO)? {
                match input {
                    KeyboardInput::Event(event) if is_control(&event, 'c') => self.is_quitting.set(true),
                    KeyboardInput::Event(Event::Key(key)) if key.code == KeyCode::Esc => self.is_stopped.set(true),
                    other => self.queue.borrow_mut().push_back(other),
                }
            }
            if self.is_ending() {
                self.is_quitting.set(true);
            }
            self.since.set(Instant::now());
        }
        Ok(!self.is_stopped.get() && !self.is_quitting.get())
    }
}
