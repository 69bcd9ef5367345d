//! The state of the stepper: what is open, and how it is opened again when the rules or the files change.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use super::dialog::{Dialog, InfoText, Menu, OpenMenu, Prompt};
use super::field::Field;
use super::graph::GraphView;
use super::quiz::Quiz;
use super::round::Round;
use super::shown::Shown;
use super::walk::Walk;
use crate::engine::Outcome;
use crate::languages::Setup;
use crate::render::export::Options;
use crate::render::layout::Layout;
use crate::rules::Language;
use crate::syntax::{Error, Result, Role, Source, Text};
use crate::terminal::watched::Watched;
use crate::workspace::{Settings, Workspace, written_flags};

#[derive(Default)]
pub struct App {
    /// What the command line asked for.
    pub given: Settings,
    pub options: Options,
    /// The file, the examples and the typed terms, in the order they were opened.
    pub inputs: Vec<Opened>,
    pub at: TermPosition,
    pub workspace: Option<Workspace>,
    pub walk: Option<Walk>,
    /// The walk that waits while a substitution is worked.
    pub outer: Option<Walk>,
    /// The reduction graph, while it is on screen in place of the walk.
    pub graph: Option<GraphView>,
    pub dialog: Option<Dialog>,
    /// The questions on screen, while the user practises.
    pub quiz: Option<Quiz>,
    pub round: Round,
    /// Shown in place of the footer until the next key.
    pub message: Option<Text>,
    /// What was typed in the editor and not yet run.
    pub draft: Option<String>,
    /// All that was typed in the editor, the latest last.
    pub history: Vec<String>,
    /// The name of the rule that `n` looks for.
    pub sought: Option<String>,
    /// What has been typed after `/` among the examples.
    pub example_search: Option<String>,
    /// When playing, the time of the last move.
    pub playing: Option<Instant>,
    /// What the user has asked for. With `None`, the room decides.
    pub layout: Option<Layout>,
    pub has_side_panes: Option<bool>,
    pub is_inspecting: bool,
    pub watched: Vec<Watched>,
    /// A saved file could not be read, and its last good version runs.
    pub is_stale: bool,
    pub shown: Shown,
    pub is_done: bool,
}

/// An input, and a term within it.
#[derive(Clone, Copy, Default)]
pub struct TermPosition {
    pub input: usize,
    pub term: usize,
}

#[derive(Clone)]
pub struct Opened {
    pub settings: Settings,
    /// The sources whose definitions hold in this one.
    pub before: Vec<Arc<Source>>,
    pub source: Arc<Source>,
    pub terms: usize,
}

impl Opened {
    pub fn workspace(&self) -> Result<Workspace> {
        Workspace::open(&self.settings, &self.before, &self.source)
    }
}

impl App {
    pub fn new(given: Settings, workspace: Option<Workspace>, paths: Vec<PathBuf>, options: Options) -> App {
        let mut app = App {
            given,
            options,
            watched: paths.into_iter().map(Watched::new).collect(),
            layout: Some(options.layout).filter(|&layout| layout == Layout::Outline),
            ..App::default()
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

    pub fn read(&mut self, reading: InfoText) {
        self.dialog = Some(Dialog::Reading { reading, first_line: 0 });
    }

    pub fn ask(&mut self, question: Prompt, field: Field) {
        self.dialog = Some(Dialog::Question { question, field });
    }

    pub fn open_menu(&mut self, menu: Menu, chosen: usize) {
        self.dialog = Some(Dialog::Menu(OpenMenu { menu, chosen, scroll: 0 }));
    }

    pub fn open_examples(&mut self) {
        self.example_search = None;
        self.open_menu(Menu::Examples, 0);
    }

    /// Makes a change, or says why it cannot be made.
    pub fn attempt(&mut self, change: impl FnOnce(&mut App) -> Result<()>) {
        if let Err(error) = change(self) {
            self.message = Some(Text::new(error.summary(), Role::Bad));
        }
    }

    /// Opens one more input, at its first term.
    pub fn add(&mut self, workspace: Workspace, before: Vec<Arc<Source>>) -> Result<()> {
        let settings = workspace.settings.clone();
        let program = &workspace.program;
        let opened = Opened { settings, before, source: program.source.clone(), terms: program.items.len() };
        let note = program.remark();
        self.enter(workspace, TermPosition { input: self.inputs.len(), term: 0 })?;
        self.inputs.push(opened);
        if let Some(note) = note {
            self.say(note);
        }
        Ok(())
    }

    /// Starts a walk. Nothing changes when that fails.
    pub fn enter(&mut self, workspace: Workspace, mut at: TermPosition) -> Result<()> {
        at.term = at.term.min(workspace.program.items.len() - 1);
        let task = workspace.task(at.term)?;
        // The old walk goes first, since either may be very large.
        self.walk = None;
        self.outer = None;
        self.quiz = None;
        if let Some(view) = &mut self.graph {
            view.is_outdated = true;
        }
        self.walk = Some(Walk::new(task, workspace.printer(at.term)));
        self.settle_in(workspace, at);
        Ok(())
    }

    /// Makes a workspace the current one, and leaves the walk as it is.
    pub fn settle_in(&mut self, workspace: Workspace, at: TermPosition) {
        if let Some(opened) = self.inputs.get_mut(at.input) {
            opened.settings = workspace.settings.clone();
            opened.source = workspace.program.source.clone();
            opened.terms = workspace.program.items.len();
        }
        self.workspace = Some(workspace);
        self.at = at;
    }

    /// The walk through the term itself, even while a substitution is worked.
    pub fn main_walk(&self) -> Option<&Walk> {
        self.outer.as_ref().or(self.walk.as_ref())
    }

    /// Reads the current input again after a change to it, and returns to the same step with the same answers and strategies.
    pub fn reopen(&mut self, change: impl FnOnce(&mut Opened) -> Result<()>) -> Result<()> {
        let (Some(mut opened), Some(old)) = (self.inputs.get(self.at.input).cloned(), self.main_walk()) else {
            return Ok(());
        };
        change(&mut opened)?;
        let workspace = opened.workspace()?;
        let index = old.scene.index;
        let is_whole = !old.is_building();
        let builds_steps = old.builds_steps;
        let given = self.inputs[self.at.input].settings.input.len();
        let typed: Vec<_> = old.run.iter().flat_map(|run| &run.task.input).skip(given).cloned().collect();
        let switches = switches_under(old, &workspace.language.setup());
        self.enter(workspace, self.at)?;
        let Some(walk) = &mut self.walk else { return Ok(()) };
        for number in typed {
            walk.supply(number);
        }
        for (step, language) in switches {
            walk.go(step);
            walk.switch(&language);
        }
        walk.builds_steps = builds_steps;
        walk.go(index);
        if walk.is_building() && is_whole {
            walk.build(usize::MAX);
        }
        Ok(())
    }

    /// Goes to the next or the previous term, through all inputs and around.
    pub fn turn(&mut self, is_forward: bool) -> Result<()> {
        let TermPosition { input, term } = self.at;
        let count = self.inputs.len();
        let at = match is_forward {
            _ if self.inputs.iter().map(|opened| opened.terms).sum::<usize>() < 2 => {
                return Err(Error::new("this is the only term; e adds another"));
            }
            true if term + 1 < self.inputs[input].terms => TermPosition { input, term: term + 1 },
            false if term > 0 => TermPosition { input, term: term - 1 },
            true => TermPosition { input: (input + 1) % count, term: 0 },
            false => TermPosition { input: (input + count - 1) % count, term: usize::MAX },
        };
        self.go_to(at)
    }

    /// Starts a walk through a term of any input.
    pub fn go_to(&mut self, at: TermPosition) -> Result<()> {
        let current = self.workspace.clone().filter(|_| at.input == self.at.input);
        self.enter(current.map_or_else(|| self.inputs[at.input].workspace(), Ok)?, at)
    }

    /// Runs what was typed: in the current language with its definitions, or else in the language that it looks like.
    pub fn run_typed(&mut self, text: &str) -> Result<()> {
        let source = Source::new("<typed>", text);
        let current = self.inputs.get(self.at.input).zip(self.workspace.as_ref());
        let Some((opened, workspace)) = current.filter(|_| written_flags(&source).is_none()) else {
            return self.add(Workspace::of_file(&self.given, &source)?, Vec::new());
        };
        let fresh = Settings { mode: None, ..self.given.clone() };
        let defines = !workspace.program.definitions.names.is_empty() || opened.before.is_empty();
        let before: Vec<_> = opened.before.iter().chain(Some(&opened.source).filter(|_| defines)).cloned().collect();
        let in_current_language = Workspace::open(&opened.settings, &before, &source)
            .and_then(|workspace| workspace.task(0).map(|_| workspace));
        let looks = fresh.setup.for_source(&source)?.language;
        match in_current_language {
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

/// The steps at which a walk changed its strategy, each with that strategy in another setup, if that has it.
fn switches_under(walk: &Walk, setup: &Setup) -> Vec<(usize, Rc<Language>)> {
    let switches = walk.run.iter().map(|run| run.switches()).filter(|switches| switches.len() > 1).flatten();
    let under =
        |language: &Language| Setup { strategy: language.variant.strategy.clone(), ..setup.clone() }.load().ok();
    switches.map_while(|(step, language)| Some((step, under(&language)?))).collect()
}
