//! Saving a step, a trace or the graph, in the format that the file's name asks for.

use std::fs::OpenOptions;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde_json::json;

use super::app::App;
use super::dialog::{Prompt, SaveScope};
use super::field::Field;
use super::graph::GraphView;
use super::walk::Walk;
use crate::engine::{Limits, Step};
use crate::limits::{TRACE_RULES, TRACE_STEPS};
use crate::render::export::{self, Detail, Document, Format, Options, Report, Unfolding, json};
use crate::render::layout::Layout;
use crate::render::layout::graph::Captions;
use crate::syntax::{Error, Printer, Result, Style};

const FORMATS: [(&str, Format); 7] = [
    ("tex", Format::Latex),
    ("typ", Format::Typst),
    ("md", Format::Markdown),
    ("html", Format::Html),
    ("dot", Format::Dot),
    ("json", Format::Json),
    ("txt", Format::Text),
];

fn formats(extent: SaveScope) -> impl Iterator<Item = (&'static str, Format)> {
    FORMATS.into_iter().filter(move |&(_, format)| format != Format::Dot || extent == SaveScope::Graph)
}

/// The endings that a file's name may have, in words.
pub fn endings(extent: SaveScope) -> String {
    let mut endings: Vec<_> = formats(extent).map(|(ending, _)| format!(".{ending}")).collect();
    let last = endings.pop().unwrap_or_default();
    format!("{} or {last}", endings.join(", "))
}

/// What there is to say about a saved file.
struct Remarks {
    /// How far it goes, if not to the end.
    extent_reached: &'static str,
    /// What a web page says about its size.
    size_note: Option<String>,
}

impl App {
    pub fn save(&mut self, extent: SaveScope, name: &str, may_overwrite: bool) -> Result<()> {
        let Some(walk) = &self.walk else { return Ok(()) };
        let ending = Path::new(name).extension().unwrap_or_default();
        let Some((_, format)) = formats(extent).find(|(known, _)| ending.eq_ignore_ascii_case(known)) else {
            if ending.eq_ignore_ascii_case("dot") {
                return Err(Error::new("a .dot file holds the graph: press Esc, G to open it, then x"));
            }
            return Err(Error::new(format!("the name must end in {}", endings(extent))));
        };
        let layout = self.layout.unwrap_or_default();
        let options = Options { format, layout, width: None, color: false, standalone: true, ..self.options };
        let mut bytes = Vec::new();
        let remark = match (extent, &self.graph, &walk.scene.step) {
            (SaveScope::Graph, Some(view), _) => write_graph(&mut bytes, view, options),
            (SaveScope::Step, _, Some(step)) => write_step(&mut bytes, walk, step, options),
            _ => write_trace(&mut bytes, walk, extent, options),
        };
        let written = remark.and_then(|remark| {
            let mut file = OpenOptions::new()
                .write(true)
                .create_new(!may_overwrite)
                .create(true)
                .truncate(true)
                .open(expanded(name))?;
            file.write_all(&bytes).map(|()| remark)
        });
        match written {
            Ok(Remarks { mut extent_reached, size_note }) => {
                if extent_reached.is_empty() && walk.is_building() && extent != SaveScope::Graph {
                    extent_reached = ", with the tree built to its end";
                }
                let note = size_note.map(|note| format!("; {note}")).unwrap_or_default();
                self.say(format!("saved {name}{extent_reached}{note}"))
            }
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                self.ask(Prompt::Overwrite(extent, name.into()), Field::default())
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

/// The printer of the screen, as a file needs it.
fn printer_for(printer: &Printer, options: Options) -> Printer {
    // `paso grade` and other programs read a substitution in brackets only.
    let braces = printer.style.braces && !options.is_outline() && options.format != Format::Json;
    let ascii = options.ascii && options.format == Format::Text;
    Printer { style: Style { braces, ascii, ..printer.style }, ..printer.clone() }
}

/// Writes the graph that is on screen, and says what it lacks.
fn write_graph(out: &mut Vec<u8>, view: &GraphView, options: Options) -> io::Result<Remarks> {
    let Captions { graph, task, printer, .. } = &view.captions;
    let printer = printer_for(printer, options);
    let captions =
        Captions::new(graph.clone(), task.clone(), printer, options.ascii && export::is_plain(options.format));
    let mut document = Document::begin(out, Options { layout: Layout::Tree, ..options })?;
    export::graph(&mut document, &captions)?;
    let extent_reached = if graph.halt.is_some() { ", as far as it is explored" } else { "" };
    Ok(Remarks { extent_reached, size_note: document.end_with_note()? })
}

fn write_step(out: &mut Vec<u8>, walk: &Walk, step: &Step, options: Options) -> io::Result<Remarks> {
    let printer = printer_for(&walk.printer, options);
    let task = walk.task();
    let mut document = Document::begin(out, options)?;
    if options.format == Format::Json {
        let fields = json!({
            "language": task.language.name(),
            "term": printer.unfolded().string(task.subject(&step.after)),
            "derivation": json::derivation(&task.language, &step.derivation, &printer),
        });
        json::line(document.raw(), fields, options.ascii)?;
    } else {
        let title = export::title(&task.language, task.title());
        document.heading(&format!("{title} · step {}", walk.scene.index + 1))?;
        export::step(&mut document, task, step, &printer)?;
    }
    Ok(Remarks { extent_reached: "", size_note: document.end_with_note()? })
}

/// Writes the run, or what is on screen where that is no step, and says what it lacks.
fn write_trace(out: &mut Vec<u8>, walk: &Walk, extent: SaveScope, options: Options) -> io::Result<Remarks> {
    let printer = printer_for(&walk.printer, options);
    let mut task = walk.task().clone();
    task.limits =
        Limits { steps: TRACE_STEPS.min(task.limits.steps), rules: TRACE_RULES.min(task.limits.rules), ..task.limits };
    let mut report = match (&walk.run, &walk.scene.ending) {
        (Some(run), _) if extent == SaveScope::Trace => Report::of_choices(run.again(task.limits), printer),
        (Some(_), Some(ending)) => {
            task.goal.inputs = ending.last.clone();
            Report::new(task, printer, Unfolding::Derivations)
        }
        _ => Report::new(task, printer, Unfolding::Derivations),
    };
    let mut document = Document::begin(out, options)?;
    if options.format == Format::Json {
        json::report(document.raw(), &mut report, Unfolding::Derivations, false, options.ascii)?;
    } else {
        export::trace(&mut document, &mut report, Detail::Trees)?;
    }
    let is_whole = report.ending.outcome.is_answer();
    let extent_reached = if is_whole { "" } else { ", as far as the limits of `paso trace` and the input go" };
    Ok(Remarks { extent_reached, size_note: document.end_with_note()? })
}
