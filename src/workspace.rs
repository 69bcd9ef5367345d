//! The user's settings, and a program read under them. The command line and the stepper both start here.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::{fs, io};

use crate::engine::{Limits, Mode, Task};
use crate::limits::FILE_BYTES;
use crate::rules::{Language, Setup};
use crate::syntax::{Error, Printer, Program, Result, Source, Style};
use crate::term::Term;

#[derive(Clone)]
pub struct Settings {
    pub setup: Setup,
    pub mode: Option<Mode>,
    pub state: Term,
    pub input: Vec<Term>,
    pub limits: Limits,
    pub letters: bool,
    /// Where these are not set, terms print as the user wrote them.
    pub digits: Option<bool>,
    pub abstract_syntax: Option<bool>,
    pub unfolded: bool,
}

#[derive(Clone)]
pub struct Workspace {
    pub settings: Settings,
    pub language: Rc<Language>,
    pub program: Program,
}

impl Default for Settings {
    fn default() -> Settings {
        let (setup, mode, input, limits, letters, digits, abstract_syntax, unfolded) = Default::default();
        Settings { setup, mode, state: Term::empty_map(), input, limits, letters, digits, abstract_syntax, unfolded }
    }
}

impl Settings {
    pub fn printer(&self, language: &Language, style: Style, program: Option<&Program>) -> Printer {
        let (digits, abstract_syntax) =
            (self.digits.unwrap_or(style.digits), self.abstract_syntax.unwrap_or(style.abstract_syntax));
        let definitions =
            program.map_or_else(|| Rc::new(language.definitions.clone()), |program| program.definitions.clone());
        language.printer(Style { digits, abstract_syntax, folded: !self.unfolded }, &definitions)
    }
}

impl Workspace {
    /// Reads a source, in which the definitions of those before it hold. The first of all chooses the language.
    pub fn open(settings: &Settings, before: &[Arc<Source>], source: &Arc<Source>) -> Result<Workspace> {
        let language = settings.setup.for_source(before.first().unwrap_or(source))?.load()?;
        let mut definitions = Rc::new(language.definitions.clone());
        for earlier in before {
            definitions = language.read_with(earlier, settings.letters, &definitions)?.definitions;
        }
        let program = language.read_with(source, settings.letters, &definitions)?.with_terms()?;
        Ok(Workspace { settings: settings.clone(), language, program })
    }

    pub fn task(&self, item: usize) -> Result<Task> {
        let (settings, item) = (&self.settings, &self.program.items[item]);
        let task = Task::for_item(&self.language, settings.mode, item, &settings.state)?;
        Ok(Task { limits: settings.limits.clone(), input: settings.input.clone(), ..task })
    }

    pub fn printer(&self, item: usize) -> Printer {
        self.settings.printer(&self.language, self.program.items[item].style, Some(&self.program))
    }
}

/// Reads a stream, of which no more is taken than a file may hold.
pub fn read_stream(name: &str, stream: impl io::Read) -> Result<Arc<Source>> {
    let mut bytes = Vec::new();
    io::Read::read_to_end(&mut stream.take(FILE_BYTES as u64 + 1), &mut bytes)
        .map_err(|error| unreadable(name, &error))?;
    Source::decode(name, &bytes)
}

pub fn read_file(path: &Path) -> Result<Arc<Source>> {
    let name = path.to_string_lossy();
    read_stream(&name, fs::File::open(path).map_err(|error| unreadable(&name, &error))?)
}

fn unreadable(name: &str, error: &io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::NotFound => Error::new(format!("there is no file `{name}`")),
        io::ErrorKind::IsADirectory => Error::new(format!("`{name}` is a folder, not a file")),
        _ => Error::new(format!("cannot read `{name}`: {error}")),
    }
}

/// An integer as it is typed at a prompt or in a flag.
pub fn read_integer(text: &str) -> Option<Term> {
    let text = &Source::new("", text).text;
    Some(text.trim()).filter(|text| text.len() <= 100_000 && !text.contains('_'))?.parse().ok().map(Term::big_integer)
}
