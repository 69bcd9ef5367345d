//! Saving a step or a trace, in the format that the file's name asks for.

use std::fs::OpenOptions;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde_json::json;

use super::app::App;
use super::dialog::Question;
use super::field::Field;
use super::walk::Walk;
use crate::engine::{Limits, Task};
use crate::export::{self, Detail, Document, Format, Options, Report, Unfolding, json};
use crate::limits::{TRACE_RULES, TRACE_STEPS};
use crate::syntax::{Error, Printer, Result, Style};

#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Step,
    Trace,
}

impl Extent {
    pub const ALL: [Extent; 2] = [Extent::Step, Extent::Trace];

    pub fn title(self) -> &'static str {
        match self {
            Extent::Step => "this step",
            Extent::Trace => "the whole trace",
        }
    }

    /// The name that is offered.
    pub fn file_name(self) -> &'static str {
        match self {
            Extent::Step => "step.tex",
            Extent::Trace => "trace.tex",
        }
    }
}

const FORMATS: [(&str, Format); 5] = [
    ("tex", Format::Latex),
    ("typ", Format::Typst),
    ("md", Format::Markdown),
    ("json", Format::Json),
    ("txt", Format::Text),
];

impl App {
    pub fn save(&mut self, extent: Extent, name: &str, may_overwrite: bool) -> Result<()> {
        let Some(walk) = &self.walk else { return Ok(()) };
        let ending = Path::new(name).extension().unwrap_or_default();
        let format = FORMATS.iter().find(|format| ending.eq_ignore_ascii_case(format.0));
        let format = format.ok_or_else(|| Error::new("the name must end in .tex, .typ, .md, .json or .txt"))?.1;
        let layout = self.layout.unwrap_or_default();
        let options = Options { format, layout, width: None, color: false, standalone: true, ..self.options };
        let mut bytes = Vec::new();
        let written = write(&mut bytes, walk, extent, options).and_then(|remark| {
            let mut file = OpenOptions::new()
                .write(true)
                .create_new(!may_overwrite)
                .create(true)
                .truncate(true)
                .open(expanded(name))?;
            file.write_all(&bytes).map(|()| remark)
        });
        match written {
            Ok("") if walk.is_building() => self.say(format!("saved {name}, with the tree built to its end")),
            Ok(remark) => self.say(format!("saved {name}{remark}")),
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                self.ask(Question::Overwrite(extent, name.into()), Field::default())
            }
            Err(error) => return Err(Error::new(format!("cannot write `{name}`: {error}"))),
        }
        Ok(())
    }
}

/// The path with the home folder for a leading `~`, as a shell has it.
fn expanded(name: &str) -> PathBuf {
    match (Path::new(name).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => name.into(),
    }
}

/// Writes the document, and says what it lacks.
fn write(out: &mut Vec<u8>, walk: &Walk, extent: Extent, options: Options) -> io::Result<&'static str> {
    // `paso grade` and other programs read a substitution in brackets only.
    let braces = walk.printer.style.braces && !options.is_outline() && options.format != Format::Json;
    let printer = &Printer {
        style: Style { braces, ascii: options.ascii && options.format == Format::Text, ..walk.printer.style },
        ..walk.printer.clone()
    };
    let (task, mut document) = (walk.task(), Document::begin(out, options)?);
    let is_json = options.format == Format::Json;
    if let (Extent::Step, Some(step)) = (extent, &walk.scene.step) {
        if is_json {
            let (tree, term) = (
                json::derivation(&task.language, &step.derivation, printer),
                printer.unfolded().string(task.subject(&step.after)),
            );
            json::line(
                document.raw(),
                json!({"language": task.language.name(), "term": term, "derivation": tree}),
                options.ascii,
            )?;
        } else {
            document.heading(&format!(
                "{} · step {}",
                export::title(&task.language, task.title()),
                walk.scene.index + 1
            ))?;
            export::step(&mut document, task, step, printer)?;
        }
        return document.end().map(|()| "");
    }
    let limits = Limits {
        steps: TRACE_STEPS.min(task.limits.steps),
        rules: TRACE_RULES.min(task.limits.rules),
        ..task.limits.clone()
    };
    let mut task = Task { limits, ..task.clone() };
    let mut report = match (&walk.run, &walk.scene.ending) {
        (Some(run), _) if extent == Extent::Trace => Report::of_choices(run.again(task.limits), printer.clone()),
        (_, ending) => {
            task.goal.inputs = ending
                .as_ref()
                .filter(|_| task.has_steps())
                .map_or(task.goal.inputs.clone(), |ending| ending.last.clone());
            Report::new(task, printer.clone(), Unfolding::Derivations)
        }
    };
    match is_json {
        true => json::report(document.raw(), &mut report, Unfolding::Derivations, false, options.ascii)?,
        false => export::trace(&mut document, &mut report, Detail::Trees)?,
    }
    document.end().map(|()| {
        if report.ending.outcome.is_answer() { "" } else { ", as far as the limits of `paso trace` and the input go" }
    })
}
