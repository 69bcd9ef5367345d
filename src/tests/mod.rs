//! Tests that need the inside of the crate. Those of the command line are in `tests/`.

mod architecture;
mod binding;
pub mod engine;
mod formats;
mod grading;
mod graph;
mod layout;
mod planted;
mod printing;
mod sources;
pub mod stepper;
mod study;

use std::path::PathBuf;
use std::rc::Rc;

use fastrand::Rng;

use crate::engine::{Ending, Limits, Run, Task, solve, type_of};
use crate::languages::Setup;
use crate::render::export::Options;
use crate::rules::Language;
use crate::stepper::app::{App, Opening};
use crate::stepper::interface::{Cell, Event, Interactive, KeyCode, KeyPress, Modifiers, Screen};
use crate::stepper::session::examples::EXAMPLES;
use crate::stepper::session::navigator::Navigator;
use crate::syntax::{Printer, Source, Text};
use crate::teach::generate::{Generator, WyRand};
use crate::term::{Symbol, Term};
use crate::terminal::console::driver::{Driver, WatchedFile};
use crate::workspace::{Settings, Workspace};

// As the binary does, since the tests build and drop as many nodes.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Every built-in notation, with the extensions that add to it.
const LANGUAGES: [&str; 7] =
    ["bool", "arith wrong", "minilisp", "imp", "lambda", "stlc", "stlc pred0 pairs sums let fix"];

/// A language, followed by its extensions.
fn setup(words: &str) -> Setup {
    let mut words = words.split(' ');
    let language = Setup::of(words.next().unwrap());
    words.fold(language, |setup, extension| setup.and(extension))
}

fn language(words: &str) -> Rc<Language> {
    setup(words).load().unwrap()
}

fn printer(language: &Language) -> Printer {
    Printer::new(&language.signature)
}

/// The root of the constructor that a built-in file gives this name.
fn root(name: &str) -> Symbol {
    Symbol::new(&format!("${name}"))
}

fn read(language: &Language, text: &str) -> Term {
    let program = language.read(&Source::new("test", text), false).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(program.items.len(), 1, "{text}");
    program.items[0].term.clone()
}

fn random_terms(language: &Rc<Language>, count: usize, largest: usize) -> Vec<Term> {
    let (mut dice, mut generator) = (WyRand::with_seed(7), Generator::new(language, true));
    (0..count).map(|index| generator.random(&mut dice, 1 + index % largest).unwrap()).collect()
}

fn typed_terms(language: &Rc<Language>, count: usize) -> Vec<Term> {
    let (mut dice, mut generator) = (WyRand::with_seed(7), Generator::new(language, true));
    let mut terms = vec![read(language, "true")];
    while terms.len() < count {
        let last = terms.last().filter(|last| last.size() < 40).unwrap_or(&terms[0]);
        terms.extend(
            generator.mutated(&mut dice, last).filter(|term| type_of(language, term).unwrap().result.is_some()),
        );
    }
    terms
}

fn mode_names(language: &Language) -> Vec<&str> {
    language.signature.modes.iter().map(|&mode| language.judgment(mode).name.as_str()).collect()
}

fn task(language: &Rc<Language>, mode: &str, term: &Term) -> Task {
    let limits = Limits { steps: 300, rules: 3_000, ..Limits::default() };
    Task { limits, ..Task::about(language, language.mode(mode).unwrap(), term, &Term::empty_map()).unwrap() }
}

fn ending(language: &Rc<Language>, mode: &str, term: &Term) -> Ending {
    let task = task(language, mode, term);
    if task.has_steps() { Run::new(task).finish() } else { solve(&task, false).ending }
}

/// A stepper for each mode of some random terms of every language.
fn random_steppers(count: usize, largest: usize) -> impl Iterator<Item = Stepper> {
    LANGUAGES.into_iter().flat_map(move |words| {
        let language = language(words);
        let mut terms = random_terms(&language, count, largest);
        terms.extend(language.signature.types().map(|_| typed_terms(&language, count)).unwrap_or_default());
        terms.into_iter().flat_map(move |term| {
            let source = Source::new("test", &printer(&language).string(&term));
            let program = language.read(&source, false).unwrap();
            let in_mode = |mode: &str| {
                let limits = Limits { steps: 30, rules: 200, ..Limits::default() };
                let settings = Settings { setup: setup(words), mode: Some(mode.into()), limits, ..Settings::default() };
                let workspace =
                    Workspace { settings: settings.clone(), language: language.clone(), program: program.clone() };
                Stepper::new(App::new(settings, Some(workspace), Options::default()))
            };
            let steppers = mode_names(&language).into_iter().map(in_mode);
            steppers.filter(|stepper| stepper.app().session.navigator.is_some()).collect::<Vec<_>>()
        })
    })
}

/// One screen, which is slow to compose and so is looked at in several ways.
struct Seen {
    text: String,
    /// The lines under the title of the tree's pane.
    tree_pane: Vec<Text>,
}

/// The stepper on a screen of some size.
struct Stepper {
    driver: Driver<App>,
    columns: usize,
    rows: usize,
}

/// A round on every term, as `paso practice` opens it.
const PRACTICE: Opening = Opening::Practice { more: Vec::new(), advice: None };

impl Stepper {
    fn new(app: App) -> Stepper {
        Stepper::watching(app, &[])
    }

    fn watching(app: App, paths: &[&PathBuf]) -> Stepper {
        let files = paths.iter().map(|path| WatchedFile::new(path.into())).collect();
        Stepper { driver: Driver::new(app, files), columns: 80, rows: 24 }
    }

    fn app(&self) -> &App {
        &self.driver.stepper
    }

    fn app_mut(&mut self) -> &mut App {
        &mut self.driver.stepper
    }

    fn screen(&mut self) -> Screen {
        self.driver.stepper.screen(self.columns, self.rows)
    }

    fn with(settings: Settings, text: &str, options: Options) -> Stepper {
        let workspace = Workspace::of_file(&settings, &Source::new("test", text)).unwrap();
        Stepper::new(App::new(settings, Some(workspace), options))
    }

    fn open(words: &str, mode: &str, text: &str) -> Stepper {
        Stepper::with(
            Settings { setup: setup(words), mode: Some(mode.into()), ..Settings::default() },
            text,
            Options::default(),
        )
    }

    /// Types text, in which `<End>` and its like are keys, and gives the screen.
    fn press(&mut self, mut keys: &str) -> String {
        use KeyCode::*;
        let mut seen = self.look();
        while let Some(c) = keys.chars().next() {
            let mut named = [Left, Right, Up, Down, Home, End, Enter, Esc, Tab, Backspace, PageDown].into_iter();
            let (code, rest) = named
                .find_map(|code| Some((code, keys.strip_prefix(&format!("<{code:?}>"))?)))
                .unwrap_or((Char(c), &keys[c.len_utf8()..]));
            seen = self.look_after(code);
            keys = rest;
        }
        seen.text
    }

    fn look(&mut self) -> Seen {
        let lines = self.screen().lines;
        let pane = &self.app().panes.last.tree_rows;
        Seen {
            text: lines.iter().map(|line| line.as_str().trim_end().to_string() + "\n").collect(),
            tree_pane: lines.iter().take(pane.end).skip(pane.start + 1).cloned().collect(),
        }
    }

    fn look_after(&mut self, key: KeyCode) -> Seen {
        self.driver.send(&Event::Key(key.into()));
        self.look()
    }

    fn navigator(&self) -> &Navigator {
        self.app().session.navigator.as_ref().unwrap()
    }

    #[track_caller]
    fn shows(&mut self, keys: &str, wanted: &[&str]) {
        let screen = self.press(keys);
        for text in wanted {
            match text.strip_prefix("not ") {
                Some(absent) => assert!(!screen.contains(absent), "after {keys}, `{absent}` is in\n{screen}"),
                None => assert!(screen.contains(text), "after {keys}, no `{text}` in\n{screen}"),
            }
        }
    }
}
