//! `grade`.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use anyhow::Result;
use rustc_hash::FxHashMap;

use super::arguments::GradeArguments;
use super::exit::Exit;
use super::folders::files_at;
use super::invocation::Invocation;
use crate::languages::{Setup, catalog};
use crate::render::export::{self, Format, Unfolding};
use crate::rules::Language;
use crate::syntax::{self, Definitions, Error, Source, printable};
use crate::teach::grade::report::GradeRow;
use crate::teach::grade::{Grader, MistakeKind, Problem, Verdict, likely_setups, report as grades};
use crate::workspace::{Settings, Workspace};

/// The graders of a class. Each choice of rules is loaded once.
struct Graders {
    settings: Settings,
    wants_every_step: bool,
    /// The one grader of all files, where problems were set.
    of_problems: Option<Rc<Grader>>,
    loaded: FxHashMap<Vec<String>, syntax::Result<Rc<Grader>>>,
}

pub fn grade(invocation: &mut Invocation, arguments: &GradeArguments) -> Result<Exit> {
    let mut graders = Graders::new(invocation, arguments)?;
    let mut rows = Vec::new();
    for path in &arguments.files {
        for found in files_at(path) {
            let name = printable(&found.path.to_string_lossy());
            let source = match found.error {
                Some(error) => Err(error),
                None => invocation.read(&found.path),
            };
            rows.push(graders.row(name, source));
        }
    }
    let has_folder = arguments.files.iter().any(|path| path.is_dir());
    if let [GradeRow { graded: Err(error), .. }] = &rows[..] {
        invocation.tell(error);
    }
    match invocation.flags.format {
        Format::Json => rows.iter().try_for_each(|row| invocation.json(grades::json(row)))?,
        Format::Csv => grades::csv(invocation.streams.out, &rows)?,
        _ => invocation.write(|document| grades::document(document, &rows, has_folder))?,
    }
    // A program that reads the rows finds nothing else among them.
    let is_in_document = has_folder && !matches!(invocation.flags.format, Format::Json | Format::Csv);
    if rows.len() > 1 && !is_in_document {
        invocation.streams.out.flush()?;
        for line in grades::summary(&rows) {
            writeln!(invocation.streams.err, "{}", if invocation.flags.ascii { syntax::ascii(&line) } else { line })?;
        }
    }
    let must_finish = graders.of_problems.is_some();
    Ok(rows.iter().map(|row| exit(row, must_finish)).max().unwrap_or(Exit::Answer))
}

fn exit(row: &GradeRow, must_finish: bool) -> Exit {
    match row.graded.as_ref().map(|grade| &grade.verdict) {
        Ok(Verdict::Correct) => Exit::Answer,
        Ok(Verdict::Unfinished(_)) => Exit::of(!must_finish),
        Ok(Verdict::Wrong(_)) => Exit::No,
        Ok(Verdict::Undecided(error)) | Err(error) => Exit::of_error(error),
    }
}

/// Reads the problems. Where a file is one program, a sheet as `exercise` prints it still has one on each line.
fn sheet(invocation: &Invocation, settings: &Settings, sources: Vec<Arc<Source>>) -> syntax::Result<Workspace> {
    let open = |sources: Vec<Arc<Source>>| {
        let workspace = invocation.open(settings, &Source::joined(sources), Unfolding::Result)?;
        Ok(Workspace { program: workspace.program.clone().whole()?, ..workspace })
    };
    let is_list = |source: &Source| {
        let is_program_file = catalog::languages()
            .flat_map(|language| language.file_extensions)
            .any(|extension| source.name.ends_with(&format!(".{extension}")));
        !is_program_file && source.text.lines().all(|line| !line.starts_with(' ') && !line.trim_end().ends_with(';'))
    };
    if let [source] = &sources[..]
        && is_list(source)
        && let Ok(by_lines) = open(source.text.lines().map(|line| Source::new(&source.name, line)).collect())
        && by_lines.language.signature.hooks.whole_file
    {
        return Ok(by_lines);
    }
    open(sources)
}

impl Graders {
    fn new(invocation: &mut Invocation, arguments: &GradeArguments) -> Result<Graders> {
        let settings = invocation.settings(Unfolding::Result)?;
        let mut graders = Graders {
            settings,
            wants_every_step: arguments.every_step,
            of_problems: None,
            loaded: FxHashMap::default(),
        };
        let mut sources = Vec::new();
        if let Some(path) = &arguments.sheet {
            sources.push(invocation.read(path)?);
        }
        for problem in &arguments.problems {
            let is_file = problem.contains('.') && Path::new(problem).is_file();
            sources.push(if is_file {
                invocation.read(Path::new(problem))?
            } else {
                Source::new("<problem>", problem)
            });
        }
        if sources.is_empty() {
            return Ok(graders);
        }
        // The problems choose the rules, so that no answer can.
        let sheet = sheet(invocation, &graders.settings, sources)?;
        invocation.tell_all(&sheet.program.notes);
        graders.settings = Settings { limits: graders.settings.limits, ..sheet.settings.clone() };
        let mut grader = graders.grader(sheet.language.clone(), sheet.program.definitions.clone());
        for (index, item) in sheet.program.items.iter().enumerate() {
            let problem =
                Problem::of(&grader, item, &sheet.task(index)?, sheet.settings.mode.is_some(), &sheet.printer(index));
            grader.problems.push(problem);
        }
        graders.of_problems = Some(Rc::new(grader));
        Ok(graders)
    }

    fn grader(&self, language: Rc<Language>, definitions: Rc<Definitions>) -> Grader {
        let Settings { state, input, letters, limits, .. } = self.settings.clone();
        Grader {
            language,
            definitions,
            problems: Vec::new(),
            wants_every_step: self.wants_every_step,
            state,
            input,
            letters,
            limits,
        }
    }

    fn load(&mut self, setup: &Setup) -> syntax::Result<Rc<Grader>> {
        let flags = setup.flags();
        if let Some(loaded) = self.loaded.get(&flags) {
            return loaded.clone();
        }
        let loaded =
            setup.load().map(|language| Rc::new(self.grader(language.clone(), Rc::new(language.definitions.clone()))));
        self.loaded.entry(flags).or_insert(loaded).clone()
    }

    fn row(&mut self, name: String, source: syntax::Result<Arc<Source>>) -> GradeRow {
        let failed = |error: Error| GradeRow { name: name.clone(), rules: None, graded: Err(error) };
        let source = match source {
            Ok(source) => source,
            Err(error) => return failed(error),
        };
        let by = |grader: Rc<Grader>| {
            let graded = grader.grade(&source);
            let rules = graded.is_ok().then(|| export::title(&grader.language, ""));
            GradeRow { name: name.clone(), rules, graded }
        };
        if let Some(grader) = &self.of_problems {
            return by(grader.clone());
        }
        let setups = match likely_setups(&self.settings.setup, &source) {
            Ok(setups) => setups,
            Err(error) => return failed(error),
        };
        let has_work = |row: &GradeRow| match &row.graded {
            Ok(grade) => !matches!(&grade.verdict, Verdict::Wrong(mistake) if mistake.kind == MistakeKind::NoWork),
            Err(error) => error.is_limit(),
        };
        let mut rows = setups.iter().map(|setup| self.load(setup).map_or_else(failed, by));
        let first = rows.next().unwrap_or_else(|| failed(Error::new("there is no language to grade it in")));
        if has_work(&first) { first } else { rows.find(has_work).unwrap_or(first) }
    }
}
