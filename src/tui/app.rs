//! The state of the stepper: what is open, and how it is opened again when the rules or the files change.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use crossterm::event::{Event, KeyEventKind};

use super::dialog::Dialog;
use super::keymap;
use super::panes::Targets;
use super::quiz::Quiz;
use super::reload::Watched;
use super::screen::{Interactive, Screen};
use super::walk::Walk;
use crate::engine::Outcome;
use crate::export::Options;
use crate::layout::Layout;
use crate::syntax::{Error, Result, Role, Source, Text};
use crate::term::Term;
use crate::workspace::{Settings, Workspace};

pub struct App {
    /// What the command line asked for.
    pub given: Settings,
    pub options: Options,
    /// The file, the examples and the typed terms, in the order they were opened.
    pub inputs: Vec<Opened>,
    /// The input and the term within it.
    pub at: (usize, usize),
    pub workspace: Option<Workspace>,
    pub walk: Option<Walk>,
    /// The configuration from which the strategy was switched.
    pub start: Option<Vec<Term>>,
    /// The walk that waits while a substitution is worked.
    pub outer: Option<Walk>,
    pub dialog: Option<Dialog>,
    pub quiz: Option<Quiz>,
    /// Shown in place of the footer until the next key.
    pub message: Option<Text>,
    /// What was typed in the editor and not yet run.
    pub draft: Option<String>,
    /// The name of the rule that `n` looks for.
    pub sought: Option<String>,
    /// When playing, the time of the last move.
    pub playing: Option<Instant>,
    pub layout: Layout,
    pub has_side_panes: bool,
    pub is_inspecting: bool,
    pub watched: Vec<Watched>,
    /// A saved file could not be read, and its last good version runs.
    pub is_stale: bool,
    pub targets: Targets,
    pub is_done: bool,
}

#[derive(Clone)]
pub struct Opened {
    pub settings: Settings,
    /// The sources whose definitions hold in this one.
    pub before: Vec<Arc<Source>>,
    pub source: Arc<Source>,
    pub terms: usize,
}

const PLAY_INTERVAL: std::time::Duration = std::time::Duration::from_millis(800);

impl App {
    pub fn new(given: Settings, workspace: Option<Workspace>, paths: Vec<PathBuf>, options: Options) -> App {
        let (inputs, walk, start, outer, dialog, quiz, message, draft, sought, playing, targets) = Default::default();
        let (watched, layout) = (paths.into_iter().map(Watched::new).collect(), options.layout);
        #[rustfmt::skip]
        let mut app = App {
            given, options, inputs, at: (0, 0), workspace: None, walk, start, outer, dialog, quiz, message, draft, sought,
            playing, layout, has_side_panes: true, is_inspecting: false, watched, is_stale: false, targets, is_done: false,
        };
        match workspace {
            Some(workspace) => app.attempt(|app| app.add(workspace, Vec::new())),
            None => app.open_examples(),
        }
        app
    }

    pub fn say(&mut self, message: impl AsRef<str>) {
        self.message = Some(Text::new(message, Role::Heading));
    }

    /// Makes a change, or says why it cannot be made.
    pub fn attempt(&mut self, change: impl FnOnce(&mut App) -> Result<()>) {
        if let Err(error) = change(self) {
            self.message = Some(Text::new(error.summary(), Role::Bad));
        }
    }

    /// Opens one more input, at its first term.
    pub fn add(&mut self, workspace: Workspace, before: Vec<Arc<Source>>) -> Result<()> {
        let (settings, program) = (workspace.settings.clone(), &workspace.program);
        let opened = Opened { settings, before, source: program.source.clone(), terms: program.items.len() };
        let note = program.notes.first().map(Error::summary);
        self.enter(workspace, (self.inputs.len(), 0), None)?;
        self.inputs.push(opened);
        note.inspect(|note| self.say(note));
        Ok(())
    }

    /// Starts a walk. Nothing changes when that fails.
    pub fn enter(&mut self, workspace: Workspace, at: (usize, usize), start: Option<Vec<Term>>) -> Result<()> {
        let at = (at.0, at.1.min(workspace.program.items.len() - 1));
        let mut task = workspace.task(at.1)?;
        let start = start.filter(|start| start.len() == task.goal.inputs.len());
        task.goal.inputs = start.clone().unwrap_or(task.goal.inputs);
        if let Some(opened) = self.inputs.get_mut(at.0) {
            (opened.settings, opened.source, opened.terms) =
                (workspace.settings.clone(), workspace.program.source.clone(), workspace.program.items.len());
        }
        // The old walk goes first, since either may be very large.
        (self.walk, self.outer, self.quiz) = (None, None, None);
        self.walk = Some(Walk::new(task, workspace.printer(at.1)));
        (self.workspace, self.at, self.start) = (Some(workspace), at, start);
        Ok(())
    }

    /// Reads the current input again after a change to it, and returns to the same step with the same answers.
    pub fn reopen(&mut self, change: impl FnOnce(&mut Opened)) -> Result<()> {
        let Some(mut opened) = self.inputs.get(self.at.0).cloned() else { return Ok(()) };
        change(&mut opened);
        let workspace = Workspace::open(&opened.settings, &opened.before, &opened.source)?;
        let old = self.outer.as_mut().or(self.walk.as_mut());
        let (index, is_whole, read) = old
            .map(|old| (old.index, old.place.view.moment.is_none(), old.run().map(|run| run.task.input.clone())))
            .unwrap_or_default();
        self.enter(workspace, self.at, self.start.clone())?;
        let Some(walk) = &mut self.walk else { return Ok(()) };
        read.into_iter().flatten().skip(opened.settings.input.len()).for_each(|number| walk.supply(number));
        if walk.task.has_steps() {
            walk.go(index);
        } else if is_whole {
            walk.build(usize::MAX);
        }
        Ok(())
    }

    /// Goes to the next or the previous term, through all inputs and around.
    pub fn turn(&mut self, is_forward: bool) -> Result<()> {
        let ((input, term), count) = (self.at, self.inputs.len());
        let at = match is_forward {
            _ if self.inputs.iter().map(|opened| opened.terms).sum::<usize>() < 2 => {
                return Err(Error::new("this is the only term; e adds another"));
            }
            true if term + 1 < self.inputs[input].terms => (input, term + 1),
            false if term > 0 => (input, term - 1),
            true => ((input + 1) % count, 0),
            false => ((input + count - 1) % count, usize::MAX),
        };
        let opened = &self.inputs[at.0];
        let current = self.workspace.clone().filter(|_| at.0 == input);
        self.enter(
            current.map_or_else(|| Workspace::open(&opened.settings, &opened.before, &opened.source), Ok)?,
            at,
            None,
        )
    }

    /// Runs what was typed: in the current language with its definitions, or else in the language that it looks like.
    pub fn run_typed(&mut self, text: &str) -> Result<()> {
        let source = Source::new("<typed>", text);
        let fresh = Settings { mode: None, ..self.given.clone() };
        let (Some(opened), Some(workspace)) = (self.inputs.get(self.at.0), &self.workspace) else {
            return self.add(Workspace::open(&self.given, &[], &source)?, Vec::new());
        };
        let defines = !workspace.program.definitions.names.is_empty() || opened.before.is_empty();
        let before: Vec<_> = opened.before.iter().chain(Some(&opened.source).filter(|_| defines)).cloned().collect();
        let own = Workspace::open(&opened.settings, &before, &source)
            .and_then(|workspace| workspace.task(0).map(|_| workspace));
        let looks = fresh.setup.for_source(&source)?.language;
        match own {
            Ok(workspace) => self.add(workspace, before),
            Err(error) => match Workspace::open(&fresh, &[], &source) {
                Ok(workspace) => self.add(workspace, Vec::new()),
                // A text with no evidence of a language has the same look as an empty one.
                Err(other) if looks != workspace.language.name() && looks != fresh.setup.or_default()?.language => {
                    Err(other)
                }
                Err(_) => Err(error),
            },
        }
    }

    pub fn is_waiting(&self) -> bool {
        self.walk.as_ref().and_then(Walk::ending).is_some_and(|ending| ending.outcome == Outcome::Waiting)
    }
}

impl Interactive for App {
    fn handle(&mut self, event: &Event) {
        match event {
            Event::Key(key) if key.kind == KeyEventKind::Release => return,
            Event::Resize(..) | Event::FocusGained | Event::FocusLost => return,
            Event::Key(_) | Event::Paste(_) => self.message = None,
            Event::Mouse(_) => {}
        }
        match event {
            _ if self.dialog.is_some() => self.answer_dialog(event),
            _ if self.quiz.is_some() => self.answer_quiz(event),
            Event::Key(key) => keymap::action(*key).into_iter().for_each(|action| self.act(action)),
            Event::Mouse(mouse) => self.point(*mouse),
            Event::Paste(text) => self.open_editor(Some(text)),
            _ => {}
        }
        if self.walk.is_none() && self.dialog.is_none() {
            self.open_examples();
        }
    }

    fn tick(&mut self) -> bool {
        let is_due = self.dialog.is_none() && self.playing.is_some_and(|last| last.elapsed() >= PLAY_INTERVAL);
        if is_due {
            self.act(keymap::Action::Forward);
            self.playing = self.walk.as_ref().filter(|walk| walk.ending().is_none()).map(|_| Instant::now());
        }
        self.reload() || is_due
    }

    fn screen(&mut self, columns: usize, rows: usize) -> Screen {
        self.compose(columns, rows)
    }

    fn is_done(&self) -> bool {
        self.is_done
    }
}
