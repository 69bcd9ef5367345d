//! The real terminal: taking it over, the event loop, and giving it back whatever happens.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::io::{self, BufWriter, Stdout};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crossterm::event::{
    self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture, Event, KeyCode,
    KeyModifiers, MouseEventKind,
};
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode};
use crossterm::{cursor, execute};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::screen::{Interactive, Screen};
use crate::engine::Watch;
use crate::export::Options;
use crate::limits::grouped;
use crate::syntax::{Role, Text};

pub struct Console(Rc<Shared>);

/// What the loop shares with the watch that long searches call.
struct Shared {
    terminal: RefCell<Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
    last: RefCell<Screen>,
    /// Events that came during a search.
    queue: RefCell<VecDeque<Event>>,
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

fn is_control(event: &Event, letter: char) -> bool {
    event
        .as_key_press_event()
        .is_some_and(|key| key.code == KeyCode::Char(letter) && key.modifiers == KeyModifiers::CONTROL)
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
        let terminal = Terminal::new(CrosstermBackend::new(BufWriter::new(io::stdout())))?.into();
        let (last, queue, is_stopped, is_quitting) = Default::default();
        let console = Console(Rc::new(Shared {
            terminal,
            last,
            queue,
            since: Instant::now().into(),
            is_stopped,
            is_quitting,
            signal,
            has_color: options.color,
        }));
        take_over().map(|()| console)
    }

    /// Shows a counter during a long search, and stops it on Esc.
    pub fn watch(&self) -> Watch {
        let shared = Rc::downgrade(&self.0);
        Rc::new(move |done, unit| shared.upgrade().is_some_and(|shared| shared.count(done, unit).unwrap_or(false)))
    }

    pub fn run(self, app: &mut impl Interactive) -> io::Result<()> {
        let (shared, mut has_changed) = (&self.0, true);
        while !app.is_done() && !shared.is_ending() {
            if has_changed {
                let size = shared.terminal.borrow().size()?;
                let screen = app.screen(size.width.into(), size.height.into());
                shared.draw(&screen)?;
                shared.last.replace(screen);
            }
            let queued = shared.queue.borrow_mut().pop_front();
            let event = if queued.is_none() && event::poll(TICK)? { Some(event::read()?) } else { queued };
            shared.since.set(Instant::now());
            shared.is_stopped.set(false);
            has_changed = app.tick();
            match event {
                Some(event) if is_control(&event, 'c') => break,
                Some(event) if is_control(&event, 'z') => shared.suspend()?,
                Some(Event::Mouse(mouse)) if matches!(mouse.kind, MouseEventKind::Moved | MouseEventKind::Drag(_)) => {
                    continue;
                }
                Some(event) => app.handle(&event),
                None => continue,
            }
            has_changed = true;
        }
        let signal = shared.signal.load(Ordering::Relaxed);
        drop(self);
        // With the terminal back in order, the signal takes its usual course.
        if signal > 0 { signal_hook::low_level::emulate_default_handler(signal as i32) } else { Ok(()) }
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
    fn is_ending(&self) -> bool {
        self.is_quitting.get() || self.signal.load(Ordering::Relaxed) > 0
    }

    fn draw(&self, screen: &Screen) -> io::Result<()> {
        let mut terminal = self.terminal.borrow_mut();
        let drawn = terminal.draw(|frame| {
            screen.paint(frame.buffer_mut(), self.has_color);
            screen.cursor.into_iter().for_each(|(row, column)| frame.set_cursor_position((column as u16, row as u16)));
        });
        drawn.map(drop)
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
            while event::poll(Duration::from_micros(100))? {
                match event::read()? {
                    event if is_control(&event, 'c') => self.is_quitting.set(true),
                    event if event.as_key_press_event().is_some_and(|key| key.code == KeyCode::Esc) => {
                        self.is_stopped.set(true)
                    }
                    event => self.queue.borrow_mut().push_back(event),
                }
            }
            self.since.set(Instant::now());
        }
        Ok(!self.is_stopped.get() && !self.is_ending())
    }
}
