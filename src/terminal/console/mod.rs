//! The real terminal: taking it over, the event loop, and giving it back whatever happens.

pub mod driver;
pub mod keyboard;
pub mod paint;
pub mod paste;

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crossterm::event::{DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture};
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode};
use crossterm::{cursor, execute};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::engine::Watch;
use crate::limits::grouped;
use crate::stepper::interface::{Event, Interactive, KeyCode, KeyPress, Modifiers, Screen};
use crate::syntax::{Role, Text};
use driver::{Driver, WatchedFile};
use keyboard::{Keyboard, TerminalInput};

/// The event loop shares this with the `Watch` that long searches call.
struct Console {
    /// It is never dropped: ratatui would then show the cursor, and panic if the terminal is closed.
    terminal: RefCell<ManuallyDrop<Terminal<CrosstermBackend<BufWriter<Stdout>>>>>,
    keyboard: RefCell<Keyboard>,
    last_screen: RefCell<Screen>,
    /// The input that came during a search.
    queue: RefCell<VecDeque<TerminalInput>>,
    /// When the current event came, or the progress of its search was last shown.
    busy_since: Cell<Instant>,
    is_search_stopped: Cell<bool>,
    is_quitting: Cell<bool>,
    /// The number of the signal that asks us to end.
    signal: Arc<AtomicUsize>,
    has_color: bool,
}

/// How often the loop looks at the files and the signals.
const TICK: Duration = Duration::from_millis(100);

/// Runs a stepper until the user quits, and tells it when the files at `paths` change.
///
/// `open` makes the stepper. Its `Watch` shows a counter during a long search, and stops the search on Esc.
pub fn run<S: Interactive>(has_color: bool, paths: Vec<PathBuf>, open: impl FnOnce(Watch) -> S) -> io::Result<()> {
    let console = Rc::new(Console::enter(has_color)?);
    let files = paths.into_iter().map(WatchedFile::new).collect();
    let weak = Rc::downgrade(&console);
    let watch = move |done, unit: &str| weak.upgrade().is_some_and(|it| it.show_progress(done, unit).unwrap_or(false));
    let mut driver = Driver::new(open(Rc::new(watch)), files);
    let outcome = console.event_loop(&mut driver);
    let signal = console.signal.load(Ordering::Relaxed);
    drop(console);
    if is_closed() {
        return Err(io::ErrorKind::BrokenPipe.into());
    }
    for line in driver.stepper.exit_text() {
        writeln!(io::stdout(), "{line}")?;
    }
    // With the terminal back in order, the signal takes its usual course.
    if signal > 0 { signal_hook::low_level::emulate_default_handler(signal as i32) } else { outcome }
}

pub fn columns() -> Option<usize> {
    let (columns, _rows) = crossterm::terminal::size().ok()?;
    (columns > 0).then_some(columns.into())
}

/// Makes colours work wherever paso decides to use them.
pub fn enable_escapes() {
    crossterm::style::force_color_output(true);
    #[cfg(windows)]
    crossterm::ansi_support::supports_ansi();
}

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
    matches!(*event, Event::Key(KeyPress { code, modifiers: Modifiers::CTRL }) if code == KeyCode::Char(letter))
}

impl Console {
    fn enter(has_color: bool) -> io::Result<Console> {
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
        Ok(Console {
            terminal: RefCell::new(ManuallyDrop::new(terminal)),
            keyboard: RefCell::new(keyboard),
            last_screen: RefCell::default(),
            queue: RefCell::default(),
            busy_since: Cell::new(Instant::now()),
            is_search_stopped: Cell::new(false),
            is_quitting: Cell::new(false),
            signal,
            has_color,
        })
    }

    fn event_loop(&self, driver: &mut Driver<impl Interactive>) -> io::Result<()> {
        // The size at which the screen is up to date.
        let mut drawn = None;
        while !driver.has_quit && !self.is_ending() {
            let size = self.terminal.borrow().size()?;
            if drawn.replace(size) != Some(size) {
                let screen = driver.stepper.screen(size.width.into(), size.height.into());
                self.draw(&screen)?;
                self.last_screen.replace(screen);
            }
            let queued = self.queue.borrow_mut().pop_front();
            let input = if queued.is_some() { queued } else { self.keyboard.borrow_mut().read(TICK)? };
            self.busy_since.set(Instant::now());
            self.is_search_stopped.set(false);
            if driver.tick() || input.is_some() {
                drawn = None;
            }
            match input {
                Some(TerminalInput::Event(event)) if is_control(&event, 'c') => break,
                Some(TerminalInput::Event(event)) if is_control(&event, 'z') => self.suspend()?,
                Some(TerminalInput::Event(event)) => driver.send(&event),
                Some(TerminalInput::RapidKeys(keys)) => paste::send_rapid_keys(driver, &keys),
                Some(TerminalInput::Other) | None => {}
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
            paint::paint(screen, frame.buffer_mut(), self.has_color);
            if let Some(cursor) = screen.cursor {
                frame.set_cursor_position((cursor.column as u16, cursor.row as u16));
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
    fn show_progress(&self, done: usize, unit: &str) -> io::Result<bool> {
        if self.busy_since.get().elapsed() > TICK / 2 && !self.is_search_stopped.get() {
            let mut screen = self.last_screen.borrow().clone();
            screen.lines.pop();
            screen.lines.push(Text::new(format!(" working: {} {unit}. Esc stops", grouped(done)), Role::Heading));
            self.draw(&screen)?;
            while let Some(input) = self.keyboard.borrow_mut().read(Duration::ZERO)? {
                match input {
                    TerminalInput::Event(event) if is_control(&event, 'c') => self.is_quitting.set(true),
                    TerminalInput::Event(Event::Key(key)) if key.code == KeyCode::Esc => {
                        self.is_search_stopped.set(true)
                    }
                    other => self.queue.borrow_mut().push_back(other),
                }
            }
            self.is_quitting.set(self.is_ending());
            self.busy_since.set(Instant::now());
        }
        Ok(!self.is_search_stopped.get() && !self.is_quitting.get())
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            give_back();
        }
    }
}
