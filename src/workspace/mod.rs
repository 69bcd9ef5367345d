//! The user's settings, and a program read under them. The command line and the stepper both start here.

mod cells;
mod file_flags;
mod values;

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::{fs, io};

use crate::engine::{Limits, Task};
use crate::languages::Setup;
use crate::limits::FILE_BYTES;
use crate::rules::Language;
use crate::syntax::{Definitions, Error, JudgmentId, Printer, Program, Result, Source, Style};
use crate::term::{Term, tag};
pub use file_flags::written_flags;
pub use values::{read_input, read_integer, read_state};

#[derive(Clone)]
pub struct Settings {
    pub setup: Setup,
    /// The name of a judgment.
    pub mode: Option<String>,
    pub state: Term,
    pub input: Vec<Term>,
    pub limits: Limits,
    pub letters: bool,
    /// Where these are not set, terms print as the user wrote them.
    pub digits: Option<bool>,
    pub abstract_syntax: Option<bool>,
    pub unfolded: bool,
    /// Terminals print in ASCII.
    pub ascii: bool,
}

#[derive(Clone)]
pub struct Workspace {
    pub settings: Settings,
    pub language: Rc<Language>,
    pub program: Program,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            setup: Setup::default(),
            mode: None,
            state: Term::empty_map(),
            input: Vec::new(),
            limits: Limits::default(),
            letters: false,
            digits: None,
            abstract_syntax: None,
            unfolded: false,
            ascii: false,
        }
    }
}

impl Settings {
    pub fn printer(&self, language: &Language, style: Style, program: Option<&Program>) -> Printer {
        let digits = self.digits.unwrap_or(style.digits);
        let abstract_syntax = self.abstract_syntax.unwrap_or(style.abstract_syntax);
        let definitions =
            program.map_or_else(|| Rc::new(language.definitions.clone()), |program| program.definitions.clone());
        language.printer(
            Style { digits, abstract_syntax, folded: !self.unfolded, braces: false, ascii: self.ascii },
            &definitions,
        )
    }

    /// The printer for terms that no user wrote, with no definition folded.
    pub fn plain_printer(&self, language: &Language) -> Printer {
        self.printer(language, Style::default(), None).unfolded()
    }

    /// The judgment that `--mode` names, if it is given.
    pub fn judgment(&self, language: &Language) -> Result<Option<JudgmentId>> {
        self.mode.as_deref().map(|name| language.mode(name)).transpose()
    }
}

impl Workspace {
    /// Reads a file under the flags that it gives itself, where the given settings leave those open.
    pub fn of_file(given: &Settings, source: &Arc<Source>) -> Result<Workspace> {
        let (settings, warnings) = given.with_flags_of(source)?;
        let opened = Workspace::open(&settings, &[], source);
        let is_sound = opened.as_ref().is_ok_and(|workspace| settings.judgment(&workspace.language).is_ok());
        if !is_sound && let Some(place) = file_flags::place(source) {
            // A mistake that the given settings alone do not make is in the file's flags.
            let mistake = |settings: &Settings| {
                let language = settings.setup.for_source(source).and_then(|setup| setup.load());
                language.and_then(|language| settings.judgment(&language)).err()
            };
            if let Some(error) = mistake(&settings).filter(|error| error.place.is_none() && mistake(given).is_none()) {
                return Err(error.placed(source, place));
            }
        }
        let mut workspace = opened?;
        workspace.program.notes.splice(..0, warnings);
        Ok(workspace)
    }

    /// Reads a source, in which the definitions of those before it hold. The first of all chooses the language.
    pub fn open(settings: &Settings, before: &[Arc<Source>], source: &Arc<Source>) -> Result<Workspace> {
        let language = settings.setup.for_source(before.first().unwrap_or(source))?.load()?;
        let mut definitions = Rc::new(language.definitions.clone());
        let points_to_cell = cells::points_to_cell(&language, &settings.limits);
        let read = |source, definitions: &Definitions| {
            language.read_minding_cells(source, settings.letters, definitions, points_to_cell.clone())
        };
        for earlier in before {
            definitions = read(earlier, &definitions)?.definitions;
        }
        let mut program = read(source, &definitions)?.with_terms()?;
        program.notes.splice(..0, language.warnings.iter().cloned());
        Ok(Workspace { settings: settings.clone(), language, program })
    }

    pub fn task(&self, item: usize) -> Result<Task> {
        let settings = &self.settings;
        let item = &self.program.items[item];
        // A substitution is carried out in any mode, also in one that the language lacks.
        let mode = match settings.judgment(&self.language) {
            Err(_) if item.term.tag() == tag::SUBST => None,
            mode => mode?,
        };
        let task = Task::for_item(&self.language, mode, item, &settings.state)
            .map_err(|error| error.placed(&self.program.source, item.span.clone()))?;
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
