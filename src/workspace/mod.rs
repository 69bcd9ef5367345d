//! The user's settings, and a program read under them. The command line and the stepper both start here.

mod cells;
mod file_flags;
mod settings;
mod values;

use std::rc::Rc;
use std::sync::Arc;

use crate::engine::Task;
use crate::rules::Language;
use crate::syntax::{Definitions, Printer, Program, Result, Source};
use crate::term::tag;
pub use file_flags::written_flags;
pub use settings::Settings;
pub use values::{list_items, read_input, read_integer, read_state};

#[derive(Clone)]
pub struct Workspace {
    pub settings: Settings,
    pub language: Rc<Language>,
    pub program: Program,
}

impl Workspace {
    /// Reads a file under the flags that it gives itself, where the given settings leave those open.
    pub fn of_file(given: &Settings, source: &Arc<Source>) -> Result<Workspace> {
        let (settings, warnings) = file_flags::apply(given, source)?;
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
