//! `grade` and `exercise`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use serde_json::json;

use super::Exit;
use super::arguments::Exercise;
use super::context::Context;
use crate::engine::Task;
use crate::export::{self, Format, Report, Unfolding, json};
use crate::study::exercise::{Request, exercises};
use crate::study::grade::{Grade, Grader, setup_for};
use crate::syntax::{self, Role, Source, Style, Text, printable};
use crate::workspace::Settings;

fn grade_file(context: &mut Context, settings: &Settings, path: &Path) -> syntax::Result<(Arc<Source>, String, Grade)> {
    let source = context.read(path)?;
    let language = setup_for(&settings.setup, &source)?.load()?;
    let title = export::title(&language, "");
    let grader = Grader {
        language,
        state: settings.state.clone(),
        input: settings.input.clone(),
        letters: settings.letters,
        limits: settings.limits.clone(),
    };
    Ok((source.clone(), title, grader.grade(&source)?))
}

pub fn grade(context: &mut Context, files: &[PathBuf]) -> Result<Exit> {
    let (settings, mut exit, mut rows) = (context.settings(Unfolding::Result)?, Exit::Answer, Vec::new());
    for path in files {
        let name = printable(&path.to_string_lossy());
        let graded = grade_file(context, &settings, path);
        let (verdict, line, reason, kind) = match &graded {
            Ok((.., Grade::Correct(true))) => ("correct", None, None, None),
            Ok((.., Grade::Correct(false))) => {
                ("unfinished", None, Some("correct so far, but it stops before a normal form".into()), None)
            }
            Ok((source, _, Grade::Postponed(place))) => {
                let line = source.position(place.start).0;
                ("unfinished", None, Some(format!("correct so far, but line {line} leaves a judgment as `?`")), None)
            }
            Ok((source, _, Grade::Wrong(mistake))) => (
                "wrong",
                Some(source.position(mistake.place.start).0),
                Some(mistake.reason()),
                Some(mistake.kind.words().0),
            ),
            Err(error) => {
                let (verdict, kind) =
                    if error.is_limit() { ("undecided", "limit") } else { ("unreadable", "unreadable") };
                (verdict, error.position().map(|position| position.0), Some(error.summary()), Some(kind))
            }
        };
        let (is_correct, rules) = (kind.is_none(), graded.as_ref().ok().map(|graded| graded.1.clone()));
        exit = exit.max(graded.as_ref().map_or_else(Exit::of_error, |_| Exit::of(is_correct)));
        if context.is_json() {
            context.json(json!({"file": name, "rules": rules, "correct": is_correct, "complete": verdict == "correct", "line": line, "kind": kind, "reason": reason}))?;
        }
        let details = [
            rules.map(|rules| format!(" ({rules})")),
            line.map(|line| format!(" at line {line}")),
            reason.map(|reason| format!(": {reason}")),
        ];
        let row = Text::plain(format!("{name}: ")).and(verdict, if is_correct { Role::Good } else { Role::Bad });
        rows.push(row.and(details.into_iter().flatten().collect::<String>(), Role::Plain));
        if let (Err(error), [_]) = (&graded, files) {
            context.tell(error);
        }
    }
    if !context.is_json() {
        context.write(|document| rows.into_iter().try_for_each(|row| document.prose(row)))?;
    }
    Ok(exit)
}

pub fn exercise(context: &mut Context, arguments: &Exercise) -> Result<Exit> {
    let (settings, language) = context.language()?;
    let mode = settings.judgment(&language)?.unwrap_or(language.signature.modes[0]);
    let (state, input, uses) = (settings.state.clone(), settings.input.clone(), arguments.uses.clone());
    let request = Request {
        mode,
        state,
        input,
        uses,
        seed: arguments.seed,
        count: arguments.count.into(),
        steps: arguments.steps,
    };
    let printer = settings.printer(&language, Style::default(), None).unfolded();
    let tasks = exercises(&language, &request)?.into_iter().map(|task| Task { input: settings.input.clone(), ..task });
    let (options, detail) = (context.options(), context.detail());
    context.write(|document| {
        for (index, task) in tasks.enumerate() {
            let text = task.problem(&printer);
            let mut report = Report::new(task, printer.clone(), Unfolding::Derivations);
            match (options.format, arguments.solutions) {
                (Format::Json, true) => json::report(document.raw(), &mut report, Unfolding::Derivations, true, options.ascii)?,
                (Format::Json, false) => {
                    let fields = json!({"language": language.name(), "mode": language.judgment(mode).name, "term": text.as_str(), "step_count": report.steps});
                    json::line(document.raw(), fields, options.ascii)?;
                }
                (_, true) => {
                    document.heading(&format!("Exercise {}", index + 1))?;
                    export::trace(document, &mut report, detail)?;
                }
                // A term a line makes a file that paso opens.
                (Format::Text, false) => document.formula(text)?,
                (_, false) => document.formula(Text::plain(format!("{}.  ", index + 1)).then(&text))?,
            }
        }
        Ok(())
    })?;
    Ok(Exit::Answer)
}
