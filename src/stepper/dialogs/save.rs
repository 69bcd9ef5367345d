//! Turning a step, a trace or the graph into a file's bytes, in the format that its name asks for.

use std::io;
use std::path::Path;

use serde_json::json;

use crate::engine::{Limits, Step};
use crate::limits::{TRACE_RULES, TRACE_STEPS};
use crate::render::export::{self, Detail, Document, Format, Options, Report, Unfolding, json};
use crate::render::layout::Layout;
use crate::render::layout::graph::Captions;
use crate::stepper::session::navigator::Navigator;
use crate::syntax::{Error, Printer, Result, Style};

#[derive(Clone, Copy, PartialEq)]
pub enum SaveScope {
    Step,
    Trace,
    Graph,
}

/// A file that the back end has been asked to write.
pub struct PendingSave {
    pub scope: SaveScope,
    pub name: String,
    /// What to say once it is written.
    pub message: String,
}

impl SaveScope {
    /// The graph is saved from its own screen.
    pub const IN_MENU: [(SaveScope, &str); 2] = [(SaveScope::Step, "this step"), (SaveScope::Trace, "the whole trace")];

    /// The name that is offered.
    pub fn file_name(self) -> &'static str {
        match self {
            SaveScope::Step => "step.tex",
            SaveScope::Trace => "trace.tex",
            SaveScope::Graph => "graph.tex",
        }
    }

    /// The endings that a file's name may have, in words.
    pub fn endings(self) -> String {
        let mut endings: Vec<_> = self.formats().map(|(ending, _)| format!(".{ending}")).collect();
        let last = endings.pop().unwrap_or_default();
        format!("{} or {last}", endings.join(", "))
    }

    fn formats(self) -> impl Iterator<Item = (&'static str, Format)> {
        Format::by_extension().filter(move |&(_, format)| format != Format::Dot || self == SaveScope::Graph)
    }
}

pub fn cannot_write(name: &str, reason: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot write `{name}`: {reason}"))
}

/// Makes the contents of a file from what is on screen.
pub fn prepare(
    scope: SaveScope,
    name: &str,
    navigator: &Navigator,
    graph: Option<&Captions>,
    options: Options,
) -> Result<(PendingSave, Vec<u8>)> {
    let ending = Path::new(name).extension().unwrap_or_default();
    let Some((_, format)) = scope.formats().find(|(known, _)| ending.eq_ignore_ascii_case(known)) else {
        if ending.eq_ignore_ascii_case("dot") {
            return Err(Error::new("a .dot file holds the graph: press Esc, G to open it, then x"));
        }
        return Err(Error::new(format!("the name must end in {}", scope.endings())));
    };
    let layout = if scope == SaveScope::Graph { Layout::Tree } else { options.layout };
    let options = Options { format, layout, width: None, color: false, standalone: true, ..options };
    let printer = printer_for(&navigator.printer, options);
    let mut bytes = Vec::new();
    let written = Document::begin(&mut bytes, options).and_then(|mut document| {
        let caveat = match (scope, graph, &navigator.scene.step) {
            (SaveScope::Graph, Some(captions), _) => write_graph(&mut document, captions, printer)?,
            (SaveScope::Step, _, Some(step)) => write_step(&mut document, navigator, step, printer).map(|()| None)?,
            _ => write_trace(&mut document, navigator, scope, printer)?,
        };
        let is_unbuilt = navigator.is_building() && scope != SaveScope::Graph;
        let caveat = caveat.unwrap_or(if is_unbuilt { ", with the tree built to its end" } else { "" });
        let size_note = document.end_with_note()?.map(|note| format!("; {note}")).unwrap_or_default();
        Ok(format!("saved {name}{caveat}{size_note}"))
    });
    let message = written.map_err(|error| cannot_write(name, error))?;
    Ok((PendingSave { scope, name: name.into(), message }, bytes))
}

/// The printer of the screen, as a file needs it.
fn printer_for(printer: &Printer, options: Options) -> Printer {
    // `paso grade` and other programs read a substitution in brackets only.
    let braces = printer.style.braces && !options.is_outline() && options.format != Format::Json;
    let ascii = options.ascii && options.format == Format::Text;
    Printer { style: Style { braces, ascii, ..printer.style }, ..printer.clone() }
}

/// Writes the graph that is on screen, and says if it is incomplete.
fn write_graph(document: &mut Document, captions: &Captions, printer: Printer) -> io::Result<Option<&'static str>> {
    let Captions { graph, task, .. } = captions;
    let ascii = document.options.ascii && export::is_plain(document.options.format);
    export::graph(document, &Captions::new(graph.clone(), task.clone(), printer, ascii))?;
    Ok(graph.halt.is_some().then_some(", as far as it is explored"))
}

fn write_step(document: &mut Document, navigator: &Navigator, step: &Step, printer: Printer) -> io::Result<()> {
    let (task, options) = (navigator.task(), document.options);
    if options.format == Format::Json {
        let fields = json!({
            "language": task.language.name(),
            "term": printer.unfolded().string(task.subject(&step.after)),
            "derivation": json::derivation(&task.language, &step.derivation, &printer),
        });
        return json::line(document.raw(), fields, options.ascii);
    }
    let title = export::title(&task.language, task.title());
    document.heading(&format!("{title} · step {}", navigator.scene.index + 1))?;
    export::step(document, task, step, &printer)
}

/// Writes the run, or what is on screen where that is no step, and says if it is incomplete.
fn write_trace(
    document: &mut Document,
    navigator: &Navigator,
    scope: SaveScope,
    printer: Printer,
) -> io::Result<Option<&'static str>> {
    let (mut task, options) = (navigator.task().clone(), document.options);
    task.limits =
        Limits { steps: TRACE_STEPS.min(task.limits.steps), rules: TRACE_RULES.min(task.limits.rules), ..task.limits };
    let mut report = match (&navigator.run, &navigator.scene.ending) {
        (Some(run), _) if scope == SaveScope::Trace => Report::of_choices(run.again(task.limits), printer),
        (Some(_), Some(ending)) => {
            task.goal.inputs = ending.last.clone();
            Report::new(task, printer, Unfolding::Derivations)
        }
        _ => Report::new(task, printer, Unfolding::Derivations),
    };
    if options.format == Format::Json {
        json::report(document.raw(), &mut report, Unfolding::Derivations, false, options.ascii)?;
    } else {
        export::trace(document, &mut report, Detail::Trees)?;
    }
    Ok((!report.ending.outcome.is_answer()).then_some(", as far as the limits of `paso trace` and the input go"))
}
